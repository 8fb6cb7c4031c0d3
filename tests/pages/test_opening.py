"""The quick check that every page works."""

import pytest

from core.views.pages import MENU
from tests.support.pages import run, start, widget, words


@pytest.mark.parametrize("page", MENU)
def test_each_page_opens_on_a_result_and_its_sliders_reach_both_ends(page):
    app = start(page)
    assert not app.error
    own = {"overview": ["737 came back"], "plan": ["fish to get the shedding rate to within ±"]}
    signs = own.get(page, ["% interval", "bout ", "printed values"])
    assert page == "start" or any(sign in words(app) for sign in signs)
    for label in [slider.label for slider in app.slider]:
        for end in ("min", "max"):
            slider = widget(app.slider, label)
            value = getattr(slider, end)
            app = run(
                slider.set_value(
                    (value, value) if isinstance(slider.value, tuple) else type(slider.value)(value)
                )
            )
            assert "nan" not in words(app).split()
