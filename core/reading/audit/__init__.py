"""The audit. In any layout, a reading that its own rows speak against gives a question and no estimate.

It looks at the result, and never changes a count. Read CHECKS below first.
"""

from collections.abc import Callable

from ..convert.animals.recaptures import LinkedRecaptures
from ..detect.draft import Draft
from ..questions import Question
from .ids import rounded_ids, shared_ids
from .outcomes import hidden_losses, mostly_no_tags, no_pairs
from .set_aside import biased_set_aside, many_set_aside, note_dropped_losses, other_losses
from .times import absurd_times, check_grouped_times, day_zero, early_losses, note_gaps, time_against_dates

# In the order of asking, each with the name by which `--accept` overrules it, if it needs one.
CHECKS: list[tuple[str | None, Callable[[Draft, LinkedRecaptures], Question | None]]] = [
    ("rounded-ids", rounded_ids),
    ("shared-ids", shared_ids),
    ("set-aside", many_set_aside),
    ("far-times", absurd_times),
    ("set-aside", biased_set_aside),
    ("set-aside", other_losses),
    ("day-zero", day_zero),
    (None, time_against_dates),
    ("no-tags", mostly_no_tags),
    ("no-pairs", no_pairs),
    (None, hidden_losses),
    (None, early_losses),
]


def audit(draft: Draft) -> list[str]:
    """Raises the first doubt that the user has not overruled. Gives notes on lesser ones."""
    if not (followed := draft.conversion.followed):
        return check_grouped_times(draft)
    for doubt, check in CHECKS:
        if doubt not in draft.mapping.accept and (question := check(draft, followed)):
            raise question
    return [*note_gaps(draft, followed), *note_dropped_losses(draft, followed)]
