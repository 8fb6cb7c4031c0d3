"""A fit's checks on the page: the warning on the first screen, the list, and what one click can mend."""

from collections.abc import Sequence

from ...analysis import Analysis
from ...common import listing, quoted
from ...likelihood.diagnostics.checks import SIDES, SINGLES, Check
from ...settings import COHORTS
from ...table import labels
from ...table.pooling import parting_labels
from ..blocks import Blocks, Offer, Text, TextKind
from ..text import label_wording, wording

VERDICTS: dict[bool | None, TextKind] = {True: "passed", False: "failed", None: "untested"}
DOUBLES_ALONE = Offer("Use the double-tagged fish alone", {"doubles_only": True})
_OFFERS = {SINGLES: DOUBLES_ALONE, SIDES: Offer("Estimate each tag's loss", {"tags": "different"})}


def checks(analysis: Analysis) -> list[Check]:
    """Those that bear on what is shown. The average needs no parameter to be off its bound, or known well."""
    return [check for check in analysis.checks() if not (analysis.is_averaged and check.is_of_parameters)]


def failed_checks(analysis: Analysis) -> list[Check]:
    return [check for check in checks(analysis) if check.passed is False]


def first_warning(analysis: Analysis) -> Blocks:
    """One warning for all that speaks against the headline, so that the chart stays on the screen.

    A check that one click can mend leads, since the others often pass once it is mended.
    """
    failed = [check for check in failed_checks(analysis) if not check.is_of_parameters]
    if not failed:
        return
    first, *others = sorted(failed, key=lambda check: check.name not in _OFFERS)
    more = f"Also failed: {_names(others)}." if others else ""
    offer = _OFFERS.get(first.name)
    advice = "" if offer else "See the checklist below."
    yield Text(" ".join(filter(None, [first.finding, more, advice])), "warning", offer=offer)


def parameter_warnings(analysis: Analysis) -> list[str]:
    failed = [check for check in failed_checks(analysis) if check.is_of_parameters]
    return [f"Before you quote this, see the checklist below on: {_names(failed)}."] if failed else []


def _names(failed: Sequence[Check]) -> str:
    return listing(check.name.lower() for check in failed)


def section(analysis: Analysis) -> Blocks:
    yield Text(f"Checklist{wording.of_best(analysis)}", "heading")
    for check in checks(analysis):
        yield Text(
            f"{check.name}: {check.text}", VERDICTS[check.passed], offer=_remedy(analysis, check.label)
        )


def _remedy(analysis: Analysis, label: str | None) -> Offer | None:
    """For a label whose values vary more than the fit allows. Only one label can vary."""
    settings = analysis.settings
    if label is None or label in settings.adjust:
        return None
    if settings.vary and label != COHORTS:
        trend = tuple(name for name in settings.trend if name != label)
        values = labels.ordered(analysis.dataset.returns.frame[label].unique())
        cut = labels.with_first_cuts(settings.cut, {label: values})
        changes = {"adjust": (*settings.adjust, label), "trend": trend, "cut": cut}
        return Offer(f"Adjust for {wording.label_name(label)}", changes)
    return Offer(f"Allow for variation between {label_wording.members(label)}", {"vary": label})


def cautions(failed: Sequence[Check]) -> Blocks:
    """Failed checks on a page that lacks the controls to mend them, with the way to the page that has."""
    if failed:
        findings = " ".join(check.finding for check in failed)
        yield Text(f"A caution on the likelihood. {findings}", "warning", "fit")


def pooling_offer(analysis: Analysis) -> Blocks:
    """Where single-tagged fish are wanted, but stand in cohorts of their own."""
    settings = analysis.settings
    names = [] if settings.doubles_only else parting_labels(analysis.selection.whole)
    if names and not {name.casefold() for name in names} & {label.casefold() for label in settings.by}:
        text = (
            f"The single-tagged fish have rows of their own, by {quoted(names)}, so they are not used. "
            "Pool them with the double-tagged fish if both were released together."
        )
        yield Text(text, "warning", offer=Offer("Pool them", {"pool_singles": True}))
