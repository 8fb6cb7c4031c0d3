"""Which codes mark a new animal, and which a recapture. The rows themselves show who was seen before."""

from typing import NamedTuple

import numpy as np

from ....common import Array
from ...roles import DATES, TAG_NUMBERS, Role
from ...values import words
from ...values.columns import Column
from ...values.date_spellings import likely_days
from ...values.tag_numbers import ABSENT
from ..cutoffs import FEW_CODES, MAX_SHARE_BLANK
from ..evidence.codes import codes_in, explained
from ..evidence.draft_table import DraftTable
from ..evidence.placeholders import guess_register

_MIN_SHARE_NEW = 0.5  # of the animals under a code, for it to mark a release
_MIN_CONTRAST = 0.5  # between the codes of new and old animals, in a column of events


class Novelty(NamedTuple):
    """For each row of a log."""

    has_animal: Array  # it has an id or a tag number
    is_new: Array  # none of those stands in a row of an earlier day


def novelty(table: DraftTable) -> Novelty:
    columns = table.all(Role.FISH_ID) or table.all(*TAG_NUMBERS)
    dates = table.all(*DATES)[:1]
    if not (columns and dates):
        return Novelty(np.ones(table.size, dtype=bool), np.zeros(table.size, dtype=bool))
    (days,) = likely_days(dates)
    keys = np.array([numbers.keys for numbers in guess_register(columns).numbers])
    first = np.full(keys.max() + 4, np.inf)  # negative keys fall in the spare places
    for column in keys:
        np.fmin.at(first, column, days)
    was_seen = ((first[keys] < days) & (keys >= 0)).any(axis=0)
    return Novelty((keys != ABSENT).any(axis=0), ~was_seen)


def event_codes(table: DraftTable, column: Column) -> dict[str, str]:
    """Codes that stand only in rows with no animal, such as an empty trap's, need no meaning."""
    has_animal, is_new = novelty(table)
    codes = codes_in([column.take(has_animal)], {})
    share_new = {code: is_new[has_animal & column.holds([code])].mean() for code in codes[: 3 * FEW_CODES]}
    likely = {c: "release" if new >= _MIN_SHARE_NEW else "recapture" for c, new in share_new.items()}
    by_words = {code: words.event(code) for code in codes}
    if len(codes) == 2 and set(by_words.values()) != {"release", "recapture"}:
        first, second = sorted(codes, key=lambda code: (-share_new[code], column.holds([code]).argmax()))
        by_words = {first: "release", second: "recapture"}
        likely[first] = "release"

    def guess(code: str) -> str | None:
        if words.meaning(code) == "skip":
            return "skip"
        # “Released” can be said of a new animal, and of an old one that was let go again.
        is_lone = list(by_words.values()).count("release") == 1
        is_borne_out = by_words[code] == "recapture" or is_lone or likely.get(code) == "release"
        return by_words[code] if is_borne_out else None

    asking = "{} mark an animal that was newly tagged, or one that was recaptured"
    return explained(table, [column], "event", guess, codes=codes, asking=asking, likely=likely)


def event_like(table: DraftTable) -> list[Column]:
    """The unused columns of a log with one code for most new animals, and other codes for most old ones."""
    columns = table.free(lambda p: p.codes and p.kinds > 1 and not p.private)
    if not columns:
        return []
    has_animal, is_new = novelty(table)
    new, old = has_animal & is_new, has_animal & ~is_new
    if not (new.any() and old.any()):
        return []

    def contrast(column: Column) -> float:
        shares = [np.bincount(column.codes[r], minlength=len(column.values)) / r.sum() for r in (new, old)]
        is_filled = max(column.missing[old].mean(), column.missing[new].mean()) < MAX_SHARE_BLANK
        return float(np.maximum(shares[0] - shares[1], 0).sum()) * is_filled

    return sorted((c for c in columns if contrast(c) >= _MIN_CONTRAST), key=contrast, reverse=True)
