"""What a view is made of. Pages, the HTML report and the workbook each draw the same blocks.

All text is plain text: whoever draws it escapes it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..charts.parts import Spec, axis_titles
from ..common import Refusal, listing


@dataclass(frozen=True)
class Offer:
    """A change of settings that one click makes."""

    words: str
    changes: dict[str, Any]


@dataclass(frozen=True)
class Text:
    text: str
    # Or "lead", "heading", "small", "warning", "refusal", "code", "passed", "failed" or "untested".
    kind: str = "plain"
    page: str | None = None  # a page that can do what this one cannot
    offer: Offer | None = None
    file: str | None = None  # the name to download it by


@dataclass(frozen=True)
class Card:
    title: str
    value: str
    detail: str
    help: str


@dataclass(frozen=True)
class Cards:
    cards: list[Card]


@dataclass(frozen=True)
class Field:
    title: str
    form: str = "text"  # or "count", "tenths", "number", "share", "p"; "" where each row gives its own
    help: str = ""


@dataclass(frozen=True)
class Figure:
    """A number that brings its own form to a table."""

    value: float | None
    form: str


@dataclass(frozen=True)
class Table:
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Any]]
    help: str = ""

    def keeping(self, title: str, is_needed: bool) -> "Table":
        """Without the column of this title, unless it is needed."""
        kept = [place for place, spec in enumerate(self.fields) if is_needed or spec.title != title]
        rows = [[row[place] for place in kept] for row in self.rows]
        return Table(self.title, [self.fields[place] for place in kept], rows, self.help)

    def cells(self) -> list[list[Figure | str]]:
        return [
            [_cell(value, spec) for value, spec in zip(row, self.fields, strict=True)] for row in self.rows
        ]


@dataclass(frozen=True)
class Chart:
    title: str
    spec: Spec
    help: str = ""

    @property
    def description(self) -> str:
        """One line, for a screen reader."""
        x, y = axis_titles(self.spec)
        series = dict.fromkeys(
            row["series"]
            for layer in self.spec["layer"]
            for row in layer["data"]["values"]
            if "series" in row
        )
        return f"{self.title}. A chart of {' against '.join(filter(None, [y, x]))}, for {listing(series)}."


Block = Text | Cards | Table | Chart
Blocks = Iterator[Block]
Section = Callable[[], Blocks]


@dataclass(frozen=True)
class View:
    """Sections are computed only when drawn."""

    head: Section
    sections: dict[str, Section] = field(default_factory=dict)


def guarded(section: Section, page: str | None = None) -> Blocks:
    """A section's blocks, up to the point where it must say why it cannot go on."""
    try:
        yield from section()
    except Refusal as why:
        yield Text(str(why), "refusal", page)


def _cell(value: Any, spec: Field) -> Figure | str:
    if isinstance(value, str | Figure):
        return value
    return Figure(float(value) if value is not None and math.isfinite(value) else None, spec.form)


def show(value: float | None, form: str = "number") -> str:
    if value is None or not math.isfinite(value):
        return "–"
    size = abs(value)
    if form == "p":
        text = "< 0.001" if value < 0.001 else f"{value:.3f}"
    elif form == "share":
        text = "0%" if size < 1e-12 else f"{value:,.2%}" if size < 0.01 else f"{value:,.1%}"
    elif form == "count" or size >= 10_000:
        text = f"{value:,.0f}"
    elif form == "tenths":
        text = f"{value:,.1f}"
    else:
        text = (
            "0"
            if size < 1e-12
            else f"{value:.2e}"
            if size < 0.001
            else f"{value:,.{4 if size < 0.1 else 3}f}"
        )
    if size > 1e12:
        text = f"{value:.1e}"
    return text.replace("-", "−")
