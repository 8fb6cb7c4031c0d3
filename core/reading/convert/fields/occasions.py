"""A row for each animal with a state for each occasion, as encounters. The first sighting is the tagging."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ....common import Array, Refusal
from ...values.faults import Cause, Faults
from ..context import Context
from ..encounters import Encounters, Seen, Study, is_among
from .rows import read_frequency
from .tags import as_given
from .times import Time

Elapsed = Callable[[Array, Array], Time]  # from one occasion to another


def from_occasions(
    context: Context, seen: Array, elapsed: Elapsed, faults: Faults, days: Array | None = None
) -> Study:
    """`seen` has a column for each occasion, with NEVER for an animal not seen. `days` date them."""
    (table,) = context.tables
    tagged = ~is_among(seen, Seen.NEVER, Seen.NONE, Seen.SKIP)
    first, everyone = tagged.argmax(axis=1), np.arange(table.size)
    ever = tagged[everyone, first]
    faults.add(~ever, Cause.UNTAGGED, "The animal is never seen with a tag.")
    is_last, is_survey = first == seen.shape[1] - 1, seen.shape[1] == 2
    reason = "First seen on the last occasion, so it could not be recaptured."
    reason += " It counts as unmarked, for abundance." if is_survey else ""
    faults.add(is_last, Cause.LEFT_OUT, reason)
    frequency = read_frequency(context, table, errors := Faults.none(table.size), signed=True)
    if (wrong := errors.is_faulty & ~faults.unexpected).any():  # such a row may hold most of the animals
        row = int(wrong.argmax())
        raise Refusal(f"In {table.sheet.where(row)}: {errors.reasons[row]} Correct it, or delete the row.")
    given = as_given(seen[everyone, first])
    releases = Encounters(table, everyone, given, faults, frequency, context.id_of(table))

    later = (seen != Seen.NEVER) & (np.arange(seen.shape[1]) > first[:, None]) & ever[:, None]
    rows, occasion = np.nonzero(later)
    tags, later_faults = seen[rows, occasion], Faults.none(len(rows))
    later_faults.add(tags == Seen.SKIP, Cause.BAD_TAGS, "The code does not say what remained.")
    if context.mapping.regained != "replaced":
        sided = (Seen.ONLY_A, Seen.ONLY_B)
        is_other = is_among(given[rows], *sided) & is_among(tags, *sided) & (tags != given[rows])
        later_faults.add(is_other, Cause.OTHER_TAGS, "The animal shows a tag that it was not given.")
    weights, time = None if frequency is None else frequency[rows], elapsed(first[rows], occasion)
    recaptures = Encounters(table, rows, tags, later_faults, weights, time=time)
    if days is not None:
        releases, recaptures = replace(releases, day=days[first]), replace(recaptures, day=days[occasion])
    is_unmarked = is_survey & ~tagged[:, 0] & ~is_among(seen[:, -1], Seen.NEVER, Seen.SKIP)
    unmarked = int(releases.weights[is_unmarked].sum())
    return Study(releases, recaptures, release_of=rows, animal=everyone, unmarked=unmarked)
