"""Telling labels of a release from labels of a return.

A label of a return, such as a period's name, must not split a cohort: its releases would count twice.
"""

import pandas as pd

from ....common import quote
from ....table.returns import RELEASES, TAG_NAMES, TIMES, group_codes, labels_of
from ...questions import Question, ignoring, role_choice
from ...roles import Role
from ...values.numbers import is_number
from ...values.vocabulary import ideas

_MIN_SHARE_PARALLEL = 0.5  # of the times must stand under several of a label's values
_OF_RETURN = {"recapture", "catch", "note", "liberty", "total", "office"}
_OF_RELEASE = {"release", "tagged", "trait"}


def return_labels(frame: pd.DataFrame, known: dict[str, bool], is_ours: bool) -> tuple[list[str], list[str]]:
    """The labels that describe a return, and notes. `known` says so for some labels already.

    A table that `is_ours` has the returns table's headers, and must open as it did when it was saved.
    """
    labels = labels_of(frame)
    later = [name for name in labels if known.get(name)]
    numbers, times = frame.filter(list(RELEASES)), list(frame.filter(TIMES))
    if numbers.isna().all(axis=None):
        return later, []
    notes = []
    unsure = [name for name in labels if name not in known and name not in TAG_NAMES]
    unsure = [name for name in unsure if ideas(name) & _OF_RETURN or not ideas(name) & _OF_RELEASE]
    # The finest label goes first, since it would hide that a coarser one splits a cohort too.
    for name in sorted(unsure, key=lambda name: (not ideas(name) & _OF_RETURN, -frame[name].nunique())):
        rest = [other for other in labels if other != name and other not in later]
        cohort = group_codes(frame, rest)
        back = pd.DataFrame({column: frame.filter(RELEASES[column]).sum(axis=1) for column in numbers})
        by_cohort = numbers.groupby(cohort)
        exceeds = (back.groupby(cohort).sum() > by_cohort.max()).any(axis=None)
        if exceeds or (by_cohort.nunique() > 1).any(axis=None):
            continue  # the release numbers themselves differ by this label
        splits = (frame[name].groupby(cohort).nunique() > 1).any()
        may_stand = splits and times and (is_ours or frame[name].map(is_number).all())
        if ideas(name) & _OF_RETURN or _follows_time(frame, name, rest, times):
            later.append(name)
            if splits:
                notes.append(f"{quote(name)} is read as describing returns, so it does not split a release.")
        elif may_stand and _are_releases(frame, name, rest, times):
            text = f"Each value of {quote(name)} is read as a release of its own, of the same size."
            notes.append(f"{text} If they share one release, mark it as filled in at recapture.")
        elif splits:
            yes = role_choice("Yes: each is a release of that size", {name: Role.LABEL})
            no = role_choice("No: they share one release", {name: Role.RETURN_LABEL})
            text = f"Rows that differ in {quote(name)} have the same release numbers."
            raise Question(f"{text} Are they separate releases?", [yes, no, ignoring(name)])
    return later, notes


def _follows_time(frame: pd.DataFrame, name: str, rest: list[str], times: list[str]) -> bool:
    """Whether, within each cohort, the label's values take up stretches of time one after another."""
    if not times or (frame.groupby(group_codes(frame, [*rest, *times]))[name].nunique() > 1).any():
        return False
    table = pd.DataFrame({"cohort": group_codes(frame, rest), "time": frame[times[0]], "value": frame[name]})
    table = table.sort_values(["cohort", "time"])[["cohort", "value"]]
    runs = (table != table.shift()).any(axis=1).sum()
    return bool(table["cohort"].nunique() < runs == len(table.drop_duplicates()))


def _are_releases(frame: pd.DataFrame, name: str, rest: list[str], times: list[str]) -> bool:
    """Whether the label's values stand as we write releases: each in a block, with the same times."""
    cohorts = pd.Series(group_codes(frame, [*rest, name]))
    if any(ideas(value) & {"recapture", "catch", "release", "kept"} for value in frame[name].unique()):
        return False  # such as harvested and released
    is_shared = frame.groupby(group_codes(frame, [*rest, *times]))[name].nunique() > 1
    is_parallel = is_shared.mean() >= _MIN_SHARE_PARALLEL
    return bool(is_parallel and (cohorts != cohorts.shift()).sum() == cohorts.nunique())
