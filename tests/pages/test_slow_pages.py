"""With no patience, every page counts as slow."""

import pytest

from core.analysis import Memo
from pages.parts import frame
from pages.parts.render import progress
from pages.parts.state import visit
from tests.support.pages import start, words


@pytest.mark.parametrize(("page", "query"), [("fit", ""), ("apply", "&correct=survival")])
def test_the_first_estimate_is_drawn_and_then_gives_way_to_the_headline(monkeypatch, page, query):
    drawn, draw = [], frame.draw

    def watched(blocks, key):
        blocks = list(blocks)
        drawn.extend(block.text for block in blocks if getattr(block, "kind", "") == "lead")
        draw(blocks, key)

    monkeypatch.setattr(progress, "_PATIENCE", -1)
    monkeypatch.setattr(frame, "draw", watched)
    monkeypatch.setattr(visit, "_SAMPLES_MEMO", Memo())  # another test may have left the result there
    app = start(page, f"v=1&data=yellowfin_1972{query}")
    assert drawn[0].endswith("The interval follows.")
    assert "95% interval" in drawn[1]
    assert "The interval follows" not in words(app)
