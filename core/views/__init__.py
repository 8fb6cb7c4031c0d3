"""Each analysis page's content, as blocks that pages and reports both draw."""

from ..analysis import Analysis
from . import apply, combined, comparison, dependency, fit, plan
from .blocks import View

_VIEWS = {
    "fit": fit.view,
    "yellowfin": combined.view,
    "bluefin": comparison.view,
    "halibut": dependency.view,
    "apply": apply.view,
    "plan": plan.view,
}


def view(page: str, analysis: Analysis) -> View:
    return _VIEWS[page](analysis)
