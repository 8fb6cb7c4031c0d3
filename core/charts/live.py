"""A chart for the screen: zoom and pan, a legend that filters, and a crosshair."""

from .parts import GREY, Spec, is_keyed

# A bare wheel must go on scrolling the page. A pinch on a touchpad counts as Ctrl and the wheel.
_ZOOM = {"type": "interval", "zoom": "wheel![event.ctrlKey || event.metaKey]"}
_NEAREST = {"type": "point", "on": "pointermove", "clear": "pointerout", "nearest": True}
# Vega-Lite takes `clear` only beside `on`, and a click in the plot must not filter.
_BY_LEGEND = {"type": "point", "fields": ["series"], "on": "click[false]", "clear": "dblclick"}
CLICKED, BRUSHED, SHOWN = "clicked", "brushed", "shown"


def can_zoom(spec: Spec) -> bool:
    return any(_is_plane(layer) and layer["mark"]["type"] in ("line", "circle") for layer in spec["layer"])


def live(spec: Spec, *, clickable: bool = False) -> Spec:
    """The legend selects series as SHOWN. With `clickable`, a click selects a period's point as CLICKED."""
    # Streamlit would give every mark a tooltip of its raw fields.
    layers = [
        layer if "tooltip" in layer["encoding"] else _marked(layer, tooltip=None) for layer in spec["layer"]
    ]
    if clickable:
        layers = [_clickable(layer) if layer["mark"]["type"] == "circle" else layer for layer in layers]
    line = next(
        (layer for layer in layers if layer["mark"]["type"] == "line" and "tooltip" in layer["encoding"]),
        None,
    )
    if line:
        place = layers.index(line) + 1
        layers[place:place] = _crosshair(line)
    if can_zoom(spec):
        place = next(place for place, layer in enumerate(layers) if _is_plane(layer))
        layers[place] = _with_parameter(layers[place], {"name": "zoom", "select": _ZOOM, "bind": "scales"})
    if keyed := [place for place, layer in enumerate(layers) if is_keyed(layer)]:
        layers = [_filtered(layer) if "series" in layer["data"]["values"][0] else layer for layer in layers]
        shown = {"name": SHOWN, "select": _BY_LEGEND, "bind": "legend"}
        layers[keyed[0]] = _with_parameter(layers[keyed[0]], shown)
    return spec | {"layer": layers, "padding": {"top": 18, "right": 12}}


def brushable(spec: Spec) -> Spec:
    """A live chart on which a drag selects a range of x, under the name BRUSHED."""
    brush = {"name": BRUSHED, "select": {"type": "interval", "encodings": ["x"], "zoom": False}}
    place = next(place for place, layer in enumerate(spec["layer"]) if layer["mark"]["type"] == "circle")
    layers = list(spec["layer"])
    layers[place] = _with_parameter(layers[place], brush)
    return spec | {"layer": layers}


def _crosshair(line: Spec) -> list[Spec]:
    """The nearest place on any line is marked, and tells its estimate and interval."""
    at_pointer = {"filter": {"param": "pointer", "empty": False}}
    opacity = {"condition": {"param": "pointer", "empty": False, "value": 1}, "value": 0}
    encoding = {name: line["encoding"][name] for name in ("x", "y", "color", "tooltip")}
    target = {
        "data": line["data"],
        "mark": {"type": "circle", "size": 70},
        "encoding": encoding | {"opacity": opacity},
    }
    style = {"type": "rule", "color": GREY, "tooltip": None, "description": "crosshair"}
    rules = [
        {"data": line["data"], "transform": [at_pointer], "mark": style, "encoding": {name: encoding[name]}}
        for name in "xy"
    ]
    return [*rules, _with_parameter(target, {"name": "pointer", "select": _NEAREST})]


def _clickable(points: Spec) -> Spec:
    select = {"type": "point", "fields": ["series", "period"], "toggle": False}
    return _with_parameter(_marked(points, cursor="pointer"), {"name": CLICKED, "select": select})


def _is_plane(layer: Spec) -> bool:
    return all(layer["encoding"].get(name, {}).get("type") == "quantitative" for name in "xy")


def _filtered(layer: Spec) -> Spec:
    return layer | {"transform": [{"filter": {"param": SHOWN}}, *layer.get("transform", [])]}


def _marked(layer: Spec, **style: object) -> Spec:
    return layer | {"mark": layer["mark"] | style}


def _with_parameter(layer: Spec, parameter: Spec) -> Spec:
    return layer | {"params": [*layer.get("params", []), parameter]}
