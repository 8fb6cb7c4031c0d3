"""A chart as a journal wants it: a column wide, with no title, and readable in grey."""

from dataclasses import dataclass

from .parts import Spec, axis_titles

WIDTHS = {85: "One column (85 mm)", 170: "Two columns (170 mm)"}
_DPI, _POINTS_PER_MM = 300, 72 / 25.4
_GREYS = ["#000000", "#777777", "#444444", "#A0A0A0"]
_FILLS = ["#F4F4F4", "#A0A0A0"]  # of a heat map, from its least to its most
_SHAPES = [
    "circle",
    "square",
    "triangle-up",
    "diamond",
    "triangle-down",
    "cross",
    "triangle-right",
    "triangle-left",
]
_DASHES = [[1, 0], [5, 2], [1, 2], [5, 2, 1, 2], [9, 3], [3, 3], [9, 2, 1, 2], [1, 4]]
_TEXT = {"labelFontSize": 7, "titleFontSize": 8, "titleFontWeight": "normal"}
_LEGEND = {"orient": "bottom", "title": None, "columns": 2, "labelLimit": 0, "symbolOpacity": 1}
_LINES = _LEGEND | {
    "orient": "top",
    "symbolType": "stroke",
    "symbolSize": 400,
    "symbolStrokeColor": "black",
    "symbolStrokeWidth": 1,
}
_STYLE = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": _TEXT | {"grid": False, "domainColor": "black", "tickColor": "black"},
    "legend": _TEXT | {"symbolSize": 40, "offset": 6},
}


@dataclass(frozen=True)
class JournalFigure:
    millimetres: int = 85
    grey: bool = True
    x_label: str | None = None
    y_label: str | None = None


def for_journal(spec: Spec, figure: JournalFigure) -> Spec:
    """The chart restyled for print, and sized in points."""
    width = round(figure.millimetres * _POINTS_PER_MM)
    points = [
        row
        for layer in spec["layer"]
        if layer["mark"]["type"] in ("circle", "bar")
        for row in layer["data"]["values"]
    ]
    with_points = list(dict.fromkeys(row["series"] for row in points if "series" in row))
    return {
        "layer": [_layer(layer, figure, with_points, axis_titles(spec)) for layer in spec["layer"]],
        "resolve": spec.get("resolve", {}),
        "width": width,
        "height": round(width * (1.0 if figure.millimetres < max(WIDTHS) else 0.6)),
        "autosize": {"type": "fit", "contains": "padding"},
        "background": "white",
        "config": _STYLE,
    }


def journal_png(spec: Spec, figure: JournalFigure) -> bytes:
    import vl_convert  # large, and most visits never need it

    return vl_convert.vegalite_to_png(for_journal(spec, figure), ppi=_DPI, allowed_base_urls=[])


def journal_pdf(spec: Spec, figure: JournalFigure) -> bytes:
    import vl_convert

    return vl_convert.vegalite_to_pdf(for_journal(spec, figure), allowed_base_urls=[])


def _layer(layer: Spec, figure: JournalFigure, with_points: list[str], titles: tuple[str, str]) -> Spec:
    """`titles` are those of the x axis and the y axis. A second y axis keeps its own."""
    mark, encoding = dict(layer["mark"]), dict(layer["encoding"])
    for name, label, title in zip("xy", (figure.x_label, figure.y_label), titles, strict=True):
        channel = encoding.get(name, {})
        if label is not None and "field" in channel and (channel.get("title") or title) == title:
            encoding[name] = encoding[name] | {"title": label or None}
    if figure.grey and "fill" in encoding:
        encoding["fill"] = encoding["fill"] | {"scale": encoding["fill"]["scale"] | {"range": _FILLS}}
    if "size" in encoding:
        encoding["size"] = encoding["size"] | {"scale": encoding["size"]["scale"] | {"range": [8, 60]}}
    if "strokeWidth" in encoding:
        widths = encoding["strokeWidth"]["scale"]
        encoding["strokeWidth"] = encoding["strokeWidth"] | {
            "scale": widths | {"range": [w / 2 for w in widths["range"]]}
        }
    for name, share in (("strokeWidth", 0.5), ("size", 0.3), ("fontSize", 0.6)):
        if name in mark:
            mark[name] *= share
    layer = layer | {"mark": mark, "encoding": encoding}
    return _by_series(layer, figure.grey, with_points) if "scale" in encoding.get("color", {}) else layer


def _by_series(layer: Spec, grey: bool, with_points: list[str]) -> Spec:
    """Each series gets a shade, a shape and a dash, with one legend for the lines and one for the points."""
    mark, encoding = dict(layer["mark"]), dict(layer["encoding"])
    color = encoding["color"]
    names, keyed = color["scale"]["domain"], bool(color["legend"])
    listed = with_points if grey else names
    legend = _LEGEND | {"values": listed} if keyed and listed else None
    shades = _GREYS if grey else color["scale"]["range"]
    encoding["color"] = color | {"legend": legend, "scale": {"domain": names, "range": shades}}
    if mark["type"] == "circle":
        mark |= {"type": "point", "filled": True}
        encoding["shape"] = color | {"legend": legend, "scale": {"domain": names, "range": _SHAPES}}
    elif mark["type"] == "line":
        # Vega-Lite merges legends that list the same names, so these end in a space.
        layer = layer | {"transform": [{"calculate": "datum.series + ' '", "as": "line"}]}
        scale = {"domain": [f"{name} " for name in names], "range": _DASHES}
        encoding["strokeDash"] = color | {
            "field": "line",
            "scale": scale,
            "legend": _LINES if keyed else None,
        }
    return layer | {"mark": mark, "encoding": encoding}
