"""A row for each animal with a state for each occasion, as encounters. The first sighting is the tagging."""

from collections.abc import Callable

import numpy as np

from ...common import Array, Refusal
from ..encounters import Encounters, Seen, Study, is_among
from ..roles.table import Table
from ..values.faults import Cause, Faults
from .context import Context
from .rows import read_fish_count
from .tags import as_given

Elapsed = Callable[[Array, Array], dict[str, Array]]  # the time columns, from one occasion to another


def from_occasions(context: Context, table: Table, seen: Array, elapsed: Elapsed, faults: Faults) -> Study:
    """`seen` has a column for each occasion, with NEVER where the animal was not seen."""
    tagged = ~is_among(seen, Seen.NEVER, Seen.NONE, Seen.SKIP)
    first, everyone = tagged.argmax(axis=1), np.arange(table.size)
    ever = tagged[everyone, first]
    faults.add(~ever, "The animal is never seen with a tag.", cause=Cause.EXPECTED)
    faults.add(
        first == seen.shape[1] - 1,
        "First seen on the last occasion, so it could not be recaptured.",
        cause=Cause.EXPECTED,
    )
    fish = read_fish_count(context, table, errors := Faults.none(table.size))
    if errors.found.any():  # such a row may hold most of the fish
        row = int(errors.found.argmax())
        raise Refusal(f"In {table.sheet.where(row)}: {errors.reasons[row]} Correct it, or delete the row.")
    releases = Encounters(table, everyone, as_given(seen[everyone, first]), faults, fish)

    later = (seen != Seen.NEVER) & (np.arange(seen.shape[1]) > first[:, None]) & ever[:, None]
    rows, occasion = np.nonzero(later)
    tags, own = seen[rows, occasion], Faults.none(len(rows))
    own.add(tags == Seen.SKIP, "The code does not say what remained.")
    given = releases.tags[rows]
    other = (
        is_among(given, Seen.ONLY_A, Seen.ONLY_B) & is_among(tags, Seen.ONLY_A, Seen.ONLY_B) & (tags != given)
    )
    own.add(other, "The animal shows a tag that it was not given.", cause=Cause.CONTRADICTION)
    time = elapsed(first[rows], occasion)
    recaptures = Encounters(table, rows, tags, own, None if fish is None else fish[rows], time=time)
    return Study(releases, recaptures, release_of=rows, animal=everyone)
