"""A chart's marks for print: finer than on a screen, and told apart with no need of colour."""

from collections.abc import Sequence
from typing import NamedTuple

from .parts import Spec, is_keyed, legend_names

SOLID = [1, 0]
_DASHES = [SOLID, [5, 2], [1, 2], [5, 2, 1, 2], [9, 3], [3, 3], [9, 2, 1, 2], [1, 4]]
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
# Levels of grey, from 0 for black to 255 for white.
_PALEST, _WIDEST_STEP = 180, 136  # of series
_FILLS = (244, 160)  # of a heat map, from its least to its most
_GUIDE = 110  # of lines and words that are no series


class Look(NamedTuple):
    """How one series is drawn."""

    shade: str
    shape: str
    dash: list[int]


def looks(spec: Spec, *, grey: bool, alike: bool) -> dict[str, Look]:
    """The look of each series in the legend. With `alike`, only a colour sets them apart."""
    names = legend_names(spec)
    colours: list[str] = next(
        (part["encoding"]["color"]["scale"]["range"] for part in spec["layer"] if is_keyed(part)), []
    )
    step = min(_WIDEST_STEP, _PALEST / max(len(names) - 1, 1))
    # Where dashes mark a second kind of line, they cannot mark the series too.
    has_kinds = any(
        is_keyed(part) and "description" in part and "y" in part["encoding"] for part in spec["layer"]
    )
    dashes = [SOLID] if has_kinds else _DASHES
    result = {}
    for place, name in enumerate(names):
        turn = 0 if alike else place
        shade = _grey(turn * step) if grey else colours[place % len(colours)]
        result[name] = Look(shade, _SHAPES[turn % len(_SHAPES)], dashes[turn % len(dashes)])
    return result


def for_print(layer: Spec, series: dict[str, Look], *, grey: bool) -> Spec:
    """The layer with no legend, since `keys.py` draws that."""
    mark, encoding = dict(layer["mark"]), dict(layer["encoding"])
    for name, share in (("strokeWidth", 0.5), ("size", 0.3), ("fontSize", 0.6)):
        if name in mark:
            mark[name] *= share
    if "strokeDash" in mark:
        mark["strokeDash"] = [length / 2 for length in mark["strokeDash"]]
    if "size" in encoding:
        encoding["size"] = _with_range(encoding["size"], [8, 60])
    if widths := encoding.get("strokeWidth"):
        encoding["strokeWidth"] = _with_range(widths, [width / 2 for width in widths["scale"]["range"]])
    if is_keyed(layer):
        encoding["color"] = _by_series(series, "shade")
        if mark["type"] == "circle":
            mark |= {"type": "point", "filled": True}
            encoding["shape"] = _by_series(series, "shape")
        elif mark["type"] == "line" and "strokeDash" not in mark:
            encoding["strokeDash"] = _by_series(series, "dash")
    elif grey and "color" in encoding:  # one series, or several that an axis names
        encoding["color"] = _with_range(
            encoding["color"], [_grey(_GUIDE if mark["type"] in ("bar", "rect") else 0)]
        )
    if grey and mark.get("color", "black") != "black":
        mark["color"] = _grey(_GUIDE)
    if grey and (fill := encoding.get("fill")):
        (least, most), steps = _FILLS, len(fill["scale"]["range"]) - 1
        encoding["fill"] = _with_range(
            fill, [_grey(least + (most - least) * n / steps) for n in range(steps + 1)]
        )
    return layer | {"mark": mark, "encoding": encoding}


def _grey(level: float) -> str:
    return "#" + f"{round(level):02X}" * 3


def _with_range(channel: Spec, values: Sequence[str | float]) -> Spec:
    return channel | {"scale": channel["scale"] | {"range": values}}


def _by_series(series: dict[str, Look], part: str) -> Spec:
    scale = {"domain": list(series), "range": [getattr(look, part) for look in series.values()]}
    return {"field": "series", "type": "nominal", "scale": scale, "legend": None}
