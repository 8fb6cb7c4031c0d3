"""Each recapture beside its release: the time between them, what remained, and which recaptures count."""

from dataclasses import dataclass

import numpy as np

from ....caching import cached_property
from ....common import Array
from ...roles import Role
from ...values.causes import Cause
from ...values.date_spellings import hour_of
from ...values.keys import earliest
from ..context import Context
from ..encounters import Encounters, Seen, Study
from ..fields.mistyped_numbers import Slip
from ..fields.times import Time, as_days, days_between, limit_times
from .link_animals import Links, link_animals
from .outcomes import read_outcomes


@dataclass(frozen=True, eq=False)
class LinkedRecaptures:
    """A study's recaptures, each with its animal, its time at liberty and what remained."""

    study: Study
    links: Links
    outcome: Array  # each recapture's `Seen`, of the tags given at its release
    time: Time  # each recapture's
    used: Array  # the places of the recaptures that count: each animal's first that can be read
    slips: list[Slip]

    @cached_property
    def is_animal(self) -> Array:
        """The releases that count."""
        releases = self.study.releases
        return (self.links.of_release == np.arange(len(releases))) & ~releases.faults.is_faulty

    @cached_property
    def is_readable(self) -> Array:
        """The recaptures with no fault, other than that no tag was left."""
        faults = self.study.recaptures.faults
        return ~faults.is_faulty | (faults.causes == Cause.NO_TAG)

    @cached_property
    def lost_its_one_tag(self) -> Array | None:
        """For each recapture, in a study where no animal has two tags that can be lost."""
        if self.study.permanent:
            return self.outcome == Seen.ONLY_B
        has_pairs = (self.study.releases.tags[self.is_animal] == Seen.BOTH).any()
        return None if has_pairs else self.outcome == Seen.NONE

    @cached_property
    def at_large(self) -> Array:
        """The releases that were never recaptured."""
        never = self.is_animal.copy()
        never[self.links.of_recapture[self.links.matched]] = False
        return never


def follow(context: Context, study: Study) -> LinkedRecaptures:
    """Link each recapture to its release, time it, and choose each animal's first that can be read."""
    links, faults = link_animals(context, study), study.recaptures.faults
    time = _time(study, links)
    limit_times(context, time, faults)
    if hours := context.mapping.same_visit:
        is_soon = hours_at_liberty(study, links, np.arange(len(study.recaptures))) < hours
        faults.add(is_soon, Cause.LEFT_OUT, f"A second look within {hours:g} hours of the tagging.")
    # With no times, an animal's recaptures are taken in the order in which they stand.
    order = as_days(time) if time else np.arange(len(study.recaptures), dtype=float)
    outcome, slips = read_outcomes(context, study, links, order)
    used = earliest(np.where(faults.is_faulty, -1, links.of_recapture), order, outcome)
    if time and (bare := faults.causes == Cause.NO_TAG).any():
        # After the recapture that counts, a sighting with no tags is just a later sighting.
        counted_at = np.full(len(study.releases), np.inf)
        counted_at[links.of_recapture[used]] = order[used]
        faults.causes[bare & (order > counted_at[links.of_recapture])] = Cause.NONE
    return LinkedRecaptures(study, links, outcome, time, used, slips)


def hours_at_liberty(study: Study, links: Links, places: Array) -> Array:
    """For these recaptures; NaN unless the file has the time of day at both ends."""
    return _hours(study.recaptures, places) - _hours(study.releases, links.release[places])


def _hours(encounters: Encounters, places: Array) -> Array:
    if encounters.day is None or encounters.date is None:
        return np.full(len(places), np.nan)
    clock = encounters.table.first(Role.CLOCK)
    cells = clock.take(encounters.rows[places]) if clock else encounters.date.take(places)
    return 24 * encounters.day[places] + cells.map(hour_of)


def _time(study: Study, links: Links) -> Time:
    releases, recaptures = study.releases, study.recaptures
    if recaptures.time or releases.day is None or recaptures.day is None:
        return recaptures.time
    released = releases.day[links.release]
    start = releases.date.take(links.release) if releases.date and np.isnan(released).any() else None
    return days_between(released, start, recaptures.day, recaptures.date, recaptures.faults)
