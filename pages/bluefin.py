"""Tag-type comparison: Baglin and others (1980)."""

from pages.parts import choices, controls
from pages.parts.frame import analysis_page
from pages.parts.visit import Visit


def sidebar(visit: Visit) -> None:
    choices.compare(visit)
    controls.toggle("Weight periods by their returns", *controls.setting("weighted"))
    choices.periods(visit)
    choices.more(visit)


analysis_page(
    "bluefin",
    "Tag types, taggers or release years side by side, as in the bluefin tuna study of 1980.",
    sidebar,
)
