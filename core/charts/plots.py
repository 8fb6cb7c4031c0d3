"""The charts. Each takes records whose `series` names a colour."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from .parts import (
    GREY,
    Row,
    Spec,
    axis,
    by_returns,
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

YEARS = "Time at liberty (years)"
_POINT = {"period": ("Period", ""), "series": ("For", ""), "returns": ("Returns", ",.0f")}
_TOO_WIDE = 0.8  # an interval for a share that is wider than this says nothing
_UNSEEN = 1e-4  # a line that is less far over 100% does not show it
_ONE_ROW = 70  # characters of a legend's names
_DASHED = {"strokeWidth": 1.3, "strokeDash": [9, 4], "clip": True}
_ALARM = "#D55E00"


def curves(
    lines: list[Row],
    points: list[Row],
    title: str,
    *,
    share: bool = True,
    x_title: str = YEARS,
    mark: tuple[float, str] | None = None,
    ends: Mapping[str, float] | None = None,
    left_out: list[Row] | None = None,
    breaks: Sequence[float] = (),
    bands: bool = True,
    error_bars: bool = True,
    main: Collection[str] = (),
    from_zero: bool = True,
    size_title: str = "Returns",
    dashed: Sequence[Row] = (),
) -> Spec:
    """Lines (x, y) over points sized by their returns. Either can have limits (low, high).

    `title` is the y axis's. `mark` is a dashed vertical line and its words, and `ends` has such a line for
    each series. `left_out` are points drawn as grey crosses, and `breaks` are dotted vertical lines. If some
    series are the `main` ones, the other lines are thin. `dashed` are further lines, in the colours of their
    series. A share that passes 100% is marked.
    """
    x = axis("x", x_title, zero=from_zero)
    x["axis"]["grid"] = not breaks
    if not from_zero:
        x["axis"]["format"] = "~f"  # a year has no comma
        x["scale"]["nice"] = False
    y = (
        _heights([*lines, *points, *dashed], lines if bands else [], title)
        if share
        else axis("y", title, zero=False)
    )
    color = colour(row["series"] for row in [*lines, *points])
    lines, points = ([_with_interval(row, share) for row in data] for data in (lines, points))
    value = {"x": (x_title, ",.3~r" if from_zero else ".5~r"), "y": (title, ".1%" if share else ",.4~r")}
    value |= {"interval": ("Interval", "")} if any("low" in row for row in [*lines, *points]) else {}
    between = {"x": x, "y": y | {"field": "low"}, "y2": {"field": "high"}, "color": color}
    names = color["scale"]["domain"]
    widths = {"type": "ordinal", "domain": names, "range": [3.6 if name in main else 1.2 for name in names]}
    width = {"strokeWidth": color | {"scale": widths, "legend": None}} if main else {}
    crosses = {"shape": "cross", "angle": 45, "filled": True, "size": 110, "color": GREY, "opacity": 1}
    end_rows = [{"series": name, "x": end} for name, end in (ends or {}).items()]
    why = tooltip(_POINT | {"period": ("Left out", "")})
    dotted = {"color": GREY, "opacity": 0.9, "strokeDash": [2, 2], "strokeWidth": 1}
    foot = {"value": {"expr": "height - 8"}}
    marked = next((name for name, end in (ends or {}).items() if mark and end == mark[0]), None)
    return chart(
        [
            meaning("Period breaks", layer(rows(x=list(breaks)), "rule", dotted, x=x)),
            layer(_limited(lines) if bands else [], "area", {"opacity": 0.18, "clip": True}, **between),
            layer(list(dashed), "line", _DASHED, x=x, y=y, color=color),
            layer(
                _limited(points) if error_bars else [],
                "rule",
                {"opacity": 0.5, "strokeWidth": 1.2, "clip": True},
                **between,
            ),
            layer(
                lines,
                "line",
                {} if main else {"strokeWidth": 2.2},
                x=x,
                y=y,
                color=color,
                tooltip=tooltip({"series": _POINT["series"]} | value),
                **width,
            ),
            layer(
                points,
                "circle",
                {"opacity": 0.8},
                x=x,
                y=y,
                color=color,
                size=by_returns(points),
                tooltip=tooltip(_POINT | {"returns": (size_title, ",.0f")} | value),
            ),
            meaning("Period left out", layer(left_out or [], "point", crosses, x=x, y=foot, tooltip=why)),
            *(marker(x, *mark, marked) if mark else []),
            meaning(
                "Data end", layer(end_rows, "rule", {"strokeDash": [4, 4], "opacity": 0.7}, x=x, color=color)
            ),
            *(_ceiling(y) if share and passes_whole([*lines, *dashed]) else []),
        ],
        (420 if breaks else 385) + legend_height(color),
    )


def with_line_meanings(spec: Spec, solid: str, dashed: str) -> Spec:
    """A chart of `curves` with what its two kinds of line stand for, if it has `dashed` ones."""
    if not any(part["mark"]["type"] == "line" and "strokeDash" in part["mark"] for part in spec["layer"]):
        return spec
    layers = [
        meaning(dashed if "strokeDash" in part["mark"] else solid, part)
        if part["mark"]["type"] == "line"
        else part
        for part in spec["layer"]
    ]
    return spec | {"layer": layers}


def sensitivity(
    lines: list[Row], title: str, x_title: str, mark: tuple[float, str] | None, **style: Any
) -> Spec:
    """A result against one of its inputs. Its legend is one row if it can be, so that it fits under cards."""
    spec = curves(lines, [], title, x_title=x_title, mark=mark, from_zero=False, **style)
    color = next(part["encoding"]["color"] for part in spec["layer"] if "color" in part["encoding"])
    if color["legend"] and sum(map(len, names := color["scale"]["domain"])) <= _ONE_ROW:
        color["legend"]["columns"] = len(names)  # the layers share this one dictionary
    return spec | {"height": 350 + legend_height(color)}


def passes_whole(lines: Sequence[Row]) -> bool:
    """Whether a line of shares rises over 100%, as a regression can."""
    return any((row["y"] or 0) > 1 + _UNSEEN for row in lines)


def _ceiling(y: Spec) -> list[Spec]:
    words = {"baseline": "top", "align": "left", "dx": 6, "dy": 3, "color": _ALARM, "fontSize": 12}
    text = {"value": "A line over 100% cannot be true"}
    return [
        layer(rows(y=1), "rule", {"color": _ALARM, "strokeDash": [4, 4]}, y=y),
        layer(rows(y=1), "text", words, x={"value": {"expr": "width / 3"}}, y=y, text=text),
    ]


def _limited(data: list[Row]) -> list[Row]:
    return [row for row in data if row.get("low") is not None and row.get("high") is not None]


def _with_interval(row: Row, share: bool) -> Row:
    if not _limited([row]):
        return row | {"interval": "–"}
    if share and row["high"] - row["low"] > _TOO_WIDE:
        return row | {"interval": "too wide to say anything"}
    form = ".1%" if share else ",.0f"
    return row | {"interval": f"{row['low']:{form}} to {row['high']:{form}}"}


def _heights(marks: list[Row], banded: list[Row], title: str) -> Spec:
    """An axis of shares that holds the estimates and the bands. One long error bar must not flatten them."""
    heights = [row["y"] for row in marks if row["y"] is not None]
    heights += [row[end] for row in _limited(banded) for end in ("low", "high")]
    low, high = min(heights, default=0), max(heights, default=1)
    margin = max(0.15 * (high - low), 0.02)
    bottom = max(low - margin, 0)
    ceiling = max(high, 1) + 0.04 * (1 - min(bottom, 0.99))  # room for a point at 100%, and not for a tick
    return axis("y", title, share=True, domain=[bottom, min(high + margin, ceiling)])


def sweep(rates: list[Row], references: list[Row], unit: str, current: float | None) -> Spec:
    """The rate (y) at each period width (x), against level lines."""
    x, y = axis("x", f"Period width ({unit})"), axis("y", "Shedding rate (per year)")
    color = colour(row["series"] for row in [*rates, *references])
    value = {"series": ("For", ""), "y": ("Shedding rate", ".3f")}
    tips = tooltip(value | {"x": (f"Width ({unit})", ",.4~r")})
    level = {"strokeDash": [7, 4], "strokeWidth": 2}
    return chart(
        [
            layer(rates, "line", {"strokeWidth": 1.5}, x=x, y=y, color=color),
            layer(rates, "circle", {"size": 60, "opacity": 1}, x=x, y=y, color=color, tooltip=tips),
            meaning("Likelihood", layer(references, "rule", level, y=y, color=color, tooltip=tooltip(value))),
            *(marker(x, current, "now") if current else []),
        ],
        320 + legend_height(color),
    )


def residuals(points: list[Row], x_title: str) -> Spec:
    x, y = axis("x", x_title), axis("y", "Residual (standard deviations)")
    tips = tooltip(_POINT | {"y": ("Residual", ".2f")})
    color = colour(row["series"] for row in points)
    return chart(
        [
            meaning(
                "0 and ±2", layer(rows(y=[-2, 0, 2]), "rule", {"color": GREY, "strokeDash": [4, 4]}, y=y)
            ),
            layer(
                points,
                "circle",
                {"opacity": 0.8},
                x=x,
                y=y,
                color=color,
                size=by_returns(points),
                tooltip=tips,
            ),
        ],
        300 + legend_height(color),
    )


def bars(values: list[Row], title: str, *, share: bool = False) -> Spec:
    """Bars (y) side by side in each period."""
    x = category("period", "Time at liberty") | {"axis": {"labelAngle": -40, "labelOverlap": True}}
    tips = tooltip(
        {"period": ("Period", ""), "series": ("For", ""), "y": (title, ".1%" if share else ",.1~f")}
    )
    color, beside = colour(row["series"] for row in values), {"field": "series", "sort": None}
    return chart(
        [
            layer(
                values, "bar", x=x, xOffset=beside, y=axis("y", title, share=share), color=color, tooltip=tips
            )
        ],
        380,
    )
