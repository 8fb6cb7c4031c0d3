"""The Apply page: one correction at a time on the screen, and all that can be made in a report."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ...analysis import Analysis
from ...common import Refusal, capitalised
from ...corrections.result import Lacking
from ...corrections.targets import asked_for, chosen
from ...settings import Target
from ..blocks import Blocks, Text, View
from ..text import methods_paragraph
from . import abundance, exploitation, mortality, returns, survival
from .shared import Sections, typed_shedding


class Correction(NamedTuple):
    title: str
    head: Callable[[Analysis], Blocks]
    sections: Callable[[Analysis], Sections]
    method: Callable[[Analysis], str]  # its sentences for the methods paragraph
    lead: Callable[[Analysis], Text] | None  # its headline, if that can be given before its interval
    takes_typed_shedding: bool = False


CORRECTIONS: dict[Target, Correction] = {
    "exploitation": Correction(
        "Exploitation rate",
        exploitation.head,
        exploitation.sections,
        exploitation.method,
        exploitation.lead,
        True,
    ),
    # It takes the interval of M to know whether the data can tell F from M at all.
    "mortality": Correction(
        "Mortality and survival", mortality.head, lambda _: mortality.SECTIONS, mortality.method, None, True
    ),
    "abundance": Correction(
        "Abundance", abundance.head, lambda _: {}, abundance.method, abundance.lead, True
    ),
    "survival": Correction(
        "Survival, from elsewhere", survival.head, lambda _: survival.SECTIONS, survival.method, survival.lead
    ),
    "returns": Correction(
        "Returns, attrition and assessment programs",
        returns.head,
        lambda _: returns.SECTIONS,
        returns.method,
        returns.lead,
    ),
}


def lead(analysis: Analysis) -> str:
    """The chosen correction's headline, or nothing if that must wait for its interval."""
    headline = CORRECTIONS[chosen(analysis)].lead
    return headline(analysis).text if headline else ""


def view(analysis: Analysis) -> View:
    return _with_others(analysis, [])


def for_report(analysis: Analysis) -> View:
    """The chosen correction leads. The returns follow, and any other that the user has given inputs for."""
    always: list[Target] = ["returns"] if analysis.has_times and not analysis.settings.shedding else []
    return _with_others(analysis, asked_for(analysis.settings) + always)


def _with_others(analysis: Analysis, others: list[Target]) -> View:
    first, *rest = (CORRECTIONS[target] for target in dict.fromkeys([chosen(analysis), *others]))
    sections = dict(first.sections(analysis))
    for other in rest:
        sections |= {other.title.partition(",")[0]: other.head, **other.sections(analysis)}
    return View.of(analysis, partial(_head, first), sections | {"Method": partial(_method, [first, *rest])})


def _head(correction: Correction, analysis: Analysis) -> Blocks:
    try:
        yield from correction.head(analysis)
    except Lacking as why:  # its box is on this page, so there is no other to go to
        yield Text(f"{why} {why.on_page}".strip(), "refusal")


def _method(corrections: list[Correction], analysis: Analysis) -> Blocks:
    is_typed = [bool(analysis.settings.shedding) and one.takes_typed_shedding for one in corrections]
    sentences = []
    if any(is_typed):
        what = "" if all(is_typed) else "For rates of capture, "
        sentences.append(
            capitalised(
                f"{what}tag retention was taken from another study, as Q(t) = (1 − k)·exp(−Lt), with "
            )
            + f"{typed_shedding(analysis.settings)}."
        )
    for correction in corrections:
        with suppress(Refusal):  # its own section says why
            sentences.append(correction.method(analysis))
    has_mortality = [correction is CORRECTIONS["mortality"] for correction in corrections]
    if all(map(max, is_typed, has_mortality)):  # none of them uses the fit of Model fit
        yield Text(" ".join([*sentences, methods_paragraph.SOFTWARE]))
    else:
        yield from methods_paragraph.section(analysis, " ".join(sentences))
    if any(has_mortality):
        yield from (Text(methods_paragraph.REFERENCES[key], "small") for key in ("hoenig", "jiang"))
