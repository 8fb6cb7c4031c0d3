"""The Published results page."""

from typing import Any

from ..published import REASONS, Comparison
from .blocks import Blocks, Field, Table, Text


def summary(values: list[Comparison]) -> Blocks:
    agreeing = sum(value.agrees for value in values)
    near = sum(not value.agrees and value.reason in ("rounding", "close") for value in values)
    yield Text(
        f"Of {len(values)} printed values, {agreeing} agree to the last digit, {near} nearly, and "
        f"{len(values) - agreeing - near} differ.",
        "lead",
    )


def _verdict(value: Comparison) -> str:
    return "Agrees" if value.agrees else f"Differs. {REASONS.get(value.reason, '')}".strip()


def paper(values: list[Comparison]) -> Blocks:
    def ours(value: Comparison) -> str:
        return (
            f"{value.ours:.3e}"
            if "e" in value.printed
            else f"{value.ours + 0.0:.{max(1 - value.exponent, 3)}f}"
        )

    table = [
        [
            v.item,
            v.printed.replace("-", "−"),
            ours(v).replace("-", "−"),
            ("✓ " if v.agrees else "") + _verdict(v),
        ]
        for v in values
    ]
    note = (
        "ρ is the share of tags not lost at once. Myhre's limits are 80%. Rates are per year unless they "
        "say otherwise."
    )
    yield Table("", [Field("Quantity"), Field("Printed"), Field("tagshed"), Field("Verdict")], table, note)


def rows(values: list[Comparison]) -> list[list[Any]]:
    def printed(value: Comparison) -> float | str:
        return value.printed if value.printed.startswith("<") else float(value.printed)

    return [
        ["paper", "quantity", "printed", "tagshed", "verdict"],
        *([v.paper, v.item, printed(v), v.ours, _verdict(v)] for v in values),
    ]
