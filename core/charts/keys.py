"""The key of a saved picture, which has no caption to say what its lines stand for.

A journal's key is drawn here from plain marks. Vega's legends cannot keep within a width, nor show a series'
line and its point as one symbol.
"""

from collections.abc import Iterable
from typing import NamedTuple

from .lettering import in_lines, text_width
from .parts import GREY, Spec, layer
from .print_style import SOLID, Look

_FONT, _LINE, _SYMBOL, _GAP = 7, 9, 20, 4  # points


class KeyEntry(NamedTuple):
    words: str
    marks: list[Spec]  # its symbol, each part with a "type" of "rule", "upright" or "point"


def with_line_key(spec: Spec) -> Spec:
    """The chart with a second legend, of the lines that `parts.meaning` has given words."""

    def is_named(part: Spec) -> bool:
        return "description" in part and part["mark"]["type"] in ("line", "rule")

    dashes = {
        part["description"]: part["mark"].get("strokeDash", SOLID) for part in spec["layer"] if is_named(part)
    }
    legend = {"orient": "bottom", "direction": "vertical", "title": None, "symbolOpacity": 1}
    legend |= {"symbolType": "stroke", "symbolSize": 900, "clipHeight": 12, "symbolStrokeColor": GREY}
    scale = {"domain": list(dashes), "range": list(dashes.values())}

    def keyed(part: Spec) -> Spec:
        dash = {"datum": part["description"], "type": "nominal", "scale": scale, "legend": legend}
        return part | {"encoding": part["encoding"] | {"strokeDash": dash}}

    return spec | {"layer": [keyed(part) if is_named(part) else part for part in spec["layer"]]}


def series_entries(layers: list[Spec], series: dict[str, Look]) -> list[KeyEntry]:
    """Each series as these layers, which are styled for print, draw it."""
    entries = []
    for name, look in series.items():
        marks = {}
        for part in layers:
            kind, encoding = part["mark"]["type"], part["encoding"]
            if "color" not in encoding or all(row["series"] != name for row in part["data"]["values"]):
                continue
            if "strokeDash" in encoding:
                width = part["mark"].get("strokeWidth") or _width_of(name, encoding["strokeWidth"])
                marks["line"] = {"type": "rule", "strokeDash": look.dash, "strokeWidth": width}
            elif kind == "point":
                marks[kind] = {"type": "point", "shape": look.shape, "size": 28}
            elif kind in ("bar", "rect"):
                marks[kind] = {"type": "point", "shape": "square", "size": 50}
        entries.append(KeyEntry(name, [mark | {"color": look.shade} for mark in marks.values()]))
    return entries


def style_entries(layers: Iterable[Spec]) -> list[KeyEntry]:
    """Each style of line or mark that `parts.meaning` has given words."""
    entries = []
    for part in layers:
        if "description" in part:
            is_upright = "y" not in part["encoding"]
            kind = "point" if part["mark"]["type"] == "point" else "upright" if is_upright else "rule"
            mark = {"color": "black"} | part["mark"] | {"type": kind, "clip": False}
            entries.append(KeyEntry(part["description"], [mark]))
    return entries


def drawn_key(blocks: Iterable[list[KeyEntry]], width: float, left: float) -> Spec:
    """A view that is `width` points wide, and starts at `left` of the plot above it.

    Each block of entries starts a row, and has as many columns as fit.
    """
    layers, top = [], 0.0
    for entries in filter(None, blocks):
        texts = [in_lines(entry.words, _FONT, width - _SYMBOL - _GAP) for entry in entries]
        step = max(text_width(line, _FONT) for lines in texts for line in lines) + _SYMBOL + 3 * _GAP
        columns = max(1, int((width + 2 * _GAP) // step))
        for first in range(0, len(entries), columns):
            row = list(zip(entries, texts, strict=True))[first : first + columns]
            for column, (entry, lines) in enumerate(row):
                layers += _entry(entry, lines, left + column * step, top + _LINE / 2)
            top += _LINE * max(len(lines) for _, lines in row) + 2
    return {"layer": layers, "width": width + left, "height": top}


def _entry(entry: KeyEntry, lines: list[str], left: float, y: float) -> list[Spec]:
    def at(**places: float) -> Spec:
        return {name: {"value": place} for name, place in places.items()}

    middle, layers = left + _SYMBOL / 2, []
    for mark in entry.marks:
        if mark["type"] == "point":
            layers.append(layer([{}], "point", mark | {"filled": True, "opacity": 1}, **at(x=middle, y=y)))
        else:
            upright = at(x=middle, y=y - _LINE / 2, y2=y + _LINE / 2)
            ends = upright if mark["type"] == "upright" else at(x=left, x2=left + _SYMBOL, y=y)
            layers.append(layer([{}], "rule", mark | {"type": "rule"}, **ends))
    style = {"align": "left", "fontSize": _FONT, "lineHeight": _LINE, "lineBreak": "\n"}
    text = {"text": {"field": "words", "type": "nominal"}} | at(x=left + _SYMBOL + _GAP, y=y)
    return [*layers, layer([{"words": "\n".join(lines)}], "text", style, **text)]


def _width_of(name: str, widths: Spec) -> float:
    return widths["scale"]["range"][widths["scale"]["domain"].index(name)]
