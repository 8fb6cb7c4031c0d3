"""Simulated fish, written in every layout. A table is a list of columns that know their own true roles."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta


@dataclass
class Fish:
    id: str
    tags: tuple  # the second is None for a single-tagged fish
    released: date
    sightings: list  # the days at liberty and the tags kept, each time

    def when(self, days):
        return str(self.released + timedelta(days))


@dataclass
class Field:
    header: str
    roles: set
    cells: list


def simulate(rng, *, singles, yearly=False):
    """Among the first six, every outcome occurs."""
    school = []
    for place in range(rng.randint(40, 90)):
        single = singles and (place in (4, 5) or (place > 5 and rng.random() < 0.25))
        tags = (f"A{1000 + place}", None if single else f"B{5000 + place}")
        released = (
            date(2016 + rng.randint(0, 1), 6, 15)
            if yearly
            else date(2018, 1, 1) + timedelta(rng.randint(0, 300))
        )
        kept, days, sightings = [tag for tag in tags if tag], 0, []
        for _ in range(rng.choice([0, 1, 1, 2]) if place > 5 else (1, 1, 1, 2, 1, 0)[place]):
            days += 365 * rng.randint(1, 2) if yearly else rng.randint(5, 500)
            if len(kept) == 2 and (place in (1, 2) or (place > 5 and rng.random() < 0.3)):
                kept = [kept[place % 2]]
            sightings.append((days, kept))
        school.append(Fish(f"F{200 + place}", tags, released, sightings))
    return school


def retagged(school):
    """The same fish, with a new tag in place of each lost one from the sighting that shows the loss."""
    return [
        replace(
            fish,
            sightings=[
                (days, [tag if tag in kept else f"N{tag[::-1]}" for tag in fish.tags if tag])
                for days, kept in fish.sightings
            ],
        )
        for fish in school
    ]


def expected(school):
    """Both, one, and their days at liberty, at the first recapture of each double-tagged fish."""
    firsts = [fish.sightings[0] for fish in school if fish.sightings and fish.tags[1]]
    tags = Counter(len(kept) for _, kept in firsts)
    return tags[2], tags[1], sum(days for days, _ in firsts)


WAYS = ("left", "lost", "flags", "words", "codes", "numbers")
CODES = {"DT": "both", "ST": "one", "1": "both", "2": "only_a", "3": "only_b", "0": "never"}


def remained(way, rows, blank, prefix=""):
    """Columns for what remained. `rows` has each row's fish and the tags on it, or None."""

    def field(header, role, cell):
        return Field(prefix + header, {role}, [cell(fish, kept) if kept else "" for fish, kept in rows])

    if way == "flags":
        return [
            field(
                f"{side} tag present",
                "kept_a",
                lambda fish, kept, i=i: "yes" if fish.tags[i] in kept else "no",
            )
            for i, side in enumerate(("Left", "Right"))
        ]
    if way == "numbers":
        return [
            field(f"{nth} tag found", "found_number", lambda fish, kept, i=i: [*kept, blank][i])
            for i, nth in enumerate(("First", "Second"))
        ]
    return {
        "left": [field("Tags remaining", "tags_left", lambda fish, kept: len(kept))],
        "lost": [field("Tags lost", "tags_lost", lambda fish, kept: sum(map(bool, fish.tags)) - len(kept))],
        "words": [field("Tag status", "status", lambda fish, kept: ("one tag", "both tags")[len(kept) - 1])],
        "codes": [field("Tag status", "status", lambda fish, kept: ("ST", "DT")[len(kept) - 1])],
    }[way]


def _releases(school, blank):
    return [
        Field("Tag 1", {"number_a"}, [fish.tags[0] for fish in school]),
        Field("Tag 2", {"number_b"}, [fish.tags[1] or blank for fish in school]),
        Field("Release date", {"release_date"}, [str(fish.released) for fish in school]),
    ]


def _nth(school, visit):
    return [(fish, *(fish.sightings[visit : visit + 1] or [(None, None)])[0]) for fish in school]


def per_fish(school, way, blank):
    rows = _nth(school, 0)
    dates = Field("Recapture date", {"recapture_date"}, [f.when(days) if days else "" for f, days, _ in rows])
    return [[*_releases(school, blank), dates, *remained(way, [(f, kept) for f, _, kept in rows], blank)]]


def returns_alone(school, way, blank):
    rows = [(fish, *fish.sightings[0]) for fish in school if fish.sightings]
    return [
        [
            Field("Days at liberty", {"time"}, [days for _, days, _ in rows]),
            Field("Tags applied", {"tags_released"}, [sum(map(bool, fish.tags)) for fish, _, _ in rows]),
            *remained(way, [(fish, kept) for fish, _, kept in rows], blank),
        ]
    ]


def across(school, way, blank):
    table = _releases(school, blank)
    for visit in (0, 1):
        rows, prefix = _nth(school, visit), f"Recapture {visit + 1} "
        own = [
            Field(f"{prefix}date", {"recapture_date"}, [f.when(days) if days else "" for f, days, _ in rows])
        ]
        own += remained(way, [(fish, kept) for fish, _, kept in rows], blank, prefix)
        # Asked for the first recapture, nobody names the second.
        table += [
            Field(field.header, field.roles | ({"later"} if visit else set()), field.cells) for field in own
        ]
    return [table]


def two_tables(school, way, blank):
    rows = [(fish, days, kept) for fish in school for days, kept in fish.sightings]
    releases = _releases(school, blank)
    recaptures = [Field("Recapture date", {"recapture_date"}, [fish.when(days) for fish, days, _ in rows])]
    recaptures += remained(way, [(fish, kept) for fish, _, kept in rows], blank)
    if way != "numbers":
        releases.append(Field("Fish id", {"fish_id"}, [fish.id for fish in school]))
        recaptures.append(Field("Fish id", {"fish_id"}, [fish.id for fish, _, _ in rows]))
    return [releases, recaptures]


def _encounters(school):
    return [(f, days, kept) for f in school for days, kept in [(0, [*filter(None, f.tags)]), *f.sightings]]


def log(school, way, blank):
    rows = _encounters(school)
    table = [Field("Date", {"date"}, [fish.when(days) for fish, days, _ in rows])]
    table += remained("left" if way == "lost" else way, [(fish, kept) for fish, _, kept in rows], blank)
    if way != "numbers" or len(blank) % 2:
        table.append(Field("Animal id", {"fish_id"}, [fish.id for fish, _, _ in rows]))
    return [table]


def events(school, way, blank):
    kinds = ["Recapture" if days else "Release" for _, days, _ in _encounters(school)]
    return [[*log(school, way, blank)[0], Field("Event", {"event"}, kinds)]]


def per_tag(school, way, blank):
    rows = [(fish, days, tag) for fish, days, kept in _encounters(school) for tag in kept]
    return [
        [
            Field("Animal id", {"fish_id"}, [fish.id for fish, _, _ in rows]),
            Field("Date", {"date"}, [fish.when(days) for fish, days, _ in rows]),
            Field("Tag number", {"found_number"}, [tag for _, _, tag in rows]),
        ]
    ]


def _tags_put_on(school):
    rows = [(fish, tag) for fish in school for tag in filter(None, fish.tags)]
    return rows, [
        Field("Animal id", {"fish_id"}, [fish.id for fish, _ in rows]),
        Field("Tag number", {"number_a"}, [tag for _, tag in rows]),
        Field("Release date", {"release_date"}, [str(fish.released) for fish, _ in rows]),
    ]


def tag_list(school, way, blank):
    """A lost tag has no date of recapture, or else a date and a no."""
    rows, table = _tags_put_on(school)
    caught = [(fish, tag, *[*fish.sightings, (None, [])][0]) for fish, tag in rows]
    is_flagged = way == "flags"
    dates = [f.when(days) if days and (is_flagged or tag in kept) else "" for f, tag, days, kept in caught]
    table.append(Field("Recapture date", {"recapture_date"}, dates))
    if is_flagged:
        flags = [("yes" if tag in kept else "no") if days else "" for _, tag, days, kept in caught]
        table.append(Field("Tag present", {"kept_a"}, flags))
    return [table]


def tag_tables(school, way, blank):
    rows = [(fish, days, tag) for fish in school for days, kept in fish.sightings for tag in kept]
    found = [
        Field("Recapture date", {"recapture_date"}, [fish.when(days) for fish, days, _ in rows]),
        Field("Tag found", {"found_number"}, [tag for _, _, tag in rows]),
    ]
    if way in ("numbers", "flags"):
        found.append(Field("Animal id", {"fish_id"}, [fish.id for fish, _, _ in rows]))
    return [_releases(school, blank) if way in ("left", "words") else _tags_put_on(school)[1], found]


def one_cell(school, way, blank):
    rows, between = _encounters(school), ["/", ", ", " & ", "; ", " "][len(blank) % 5]
    return [
        [
            Field("Date", {"date"}, [fish.when(days) for fish, days, _ in rows]),
            Field("Tags", {"found_number"}, [between.join(kept) for _, _, kept in rows]),
        ]
    ]


def put_on_apart(school, way, blank):
    """A new tag stands among those put on at its first sighting, and among those found after that."""
    rows = []
    for fish in school:
        carried = set()
        for _, days, kept in _encounters([fish]):
            new, old = [tag for tag in kept if tag not in carried], [tag for tag in kept if tag in carried]
            rows.append([fish.when(days), *[*new, blank, blank][:2], *[*old, blank, blank][:2]])
            carried |= {*kept}
    headers = {
        "Date": "date",
        "Tag 1": "number_a",
        "Tag 2": "number_b",
        "Old tag 1": "found_number",
        "Old tag 2": "found_number",
    }
    return [
        [
            Field(header, {role}, list(cells))
            for (header, role), cells in zip(headers.items(), zip(*rows, strict=True), strict=True)
        ]
    ]


def _by_year(fish, codes):
    seen = {fish.released.year + days // 365: kept for _, days, kept in _encounters([fish])}
    return [codes[tuple(tag in seen.get(year, ()) for tag in fish.tags)] for year in range(2016, 2022)]


def histories(school, way, blank):
    digits = {(True, True): "11", (True, False): "10", (False, True): "01", (False, False): "00"}
    tally = Counter("".join(_by_year(fish, digits)) for fish in school)
    return [
        [
            Field("Capture history", {"history"}, [*tally]),
            Field("Frequency", {"fish_count"}, [*tally.values()]),
        ]
    ]


def matrix(school, way, blank):
    codes = {
        (True, True): "1",
        (True, False): "2",
        (False, True): "3",
        (False, False): "0" if way == "codes" else "",
    }
    years = zip(*(_by_year(fish, codes) for fish in school), strict=True)
    table = [Field(str(year), {"occasion"}, list(cells)) for year, cells in enumerate(years, 2016)]
    return [[Field("Animal id", {"fish_id"}, [fish.id for fish in school]), *table]]


def grouped(school, way, blank):
    tally = Counter((f.sightings[0][0], len(f.sightings[0][1])) for f in school if f.sightings and f.tags[1])
    times = sorted({days for days, _ in tally})
    return [
        [
            Field("Days at liberty", {"time"}, times),
            Field("Both tags", {"both"}, [tally[days, 2] for days in times]),
            Field("One tag", {"one"}, [tally[days, 1] for days in times]),
        ]
    ]


def in_parts(school, way, blank):
    """A file for each of three batches."""
    return [per_fish(school[start::3], way, blank)[0] for start in range(3)]


# Each way of writing the fish, and the layout that it is.
WRITERS = {
    per_fish: "fish",
    returns_alone: "fish",
    across: "fish",
    in_parts: "fish",
    two_tables: "two-tables",
    log: "log",
    events: "events",
    per_tag: "tags",
    tag_list: "tag-list",
    tag_tables: "tag-tables",
    one_cell: "log",
    put_on_apart: "log",
    histories: "histories",
    matrix: "matrix",
    grouped: "grouped",
}
YEARLY = (histories, matrix, grouped)
