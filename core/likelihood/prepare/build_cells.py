"""From rows of the returns table to the likelihood's cells, with notes on what is left out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common import Array, Refusal, counted, quote
from ...settings import PERMANENT, Settings, TagRelation, TagsSetting
from ...table.returns import COUNTS, PERMANENT_MARK
from ...table.tally import OTHER, CheckIntervals, Tally, doubles, in_years
from ..model.cells import AT_RELEASE, Cells

# Each outcome's counts by row, and the releases that it comes from. The outcomes share out one total.
Outcomes = dict[str, tuple[Array, Array]]


class CellRows(NamedTuple):
    rows: Cells  # one for each row that holds returns, and for each state that its intervals start in
    table_row: Array
    notes: list[str]


def relation(tally: Tally, asked: TagsSetting) -> TagRelation:
    """How the two tags relate in this fit. "auto" is settled by their names in the data."""
    if tally.intervals and not tally.intervals.has_pairs and asked != "different":
        return "identical"
    if asked == "auto":
        names = tally.tag_names
        if not tally.likelihood_rows.tells_tags_apart or names["a"] == names["b"]:
            return "identical"
        if names["b"] == [PERMANENT_MARK]:
            return "permanent-b"
        return "permanent-a" if names["a"] == [PERMANENT_MARK] else "different"
    if asked == "different" and not tally.likelihood_rows.tells_tags_apart:
        raise Refusal(
            "To estimate two different tags, the data must say which one remained, and these only count the "
            "fish with one tag. Treat the tags as identical, or record each tag separately."
        )
    return asked


def build_cells(tallies: Sequence[Tally], tags: TagRelation, settings: Settings) -> CellRows:
    """The groups' rows as cells, not yet collapsed, with times in years.

    Also gives each cell's row in the returns table, and notes on the returns that the model cannot use.
    """
    parts = [
        (group, tally.likelihood_rows, outcomes)
        for group, tally in enumerate(tallies)
        for outcomes in _by_state(tally, tags, settings.doubles_only)
    ]
    names = tuple(dict.fromkeys(name for _, _, outcomes in parts for name in outcomes))
    tables = [
        [outcomes.get(name, np.zeros((2, len(part.row)))) for name in names] for _, part, outcomes in parts
    ]
    counts, released = np.concatenate(tables, axis=2).transpose(1, 0, 2)  # each by outcome and row
    group = np.concatenate([np.full(len(part.row), group) for group, part, _ in parts])
    years = in_years(np.concatenate([part.days for _, part, _ in parts]), settings.offset)
    since = np.concatenate([_since(part, settings.offset) for _, part, _ in parts])
    table_row = np.concatenate([part.row for _, part, _ in parts])
    notes = _left_out(tallies, dict(zip(names, counts.sum(axis=1), strict=True)), tags, settings)

    # A cohort that can show only one outcome says nothing about shedding.
    rows = (counts.sum(axis=0) > 0) & ((released > 0).sum(axis=0) > 1)
    if alone := counts[:, ~rows].sum():
        notes.append(f"Left out because their cohort has no double-tagged fish: {counted(alone, 'return')}.")
    if (rows & (years <= since)).any():
        raise Refusal("The time offset moves two checks of one animal to time 0. Give a smaller one.")
    counts, released = counts[:, rows], released[:, rows]
    kept = released.any(axis=1)
    shares = released[kept] / released.max(axis=0, initial=0)
    outcomes = tuple(name for name, keep in zip(names, kept, strict=True) if keep)
    group = group[rows]
    cells = Cells(outcomes, group, since[rows], years[rows], counts[kept], shares, np.zeros_like(group))
    return CellRows(cells, table_row[rows], notes)


def _since(rows: Tally, offset: float) -> Array:
    if not isinstance(rows, CheckIntervals):
        return np.full(len(rows.row), AT_RELEASE)
    return np.nan_to_num(in_years(rows.since, offset), nan=AT_RELEASE)


def _left_out(
    tallies: Sequence[Tally], used: dict[str, float], tags: TagRelation, settings: Settings
) -> list[str]:
    def in_data(*names: str) -> float:
        return sum(tally.likelihood_rows.totals.get(name, 0) for tally in tallies for name in names)

    notes = []
    singles = sum(count for name, count in used.items() if name.startswith("single"))
    if (unused := in_data("single") - singles) and not settings.doubles_only:
        notes.append(
            f"Left out: {counted(unused, 'single-tagged return')}. To use them, give each cohort's releases "
            "with one tag and with two" + ("." if tags == "identical" else ", for each kind of tag.")
        )
    if blank := sum(tally.totals["unrecorded"] for tally in tallies):
        notes.append(f"Left out because they have no tag count: {counted(blank, 'return')}.")
    known = sum(count for name, count in used.items() if not name.startswith("single"))
    if (unused := in_data("both", "one") - known) and tags == "different":
        notes.append(f"Left out because the kind of the one tag is not given: {counted(unused, 'interval')}.")
    return notes


def _by_state(tally: Tally, tags: TagRelation, doubles_only: bool) -> list[Outcomes]:
    """The outcomes of each state that an animal can start an interval in: two tags, or one.

    First recaptures have just one state, the release.
    """
    rows = tally.intervals
    double, singles = _releases(tally, tags, doubles_only)
    if rows is None:
        return [{name: (counts, double) for name, counts in _of_pairs(tally, tags).items()} | singles]
    # The mix of releases bears only on the first recapture of an animal that is not known.
    is_mixed, known = np.isnan(rows.since) & ~rows.is_known, rows.is_known * 1.0
    double = np.where(is_mixed, double, 1.0)
    pairs = {name: (counts, double) for name, counts in _of_pairs(rows, tags).items()}
    pairs |= {name: (counts, released * is_mixed) for name, (counts, released) in singles.items()}
    if tags not in PERMANENT:
        pairs["none"] = rows.counts["both_to_none"], known
    kinds: dict[str, tuple[str, ...]] = {"": ("one", "a", "b")}
    if tags != "identical":
        kinds = {f"_{tag}": (tag,) for tag in "ab" if tag != PERMANENT.get(tags)}
    return [pairs] + [
        {
            f"held{suffix}": (sum(rows.counts[f"{state}_to_{state}"] for state in states) * known, known),
            f"gone{suffix}": (sum(rows.counts[f"{state}_to_none"] for state in states) * known, known),
        }
        for suffix, states in kinds.items()
    ]


def _of_pairs(rows: Tally, tags: TagRelation) -> dict[str, Array]:
    """The counts of animals that had two tags and kept at least one, by outcome."""
    counts = rows.counts
    both, one = counts["both"], counts["one"]
    if isinstance(rows, CheckIntervals):
        both, one = counts["both_to_both"], counts["both_to_one"] + counts["only_a"] + counts["only_b"]
    if tags == "identical":
        return {"both": both, "one": one}
    if tags == "different":
        return {"both": both, "only_a": counts["only_a"], "only_b": counts["only_b"]}
    mark = PERMANENT[tags]
    without = (f"only_{OTHER[mark]}", "both_to_none", "one_to_none", f"{mark}_to_none")
    if lost := sum(rows.totals.get(name, 0) for name in without):
        raise Refusal(
            f"{quote(rows.tag_name(mark))} cannot be a permanent mark: it was missing on "
            f"{counted(lost, 'return')}. Treat the two as different tags."
        )
    return {"both": both, f"only_{mark}": one}


def _releases(tally: Tally, tags: TagRelation, doubles_only: bool) -> tuple[Array, Outcomes]:
    """Each row's releases with two tags, and the outcomes of its single-tagged fish."""
    rows = tally.likelihood_rows
    double = rows.releases["double"][rows.cohort]
    singles = {}
    for name in (name for name in COUNTS if name.startswith("single")):
        if name in rows.columns and not doubles_only and (tags == "identical" or name != "single"):
            released = np.nan_to_num(rows.releases[name][rows.cohort]) * ~np.isnan(double)
            singles[name] = (rows.counts[name] * (released > 0), released)
    if singles and tags == "identical":
        counts, released = np.sum(list(singles.values()), axis=0)
        singles = {"single": (counts, released)}
    # Returns with no tag count must not make double-tagged fish look scarcer than single-tagged ones.
    with_count, blank = (
        np.bincount(tally.cohort, x, len(rows.releases["double"]))
        for x in (doubles(tally.counts), tally.counts["unrecorded"])
    )
    recorded = np.divide(with_count, with_count + blank, out=np.ones(len(blank)), where=blank > 0)
    return np.nan_to_num(double, nan=1.0) * recorded[rows.cohort], singles
