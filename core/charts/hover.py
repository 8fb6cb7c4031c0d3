"""A chart as SVG that tells a mark's values under the pointer, with no script.

Each layer that has a tooltip gets an unseen twin on top, whose marks describe themselves. After the drawing,
each description becomes a box, which the report's style sheet shows while its mark is pointed at.
"""

import html
import json
import re

from .images import WIDTH, svg
from .lettering import text_width
from .parts import Spec

_MARK = "tip:"  # starts a description that is to become a box
_DESCRIBED = re.compile(rf'<path aria-label="{_MARK}([^"]*)"([^>]*)/>')
_PLACE = re.compile(r'(?:translate\(| d="M)(-?[\d.]+)[^,]*,(-?[\d.]+)')
_POSITION = ("x", "y", "x2", "y2", "xOffset", "yOffset")
_FONT, _LINE, _GAP = 12, 15, 10  # pixels, as in report.css
_REACH = {"circle": 260, "line": 2000}  # square pixels; those along a line must touch
_UNSEEN = {"fill": "#2383C4", "fillOpacity": 0, "stroke": None, "opacity": 1}


def svg_with_hover(spec: Spec) -> str:
    drawing = svg(spec | {"layer": _with_twins(spec)})
    return _DESCRIBED.sub(_with_box, drawing)


def _with_twins(spec: Spec) -> list[Spec]:
    """Points go over lines, since a point is the harder to aim at."""
    told = [layer for layer in spec["layer"] if "tooltip" in layer["encoding"]]
    twins = list(map(_twin, sorted(told, key=lambda layer: layer["mark"]["type"] != "line")))
    for name in spec.get("resolve", {}).get("scale", ()):  # each layer then has an axis of its own
        for encoding in (twin["encoding"] for twin in twins if name in twin["encoding"]):
            encoding[name] = encoding[name] | {"axis": None}
    return [*spec["layer"], *twins]


def _twin(layer: Spec) -> Spec:
    encoding, mark = layer["encoding"], layer["mark"]
    is_area = mark["type"] in ("bar", "rect")
    lines = [f"{json.dumps(tip['title'] + ': ')} + {_value(tip)}" for tip in encoding["tooltip"]]
    text = f"'{_MARK}' + " + " + '\\t' + ".join(lines)
    return {
        "data": layer["data"],
        "transform": [*layer.get("transform", []), {"calculate": text, "as": "tip"}],
        "mark": (mark if is_area else {"type": "circle", "size": _REACH.get(mark["type"], _REACH["circle"])})
        | _UNSEEN,
        "encoding": {name: encoding[name] for name in _POSITION if name in encoding}
        | {"description": {"field": "tip"}},
    }


def _value(tip: Spec) -> str:
    """Vega's expression for one line of a tooltip."""
    value = f"datum[{json.dumps(tip['field'])}]"
    shown = f"format({value}, {json.dumps(tip['format'])})" if tip["type"] == "quantitative" else value
    return f"(isValid({value}) ? {shown} : '–')"


def _with_box(mark: re.Match[str]) -> str:
    lines, place = html.unescape(mark[1]).split("\t"), _PLACE.search(mark[2])
    if not place:
        return ""
    width, height = max(text_width(line, _FONT) for line in lines) + _GAP, _LINE * len(lines) + _GAP / 2
    x, y = float(place[1]), float(place[2])
    x = x + _GAP if x < WIDTH / 2 else x - _GAP - width
    texts = (f'<text x="5" y="{_LINE * n}">{html.escape(line)}</text>' for n, line in enumerate(lines, 1))
    return (
        f'<path class="hover"{re.sub(r" (role|aria-roledescription)=.[a-z -]*.", "", mark[2])}/>'
        f'<g class="tip" transform="translate({x:.0f},{max(y - height - _GAP, -_GAP):.0f})">'
        f'<rect width="{width:.0f}" height="{height:.0f}" rx="3"/>{"".join(texts)}</g>'
    )
