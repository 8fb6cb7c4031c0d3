"""The overview's charts of the calendar."""

from .parts import GREY, Row, Spec, axis, category, chart, colour, layer, tooltip

RELEASES, RETURNS = "Releases", "Returns"
MILLISECONDS = 86_400_000  # in a day; a chart's dates count them from 1970


def through_time(periods: list[Row], chosen: list[Row]) -> Spec:
    """Bars of `released` and a line of `returned`, each on an axis of its own, since returns are far fewer.

    A period runs from `start` to `end` and has a `middle`. The one row of `chosen`, if any, is shaded.
    """
    scale = {"type": "utc", "domain": [periods[0]["start"], periods[-1]["end"]]}
    x: Spec = {"field": "start", "type": "temporal", "title": "Date", "scale": scale}
    x["axis"] = {"tickCount": 7, "grid": False, "format": "%b %Y"}
    span: Spec = {"x": x, "x2": {"field": "end"}}
    bars = [row | {"series": RELEASES} for row in periods if row["released"]]
    points = [row | {"series": RETURNS} for row in periods]
    color = colour([RELEASES, RETURNS])
    tips = {"period": ("Period", ""), "released": (RELEASES, ",.0f"), "returned": (RETURNS, ",.0f")}
    shown: Spec = {"color": color, "tooltip": tooltip(tips)}
    left, right = axis("released", f"{RELEASES} (bars)"), axis("returned", f"{RETURNS} (line)")
    left["axis"] |= {"tickMinStep": 1}
    right["axis"] |= {"orient": "right" if bars else "left", "grid": not bars, "tickMinStep": 1}
    middle = x | {"field": "middle"}
    layers = [
        layer(bars, "bar", {"opacity": 0.75, "xOffset": 0.5}, y=left, y2={"datum": 0}, **span, **shown),
        layer(points, "line", {"strokeWidth": 2}, x=middle, y=right | {"axis": None}, color=color),
        layer(points, "circle", {"size": 45, "opacity": 1}, x=middle, y=right, **shown),
        layer(chosen, "rect", {"color": GREY, "opacity": 0.2, "clip": True}, **span),
    ]
    return chart(layers, 400) | {"resolve": {"scale": {"y": "independent"}}}


def heat_map(cells: list[Row], rows: list[str], columns: list[str]) -> Spec:
    """The `returned` of each `row` and `column`. The fills are light, so that black reads on either theme."""
    x, y = category("column", "Recovery year"), category("row", "Release year")
    x |= {"scale": {"domain": columns}, "axis": x["axis"] | {"labelAngle": 0, "labelOverlap": True}}
    y |= {"scale": {"domain": rows}, "axis": y["axis"] | {"labelLimit": 220}}
    scale = {"type": "sqrt", "zero": True, "range": ["#EEF5FB", "#4F9FD8"]}
    fill = {"field": "returned", "type": "quantitative", "scale": scale, "legend": None}
    names = {"row": ("Released in", ""), "column": ("Recovered in", ""), "returned": (RETURNS, ",.0f")}
    place: Spec = {"x": x, "y": y, "tooltip": tooltip(names)}
    text = {"field": "returned", "type": "quantitative", "format": ",.0f"}
    layers = [
        layer(cells, "rect", {"stroke": "white", "strokeWidth": 1}, fill=fill, **place),
        layer(
            cells, "text", {"color": "black", "fontSize": 13 if len(columns) < 16 else 9}, text=text, **place
        ),
    ]
    return chart(layers, 130 + len(rows) * (40 if len(rows) < 7 else 22))
