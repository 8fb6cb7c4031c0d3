"""Tag-type comparison: Baglin and others (1980)."""

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from pages.parts import widgets
from pages.parts.controls import selection
from pages.parts.controls.periods import periods
from pages.parts.frame import analysis_page
from pages.parts.state.visit import Visit


def sidebar(visit: Visit) -> None:
    selection.compare(visit)
    widgets.toggle("Weight periods by their returns", *widgets.setting("weighted"))
    selection.more(visit)


analysis_page("bluefin", sidebar, periods)
