"""Part of a chart: some of its series, or a range of an axis."""

from collections.abc import Collection
from typing import NamedTuple

from ..common import Refusal
from .parts import Spec, chart

_MARGIN = 0.03  # of the data's range, at an end that the user leaves open
_FURTHEST = 1e12  # no chart has larger numbers, and far larger ones overflow its scale


class Limits(NamedTuple):
    """In the units that the axis shows, so per cent for a share. None leaves that end as it is."""

    low: float | None = None
    high: float | None = None


class NumericAxis(NamedTuple):
    """`low` and `high` are its own ends, in the units of the data."""

    title: str
    is_share: bool
    is_log: bool
    low: float
    high: float


def only_series(spec: Spec, names: Collection[str]) -> Spec:
    """The chart with these series alone, each drawn as before. What belongs to no series stays."""

    def channel(of: Spec) -> Spec:
        if not (isinstance(of, dict) and of.get("field") == "series" and "scale" in of):
            return of
        styles = zip(of["scale"]["domain"], of["scale"]["range"] * len(of["scale"]["domain"]), strict=False)
        kept = {name: style for name, style in styles if name in names}
        return of | {"scale": of["scale"] | {"domain": list(kept), "range": list(kept.values())}}

    layers = [
        layer
        | {
            "data": {
                "values": [r for r in layer["data"]["values"] if "series" not in r or r["series"] in names]
            }
        }
        | {"encoding": {name: channel(of) for name, of in layer["encoding"].items()}}
        for layer in spec["layer"]
    ]
    return spec | chart(layers, spec["height"])


def numeric_axis(spec: Spec, name: str) -> NumericAxis | None:
    """The axis "x" or "y", unless it shows names or dates. Of two vertical axes, the first."""
    layers = [layer for layer in spec["layer"] if "field" in layer["encoding"].get(name, {})]
    if not layers or (first := layers[0]["encoding"][name])["type"] != "quantitative":
        return None
    values = [
        value
        for layer in layers
        for end in (name, f"{name}2")
        for row in layer["data"]["values"]
        if layer["encoding"][name]["title"] == first["title"]
        and (value := row.get(layer["encoding"].get(end, {}).get("field"))) is not None
    ]
    scale = first["scale"]
    low, high = min(values, default=0), max(values, default=1)
    margin = _MARGIN * (high - low)
    ends = scale.get("domain") or (0 if scale.get("zero") and low >= 0 else low - margin, high + margin)
    is_share = any("%" in (layer["encoding"][name]["axis"] or {}).get("format", "") for layer in layers)
    return NumericAxis(first["title"], is_share, scale.get("type") == "log", *ends)


def limited(spec: Spec, name: str, limits: Limits) -> Spec:
    """The chart cut off at these limits of the axis "x" or "y". Raises Refusal for impossible ones."""
    if limits == Limits() or not (axis := numeric_axis(spec, name)):
        return spec
    domain = _domain(axis, limits, "horizontal" if name == "x" else "vertical")

    def cut(layer: Spec) -> Spec:
        channel = layer["encoding"].get(name, {})
        if channel.get("title") != axis.title:
            return layer
        is_marker = layer["mark"]["type"] == "rule" and not {"x", "y"} <= layer["encoding"].keys()
        # Or part of a word could reach in from outside, and the key would name a line that is not there.
        if is_marker or layer["mark"]["type"] == "text":
            inside = [
                row for row in layer["data"]["values"] if domain[0] <= row[channel["field"]] <= domain[1]
            ]
            layer = layer | {"data": {"values": inside}}
        scale = channel["scale"] | {"domain": domain, "nice": False, "zero": False, "clamp": False}
        channel = channel | {"scale": scale}
        if axis.is_log:  # its ticks were chosen for its own range
            channel["axis"] = {"format": "~g", "labelOverlap": True}
        return layer | {
            "mark": layer["mark"] | {"clip": True},
            "encoding": layer["encoding"] | {name: channel},
        }

    return spec | chart(map(cut, spec["layer"]), spec["height"])


def _domain(axis: NumericAxis, limits: Limits, which: str) -> list[float]:
    per_unit, unit = (100, "%") if axis.is_share else (1, "")
    low = axis.low if limits.low is None else limits.low / per_unit
    high = axis.high if limits.high is None else limits.high / per_unit
    if not (abs(low) <= _FURTHEST and abs(high) <= _FURTHEST):
        raise Refusal(f"A limit of the {which} axis is too large. Give one nearer to the data.")
    if axis.is_log and min(low, high) <= 0:
        raise Refusal(f"The {which} axis is logarithmic. Give limits above 0.")
    if low >= high:
        raise Refusal(
            f"The {which} axis would run from {low * per_unit:,.4g}{unit} to {high * per_unit:,.4g}{unit}. "
            "Make “From” less than “To”."
        )
    return [low, high]
