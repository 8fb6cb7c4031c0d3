"""Reading files from start to end: cells, a proposed mapping, its conversion, the audit, the summary."""

from collections.abc import Sequence
from dataclasses import replace

from ..common import Progress, Refusal, no_progress, quoted
from ..table import records
from .answers import Answers
from .audit import audit
from .cells.files import File, grids
from .cells.grid import Grid
from .cells.headers import unique
from .cells.sheets import Sheet, as_sheets
from .convert.layouts import LAYOUTS
from .decisions import Decisions
from .detect.comparison import in_figures
from .detect.proposal import Proposal, detect
from .questions import Question, together
from .summary.reading import Reading, summarise
from .values.vocabulary import is_personal

MOST_FILES = 100
_HOW_WRITTEN = ("encoding", "separator", "header_row", "long_rows", "leave_out")
_MOST_NAMED = 40  # columns in the footer of a question


class Reader:
    """Reads one set of files. It keeps the parsed cells, so that a new answer does not parse them again.

    `earlier` is a saved analysis that came with the files for its settings. It is only kept here.
    """

    def __init__(self, files: Sequence[File], earlier: File | None = None) -> None:
        self.files, self.earlier = list(files), earlier
        self._grids: dict[int, tuple[object, list[Grid] | str]] = {}
        self._sheets: tuple[object, list[Sheet]] | None = None
        self._proposal: tuple[Answers, Proposal] | None = None

    @property
    def given(self) -> list[File]:
        return [*self.files, *filter(None, [self.earlier])]

    def sheets(self, answers: Answers) -> list[Sheet]:
        """The tables that the files hold."""
        if len(self.files) > MOST_FILES:
            raise Refusal(f"That is over the limit of {MOST_FILES} files. Put their rows together first.")
        decisions = answers.over_saved()
        key = [getattr(decisions, field) for field in _HOW_WRITTEN]
        if self._sheets is None or self._sheets[0] != key:
            parsed = [grid for place in range(len(self.files)) for grid in self._parsed(place, decisions)]
            self._sheets = key, [sheet for grid in parsed for sheet in as_sheets(grid, decisions)]
        return self._sheets[1]

    def proposal(self, answers: Answers) -> Proposal:
        """How we would read them, given these answers."""
        if self._proposal is None or self._proposal[0] != answers:
            sheets = self.sheets(answers)
            self._proposal = answers, detect(sheets, _for_records(sheets, answers))
        return self._proposal[1]

    def read(self, answers: Answers, progress: Progress = no_progress) -> Reading:
        """The returns table and its account. Raises a Question, or another Refusal, where there is none."""
        tables = []
        try:
            progress(0.05, "Reading the cells")
            self.sheets(answers)
            progress(0.5, "Recognising the columns")
            proposal = self.proposal(answers)
            tables = proposal.tables
            if proposal.doubt or not proposal.draft:
                raise proposal.doubt or Refusal
            progress(0.8, "Checking the rows")
            doubts, notes = audit(proposal.draft)
            if doubts := [*proposal.draft.doubts, *doubts]:
                first, returns = together(doubts), proposal.draft.returns_with()
                first.totals = in_figures(returns) if returns else ""
                raise first
            return summarise(proposal.draft, proposal.unread, notes)
        except Question as question:
            question.footer = _any_other_answer([t.key(column) for t in tables for column in t.sheet.columns])
            raise

    def _parsed(self, place: int, decisions: Decisions) -> list[Grid]:
        file = self.files[place]
        key = None if file.is_workbook else (decisions.encoding, decisions.separator)
        if place not in self._grids or self._grids[place][0] != key:
            try:
                file_grids = grids(file, decisions)
            except Refusal as why:
                self._grids[place] = key, str(why)  # or a bad workbook would be opened again at each click
                raise
            if len(self.files) > 1:
                name = unique([other.name for other in self.files])[place]
                names = {g: name if g.name == file.name else f"{name}, {g.name}" for g in file_grids}
                file_grids = [replace(grid, name=new, file=place) for grid, new in names.items()]
            self._grids[place] = key, file_grids
        if isinstance(parsed := self._grids[place][1], str):
            raise Refusal(parsed)
        return parsed


def _for_records(sheets: Sequence[Sheet], answers: Answers) -> Answers:
    """A file of our own records is described by its headers, wherever the user has said nothing else."""
    columns = sheets[0].columns if len(sheets) == 1 else []
    if answers.saved or not {*records.HEAD} <= {column.name for column in columns}:
        return answers
    cells = {column.name: column.used_values() for column in columns}
    private = [column.name for column in columns if is_personal(column.ideas)]
    roles = {} if answers.form else records.column_options(cells, private)
    options = records.reading_options(cells) | roles
    return Answers(form=answers.form).with_options(options).adding(answers.to_options())


def _any_other_answer(columns: list[str]) -> str:
    named = f" The columns are {quoted(columns, most=_MOST_NAMED)}." if columns else ""
    return (
        'If none of these is true, name any column with --column "NAME=ROLE", or any layout with '
        f"--layout {'|'.join(LAYOUTS)}. tagshed read --help lists the roles.{named}"
    )
