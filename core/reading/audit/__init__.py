"""The audit. In any layout, a reading that its own rows speak against gives a question and no estimate."""

from collections.abc import Callable

from ..fields.context import Context
from ..following import Followed
from ..questions import Question
from .ids import rounded_ids, shared_ids
from .outcomes import hidden_losses, mostly_no_tags, no_pairs
from .set_aside import leaning, many_set_aside
from .times import absurd_times, day_zero, early_losses, time_against_dates

# In the order of asking, each with the name by which `--accept` overrules it, if it needs one.
CHECKS: list[tuple[str | None, Callable[[Context, Followed], Question | None]]] = [
    ("rounded-ids", rounded_ids),
    ("shared-ids", shared_ids),
    ("set-aside", many_set_aside),
    ("far-times", absurd_times),
    ("set-aside", leaning),
    ("day-zero", day_zero),
    (None, time_against_dates),
    ("no-tags", mostly_no_tags),
    ("no-pairs", no_pairs),
    (None, hidden_losses),
    (None, early_losses),
]


def audit(context: Context, followed: Followed) -> None:
    for doubt, check in CHECKS:
        if doubt not in context.answers.accept and (question := check(context, followed)):
            raise question
