"""The pieces that charts are made of.

Specifications are plain dictionaries, because Altair's objects take longer to build than a page takes to
compute. Field names are fixed: users' text goes only in the data.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..results import finite

Spec = dict[str, Any]
Row = dict[str, Any]

# Okabe and Ito's colours, without the black and yellow that vanish on one of the themes.
COLOURS = ["#2383C4", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#8C8C8C", "#A58AFF"]
GREY = "#8C8C8C"
_LONG_NAME = 20  # characters; two such names do not fit side by side in a legend
_LEGEND_LINE = 40  # characters; a longer name goes on in the next line


def rows(**columns: Any) -> list[Row]:
    """A chart's records, from lists or arrays and constants. A number that is not finite becomes null.

    >>> rows(series="dart", x=[1, float("nan")])
    [{'series': 'dart', 'x': 1.0}, {'series': 'dart', 'x': None}]
    """
    size = max((len(v) for v in columns.values() if isinstance(v, list | np.ndarray)), default=1)
    lists = [list(v) if isinstance(v, list | np.ndarray) else [v] * size for v in columns.values()]
    return [
        {
            name: value if isinstance(value, str) else finite(value)
            for name, value in zip(columns, row, strict=True)
        }
        for row in zip(*lists, strict=True)
    ]


def axis(
    field: str, title: str, *, share: bool = False, zero: bool = True, domain: Sequence[float] = ()
) -> Spec:
    scale = {"domain": list(domain), "nice": False} if domain else {"zero": zero}
    return {
        "field": field,
        "type": "quantitative",
        "title": title,
        "scale": scale,
        "axis": {"tickCount": 6} | ({"format": "~%"} if share else {}),
    }


def category(field: str, title: str | None = None) -> Spec:
    return {
        "field": field,
        "type": "nominal",
        "title": title,
        "sort": None,
        "axis": {"labelLimit": 170, "labelOverlap": False},
    }


def colour(names: Iterable[str]) -> Spec:
    domain = list(dict.fromkeys(names))
    legend = {
        "orient": "bottom",
        "title": None,
        "columns": 2 if max(map(len, domain), default=0) < _LONG_NAME else 1,
        "labelLimit": 0,
        "symbolOpacity": 1,
        "symbolType": "circle",
    }
    if any(len(name) > _LEGEND_LINE for name in domain):
        legend["labelExpr"] = label_in_lines(_LEGEND_LINE)
    scale = {"domain": domain, "range": COLOURS}
    return {
        "field": "series",
        "type": "nominal",
        "scale": scale,
        "legend": legend if len(domain) > 1 else None,
    }


def label_in_lines(characters: int) -> str:
    """The Vega expression that breaks a label into lines of at most this length, at spaces where it can."""
    line = f"regexp('(.{{1,{characters}}})(?: +|$)|(.{{{characters}}})', 'g')"
    return f"split(trim(replace(datum.label, {line}, '$1$2\\n')), '\\n')"


def legend_height(color: Spec) -> int:
    """The pixels that a legend takes. A page takes them out of the chart's height."""
    if not color["legend"]:
        return 0
    names = color["scale"]["domain"]
    further_lines = sum(len(name) // _LEGEND_LINE for name in names)
    return 28 * math.ceil(len(names) / color["legend"]["columns"]) + 14 * further_lines


def is_keyed(layer: Spec) -> bool:
    """Whether the layer's series stand in the legend."""
    return bool(layer["encoding"].get("color", {}).get("legend"))


def legend_names(spec: Spec) -> list[str]:
    """The series in the chart's legend; none if it has no legend."""
    return next(
        (part["encoding"]["color"]["scale"]["domain"] for part in spec["layer"] if is_keyed(part)), []
    )


def by_returns(data: list[Row]) -> Spec:
    largest = max((row["returns"] for row in data), default=1)
    return {
        "field": "returns",
        "type": "quantitative",
        "legend": None,
        "scale": {"domain": [0, largest], "range": [25, 320]},
    }


def tooltip(fields: Mapping[str, tuple[str, str]]) -> list[Spec]:
    """Each field's title and number format; no format for text."""
    return [
        {"field": field, "title": title}
        | ({"type": "quantitative", "format": form} if form else {"type": "nominal"})
        for field, (title, form) in fields.items()
    ]


def layer(data: list[Row], mark: str, style: Spec | None = None, **encoding: Any) -> Spec:
    return {"data": {"values": data}, "mark": {"type": mark, **(style or {})}, "encoding": encoding}


def meaning(words: str, part: Spec) -> Spec:
    """A layer with what its style of line or mark stands for. A saved picture has these words in its key."""
    return part | {"description": words}


def marker(x: Spec, value: float, text: str, series: str | None = None) -> list[Spec]:
    """A dashed vertical line with a few words at its top. It is hidden whenever its `series` is."""
    data = rows(**{x["field"]: value}, **({"series": series} if series else {}))
    words = {"baseline": "top", "align": "right", "dx": -4, "dy": 2, "color": GREY, "fontSize": 12}
    return [
        layer(data, "rule", {"color": GREY, "strokeDash": [4, 4]}, x=x),
        layer(data, "text", words, x=x, y={"value": 0}, text={"value": text}),
    ]


def axis_titles(spec: Spec) -> tuple[str, str]:
    """The titles of the x axis and the y axis."""

    def title(axis: str) -> str:
        channels = (part["encoding"].get(axis, {}) for part in spec["layer"])
        return next((channel.get("title") or "" for channel in channels if "field" in channel), "")

    return title("x"), title("y")


def chart(layers: Iterable[Spec], height: int = 340) -> Spec:
    return {"layer": [part for part in layers if part["data"]["values"]], "height": height}
