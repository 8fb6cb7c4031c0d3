"""Charts of estimates one under another. Each takes records with a `name`, an `x` and a `series`."""

from .parts import (
    GREY,
    Row,
    Spec,
    axis,
    category,
    chart,
    colour,
    layer,
    legend_height,
    marker,
    meaning,
    rows,
    tooltip,
)

_TICKS = (0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 3, 5, 10, 30, 100)
_MOST_TICKS = 8  # the labels of more would overlap
_FAR = 1e12  # a ratio that stands for no limit, and its inverse for 0, on any axis that a user may set


def forest(estimates: list[Row], title: str, *, share: bool) -> Spec:
    form = ".1%" if share else ".3f"
    tips = {"x": (title, form), "low": ("Lower limit", form), "high": ("Upper limit", form)}
    return chart(_marks(estimates, axis("x", title, share=share), tips), 120 + 26 * len(estimates))


def ratios(estimates: list[Row], title: str) -> Spec:
    """On a logarithmic axis, where 0 and no limit stand at the edges."""
    finite = [row[end] for row in estimates for end in ("x", "low", "high") if row[end]]
    low, high = max(min(0.9, *finite, 1) / 1.25, 1e-3), min(max(1.1, *finite, 1) * 1.25, 1e3)
    ticks = [tick for tick in _TICKS if low <= tick <= high]
    if len(ticks) > _MOST_TICKS:
        ticks = [tick for tick in ticks if tick not in (0.8, 0.9, 1.1, 1.25)]
    x = axis("x", title, domain=[low, high])
    x["scale"] |= {"type": "log", "clamp": True}
    x["axis"] = {"values": ticks, "format": "~g"}

    def placed(value: float | None, otherwise: float | None) -> float | None:
        return otherwise if value is None else max(value, 1 / _FAR)

    data = [
        row
        | {"ratio": row["x"], "x": placed(row["x"], None)}
        | {"low": placed(row["low"], 1 / _FAR), "high": placed(row["high"], _FAR)}
        for row in estimates
    ]
    marks = _marks(data, x, {"ratio": (title, ".3~r"), "interval": ("Interval", "")})
    line = layer(rows(x=1), "rule", {"color": GREY, "strokeDash": [4, 4]}, x=x)
    return chart([*marks, meaning("No difference", line)], 110 + 30 * len(estimates))


def pairs(estimates: list[Row], title: str, typical: float | None = None, *, share: bool = True) -> Spec:
    """One or two values for each name, against a line at any typical one."""
    x = axis("x", title, share=share)
    tips = {"series": ("Estimate", ""), "x": (title, ".1%" if share else ".3f"), "interval": ("Interval", "")}
    counts = {"returns": ("Returns", ",.0f")} if all("returns" in row for row in estimates) else {}
    marks = _marks(estimates, x, tips | counts, paired=True)
    room = max(14 * len(estimates), min(40 * len(estimates), 240))
    height = 110 + room + legend_height(marks[0]["encoding"]["color"])
    return chart([*marks, *([] if typical is None else marker(x, typical, "typical"))], height)


def _marks(
    estimates: list[Row], x: Spec, tips: dict[str, tuple[str, str]], paired: bool = False
) -> list[Spec]:
    y, color = category("name"), colour(row["series"] for row in estimates)
    y["axis"]["labelLimit"] = 260
    places = {name: place for place, name in enumerate(dict.fromkeys(row["name"] for row in estimates))}
    estimates = [row | {"place": places[row["name"]]} for row in estimates]
    y["sort"] = {"field": "place", "op": "min"}
    shared = {"y": y, "color": color if paired else color | {"legend": None}}
    if paired:
        shared["yOffset"] = {"field": "series", "sort": None}
    points = [row for row in estimates if row["x"] is not None]
    ranged = [row for row in estimates if row.get("low") is not None and row.get("high") is not None]
    named = tooltip({"name": ("For", "")} | tips)
    return [
        layer(points, "circle", {"size": 90, "opacity": 1}, x=x, tooltip=named, **shared),
        layer(ranged, "rule", {"strokeWidth": 2}, x=x | {"field": "low"}, x2={"field": "high"}, **shared),
    ]
