"""Tag-type comparison: Baglin and others (1980)."""

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from pages.parts import choices, controls
from pages.parts.frame import analysis_page
from pages.parts.periods import periods
from pages.parts.visit import Visit


def sidebar(visit: Visit) -> None:
    choices.compare(visit)
    controls.toggle("Weight periods by their returns", *controls.setting("weighted"))
    choices.more(visit)


analysis_page("bluefin", sidebar, periods)
