"""What each series stands for: its one colour on every chart of a data set, and its group."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..analysis import Analysis
from ..charts.parts import COLOURS, legend_names
from ..classical.combined import RATIOS
from ..common import Refusal
from ..likelihood.fit.retention import EITHER
from ..likelihood.model.curves import CURVES
from .blocks import Blocks, Chart, Section, View
from .text.wording import subject

ALL_RETURNS, EITHER_TAG = "One tag", "At least one of two"
_FIXED = {ALL_RETURNS: 0, "Single-tagged": 0, "Combined": 0, EITHER_TAG: 7, "Double-tagged": 7}
_FIXED |= {"Permanently marked": 7, "Likelihood": 7, "Uncorrected": 6, "Both tags": 7, "One tag of two": 1}
_FIXED |= {name: place for place, name in enumerate(RATIOS.values(), 1)}
_FIXED |= {curve.title: (place - 2) % len(CURVES) for place, curve in enumerate(CURVES.values())}
ALONE, PAIRED = "{} alone", "{} with a companion"
_RETURN_RATES = {"a": (5, 0), "b": (1, 4)}  # a lighter and a darker shade for each tag


def series_name(analysis: Analysis, group: str | None, tag: str | None) -> str:
    return EITHER_TAG if tag == EITHER else subject(analysis.selection, group, tag) or ALL_RETURNS


def palette(analysis: Analysis) -> dict[str, str]:
    """The colour of each series, by its name.

    Groups are numbered before any filter, so that filtering one out does not repaint the others.
    """
    selection = analysis.selection
    groups = selection.groups
    with suppress(Refusal):
        everything = analysis.with_settings(where=()).selection.groups
        groups = everything if len(everything) <= len(COLOURS) else groups
    places = dict(_FIXED)
    if analysis.settings.by:
        places |= {tally.name or "": place for place, tally in enumerate(groups)}
    for place, tally in enumerate(selection.groups):
        for side, tag in enumerate("ab"):
            name = tally.subject(tag)
            places[name] = places[f"Single-tagged ({name})"] = 2 * place + side
    for tag, (alone, paired) in _RETURN_RATES.items():
        name = selection.whole.tag_name(tag)
        places |= {ALONE.format(name): alone, PAIRED.format(name): paired}
    return {name: COLOURS[place % len(COLOURS)] for name, place in places.items()}


def recoloured(view: View, analysis: Analysis) -> View:
    def blocks(section: Section) -> Blocks:
        for block in section():
            yield painted(block, analysis) if isinstance(block, Chart) else block

    return View(
        partial(blocks, view.head),
        {name: partial(blocks, section) for name, section in view.sections.items()},
    )


def painted(chart: Chart, analysis: Analysis) -> Chart:
    colours, layers = palette(analysis), []
    for layer in chart.spec["layer"]:
        if "scale" in (color := layer["encoding"].get("color", {})):
            names = color["scale"]["domain"]
            unused = [colour for colour in COLOURS if colour not in map(colours.get, names)]
            spare = (unused or COLOURS) * len(names)
            scale = {"domain": names, "range": [colours.get(name) or spare.pop(0) for name in names]}
            layer = layer | {"encoding": layer["encoding"] | {"color": color | {"scale": scale}}}
        layers.append(layer)
    return replace(
        chart, spec=chart.spec | {"layer": layers}, groups=_groups(legend_names(chart.spec), analysis)
    )


def _groups(names: list[str], analysis: Analysis) -> dict[str, str]:
    """The group of each of these series. It is empty if any series is not known to be of one group."""
    groups = {
        series_name(analysis, tally.name, tag): tally.name
        for tally in analysis.selection.groups
        for tag in (None, "a", "b")
        if tally.name and names
    }
    return {name: groups[name] for name in names} if groups.keys() >= set(names) else {}
