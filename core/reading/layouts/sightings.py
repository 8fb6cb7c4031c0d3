"""Every recapture in a table of fish, down its rows and across them."""

import numpy as np
import pandas as pd

from ...common import Array, quote
from ..answers import Question
from ..context import Context
from ..joining import Joined
from ..roles.layout import Table
from ..values.columns import Column, Faults
from ..values.identity import ABSENT, no_number
from . import states
from .states import BOTH, NEVER, NONE, ONE, ONLY_A, ONLY_B, SINGLE, UNRECORDED, Tagging

FEWEST_AT_LARGE = 0.1  # a list with a smaller share of fish never recaptured may be of returns alone


def sightings(
    context: Context, joined: Joined, released: Array, given: Tagging, faults: Faults
) -> pd.DataFrame:
    """A row for each: the table's row, the fish, its state, its time, and why it cannot be used if so."""
    table = context.layout.tables[-1]
    sources = states.sources(table)
    clocks = table.all("time") or table.all("time_from")[:1] or table.all("recapture_date")
    _require_pairs(context, table, sources, clocks)
    fish = joined.of_recapture
    given, parts = given.take(fish), []
    for occasion, columns in enumerate(sources):
        own = Faults(table.size)
        if faults.found.any():
            own.add(faults.found, faults.reasons)
        state = _state(context, joined, columns, given, own)
        dated = ~clocks[occasion].missing if clocks else np.zeros(table.size, dtype=bool)
        if table.all("time") and len(table.all("recapture_date")) == len(clocks):
            dated |= ~table.all("recapture_date")[occasion].missing
        # With no date, "0 tags" and "no, no" are how many sheets fill the rows of fish still at large.
        zeros = ~dated & (
            state == (BOTH if table.roles[columns[0]].startswith(("lost", "tags_lost")) else NONE)
        )
        idle = (state == UNRECORDED) | (zeros & bool(clocks) & (zeros.mean() >= FEWEST_AT_LARGE))
        listed = len(context.layout.tables) == 2 and not occasion
        seen = (dated | ~idle | own.found | listed) & (dated | (state != NEVER))
        own.add(
            seen & (state == NEVER), "says never recaptured, but the row has a time of recapture.", columns[0]
        )
        times = context.liberty(table, occasion, released[fish], own, seen)
        own.add(
            seen & (state == NONE),
            "No tag remained. Such fish are seldom recognised, so no method counts them.",
        )
        alone = given.count == 1
        own.add(seen & alone & (state == BOTH), "The fish has two tags, but was released with one.")
        state = np.where(alone & np.isin(state, (ONE, ONLY_A, ONLY_B, UNRECORDED)), SINGLE, state)
        found = {"row": np.arange(table.size), "fish": fish, "state": state, "bad": own.found, **times}
        rows = slice(None) if seen.all() else np.flatnonzero(seen)
        part = pd.DataFrame({name: values[rows] for name, values in found.items()}, copy=False)
        parts.append(
            part.assign(reason=pd.Series(own.reasons[rows], dtype=object) if own.found.any() else 0.0)
        )
    return pd.concat(parts, ignore_index=True)


def _require_pairs(context: Context, table: Table, sources: list[list[Column]], clocks: list[Column]) -> None:
    if not sources:
        raise Question(
            "No column says which tags remained. Say which one holds a count of tags, status codes, or a yes "
            "or no for each tag. A table of grouped counts needs the columns “both” and “one”.",
            "column",
        )
    if not clocks and table.all("release_date"):
        raise Question(
            "The file has release dates, but no recapture date. Say which column holds it.", "column"
        )
    if len(sources) != max(len(clocks), 1):
        extra = clocks if len(clocks) > len(sources) else [columns[0] for columns in sources]
        role = table.roles[extra[0]]
        what = "when the fish was recaptured" if extra is clocks else "which tags remained"
        raise Question(
            f"Several columns could say {what}. Which should be used?",
            "column",
            {role: "Use it", "ignore": "Do not use it"},
            [context.layout.key(table, column) for column in extra],
        )


def _state(context: Context, joined: Joined, columns: list[Column], given: Tagging, faults: Faults) -> Array:
    table, tags = context.layout.tables[-1], joined.tags
    numbered = table.roles[columns[0]] == "found_number"
    if not numbered:
        state = states.remained(table, columns, given, context.answers, faults)
        columns = table.all("found_number")
        if not (columns and tags and (state == ONE).any()) or len(states.sources(table)) > 1:
            return state
    elif len(columns) < 2:
        raise Question(
            f"{quote(columns[0].name)} holds one tag number, which does not say whether the other tag "
            "remained. Say which column holds the other number, or a count of tags.",
            "column",
        )
    if tags and len(tags.keys) == 2:
        found, released = (
            [tags.look_up(c) for c in columns],
            [keys[joined.of_recapture] for keys in tags.keys],
        )
    else:
        found, released = [np.where(no_number(column), ABSENT, 0) for column in columns], []
    if numbered:
        return states.from_numbers(found, released, columns, faults)
    # A count says how many remained, and the number found can add which one.
    which = states.from_numbers(found, released, columns, Faults(table.size))
    return np.where((state == ONE) & np.isin(which, (ONLY_A, ONLY_B)), which, state)
