"""Capture histories: a string for each animal or each kind of animal, such as 1100, 111X or ++,0,+-."""

import re
from dataclasses import replace

import numpy as np

from ...decisions import code_key
from ...mapping import Mapping
from ...roles import LABELS, Role
from ...values.columns import MISSING
from ...values.faults import Cause, Faults
from ..context import Context
from ..encounters import Seen, Study
from ..fields.occasions import from_occasions
from .layout import Layout

# A digit for each tag. X is one tag, and not known which; P is a permanent mark.
BY_TAG = {"00": Seen.NEVER, "11": Seen.BOTH, "10": Seen.ONLY_A, "01": Seen.ONLY_B}
BY_TAG |= {"1x": Seen.ONE, "x1": Seen.ONE, "1p": Seen.BOTH, "0p": Seen.ONLY_B}


def read(context: Context) -> Study:
    (table,), mapping = context.tables, context.mapping
    column, faults = table.all(Role.HISTORY)[0], Faults.none(table.size)
    occasions, meanings = mapping.history_occasions or 2, code_meanings(mapping)

    def states(history: str) -> list[int]:
        codes = split_history(history, mapping.history_width or 0, occasions)
        if len(codes) != occasions:
            return [-1] * occasions
        return [meanings.get(code_key(code), Seen.NEVER if is_unseen(code) else Seen.SKIP) for code in codes]

    seen = column.map(states, np.int8)
    faults.add(seen[:, 0] < 0, Cause.BAD_TAGS, "is no history of the usual length.", column)
    seen[seen < 0] = Seen.NEVER
    if mapping.history_by_tag:
        faults.add((seen == Seen.SKIP).any(axis=1), Cause.BAD_TAGS, "is no history of two tags.", column)
    days = mapping.interval
    study = from_occasions(context, seen, lambda a, b: {"days": (b - a) * days} if days else {}, faults)
    return replace(study, permanent=mapping.second_mark == "permanent")


def split_history(history: str, width: int, occasions: int = 0) -> list[str]:
    """A capture history as a code for each occasion.

    Each code has `width` characters. With a width of 0, commas or spaces part the codes.

    >>> split_history("110010", 2), split_history("N++,0,N+-", 0)
    (['11', '00', '10'], ['N++', '0', 'N+-'])
    """
    if not width:
        return re.split(r"\s*[,;\s]\s*", history)
    if history.isdigit():  # a spreadsheet drops the zeros in front
        history = history.zfill(width * occasions)
    return [history[place : place + width] for place in range(0, len(history), width)]


def is_unseen(code: str) -> bool:
    return not code.strip("0.") or (code.lower() in MISSING and "-" not in code)


def code_meanings(mapping: Mapping) -> dict[str, Seen]:
    meanings = {code: Seen[meaning.upper()] for code, meaning in mapping.meanings("status").items()}
    return BY_TAG | meanings if mapping.history_by_tag else meanings


LAYOUT = Layout(
    name="histories",
    words="capture histories",
    row="A capture history",
    example="History,Animals\n1100,400\n1111,52\n1110,7",
    roles=[{Role.HISTORY, Role.FISH_COUNT, Role.FISH_ID, *LABELS}],
    needs=[((Role.HISTORY,), "No column holds capture histories, such as 1100 and 1110. Name it.")],
    read=read,
)
