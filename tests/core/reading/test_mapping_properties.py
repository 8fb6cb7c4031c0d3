"""What must hold of every mapping, on simulated fish. Expected counts come from the fish themselves."""

import random
from collections import Counter
from datetime import timedelta
from itertools import cycle

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.reading.answers import Answers
from core.reading.convert.conversion import convert
from core.reading.mapping import Mapping, TableMapping
from core.reading.mapping_file import from_json, to_json
from core.reading.reader import Reader
from core.reading.roles import Role
from core.sources.dates import calendar_of
from core.table.calendar import CAUGHT, KEYS, RELEASED, as_date
from core.table.date_labels import with_date_labels
from tests.support import simulated as sim
from tests.support.answering import Truth, answered
from tests.support.data import as_files, summary
from tests.support.properties import FISH, NONSENSE, quick
from tests.support.simulated import CODES, WRITERS, YEARLY, Field, expected, retagged, simulate

pytestmark = pytest.mark.slow

WORDS = {"both tags": "both", "one tag": "one"}
UNSIDED = {"only_a": "one", "only_b": "one", "single_a": "single", "single_b": "single"}
UNSIDED |= {"both_to_a": "both_to_one", "both_to_b": "both_to_one"}


def each(writers):
    return pytest.mark.parametrize("writer", writers, ids=lambda writer: writer.__name__)


def as_rows(table, rng=None, names=None):
    """With `rng`, the rows and the columns are shuffled."""
    fields = rng.sample(table, len(table)) if rng else table
    rows = list(zip(*(field.cells for field in fields), strict=True))
    return [
        [(names or {}).get(field.header, field.header) for field in fields],
        *(rng.sample(rows, len(rows)) if rng else rows),
    ]


def truth_of(writer, tables, **options):
    roles = {field.header: field.roles for table in tables for field in table}
    sheets = [f"file{place}.csv" for place in range(len(tables))]
    known = {"layout": [WRITERS[writer]], "unit": ["days"], "interval": ["365"], "sheet": sheets}
    return Truth(roles, known | options, CODES)


def true_columns(writer, table, names):
    flags, columns = cycle([Role.KEPT_A, Role.KEPT_B]), []
    for field in table:
        (role,) = field.roles - {"later"}
        halves = (
            [" (first number)", " (second number)"] if writer is sim.one_cell and role != "date" else [""]
        )
        columns += [
            (names[field.header] + half, next(flags) if role == "kept_a" else Role(role)) for half in halves
        ]
    return tuple(columns)


@each([writer for writer in WRITERS if writer is not sim.in_parts])
@quick
@given(**FISH)
def test_with_every_header_nonsense_the_true_mapping_gives_the_right_counts(
    writer, seed, way, singles, blank
):
    rng = random.Random(seed)
    school = simulate(rng, singles=singles, yearly=writer in YEARLY)
    tables = writer(school, way, blank)
    headers = dict.fromkeys(field.header for table in tables for field in table)
    names = dict(zip(headers, rng.sample(NONSENSE, len(headers)), strict=True))
    mapping = Mapping(
        layout=WRITERS[writer],
        tables=tuple(TableMapping((), true_columns(writer, table, names)) for table in tables),
        unit="days",
        status=tuple((CODES | WORDS).items()),
        event=(("Release", "release"), ("Recapture", "recapture")),
        placeholder=((blank, "no_tag"),),
        occasions=tuple((names[header], header) for header in headers if header.isdigit()),
        interval=365 if writer is sim.histories else None,
        history_width=2,
        history_occasions=6,
        history_by_tag=True,
    )
    reader = Reader(as_files([as_rows(table, rng, names) for table in tables]))
    assert summary(convert(reader.sheets(Answers(header_row=1)), mapping)) == expected(school)


def by_day(returns):
    """Every count of the table at each time, and the releases. Which tag remained is left aside."""
    frame = returns.frame.rename(columns={"years": "days"})
    frame["days"] *= 365 if "years" in returns.frame else 1
    counts, names = Counter(), list(frame.filter(regex="^(both|one|only|single)"))
    for row in frame.to_dict("records"):
        since = None if pd.isna(row.get("since_day")) else row["since_day"]
        for name in names:
            counts[since, row["days"], UNSIDED.get(name, name)] += row[name]
    return +counts


@each(WRITERS)
@quick
@given(**FISH)
def test_with_one_mapping_the_counts_of_two_halves_add_up(writer, seed, way, singles, blank):
    rng = random.Random(seed)
    school = simulate(rng, singles=singles, yearly=writer in YEARLY)
    tables = writer(school, way, blank)
    whole, _ = answered(list(map(as_rows, tables)), truth_of(writer, tables))
    saved = Answers(saved=from_json("saved.json", to_json(whole.mapping).encode()))

    others = rng.sample(school[6:], len(school) - 6)
    cut = rng.randint(0, len(others))
    parts, halves = [], ([*school[0:6:2], *others[:cut]], [*school[1:6:2], *others[cut:]])
    for half in halves:
        written = writer(half, way, blank)
        parts.append(Reader(as_files([as_rows(table, rng) for table in written])).read(saved))
    assert by_day(parts[0].returns) + by_day(parts[1].returns) == by_day(whole.returns)
    for half, part in zip(halves, parts, strict=True):
        if whole.account.releases and sum(not fish.sightings for fish in half) >= len(half) / 10:
            assert part.account.releases == len(half)  # with fewer at large, it may list only returns


def intervals_of_pairs(school):
    """Each double-tagged fish's checks up to its first loss, as (the check before, this one, the change)."""
    counts = Counter()
    for fish in (fish for fish in school if fish.tags[1]):
        since = None
        for days, kept in fish.sightings:
            counts[since, days, "both_to_both" if len(kept) == 2 else "both_to_one"] += 1
            if len(kept) < 2:
                break
            since = days
    return counts


def with_new_tags_in_the_codes(school):
    """A code shows a replacement only from the sighting after the loss."""
    return [
        sim.Fish(
            fish.id,
            fish.tags,
            fish.released,
            [
                (days, [*filter(None, fish.tags)] if nth and len(fish.sightings[0][1]) < 2 else kept)
                for nth, (days, kept) in enumerate(fish.sightings)
            ],
        )
        for fish in school
    ]


BY_NUMBERS = [sim.across, sim.two_tables, sim.log, sim.events, sim.per_tag, sim.one_cell, sim.put_on_apart]
BY_NUMBERS += [sim.tag_tables]


@each([*BY_NUMBERS, sim.per_fish, sim.tag_list, sim.histories, sim.matrix])
@quick
@given(seed=FISH["seed"], singles=FISH["singles"])
def test_the_same_animals_with_replacements_give_the_same_table_in_every_layout(writer, seed, singles):
    school = simulate(random.Random(seed), singles=singles, yearly=True)
    written = with_new_tags_in_the_codes(school) if writer in YEARLY else retagged(school)
    tables = writer(written, "numbers", "")
    truth = truth_of(writer, tables, regained=["replaced"])
    reading, _ = answered(list(map(as_rows, tables)), truth, Answers(sightings="all"))

    counts, right = by_day(reading.returns), intervals_of_pairs(school)
    firsts = Counter(
        {
            (None, days, kind.removeprefix("both_to_")): n
            for (since, days, kind), n in right.items()
            if since is None
        }
    )
    firsts += Counter(
        (None, fish.sightings[0][0], "single") for fish in school if fish.sightings and not fish.tags[1]
    )
    assert Counter({key: n for key, n in counts.items() if "_to_" not in key[2]}) == firsts
    if sum(not fish.sightings for fish in school) >= len(school) / 10:  # or else it may list only returns
        assert reading.account.releases == len(school)
    if writer not in (sim.per_fish, sim.tag_list) and any(since for since, _, _ in right):
        assert Counter({key: n for key, n in counts.items() if key[2].startswith("both_to")}) == right


def decoy(kind, table):
    """A column that looks like an id, and is none."""
    dates = next(field.cells for field in table if field.roles & {"date", "release_date", "recapture_date"})
    if kind == "session":
        return [f"S{date[:7].replace('-', '')}" for date in dates]
    if kind == "trip":
        trips = {date: 100 + place // 4 for place, date in enumerate(sorted(set(dates)))}
        return [trips[date] for date in dates]
    if kind == "daily counter":
        counter = Counter()
        return [counter.update([date[:7]]) or counter[date[:7]] for date in dates]
    return list(range(1, len(dates) + 1))


@each([*BY_NUMBERS, sim.per_fish, sim.tag_list])
@quick
@given(
    seed=FISH["seed"],
    way=st.sampled_from(["numbers", "left", "flags"]),
    kind=st.sampled_from(["session", "trip", "daily counter", "row numbers"]),
    header=st.sampled_from(["ID", "Session ID", "Trip code", "Fish no", "Capture ID", ""]),
    true_header=st.sampled_from(["Animal id", "Weaner", "Seal ID"]),
)
def test_with_a_decoy_id_the_result_is_right_or_a_question(writer, seed, way, kind, header, true_header):
    school = simulate(random.Random(seed), singles=False)
    tables = [
        [
            Field(header, set(), decoy(kind, table)),
            *(Field(true_header if "fish_id" in f.roles else f.header, f.roles, f.cells) for f in table),
        ]
        for table in writer(school, way, "")
    ]
    # The questions, if there are any, get true answers.
    reading, asked = answered(list(map(as_rows, tables)), truth_of(writer, tables, lacks=["id"]))
    assert summary(reading.returns) == expected(school), (reading.how, asked)


def outcome(fish, kept):
    return ("one", "both")[len(kept) - 1] if fish.tags[1] else "single"


def by_dates(part):
    days = [part.numbers[key] for key in (RELEASED, CAUGHT) if key in part.numbers]
    counts = Counter()
    for name in part.numbers.keys() - KEYS:
        for *dates, count in zip(*days, part.numbers[name], strict=True):
            counts[*map(as_date, dates), UNSIDED.get(name, name).removesuffix("_a")] += count
    return +counts


@each([writer for writer in WRITERS if writer not in (*YEARLY, sim.returns_alone)])
@quick
@given(**FISH)
def test_the_calendar_is_that_of_the_fish_in_every_layout_and_adds_up_to_the_table(
    writer, seed, way, singles, blank
):
    school = simulate(random.Random(seed), singles=singles)
    tables = writer(school, way, blank)
    reading, _ = answered(list(map(as_rows, tables)), truth_of(writer, tables))
    calendar = calendar_of(reading).summed

    def sightings(which):
        return Counter(
            (fish.released, fish.released + timedelta(days), outcome(fish, kept))
            for fish in school
            for days, kept in fish.sightings[which]
        )

    assert by_dates(calendar.returns) == sightings(slice(1))
    if writer not in (sim.per_fish, sim.in_parts, sim.tag_list):  # which hold only the first
        assert by_dates(calendar.later) == sightings(slice(1, None))
    if reading.account.releases:
        kinds = ((fish.released, "released_double" if fish.tags[1] else "released_single") for fish in school)
        assert by_dates(calendar.releases) == Counter(kinds)
        assert calendar.releases.count().sum() == reading.returns.releases.sum().sum()
    assert by_day(with_date_labels(reading.returns, calendar, [])) == by_day(reading.returns)
