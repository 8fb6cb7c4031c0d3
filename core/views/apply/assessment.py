"""The part of Apply that gives the fit to stock assessment programs."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...analysis import Analysis
from ...common import Refusal, comma_joined, counted
from ...corrections.assessment import casal2, multifan, steady_loss, stock_synthesis
from ...likelihood.fit.retention import EITHER, kept
from ...table.periods import NO_TIME
from ..blocks import Blocks, Field, Table, Text, guarded, show
from ..text import label_wording, losses, wording

TITLE = "Assessment values"
_ONE_TAG = "The values are for fish with one tag: those with two are not lost at a constant rate."
_SYNTHESIS = (
    "Stock Synthesis takes the logit of the instantaneous rate, not of the share lost in a year. Its initial "
    "loss also covers fish killed by tagging, which double tagging does not measure: add that yourself."
)
_MULTIFAN = (
    "MULTIFAN-CL takes the rate for one time step, in an .ini file of version 1004 or later. Set "
    "parest_flags(360) to 1, or the rates are ignored."
)
_MULTIFAN_CAUTIONS = (
    "Three cautions, as we read its source. Tags stop shedding once they join the pooled group. Predicted "
    "recaptures are also multiplied by exp(−2L) in each period. After the mixing period, that L is the first "
    "release group's."
)
_CASAL = (
    "Casal2 has a process here for each tag group, one release year after another. In a time step, it "
    "must stand next to the other mortality processes, or Casal2 stops with an error."
)


def usual_curve_note(analysis: Analysis) -> Blocks:
    """For what needs k and L, which an average does not have."""
    if analysis.is_averaged:
        caution = losses.usual_curve_caution(analysis)
        text = f"These values are from the constant-rate model, and not from the average. {caution}"
        yield Text(text.strip(), "warning" if caution else "small")


def section(analysis: Analysis) -> Blocks:
    yield from usual_curve_note(analysis)
    analysis = analysis.with_parameters()
    result, (block, group) = analysis.described(), analysis.chosen()
    name, tags = block.names[group], block.solution.model.losable_tags
    if whom := label_wording.for_whom(analysis):
        yield Text(whom)

    def part(
        program: str, tag: str | None, blocks: Callable[[Analysis, str | None, str | None], Blocks]
    ) -> Blocks:
        whose = wording.subject(analysis.selection, name, None if tag == EITHER else tag)
        fish = "double-tagged fish" if tag == EITHER else ""
        yield Text(comma_joined(program, whose, fish), "heading")
        yield from guarded(partial(blocks, analysis, name, tag))

    for tag in tags:
        yield from part("Stock Synthesis", tag, _synthesis)
    yield Text(f"{_SYNTHESIS} {_ONE_TAG}", "small")
    for tag in tags:
        yield from part("MULTIFAN-CL", tag, _multifan)
    yield Text(f"{_MULTIFAN} {_ONE_TAG}", "small")
    yield Text(_MULTIFAN_CAUTIONS, "small")
    for tag in (*tags, EITHER) if result.fit.can_lose_both else tags:
        yield from part("Casal2", tag, _casal2)
    yield Text(_CASAL, "small")
    if len(result.fit.tallies) > 1:
        yield table(analysis)


def _file(program: str, tag: str | None) -> str:
    return "_".join(filter(None, [program, "double" if tag == EITHER else tag])) + ".txt"


def _synthesis(analysis: Analysis, group: str | None, tag: str | None) -> Blocks:
    values = stock_synthesis(analysis.described(), group, tag, analysis.settings)
    yield Text(values.text, "code", file=_file("stock_synthesis", tag))
    if values.is_clipped:
        yield Text("A loss of 0 has no logit, so it stands at the program's bound, −10.", "small")


def _multifan(analysis: Analysis, group: str | None, tag: str | None) -> Blocks:
    result = analysis.described()
    yield Text(multifan(result, group, tag, analysis.settings).text, "code", file=_file("multifan_cl", tag))
    left = 1 - steady_loss(result, group, tag).immediate
    yield Text(f"For the immediate loss, multiply the numbers released by {left:.4f}.", "small")


def _casal2(analysis: Analysis, group: str | None, tag: str | None) -> Blocks:
    values = casal2(analysis.described(), group, tag, analysis.settings)
    yield Text(values.text, "code", file=_file("casal2", tag))
    if values.is_steady:
        return
    block, index = analysis.chosen()
    if not analysis.settings.final_year:
        years = len(values.rates)
        left = float(kept(block, index, tag, np.array([years], dtype=float))[0])
        yield Text(
            f"Give the model's last year. This lists {counted(years, 'year')} at liberty, which newer Casal2 "
            f"refuses in a shorter model. In a longer one shedding then stops, with {show(left, 'share')} of "
            "these fish still tagged.",
            "warning",
        )
    yield Text(
        f"The data end after {block.covered_years(index):.1f} years, and later rates are extrapolated.",
        "small",
    )


def table(analysis: Analysis) -> Table:
    """Every group's values, a row for each number."""
    if not analysis.has_times:
        raise Refusal(NO_TIME)
    result, settings, rows = analysis.with_parameters().described(), analysis.settings, []

    def synthesis(group: str | None, tag: str | None) -> list[list[Any]]:
        values = stock_synthesis(result, group, tag, settings)
        note = "A value of ±10 stands at the program's bound." if values.is_clipped else ""
        return [["TG_loss_init", None, values.initial, note], ["TG_loss_chronic", None, values.chronic, note]]

    def multifan_cl(group: str | None, tag: str | None) -> list[list[Any]]:
        return [["tag shed rate", None, multifan(result, group, tag, settings).rate, ""]]

    def casal(group: str | None, tag: str | None) -> list[list[Any]]:
        values = casal2(result, group, tag, settings)
        return [
            ["tag_loss_rate", None if values.is_steady else year, rate, ""]
            for year, rate in enumerate(values.rates)
        ]

    programs = {"Stock Synthesis": synthesis, "MULTIFAN-CL": multifan_cl, "Casal2": casal}
    for tally in [*result.fit.tallies, *result.fit.skipped]:
        for tag in result.fit.model.losable_tags:
            whose = wording.subject(analysis.selection, tally.name, tag) or "All returns"
            for program, numbers in programs.items():
                try:
                    rows += [[whose, program, *row] for row in numbers(tally.name, tag)]
                except Refusal as why:
                    rows.append([whose, program, "", None, None, str(why)])
    fields = [Field("For"), Field("Program"), Field("Parameter"), Field("Years at liberty", "count")]
    note = (
        f"{label_wording.for_whom(analysis)}The values are for fish with one tag, and "
        f"{counted(settings.time_steps, 'time step')} a year. Only Stock Synthesis takes the immediate loss. "
        "Casal2 sheds nothing in a year at liberty that is not listed. Apply gives text that pastes into "
        "each program."
    )
    if analysis.is_averaged:
        note = f"{note} {losses.usual_curve_caution(analysis)}".strip()
    return Table(TITLE, [*fields, Field("Value", "number"), Field("Note")], rows, note)
