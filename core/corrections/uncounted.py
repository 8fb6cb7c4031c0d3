"""Notes on recaptures that are missing from a count, while their releases are in it."""

from collections.abc import Iterator
from typing import NamedTuple

from ..analysis import Analysis
from ..common import counted
from ..table.calendar import spelt
from .label_kinds import is_of_release
from .programme import Programme, has_releases

MATTERS = 0.02  # a result that is off by this share of itself gets a warning, and not a note


class Caution(NamedTuple):
    text: str
    is_grave: bool = False


def uncounted(analysis: Analysis, programme: Programme, count: str = "the rate") -> Iterator[Caution]:
    """`count` names what those recaptures would have raised."""
    settings, account = analysis.settings, analysis.dataset.reading.account
    if (missed := account.missed_returns) and account.returns:
        yield Caution(
            f"Set aside for a date or tag that cannot be used, but still caught: "
            f"{counted(missed, 'return')}. If they are like the other {account.returns:,}, {count} would be "
            f"{missed / account.returns:.1%} higher: multiply it by {1 + missed / account.returns:.3f}.",
            missed / account.returns > MATTERS,
        )
    elif missed is None and account.set_aside and not account.unmarked:
        rows = counted(account.set_aside, "row")
        yield Caution(f"Set aside when the file was read: {rows}. A recapture among them is not counted.")
    if programme.unmatched:
        why = "since the number released with such tags is not known"
        yield Caution(f"Left out of this correction: {counted(programme.unmatched, 'return')}, {why}.", True)
    if programme.after_end:
        late = counted(programme.after_end, "return")
        yield Caution(
            f"Not counted, for being after the study's end of {spelt(programme.end)}: {late}, and any later "
            "releases. If the study went on, change or clear that date.",
            True,
        )
    if has_releases(analysis) and (settings.tagged_double or settings.tagged_single):
        yield Caution("The data give the numbers released, so the typed ones are not used.", True)
    if not all(is_of_release(analysis, label) for label, _ in settings.where):
        yield Caution("Only the returns that pass the filters are counted, against all their releases.")
