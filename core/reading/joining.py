"""Which fish each row is about, within one sheet or across releases and recaptures."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common import Array, counted, quote
from .answers import Question
from .context import Context
from .roles.layout import Table
from .values.columns import Faults
from .values.identity import ABSENT, Register, first_of, owners, same_tags


@dataclass(frozen=True, eq=False)
class Joined:
    """A fish is known by the first release row about it."""

    of_release: Array
    of_recapture: Array
    tags: Register | None


def join(context: Context, released: Array, faults: list[Faults]) -> Joined:
    releases, recaptures = context.layout.tables[0], context.layout.tables[-1]
    numbers = [*releases.all("number_a")[:1], *releases.all("number_b")[:1]]
    column = releases.first("fish_id")
    needed = not column or releases is not recaptures or releases.all("found_number")
    tags = Register(numbers) if numbers and needed else None
    ids = Register([column]) if column else None
    fish = same_tags(register) if (register := ids or tags) else np.arange(releases.size)
    if releases is recaptures:
        fish = _apart_if_reused(context, fish, released)
        return Joined(fish, fish, tags)

    repeated = fish != np.arange(len(fish))
    if repeated.any():
        reasons = np.full(len(fish), "", dtype=object)
        reasons[repeated] = [
            f"The same fish or tags as the release in row {row}."
            for row in releases.sheet.rows[fish[repeated]]
        ]
        faults[0].add(repeated, reasons)
        context.notes.append(f"Ids are repeated in {counted(repeated.sum(), 'release row')}, now set aside.")
    found = _look_up(recaptures, ids, tags, fish, faults[1])

    # After a second release under the same id, a recapture could belong to either.
    again = np.full(len(fish), np.inf)
    differs = repeated & (np.abs(released - released[fish]) > 0)
    np.minimum.at(again, fish[differs], np.maximum(released, released[fish])[differs])
    if when := recaptures.first("recapture_date"):
        unclear = (found >= 0) & (context.dates[when] > again[found])
        faults[1].add(unclear, "Its id stands on two releases with different dates.")
    faults[1].add((found >= 0) & faults[0].found[found], "Its release row is set aside.")
    if orphans := int((found < 0).sum()):
        context.notes.append(f"No release matches {counted(orphans, 'recapture')}, now set aside.")
    return Joined(fish, np.maximum(found, 0), tags)


def _look_up(
    recaptures: Table, ids: Register | None, tags: Register | None, fish: Array, faults: Faults
) -> Array:
    own_id = recaptures.first("fish_id")
    searches = [(ids, own_id)] if ids and own_id else []
    if tags:
        columns = recaptures.all("number_a", "number_b", "found_number") or (
            [] if searches else recaptures.all("fish_id")
        )
        searches += [(tags, column) for column in columns]
    elif ids and not searches:
        searches = [(ids, column) for column in recaptures.all("found_number")]
    if not searches:
        raise Question(
            "Nothing links the recaptures to the releases. Say which column holds the fish id, or the tag "
            "numbers, in each.",
            "column",
        )
    found = np.full(recaptures.size, ABSENT)
    shared = []
    for register, column in searches:
        keys = register.look_up(column)
        first, last = (np.append(ends, [ABSENT, ABSENT])[keys] for ends in owners(register, fish))
        clash = (found >= 0) & (first >= 0) & (first == last) & (first != found)
        faults.add(clash, "belongs to another fish than the rest of the row.", column)
        found = np.where((found < 0) & (first == last), first, found)
        shared.append((first != last, column))
    for rows, column in shared:
        faults.add(rows & (found < 0), "was given to more than one fish.", column)
    for _, column in searches:
        faults.add((found < 0) & ~column.missing, "matches no release.", column)
    faults.add(found < 0, f"The row has nothing in {quote(searches[0][1].name)} to find its release by.")
    return found


def _apart_if_reused(context: Context, fish: Array, released: Array) -> Array:
    """An id with another release date is another fish, unless it was caught and let go on that day."""
    differs = np.abs(released - released[fish]) > 0
    if not differs.any():
        return fish
    table = context.layout.tables[0]
    stays = pd.MultiIndex.from_arrays([fish, released])
    for column in table.all("recapture_date"):
        caught = np.where(context.dates[column] > released, context.dates[column], -1)
        differs &= ~stays.isin(pd.MultiIndex.from_arrays([fish, caught]))
    if differs.any():
        context.notes.append(
            f"An id comes again with another release date in {counted(differs.sum(), 'row')}, first in row "
            f"{table.sheet.rows[differs.argmax()]}. Each is counted as another fish."
        )
    return np.where(differs, first_of(np.where(differs, stays.factorize()[0], ABSENT)), fish)
