"""Charts as pictures, drawn with no browser and no network."""

from .parts import Spec

WIDTH = 620  # pixels, between the axes
_STYLE = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {"gridColor": "#E8E8E8", "labelFontSize": 12, "titleFontSize": 13, "titleFontWeight": "normal"},
    "legend": {"labelFontSize": 12},
}


def standalone(spec: Spec, title: str | None = None) -> Spec:
    heading = {"title": {"text": title, "anchor": "start", "offset": 14}} if title else {}
    return (
        spec
        | {"layer": [_with_whole_labels(layer) for layer in spec["layer"]]}
        | heading
        | {"width": WIDTH, "height": spec["height"] - 80, "background": "white", "config": _STYLE}
    )


def _with_whole_labels(layer: Spec) -> Spec:
    """A picture grows to hold its labels, where a page must cut them short."""
    encoding = dict(layer["encoding"])
    for name, channel in encoding.items():
        for guide in ("axis", "legend"):
            if isinstance(channel, dict) and channel.get(guide):
                encoding[name] = channel | {guide: channel[guide] | {"labelLimit": 0}}
    return layer | {"encoding": encoding}


def svg(spec: Spec, title: str | None = None) -> str:
    import vl_convert  # large, and most visits never need it

    return vl_convert.vegalite_to_svg(standalone(spec, title), allowed_base_urls=[])


def png(spec: Spec, title: str | None = None) -> bytes:
    import vl_convert

    return vl_convert.svg_to_png(svg(spec, title), scale=3)
