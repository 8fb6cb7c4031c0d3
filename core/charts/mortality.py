"""Charts of the mortality model: its rates by year, and its fit to the returns."""

from .calendars import heat_map
from .parts import GREY, Row, Spec, axis, chart, colour, layer, legend_height, meaning, rows, tooltip

_SPREAD = 0.4  # of a year, over which the groups' points stand side by side
_CELL = {"row": ("Released in", ""), "column": ("Recovered in", "")}
_CELL |= {"returned": ("Observed", ",.0f"), "fitted": ("Fitted", ",.1f")}


def by_year(points: list[Row], levels: list[Row], title: str) -> Spec:
    """`points` have a `year`, a `y` and limits. Each of the `levels` has its value in `x`, for all years."""
    series = list(dict.fromkeys(row["series"] for row in points))
    shift = {name: _SPREAD * ((place + 0.5) / len(series) - 0.5) for place, name in enumerate(series)}
    points = [row | {"x": row["year"] + shift[row["series"]]} for row in points]
    years = sorted({int(row["year"]) for row in points})
    ends = [years[0] - 0.5, years[-1] + 0.5]
    lines = [row | {"x": end, "y": row["x"]} for row in levels for end in ends]
    x, y = axis("x", "Year", domain=ends), axis("y", title)
    x["axis"] = {"values": years, "format": "d", "grid": False, "labelOverlap": True}
    color = colour(row["series"] for row in (*points, *lines))
    if color["legend"] and color["legend"]["columns"] > 1:  # the names are short
        color["legend"]["columns"] = 3
    tips = {"series": ("For", ""), "y": (title, ".3f"), "interval": ("Interval", "")}
    span: Spec = {"x": x, "y": y | {"field": "low"}, "y2": {"field": "high"}, "color": color}
    place: Spec = {"x": x, "y": y, "color": color}
    layers = [
        layer([row for row in lines if row["high"] is not None], "area", {"opacity": 0.15}, **span),
        layer(lines, "line", {"strokeWidth": 2}, **place),
        layer([row for row in points if row["high"] is not None], "rule", {"strokeWidth": 2}, **span),
        layer(
            points,
            "circle",
            {"size": 90, "opacity": 1},
            tooltip=tooltip({"year": ("Year", "d")} | tips),
            **place,
        ),
    ]
    return chart(layers, 340 + legend_height(color))


def against_fitted(cells: list[Row]) -> Spec:
    """Each cell's returns against the fit's, with the line on which the two are equal."""
    points = [cell | {"x": cell["fitted"], "y": cell["returned"]} for cell in cells]
    most, x, y = (
        max(max(row["x"], row["y"]) for row in points),
        axis("x", "Fitted returns"),
        axis("y", "Observed returns"),
    )
    equal = layer(rows(x=[0, most], y=[0, most]), "line", {"color": GREY, "strokeDash": [4, 4]}, x=x, y=y)
    style = {"size": 60, "opacity": 0.8}
    return chart(
        [
            meaning("Observed = fitted", equal),
            layer(points, "circle", style, x=x, y=y, color=colour(["Returns"]), tooltip=tooltip(_CELL)),
        ]
    )


def residual_map(cells: list[Row], names: list[str], years: list[str]) -> Spec:
    """Overview's matrix, with each cell's `residual` in place of its returns."""
    spec = heat_map(cells, names, years)
    boxes, numbers = (part["encoding"] for part in spec["layer"])
    scale = {
        "domain": [-3, 0, 3],
        "range": ["#F0B75E", "#F7F7F7", "#4F9FD8"],
        "clamp": True,
        "interpolate": "rgb",
    }
    boxes["fill"] |= {"field": "residual", "scale": scale}
    numbers["text"] |= {"field": "residual", "format": ".1f"}
    boxes["tooltip"] = numbers["tooltip"] = tooltip(_CELL)
    return spec
