"""The audit. In any layout, a reading that its own rows speak against gives a question and no estimate.

It looks at the result, and never changes a count. Read CHECKS below first.
"""

from collections.abc import Callable

from ..convert.animals.recaptures import LinkedRecaptures
from ..detect.draft import Draft
from ..questions import Question
from .ids import rounded_ids, shared_ids
from .outcomes import hidden_losses, mostly_no_tags, no_pairs
from .set_aside import doubt_set_aside, note_dropped_losses
from .times import absurd_times, check_grouped_times, day_zero, early_losses, note_gaps, time_against_dates

# Each with the name by which `--accept` overrules it, if it needs one.
CHECKS: list[tuple[str | None, Callable[[Draft, LinkedRecaptures], Question | None]]] = [
    ("rounded-ids", rounded_ids),
    ("shared-ids", shared_ids),
    (None, doubt_set_aside),
    ("far-times", absurd_times),
    ("day-zero", day_zero),
    (None, time_against_dates),
    ("no-tags", mostly_no_tags),
    ("no-pairs", no_pairs),
    (None, hidden_losses),
    (None, early_losses),
]


def audit(draft: Draft) -> tuple[list[Question], list[str]]:
    """The doubts that the user has not overruled, and notes on lesser ones."""
    if not (followed := draft.conversion.followed):
        return check_grouped_times(draft)
    doubts = [check(draft, followed) for name, check in CHECKS if name not in draft.mapping.accept]
    return [*filter(None, doubts)], [*note_gaps(draft, followed), *note_dropped_losses(draft, followed)]
