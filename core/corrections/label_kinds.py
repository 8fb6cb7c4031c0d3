"""What a label is called in an analysis's data, and whether it describes the release or the return."""

from ..analysis import Analysis
from ..table.calendar import RELEASE_YEAR, date_label
from ..table.selection import find_label


def label_called(analysis: Analysis, name: str) -> str:
    """The name under which the programme has this label. Raises Refusal if it has none."""
    dataset = analysis.dataset
    own = [label for label in dataset.returns.labels if label.casefold() != "month"]
    same = [label for label in own if date_label(name) and date_label(label) == date_label(name)]
    if same and name not in dataset.returns.labels:
        return same[0]
    known = [*dataset.returns.labels, *dataset.date_values]
    is_known = name.casefold() in map(str.casefold, known)
    return find_label(known, name if is_known or date_label(name) not in known else date_label(name) or name)


def is_of_release(analysis: Analysis, label: str) -> bool:
    """Whether the label is known at release, so that it splits the releases too."""
    table = analysis.dataset.returns
    return date_label(label) == RELEASE_YEAR or label.casefold() in map(str.casefold, table.release_labels)


def is_fate(analysis: Analysis, label: str) -> bool:
    """A file can have the fate beside the release, but it is still a fact about the return."""
    return label.casefold() == (analysis.settings.harvested or [""])[0].casefold()


def year_label(analysis: Analysis) -> str:
    """The label that gives the year of release: the table's own, or else that of the dates."""
    own = [name for name in analysis.dataset.returns.release_labels if date_label(name) == RELEASE_YEAR]
    return next(iter(own), RELEASE_YEAR)
