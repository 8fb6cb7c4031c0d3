"""Simulated fish in every layout, made harder to read. The result is the right counts or a question."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.answering import Truth, answered
from tests.support.data import summary
from tests.support.properties import FISH, NONSENSE, quick
from tests.support.simulated import CODES, WRITERS, YEARLY, Field, expected, simulate

pytestmark = pytest.mark.slow

DECOYS = {
    "Tag colour": ["red", "yellow", "white"],
    "Was 1 tag clipped off?": ["Y", "N"],
    "Tag condition": ["good", "fouled", "bent"],
    "Tag scar seen": ["yes", "no"],
    "Tags in the applicator": [0, 1, 2],
    "Tag reward paid": ["yes", "no"],
    "Radio tag frequency": ["", "", *(f"150.{n}" for n in range(101, 160))],
    "Tagging boat": [1, 2],
    "Measure when tagged": range(40, 90),
}


def written(rng, tables, decoys, renamed):
    """Each table's rows, shuffled, and the roles of the columns under the headers that they end with."""
    # Years and the recaptures' order are in their headers alone, so no reader could do without those.
    headers = dict.fromkeys(f.header for table in tables for f in table if not f.roles & {"occasion"})
    names = {header: new for header, new in zip(headers, NONSENSE, strict=False) if rng.random() < renamed}
    files, roles = [], {}
    for table in tables:
        size = len(table[0].cells)
        fields = [*table, *(Field(name, set(), rng.choices(DECOYS[name], k=size)) for name in decoys)]
        rng.shuffle(fields)
        rows = list(zip(*(field.cells for field in fields), strict=True))
        rng.shuffle(rows)
        files.append([[names.get(field.header, field.header) for field in fields], *rows])
        roles |= {names.get(field.header, field.header): field.roles for field in fields}
    return files, roles


def read(writer, seed, way, singles, blank, decoys=(), renamed=0):
    rng = random.Random(seed)
    school = simulate(rng, singles=singles, yearly=writer in YEARLY)
    files, roles = written(rng, writer(school, way, blank), decoys, renamed)
    sheets = [f"file{place}.csv" for place in range(len(files))]
    options = {"layout": [WRITERS[writer]], "unit": ["days"], "interval": ["365"], "sheet": sheets}
    reading, asked = answered(files, Truth(roles, options, CODES))
    assert summary(reading.returns) == expected(school), (reading.how, asked)
    return asked


@pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)
@quick
@given(**FISH)
def test_clear_headers_need_only_what_the_file_does_not_say(writer, seed, way, singles, blank):
    asked = read(writer, seed, way, singles, blank)
    assert all(any(word in text for word in ("--status", "--interval", "--layout")) for text in asked)


@pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)
@quick
@given(
    **FISH,
    decoys=st.lists(st.sampled_from(sorted(DECOYS)), max_size=3, unique=True),
    renamed=st.sampled_from([0, 0.3, 0.6, 1]),
)
def test_true_answers_end_at_the_right_counts(writer, seed, way, singles, blank, decoys, renamed):
    # `read` checks the counts wherever the questions end, which for many files is before the first.
    assert len(read(writer, seed, way, singles, blank, decoys, renamed)) < 12
