"""The examples of docs/input.md are read with no question. Their counts are worked out by hand."""

import re

import pytest

from tests.support.browser import ROOT
from tests.support.data import opened, summary

EXAMPLES = re.findall(r"(?m)(?:^    .*\n){6}", (ROOT / "docs" / "input.md").read_text("utf-8"))


@pytest.mark.parametrize(("place", "counts"), list(enumerate([(3, 1), (1, 1), (3, 2), (152, 42)])))
def test_an_example_gives_its_counts(place, counts):
    tables = zip(*(re.split(" {4,}", line.strip()) for line in EXAMPLES[place].splitlines()), strict=True)
    assert summary(opened(*("\n".join(lines) for lines in tables)).returns)[:2] == counts
