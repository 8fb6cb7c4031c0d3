import re

import pytest

from tests.support.browser import ROOT

READING = ROOT / "core" / "reading"
STAGES = (
    "values roles decisions mapping mapping_file note answers questions cells convert detect audit summary"
)
STAGES += " form reader"
CONVERT = sorted((READING / "convert").rglob("*.py"))


def stages_imported(path):
    depth = len(path.relative_to(READING).parts)
    return set(re.findall(rf"(?m)^from \.{{{depth}}}(\w+)", path.read_text("utf-8")))


def test_each_stage_imports_only_those_before_it():
    order = STAGES.split()
    for path in READING.rglob("*.py"):
        stage = path.relative_to(READING).with_suffix("").parts[0]
        if stage != "__init__":
            assert all(order.index(name) <= order.index(stage) for name in stages_imported(path)), path


@pytest.mark.parametrize("path", CONVERT, ids=lambda path: path.stem)
def test_converting_reads_no_header_words_and_no_shares_and_never_asks(path):
    assert not stages_imported(path) & {"answers", "questions"}
    assert not re.findall(
        r"vocabulary|\.ideas\b|\.sample\b|\.share\(|\.mean\(|\d\.\d+ \*", path.read_text("utf-8")
    )
