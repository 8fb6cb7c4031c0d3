"""The mortality model's own inputs on Apply."""

from calendar import month_name
from functools import partial
from typing import Any

from core.common import YEAR
from core.corrections.mortality.records import is_dated, year_labels
from core.views.text.wording import title_of

from .. import widgets
from ..state.visit import Visit

_LONGEST_MIXING = 365.0  # days, on the slider


def year_start(**style: Any) -> None:
    starts, store = widgets.setting("year_starts")
    options = {(month, 1): month_name[month] for month in range(1, 13)}
    options.setdefault(starts, f"{starts[1]} {month_name[starts[0]]}")
    widgets.choose("A year starts in", starts, store, options, **style)


def controls(visit: Visit) -> None:
    if dated := is_dated(visit.analysis):
        year_start(help="The first month of a fishing year, which is named for the calendar year then.")
    elif visit.settings.years or not year_labels(visit.analysis):
        _year_columns(visit)
    if visit.settings.seasonal:  # the checklist offers it where the returns call for it
        widgets.toggle("Allow for the season", *widgets.setting("seasonal"))
    if visit.settings.harvested:
        help = "Whether anglers take the tags off the fish that they let go."
        widgets.toggle("Tags are removed", *widgets.setting("tags_removed"), help=help)
    help = "For so many days after release, the fish may be caught more or less often than the rest."
    step = 5.0 if dated else YEAR
    widgets.slider(
        "Mixing period (days)", *widgets.setting("mixing"), 0.0, _LONGEST_MIXING, step, format="%g", help=help
    )
    style: dict[str, Any] = {
        "format": "%g",
        "placeholder": "Estimated",
        "help": "Natural mortality, from elsewhere.",
    }
    widgets.number("Known M (per year)", *widgets.setting("natural"), 0.0, 20.0, 0.05, **style)


def _year_columns(visit: Visit) -> None:
    """Choosing one fills the other with its first candidate, since the setting is a pair."""
    table = visit.dataset.returns
    candidates = table.release_labels, list(table.return_labels) or table.release_labels
    if len(table.labels) < 2 or not candidates[0]:
        return

    def store(place: int, name: str) -> None:
        pair = list(
            visit.settings.years
            or (next(n for n in names if n != name or len(names) == 1) for names in candidates)
        )
        pair[place] = name
        visit.change(years=tuple(pair))

    for place, title in enumerate(("Release year", "Recovery year")):
        now = visit.settings.years[place] if visit.settings.years else None
        options = {name: title_of(name) for name in candidates[place]}
        widgets.choose(title, now, partial(store, place), options, placeholder="Choose its column")
