"""Tag-type comparison: Baglin and others (1980)."""

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.views.classic.bluefin import by_likelihood
from pages.parts import widgets
from pages.parts.controls import selection
from pages.parts.controls.periods import headline_time, periods
from pages.parts.frame import analysis_page
from pages.parts.state.visit import Visit


def sidebar(visit: Visit) -> None:
    selection.compare(visit)
    if visit.analysis.with_settings(by=()).has_times:
        widgets.toggle("Weight periods by their returns", *widgets.setting("weighted"))
    selection.more(visit)


def beside_chart(visit: Visit) -> None:
    if visit.settings.by:
        headline_time(by_likelihood(visit.analysis))
    periods(visit)


analysis_page("bluefin", sidebar, beside_chart)
