"""A programme's releases and returns, split by the values of some labels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..analysis import Analysis
from ..common import Array, Refusal, quote
from ..table import labels
from ..table.calendar import RECOVERY_YEAR, date_label
from ..table.returns import BLANK
from ..table.summing import alike
from .label_kinds import is_fate, is_of_release, label_called
from .programme import NO_GROUP_RELEASES, Programme, has_releases


class Batch(NamedTuple):
    """The releases of one group of the fit that agree in some labels, with all their returns."""

    group: int  # its place in `Programme.groups`
    values: tuple[str, ...]
    releases: Array  # rows of the programme
    returns: Array


def per_labels(analysis: Analysis) -> tuple[list[str], list[str]]:
    """The labels of `per` that split the releases, and those that split only the returns.

    Raises Refusal for one that can do neither.
    """
    settings = analysis.settings
    compared = {label_called(analysis, name) for name in settings.by}
    names = [
        name
        for name in dict.fromkeys(label_called(analysis, n) for n in settings.per)
        if name not in compared
    ]
    for name in names:
        if date_label(name) == RECOVERY_YEAR:
            raise Refusal(
                f"A rate is a share of some releases, so it cannot be given per {quote(name)}. Give it per "
                "release year."
            )
    early = [name for name in names if is_of_release(analysis, name) and not is_fate(analysis, name)]
    if early and not has_releases(analysis):
        raise Refusal(NO_GROUP_RELEASES)
    return early, [name for name in names if name not in early]


def classes_of(cells: Array | None, name: str, cuts: labels.Cuts) -> tuple[Array, list[str]]:
    """Each cell's place among the label's classes, and those classes in order."""
    codes, values = pd.factorize(np.asarray(cells, dtype=object))
    classes = labels.classes(name, list(values), cuts)
    names = list(dict.fromkeys(classes.values()))
    return pd.Index(names, dtype=object).get_indexer([classes[value] for value in values])[codes], names


def split(programme: Programme, names: Sequence[str], cuts: labels.Cuts = ()) -> list[Batch]:
    """By the fit's groups and then by these labels of the release, in the order of their values."""
    releases, returns = programme.releases, programme.returns
    size, keys, classes = (
        len(releases.cohort),
        [programme.group[np.append(releases.cohort, returns.cohort)]],
        [],
    )
    for name in names:
        cells = np.concatenate([np.asarray(animals.dated.values(name)) for animals in (releases, returns)])
        codes, values = classes_of(cells, name, cuts)
        keys.append(codes)
        classes.append(values)
    part, member = alike(keys, len(keys[0]))
    order = np.argsort(part, kind="stable")
    parts = []
    for one, rows in zip(member, np.split(order, np.cumsum(np.bincount(part))[:-1]), strict=True):
        own = tuple(values[codes[one]] for values, codes in zip(classes, keys[1:], strict=True))
        parts.append(Batch(int(keys[0][one]), own, rows[rows < size], rows[rows >= size] - size))
    return [one for one in parts if len(one.releases)]


def require_years(programme: Programme, names: Sequence[str]) -> None:
    for name in names:
        if date_label(name) and np.all(programme.releases.dated.values(name) == BLANK):
            raise Refusal(
                "These data do not give the date of every release, so the releases cannot be split by year. "
                "Give a file that lists them, or add a column for the year."
            )
