"""What a view is made of. Pages, the HTML report and the workbook each draw the same blocks.

All text is plain text: whoever draws it escapes it.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, NamedTuple, Self

from ..analysis import Analysis
from ..charts.parts import Spec, axis_titles
from ..common import ROUNDING, Refusal, listing
from ..results import Estimate
from ..table.periods import Periods
from ..table.tally import Tally

TextKind = Literal[
    "plain", "lead", "heading", "small", "warning", "refusal", "code", "passed", "failed", "untested"
]
# How a table's column is written. With "", each cell is a Figure that brings its form.
Form = Literal["text", "count", "tenths", "number", "share", "p", ""]


@dataclass(frozen=True)
class Offer:
    """A change of settings that one click makes. With a `page`, it opens that page with the change."""

    words: str
    changes: dict[str, Any]
    page: str | None = None


@dataclass(frozen=True)
class Text:
    text: str
    kind: TextKind = "plain"
    page: str | None = None  # a page that can do what this one cannot
    offer: Offer | None = None
    file: str | None = None  # the name to download it by
    quotes: Sequence[Estimate] = ()  # the numbers in a headline, for the table of estimates


@dataclass(frozen=True)
class Card:
    """One number, shown large. `detail` stands under it, and `help` in a tooltip."""

    title: str
    value: str
    detail: str
    help: str


@dataclass(frozen=True)
class Cards:
    cards: list[Card]


@dataclass(frozen=True)
class Field:
    """A table's column."""

    title: str
    form: Form = "text"
    help: str = ""


@dataclass(frozen=True)
class Figure:
    """A number that brings its own form to a table."""

    value: float | None
    form: Form


@dataclass(frozen=True)
class IntervalCell:
    """The interval of the number to its left. A page shows the `text`, and a workbook the two limits."""

    text: str
    low: Figure
    high: Figure


@dataclass(frozen=True)
class Table:
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Any]]
    help: str = ""
    is_folded: bool = False  # on a page, until its title is clicked

    def keeping(self, title: str, is_needed: bool) -> "Table":
        """Without the column of this title, unless it is needed."""
        kept = [place for place, spec in enumerate(self.fields) if is_needed or spec.title != title]
        rows = [[row[place] for place in kept] for row in self.rows]
        return replace(self, fields=[self.fields[place] for place in kept], rows=rows)

    def cells(self) -> list[list[Figure | str]]:
        return [
            [_cell(value, spec) for value, spec in zip(row, self.fields, strict=True)] for row in self.rows
        ]


class PeriodPoints(NamedTuple):
    """The rows behind a series' points, and the periods that they are grouped into."""

    tally: Tally
    periods: Periods


@dataclass(frozen=True)
class Chart:
    title: str
    spec: Spec
    help: str = ""
    periods: Mapping[str, PeriodPoints] = field(default_factory=dict)  # by series, for points to click
    brush: Callable[[float, float], dict[str, Any]] | None = None  # the settings for a dragged range of x
    groups: Mapping[str, str] = field(default_factory=dict)  # by series, for a figure with a panel for each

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
    """A page's content: the head, and a section for each tab's title. Each is computed only when drawn."""

    head: Section
    sections: dict[str, Section] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        analysis: Analysis,
        head: Callable[[Analysis], Blocks],
        sections: Mapping[str, Callable[[Analysis], Blocks]],
    ) -> Self:
        return cls(
            partial(head, analysis), {name: partial(part, analysis) for name, part in sections.items()}
        )


def guarded(section: Section, page: str | None = None) -> Blocks:
    """A section's blocks, up to the point where it must say why it cannot go on."""
    try:
        yield from section()
    except Refusal as why:
        yield Text(str(why), "refusal", page)


def _cell(value: Any, spec: Field) -> Figure | str:
    if isinstance(value, IntervalCell):
        return value.text
    if isinstance(value, str | Figure):
        return value
    return Figure(float(value) if value is not None and math.isfinite(value) else None, spec.form)


def show(value: float | None, form: Form = "number") -> str:
    """A number as users see it, or a dash if there is none.

    >>> show(0.15678), show(0.0601, "share"), show(1234, "count"), show(None)
    ('0.157', '6.0%', '1,234', '–')
    """
    if value is None or not math.isfinite(value):
        return "–"
    return _digits(value, form).replace("-", "−")


def _digits(value: float, form: Form) -> str:
    size = abs(value)
    if size > 1e12:
        return f"{value:.1e}"
    if form == "p":
        return "< 0.001" if value < 0.001 else f"{value:.3f}"
    if form == "share":
        return "0%" if size < ROUNDING else f"{value:,.{2 if size < 0.01 else 1}%}"
    if form == "count" or size >= 10_000:
        return f"{value:,.0f}"
    if form == "tenths":
        return f"{value:,.1f}"
    if size < ROUNDING:
        return "0"
    return f"{value:.2e}" if size < 0.001 else f"{value:,.{4 if size < 0.1 else 3}f}"
