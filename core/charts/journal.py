"""A chart as a journal wants it: a column wide, with no title, and readable in grey. Sizes are in points."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from .keys import drawn_key, series_entries, style_entries
from .lettering import in_lines
from .narrowing import only_series
from .parts import Spec, axis_titles, label_in_lines, legend_names
from .print_style import for_print, looks

WIDTHS = {85: "One column (85 mm)", 170: "Two columns (170 mm)"}
_DPI, _POINTS_PER_MM = 300, 72 / 25.4
_MARGIN, _SPACING, _LABEL_FONT, _TITLE_FONT = 5, 10, 7, 8
_AXIS_ROOM = 40  # a first guess at what an axis's labels and title take
_NAMES_PER_LINE = 0.09  # the characters in a line of an axis's names, for each point of the figure's width
_STYLE = {
    "aria": False,
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {"labelFontSize": _LABEL_FONT, "titleFontSize": _TITLE_FONT, "titleFontWeight": "normal"}
    | {"grid": False, "domainColor": "black", "tickColor": "black", "maxExtent": 1000},
    "title": {"fontSize": _TITLE_FONT, "anchor": "start", "frame": "group"},
}


@dataclass(frozen=True)
class JournalFigure:
    """With `groups`, which names the group of each series, every group gets a panel."""

    millimetres: int = 85
    grey: bool = True
    x_label: str | None = None
    y_label: str | None = None
    groups: Mapping[str, str] = field(default_factory=dict)


def panels_of(spec: Spec, groups: Mapping[str, str]) -> dict[str, list[str]]:
    """The chart's series in each of its groups. It is empty unless there are two groups or more."""
    panels: dict[str, list[str]] = {}
    for name in legend_names(spec):
        if name in groups:
            panels.setdefault(groups[name], []).append(name)
    return panels if len(panels) > 1 else {}


def for_journal(spec: Spec, figure: JournalFigure) -> Spec:
    """The chart restyled for print, above its key.

    Vega cannot fit several views to a width. So we draw them, measure, and put the difference right.
    """
    width = round(figure.millimetres * _POINTS_PER_MM)
    inside, panels = width - 2 * _MARGIN, panels_of(spec, figure.groups)
    # Where each series has a panel of its own, the panels' titles are the key to them.
    are_alone = bool(panels) and all(len(names) == 1 for names in panels.values())
    series = looks(spec, grey=figure.grey, alike=are_alone)
    styled = spec | {"layer": [for_print(layer, series, grey=figure.grey) for layer in spec["layer"]]}
    entries = [[] if are_alone else series_entries(styled["layer"], series), style_entries(styled["layer"])]

    columns = _columns(len(panels), figure)
    plot = inside / columns - _AXIS_ROOM
    taken, left = _measured(_stacked([_grid(styled, figure, panels, plot)]))
    plot += (inside - taken) / columns
    key = [drawn_key(entries, inside, -left)] if any(entries) else []
    whole = _stacked([_grid(styled, figure, panels, plot), *key])
    spare = width - _measured(whole)[0]
    return whole | {
        "padding": {"left": spare // 2, "right": spare - spare // 2, "top": _MARGIN, "bottom": _MARGIN}
    }


def journal_png(spec: Spec, figure: JournalFigure) -> bytes:
    import vl_convert  # large, and most visits never need it

    return vl_convert.vegalite_to_png(for_journal(spec, figure), ppi=_DPI, allowed_base_urls=[])


def journal_pdf(spec: Spec, figure: JournalFigure) -> bytes:
    import vl_convert

    return vl_convert.vegalite_to_pdf(for_journal(spec, figure), allowed_base_urls=[])


def _measured(whole: Spec) -> tuple[int, int]:
    """The width of the picture, and how much of that lies left of its first plot."""
    import vl_convert

    picture = vl_convert.vegalite_to_svg(whole, allowed_base_urls=[])
    width, left = (re.findall(rf"{before}([\d.]+)", picture)[0] for before in (' width="', r"translate\("))
    return round(float(width)), round(float(left))


def _stacked(views: list[Spec]) -> Spec:
    page = {"padding": 0, "background": "white", "config": _STYLE}
    return {"concat": views, "columns": 1, "spacing": _SPACING, **page}


def _columns(panels: int, figure: JournalFigure) -> int:
    if figure.millimetres < max(WIDTHS):
        return 1 if panels < 4 else 2
    return 2 if panels == 4 else min(max(panels, 1), 3)


def _grid(spec: Spec, figure: JournalFigure, panels: dict[str, list[str]], width: float) -> Spec:
    """The plots, each this wide. They share their axes, and only the outer ones have the axes' titles."""
    if not panels:
        return _plot(spec, figure, width, "xy") | {"resolve": spec.get("resolve", {})}
    columns, views = _columns(len(panels), figure), []
    for place, (group, names) in enumerate(panels.items()):
        titled = "x" * (place + columns >= len(panels)) + "y" * (place % columns == 0)
        title = {"text": in_lines(group, _TITLE_FONT, 0.9 * width)}  # bold letters are wider
        views.append(_plot(only_series(spec, names), figure, width, titled) | {"title": title})
    own = dict.fromkeys(("color", "shape", "strokeDash", "strokeWidth", "xOffset"), "independent")
    shared = {"scale": {"x": "shared", "y": "shared"} | own}
    return {"concat": views, "columns": columns, "spacing": _SPACING, "resolve": shared}


def _plot(spec: Spec, figure: JournalFigure, width: float, titled: str) -> Spec:
    """One plot, with the titles of the axes that `titled` names. A second y axis keeps its own title."""
    size = {"x": width, "y": width * (0.8 if width < 300 else 0.5)}
    characters = round(figure.millimetres * _POINTS_PER_MM * _NAMES_PER_LINE)
    if names := _row_names(spec):
        size["y"] = len(names) * (_LABEL_FONT + 2) * (2 + max(map(len, names)) // characters)
    labels = dict(zip("xy", (figure.x_label, figure.y_label), strict=True))
    titles = dict(zip("xy", axis_titles(spec), strict=True))
    whole = {"labelLimit": 0, "labelExpr": label_in_lines(characters), "labelLineHeight": _LABEL_FONT + 1}

    def fitted(name: str, channel: Spec) -> Spec:
        if isinstance(channel.get("value"), dict):  # a panel has no `width` or `height` for an expression
            sized = channel["value"]["expr"].replace("width", str(width)).replace("height", str(size["y"]))
            return {"value": {"expr": sized}}
        if "field" not in channel:
            return channel
        title = channel.get("title") or ""
        title = title if labels[name] is None or title != titles[name] else labels[name]
        lines = in_lines(title or "", _TITLE_FONT, size[name]) if name in titled else []
        if guide := channel.get("axis"):
            channel = channel | {"axis": guide | {"grid": False} | (whole if name == "y" and names else {})}
        return channel | {"title": lines or None}

    layers = [
        layer | {"encoding": {n: fitted(n, of) if n in size else of for n, of in layer["encoding"].items()}}
        for layer in spec["layer"]
    ]
    return {"layer": layers, "width": width, "height": size["y"]}


def _row_names(spec: Spec) -> set[str]:
    """The names down the vertical axis, if it shows names."""
    return {
        row[y["field"]]
        for layer in spec["layer"]
        if (y := layer["encoding"].get("y", {})).get("type") == "nominal"
        for row in layer["data"]["values"]
    }
