"""A page's estimates as one table. It always holds the numbers of that page's headline."""

from contextlib import suppress
from dataclasses import replace

from ..analysis import Analysis
from ..common import Refusal
from ..corrections.targets import OUTCOMES, chosen
from ..results import Estimate, Result
from ..settings import AVERAGE
from ..views.blocks import Text, guarded
from ..views.classic.regression import likelihood
from ..views.pages import PAGES
from ..views.text.losses import quoted_losses


def headline(analysis: Analysis, page: str) -> Text | None:
    """The sentence that the page opens with; None where it has no answer."""
    blocks = guarded(lambda: PAGES[page].view(analysis).head())
    first = next((block for block in blocks if getattr(block, "kind", None) != "warning"), None)
    return first if isinstance(first, Text) and first.kind == "lead" else None


def page_results(analysis: Analysis, page: str) -> list[Result]:
    """Those of the page's method, and last any number of the headline that is not among them."""
    results = _of_method(analysis) if PAGES[page].fits_model else []
    results += _corrected(analysis) if page == "apply" else []
    listed = {estimate for result in results for estimate in result.estimates}
    lead = headline(analysis, page)
    missing = [estimate for estimate in (lead.quotes if lead else ()) if estimate not in listed]
    return [*results, Result("headline", missing, 0, [])] if missing else results


def needs_dates(analysis: Analysis, page: str) -> bool:
    """Whether Apply's numbers would change without the calendar."""
    undated = replace(analysis, dataset=replace(analysis.dataset, calendar=None))
    ours, theirs = (
        [r.estimates for r in _corrected(a)] if page == "apply" else [] for a in (analysis, undated)
    )
    return ours != theirs


def _of_method(analysis: Analysis) -> list[Result]:
    """The method's estimates, and the likelihood's beside a classical method's."""
    is_classical = analysis.settings.method != "likelihood"
    results: list[Result | None] = []
    with suppress(Refusal):
        if analysis.is_averaged:
            results.append(Result(AVERAGE, quoted_losses(analysis), 0, []))
        is_gross = is_classical and not analysis.has_times
        results.append(analysis.gross() if is_gross else analysis.with_parameters().result())
    return [result for result in (*results, likelihood(analysis) if is_classical else None) if result]


def _corrected(analysis: Analysis) -> list[Result]:
    """What Apply shows, and the same with no correction."""
    values = []
    with suppress(Refusal):
        values = OUTCOMES[target](analysis).values if (target := chosen(analysis)) in OUTCOMES else []
    plain = [Estimate(e.group, e.tag, e.parameter, before) for e, before in values if before is not None]
    by_method = {"corrected": [value.corrected for value in values], "uncorrected": plain}
    return [Result(method, estimates, 0, []) for method, estimates in by_method.items() if estimates]
