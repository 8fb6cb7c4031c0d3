"""Guessing each column's role from its header's ideas, checked against its cells.

A guess of "date", "tag_count", "tag_number" or "count_or_not" is open: `layout` settles it, or asks.
"""

import re

import numpy as np

from ...table.returns import COUNTS, RELEASES, TAG_NAMES
from ...table.selection import OTHER
from ..answers import UNITS
from ..cells.sheets import Sheet
from ..values import words
from ..values.columns import Column
from ..values.date_spellings import is_date
from ..values.numbers import is_number, is_time, number
from ..values.vocabulary import is_personal, side, slug

Roles = dict[Column, str]
MOSTLY = 0.6
AT_RELEASE, AT_RECAPTURE = " (at release)", " (at recapture)"
_OWN_NAMES = {name: name for name in (*COUNTS, *RELEASES, *TAG_NAMES)}
_OWN_NAMES |= {"days": "time", "years": "time", "days_from": "time_from", "days_to": "time_to"}
_ASIDE = {"office", "person", "note", "total", "trait", "place"}
_RELEASE = {"release", "tagged"}


def guess(sheet: Sheet, given: Roles) -> Roles:
    """`given` holds the user's own choices, which always win."""
    own = {c: _OWN_NAMES[slug(c.name)] for c in sheet.columns if slug(c.name) in _OWN_NAMES} | given
    own = {c: "ignore" for c in sheet.columns if c.name.endswith((AT_RELEASE, AT_RECAPTURE))} | own
    if "both" not in own.values():
        own = {column: role for column, role in own.items() if role != "single" or column in given}
    free = [column for column in sheet.columns if column not in own]
    counts = _counts([column for column in free if column.share(is_number) >= MOSTLY], set(own.values()))
    named = {
        role
        for column, role in own.items()
        if column in given or column.share(is_number) >= MOSTLY or not column.sample
    }
    present = {*named, *counts.values()}
    grouped = bool({"both", "unrecorded"} & named or ("both" in present and {"one", "only_a"} & present))
    grouped |= "one" in named or {"only_a", "only_b"} <= named
    if grouped:
        roles = own | counts
    else:
        roles = {column: role for column, role in own.items() if column in given or role not in COUNTS}
    joined = {name for column in sheet.columns if " + " in column.name for name in column.name.split(" + ")}
    for column in sheet.columns:
        if column.name in joined and column not in given:
            roles[column] = "ignore"
        elif column not in roles:
            roles[column] = _when(column) or (None if grouped else _about_fish(column)) or "ignore"
    _one_clock(roles, own)
    if grouped:
        timed = any(role.startswith("time") for role in roles.values())
        for column, role in roles.items():
            if column not in given and (role == "ignore" or (timed and role.endswith("date"))):
                roles[column] = "label" if _may_label(column) else "ignore"
    else:
        _by_content(roles, given)
    for column, role in roles.items():
        if (
            column not in given
            and "occasion" not in column.said
            and any(_displaces(told, role) for told in given.values())
        ):
            roles[column] = "ignore"
    return {column: roles[column] for column in sheet.columns}


def _displaces(told: str, guessed: str) -> bool:
    """Whether the user's choice for one column makes a guess about another needless."""
    flags, summaries = ("kept_", "lost_"), ("tags_left", "tags_lost", "tag_count", "status")
    if told in summaries or (told.startswith(flags) and guessed in summaries):
        return guessed in summaries or guessed.startswith(flags)
    if told == "recapture_date" and guessed.startswith("time"):
        return True
    return told == guessed and told not in ("label", "return_label", "found_number")


def _counts(columns: list[Column], taken: set[str]) -> Roles:
    """The columns of a table of grouped counts."""
    said = [column.said for column in columns]
    roles: Roles = {}

    def claim(column: Column, role: str | None) -> None:
        if role and role not in taken and role not in roles.values() and column not in roles:
            roles[column] = role

    for column in columns:
        claim(column, _count_role(column, paired={"pair"} in said, doubled=any("both" in s for s in said)))
    # "Dart only" and "Loop only" are the first and the second tag, in the order that they stand.
    named = [column for column in columns if "only" in column.said and column not in roles]
    for column, role in zip(named, ("only_a", "only_b"), strict=False):
        claim(column, role if len(named) == 2 else None)
    for column in columns:
        if "double" in column.said and not column.said & _ASIDE:
            claim(column, "both")
            claim(
                column,
                "released_double" if "tagged" in column.said and "recapture" not in column.said else None,
            )
    if not {"one", "only_a"} & {*taken, *roles.values()} and "both" not in taken:
        # Beside "Double" alone, "Single" can only be the fish that came back with one tag.
        lone = any("double" in column.said and role == "both" for column, role in roles.items())
        roles = {column: "one" if role == "single" and lone else role for column, role in roles.items()}
    return roles


def _count_role(column: Column, *, paired: bool, doubled: bool) -> str | None:
    said, tag = column.said, side(column.said)
    if said & (_ASIDE - {"total"} | set(UNITS) | {"date", "id"}):
        return None
    suffix = f"_{tag}" if tag else ""
    released = "release" in said and "recapture" not in said
    if released or (column.name.replace("_", "") == "NS" and column.distinct == 1):
        if said & {"single", "one"}:
            return f"released_single{suffix}"
        return "released_double" if said & {"double", "both"} or not said & {"unknown", "tag"} else None
    if "total" in said:
        return None
    if "lost" in said:
        none = "zero" in said or slug(column.name).startswith("no_")
        return f"only_{OTHER[tag]}" if tag else "one" if "one" in said else "both" if none else None
    if "single" in said:
        return "one" if "double" in said else f"single{suffix}"
    if tag and ("only" in said or (paired and len(said) == 1)):
        return f"only{suffix}"
    if said & {"both", "pair"}:
        return "both"
    return "one" if "one" in said or (said == {"first"} and doubled) else None


def _when(column: Column) -> str | None:
    said = column.said
    dated = "date" in said or (not said - _RELEASE - {"recapture", "catch", "occasion"} and said)
    dates = column.share(lambda cell: is_date(cell, numbers=bool(dated)))
    if dates >= MOSTLY or ("date" in said and said & (_RELEASE | {"recapture"}) and not said & _ASIDE):
        if said & {"office", "person", "note"}:
            return "ignore"
        if "recapture" in said:
            return "recapture_date"
        return "release_date" if said & (_RELEASE | {"tag"}) else "date"
    if said & (_ASIDE | {"date"}) or column.share(is_time) < MOSTLY:
        return None
    units = said & set(UNITS)
    if not (units or said & {"liberty", "period"} or (not said - {"from", "to"} and said)):
        return None
    # "Release year" and "Month" name a time in the calendar, not one at liberty.
    calendar = column.share(lambda cell: 1850 < number(cell) < 2100) > 0.9 and "days" not in said
    staged = said & (_RELEASE | {"recapture", "catch"}) and not said & {"liberty", "to", "from", "occasion"}
    ranges = column.share(is_number) < MOSTLY
    if calendar or (staged and not ranges) or not (units or ranges or said & {"liberty", "from", "to"}):
        return None
    if (
        not ranges
        and not said & (_RELEASE | {"recapture", "catch"})
        and len(end := said & {"from", "to"}) == 1
    ):
        return f"time_{next(iter(end))}"
    return "time"


def _one_clock(roles: Roles, own: Roles) -> None:
    """Keep the best of several columns that look like a time at liberty."""
    timed = [column for column, role in roles.items() if role.startswith("time")]
    ends = {roles[column] for column in timed} >= {"time_from", "time_to"}

    def merit(column: Column) -> tuple[bool, ...]:
        said = column.said
        return (
            column in own,
            ends and roles[column] != "time",
            "liberty" in said,
            bool(said & set(UNITS)),
            "days" in said,
        )

    best = max(timed, key=merit, default=None)
    for column in timed:
        if column in own or best is None:
            continue
        partner = roles[best] != "time" and roles[column] not in ("time", roles[best])
        occasions = "occasion" in column.said and column.said == best.said
        if column is not best and not partner and not occasions:
            roles[column] = "ignore"
    if best is not None and best not in own:
        dated = {"release_date", "recapture_date"} <= set(roles.values())
        for column in timed:
            if dated and not column.said & {"liberty", "days"}:
                roles[column] = "ignore"
            elif not ends and roles[column] != "ignore":
                roles[column] = "time"


def _about_fish(column: Column) -> str | None:
    said, tag = column.said, side(column.said)
    if column.share(lambda cell: words.event(cell) in (0, 1)) > 0.9 and {0, 1} <= set(
        map(words.event, set(column.sample))
    ):
        return "event"
    if said & _ASIDE:
        return None
    later = bool(said & {"recapture", "catch", "kept"})
    early = bool(said & _RELEASE) and not later
    flags = column.share(lambda cell: not np.isnan(words.flag(cell))) >= 0.9
    counts = column.share(lambda cell: words.tag_count(cell) in (0, 1, 2)) >= MOSTLY
    if flags and not early and (tag or ("tag" in said and not said & {"plural", "number", "both", "double"})):
        return f"{'lost' if 'lost' in said else 'kept'}_{tag or 'a'}"
    if "double" in said and not later and (flags or counts):
        return "tags_released"
    if counts and not tag and "status" not in said and ("tag" in said or said & {"lost", "kept"}):
        if "lost" in said:
            return "tags_lost"
        return "tags_released" if early else "tags_left" if later else "tag_count"
    if column.share(lambda cell: words.meaning(cell) not in (None, "skip", "never")) >= MOSTLY:
        return "tags_released" if early else "status"
    if (
        column.distinct <= 12
        and column.sample
        and (("tag" in said and said & {"status", "kept", "lost"}) or "both" in said)
    ):
        return "status"
    filled = (~column.missing).sum()
    varied = column.distinct > max(2, 0.2 * filled) or 0 < filled < 6
    # A second number is blank all the way down when no fish kept both tags.
    if (varied or (tag and not filled)) and (
        "tag" in said or (tag and said & {"id", "number"} and "fish" not in said)
    ):
        return "found_number" if later else f"number_{tag}" if early and tag else "tag_number"
    if said >= {"fish", "id"} and filled:
        return "fish_id"
    if (
        said & {"fish", "id"}
        and varied
        and not (said >= {"number", "fish"} and column.distinct < len(column.codes) / 2)
    ):
        # "Number of fish" counts them, and "Fish number" names one.
        return (
            "fish_count"
            if "number" in said and slug(column.name).startswith("n") and "id" not in said
            else "fish_id"
        )
    if "number" in said and not said - {"number", "fish", "recapture"} and column.share(is_number) > 0.9:
        serial = column.distinct == len(column.codes) > 8 or said == {"number", "recapture"}
        return None if serial else "count_or_not"
    return None


def _by_content(roles: Roles, given: Roles) -> None:
    """Where no header says what remained, look for the column that could."""
    if any(
        role.startswith(("tags_l", "tag_count", "status", "kept", "lost", "found")) for role in roles.values()
    ):
        return
    for column, role in roles.items():
        if role != "ignore" or column in given or not column.sample or column.said & _ASIDE:
            continue
        if "status" in column.said and column.distinct <= 12:
            roles[column] = "status"
            return
    for column, role in roles.items():
        unnamed = column.name.startswith("Column ") and column not in given and role == "ignore"
        if unnamed and column.share(lambda cell: words.tag_count(cell) in (0, 1, 2)) > 0.9:
            roles[column] = "tag_count"
            return


def _may_label(column: Column) -> bool:
    if column.name.endswith((AT_RELEASE, AT_RECAPTURE)):
        return True
    addresses = column.share(lambda cell: re.fullmatch(r"\S+@\S+\.\w+", cell)) > 0.3
    derived = "total" in column.said and column.share(lambda cell: is_number(cell.rstrip("% "))) > MOSTLY
    return not (is_personal(column.said) or addresses or derived or column.blank.all())
