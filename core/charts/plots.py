"""The charts. Each takes records whose `series` names a colour."""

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
    rows,
    tooltip,
)

YEARS = "Time at liberty (years)"
_POINT = {
    "period": ("Period", ""),
    "series": ("Series", ""),
    "returns": ("Returns", ",.0f"),
    "x": ("Years", ".2f"),
}


def curves(
    lines: list[Row],
    points: list[Row],
    title: str,
    *,
    share: bool = True,
    x_title: str = YEARS,
    mark: tuple[float, str] | None = None,
    left_out: list[Row] | None = None,
) -> Spec:
    """Lines (x, y, and low and high for a band) over points sized by their returns."""
    x, y = axis("x", x_title), axis("y", title, share=share, zero=False)
    heights = [
        row[name] for row in [*lines, *points] for name in ("y", "low", "high") if row.get(name) is not None
    ]
    if share and heights and max(heights) - min(heights) < 0.005:  # a flat line needs an axis too
        y = axis(
            "y",
            title,
            share=True,
            domain=[max(round(min(heights) - 0.05, 2), 0), round(max(heights) + 0.01, 2)],
        )
    color = colour(row["series"] for row in [*lines, *points])
    form = ".1%" if share else ",.4~r"
    value = {"y": (title, form)}
    banded = [row for row in lines if row.get("low") is not None]
    limits = {"low": ("Lower limit", form), "high": ("Upper limit", form)} if banded else {}
    along = tooltip({"series": ("Series", ""), "x": (x_title, ",.3~r")} | value | limits)
    crosses = {"shape": "cross", "angle": 45, "filled": True, "size": 110, "color": GREY, "opacity": 1}
    why = tooltip({"period": ("Left out", ""), "series": ("Series", ""), "returns": _POINT["returns"]})
    return chart(
        [
            layer(
                banded,
                "area",
                {"opacity": 0.18},
                x=x,
                y=y | {"field": "low"},
                y2={"field": "high"},
                color=color,
            ),
            layer(lines, "line", {"strokeWidth": 2.2}, x=x, y=y, color=color, tooltip=along),
            layer(
                points,
                "circle",
                {"opacity": 0.8},
                x=x,
                y=y,
                color=color,
                size=by_returns(points),
                tooltip=tooltip(_POINT | value),
            ),
            layer(left_out or [], "point", crosses, x=x, y={"value": {"expr": "height - 8"}}, tooltip=why),
            *(marker(x, *mark) if mark else []),
        ],
        345 + legend_height(color),
    )


def forest(estimates: list[Row], title: str, *, share: bool) -> Spec:
    """Estimates (name, x, low, high), one under another."""
    x, y = axis("x", title, share=share), category("name")
    color = colour(row["series"] for row in estimates) | {"legend": None}
    form = ".1%" if share else ".3f"
    tips = tooltip(
        {
            "name": ("Estimate of", ""),
            "x": (title, form),
            "low": ("Lower limit", form),
            "high": ("Upper limit", form),
        }
    )
    ranged = [row for row in estimates if row["low"] is not None and row["high"] is not None]
    return chart(
        [
            layer(estimates, "circle", {"size": 90, "opacity": 1}, x=x, y=y, color=color, tooltip=tips),
            layer(
                ranged,
                "rule",
                {"strokeWidth": 2},
                x=x | {"field": "low"},
                x2={"field": "high"},
                y=y,
                color=color,
            ),
        ],
        120 + 26 * len(estimates),
    )


def sweep(rates: list[Row], references: list[Row], unit: str, current: float | None) -> Spec:
    """The rate (y) at each period width (x), against level lines."""
    x, y = axis("x", f"Period width ({unit})"), axis("y", "Shedding rate (per year)")
    color = colour(row["series"] for row in [*rates, *references])
    value = {"series": ("Series", ""), "y": ("Shedding rate", ".3f")}
    tips = tooltip(value | {"x": (f"Width ({unit})", ",.4~r")})
    return chart(
        [
            layer(rates, "line", {"strokeWidth": 1.5}, x=x, y=y, color=color),
            layer(rates, "circle", {"size": 60, "opacity": 1}, x=x, y=y, color=color, tooltip=tips),
            layer(
                references,
                "rule",
                {"strokeDash": [7, 4], "strokeWidth": 2},
                y=y,
                color=color,
                tooltip=tooltip(value),
            ),
            *(marker(x, current, "now") if current else []),
        ],
        320 + legend_height(color),
    )


def residuals(points: list[Row]) -> Spec:
    x, y = axis("x", YEARS), axis("y", "Residual (standard deviations)")
    tips = tooltip(_POINT | {"y": ("Residual", ".2f")})
    color = colour(row["series"] for row in points)
    return chart(
        [
            layer(rows(y=[-2, 0, 2]), "rule", {"color": GREY, "strokeDash": [4, 4]}, y=y),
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
        300,
    )


def bars(values: list[Row], title: str, *, share: bool = False) -> Spec:
    """Bars (y) side by side in each period."""
    x = category("period", "Time at liberty") | {"axis": {"labelAngle": -40, "labelOverlap": True}}
    tips = tooltip(
        {"period": ("Period", ""), "series": ("Series", ""), "y": (title, ".1%" if share else ",.1~f")}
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
