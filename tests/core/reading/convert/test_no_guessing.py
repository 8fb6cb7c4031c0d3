import re

import pytest

from tests.support.browser import ROOT

CONVERT = sorted((ROOT / "core" / "reading" / "convert").rglob("*.py"))


@pytest.mark.parametrize("path", CONVERT, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_converting_reads_no_header_words_and_no_shares(path):
    assert not re.findall(
        r"vocabulary|\.ideas\b|\.sample\b|\.share\(|\.mean\(|\d\.\d+ \*", path.read_text("utf-8")
    )
