"""Reading files from start to end."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from ..common import Refusal, listing, quote, quoted
from ..table.returns import RELEASES, Returns
from .account import Account, Reading, released, set_aside
from .answers import ROLES, Answers
from .cells.files import File, grids
from .cells.grid import Grid
from .cells.sheets import Sheet, as_sheet
from .context import Context
from .layouts.grouped import read_grouped
from .layouts.per_fish import read_fish
from .roles.layout import Layout, arrange

Progress = Callable[[float, str], None]
NO_RELEASES = "The file does not give the numbers released."


class Reader:
    """Keeps the parsed cells, so that a new answer does not parse the files again."""

    def __init__(self, files: Sequence[File]) -> None:
        self.files = list(files)
        self._grids: dict[int, tuple[object, list[Grid] | str]] = {}
        self._layout: tuple[Answers, Layout] | None = None
        self._sheets: tuple[object, list[Sheet]] | None = None

    def sheets(self, answers: Answers) -> list[Sheet]:
        if len(self.files) > 2:
            raise Refusal("Give one file, or two: the releases and the recaptures.")
        key = answers.encoding, answers.separator, answers.header_row
        if self._sheets is None or self._sheets[0] != key:
            found = [grid for place in range(len(self.files)) for grid in self._parsed(place, answers)]
            self._sheets = key, [sheet for grid in found if (sheet := as_sheet(grid, answers.header_row))]
        return self._sheets[1]

    def layout(self, answers: Answers) -> Layout:
        if self._layout is None or self._layout[0] != answers:
            self._layout = answers, arrange(self.sheets(answers), answers)
        return self._layout[1]

    def read(self, answers: Answers, progress: Progress = lambda share, step: None) -> Reading:
        progress(0.05, "Reading the cells")
        self.sheets(answers)
        progress(0.5, "Recognising the columns")
        layout = self.layout(answers)
        progress(0.7, "Checking the rows")
        return convert(layout, answers)

    def _parsed(self, place: int, answers: Answers) -> list[Grid]:
        file = self.files[place]
        key = None if file.is_workbook else (answers.encoding, answers.separator)
        if place not in self._grids or self._grids[place][0] != key:
            try:
                found = grids(file, answers)
            except Refusal as why:
                self._grids[place] = key, str(why)  # or a bad workbook would be opened again at each click
                raise
            if len(self.files) == 2 and file.is_workbook:
                found = [replace(grid, name=f"{file.name}, {grid.name}") for grid in found]
            self._grids[place] = key, found
        if isinstance(parsed := self._grids[place][1], str):
            raise Refusal(parsed)
        return parsed


def convert(layout: Layout, answers: Answers) -> Reading:
    for table in layout.tables:
        if not table.size:
            raise Refusal(
                f"{quote(table.sheet.name)} has a header but no rows of data. Add the returns under it."
            )
    layout.check()
    context = Context(layout, answers)
    never = later = 0
    if layout.tables[0].grouped:
        frame, labels, left_out = read_grouped(context, layout.tables[0])
        faults = [left_out]
    else:
        fish = read_fish(context)
        frame, labels, faults = fish.frame, fish.return_labels, fish.faults
        never, later = fish.never_recaptured, fish.later_sightings
    returns = _with_typed(frame, labels, answers)
    if "released_double" not in returns.frame and returns.frame.filter(regex="^single").to_numpy().any():
        context.notes.append(
            f"{NO_RELEASES} How many fish were released with one tag, and how many with two? Until you say, "
            "only double-tagged fish are used."
        )
    aside = set_aside(list(zip(layout.tables, faults, strict=True)))
    account = Account(released(returns), returns.returned, never, later, len(aside))
    return Reading(returns, account, _how(context), list(dict.fromkeys(context.notes)), aside)


def _with_typed(frame: pd.DataFrame, labels: list[str], answers: Answers) -> Returns:
    """With what the user typed because the file lacks it."""
    typed = {name: float(value) for name in RELEASES if (value := getattr(answers, name, None)) is not None}
    if typed and Returns(frame, tuple(labels)).cohort.max() > 0:
        raise Refusal(
            "Typed release numbers fit one cohort, and the labels make several. Add the columns "
            "“released_double” and “released_single” to the file, or drop the labels."
        )
    if "released_single" in typed and len(sided := list(frame.filter(regex="^single_[ab]$"))) == 1:
        typed[f"released_{sided[0]}"] = typed.pop("released_single")
    frame = frame.assign(**typed)
    if answers.tag_names:
        if len(answers.tag_names) != 2 or not all(answers.tag_names):
            raise Refusal("Give two tag names with a comma between them, such as dart,loop.")
        frame = frame.assign(tag_a=answers.tag_names[0], tag_b=answers.tag_names[1])
    return Returns(frame, tuple(labels))


def _how(context: Context) -> str:
    layout = context.layout
    first = layout.tables[0]
    kind = "grouped counts" if first.grouped else "a row for each fish"
    if len(layout.tables) == 2:
        kind = "releases and recaptures"
    sentences = []
    for table in layout.tables:
        by_role: dict[str, list[str]] = {}
        for column, role in table.roles.items():
            by_role.setdefault(role, []).append(column.name)
        by_role.pop("ignore", None)
        parts = [f"{quoted(names, most=4)} ({ROLES[role].lower()})" for role, names in by_role.items()]
        where = f"In {quote(table.sheet.name)}: " if len(layout.tables) == 2 or layout.unused else ""
        sentences.append(f"{where}{listing(parts, most=20)}.")
    if legacy := [
        t.sheet.grid.encoding for t in layout.tables if not (t.sheet.grid.encoding or "utf").startswith("utf")
    ]:
        sentences.append(f"The text is read as {legacy[0]}.")
    if layout.unused:
        sentences.append(f"Not read: {quoted(layout.unused)}.")
    lead = f"Read as {kind}. " if sentences[0].startswith("In ") else f"Read as {kind}: "
    return lead + " ".join([*sentences, *context.remarks.values()])
