"""Reading a row for each fish, and collapsing the fish to counts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common import Array, Refusal, counted, quote, quoted
from ...table.returns import BLANK, COUNTS, PERMANENT_MARK, TAG_NAMES, TIMES
from ..answers import RELEASE_YEAR, Question
from ..context import Context
from ..joining import join
from ..roles.layout import Table
from ..values.columns import Faults
from ..values.numbers import number
from ..values.vocabulary import slug
from . import states
from .sightings import FEWEST_AT_LARGE, sightings
from .states import ONE, ONLY_A, ONLY_B, SINGLE, Tagging

_EPOCH = 719_163  # the ordinal of 1970-01-01


@dataclass(frozen=True, eq=False)
class Collapsed:
    frame: pd.DataFrame
    return_labels: list[str]
    faults: list[Faults]
    never_recaptured: int
    later_sightings: int


def read_fish(context: Context) -> Collapsed:
    tables = context.layout.tables
    releases, recaptures = tables[0], tables[-1]
    faults = [Faults(table.size) for table in tables]
    released = context.release_days(releases)
    given = states.tagging(releases, faults[0])
    sizes = [_sizes(context, table, own) for table, own in zip(tables, faults, strict=True)]
    joined = join(context, released, faults)
    is_fish = (joined.of_release == np.arange(releases.size)) & ~faults[0].found
    unmatched = faults[-1].found.copy() & (len(tables) == 2)

    seen = sightings(context, joined, released, given, faults[-1])
    times = [name for name in TIMES if name in seen]
    used = good = seen[~seen["bad"]] if seen["bad"].any() else seen
    if np.bincount(good["fish"], minlength=1).max() > 1:
        used = good.sort_values(times[:1], kind="stable").drop_duplicates("fish")
    bad = seen[seen["bad"]].drop_duplicates("row")
    is_used = np.zeros(recaptures.size, dtype=bool)
    is_used[used["row"]] = True
    if len(partly := bad[is_used[bad["row"]]]):
        row = recaptures.sheet.rows[partly["row"].iloc[0]]
        context.notes.append(
            f"In {counted(len(partly), 'row')}, one recapture is used and another cannot be read. "
            f"Row {row}: {partly['reason'].iloc[0]}"
        )
    if len(bad):
        reasons = np.full(recaptures.size, "", dtype=object)
        reasons[bad["row"]] = bad["reason"]
        faults[-1].add((reasons != "") & ~is_used, reasons)
    if used.empty:
        cause = (
            f" Row {recaptures.sheet.rows[bad['row'].iloc[0]]}: {bad['reason'].iloc[0]}" if len(bad) else ""
        )
        raise Refusal(f"No row holds a recapture that can be used.{cause} Check the columns' roles.")

    at_large = is_fish.copy()
    at_large[seen["fish"][~unmatched[seen["row"]]]] = False
    if len(tables) == 1:
        silent = joined.of_release != np.arange(releases.size)
        silent[seen["row"]] = False
        faults[0].add(silent, "The same fish as an earlier row, with no recapture.")
    never = int(sizes[0][at_large].sum())
    state = used["state"].to_numpy()
    # Single-tagged fish that only their return reveals leave the split of the releases unknown.
    complete = (len(tables) == 2 or never > 0) and not (given.count[used["fish"]][state == SINGLE] == 2).any()
    if complete and (state == SINGLE).any() and never < FEWEST_AT_LARGE * sizes[0][is_fish].sum():
        complete = False

    _require_real_singles(context, state, given.count[at_large])
    early, late = _labels(context, released, at_large)
    outcomes, kinds = _outcomes(context, state, given, used["fish"].to_numpy(), is_fish)
    back = pd.DataFrame(
        {name: cells[used["fish"]] for name, cells in early.items()}
        | {name: cells[used["row"]] for name, cells in late.items()}
        | {name: used[name].to_numpy() for name in times}
        | {name: rows * sizes[-1][used["row"]] for name, rows in outcomes.items()}
    )
    frame = _summed(back, [*early, *late, *times])
    if complete:
        out = {name: cells[is_fish] for name, cells in early.items()} | {
            k: (v * sizes[0])[is_fish] for k, v in kinds.items()
        }
        frame = _with_releases(frame, _summed(pd.DataFrame(out), list(early)), list(early), list(late))
        _check_mix(context, released[is_fish], given.count[is_fish], early, (state == SINGLE).any())
    if states.is_permanent(recaptures, context.answers):
        frame = frame.assign(tag_a=frame.get("tag_a", "tag"), tag_b=PERMANENT_MARK)
    frame.index = frame.index + 2
    return Collapsed(frame, list(late), faults, never, len(good) - len(used))


def _require_real_singles(context: Context, state: Array, tags_at_large: Array) -> None:
    """A blank tag number can mean a tag never given, or one lost: the second would hide every loss."""
    table = context.layout.tables[0]
    told = dict(context.answers.column)
    numbers = [c for c in table.all("number_a", "number_b") if c.name not in told and "release" not in c.said]
    hidden = (
        (state == SINGLE).any()
        and not np.isin(state, (ONE, ONLY_A, ONLY_B)).any()
        and not (tags_at_large == 1).any()
    )
    if hidden and len(numbers) == 2 and len(context.layout.tables) == 1 and not table.all("tags_released"):
        raise Question(
            f"Each fish that came back with one tag has one number in {quoted(c.name for c in numbers)}. "
            "Are those the numbers at release, so that these fish were single-tagged, or the numbers found?",
            "column",
            {"number_b": "The numbers at release", "found_number": "The numbers found at recapture"},
            [numbers[1].name],
        )


def _sizes(context: Context, table: Table, faults: Faults) -> Array:
    column = table.first("fish_count")
    if not column:
        return np.ones(table.size)
    mark = context.mark(table, column, whole=True)
    sizes = column.map(lambda cell: number(cell, mark))
    faults.add(~((sizes >= 0) & (sizes < 1e9) & (sizes == sizes.round())), "is not a count of fish.", column)
    return np.where(faults.found, 0.0, sizes)


def _labels(context: Context, released: Array, at_large: Array) -> tuple[dict[str, Array], dict[str, Array]]:
    """Labels of the release, and labels of the recapture."""
    early: dict[str, Array] = {}
    late: dict[str, Array] = {}
    tables = context.layout.tables
    for table in tables:
        for column in table.all("label", "return_label", *TAG_NAMES):
            name, cells = context.label(table, column)
            if table is not tables[0]:
                if name not in early or table.roles[column] == "return_label":
                    late[f"{name} at recapture" if name in early else name] = cells
            elif len(tables) == 1 and (
                table.roles[column] == "return_label" or (at_large.any() and column.missing[at_large].all())
            ):
                late[name] = cells
            else:
                early[name] = cells
    for asked in context.answers.label:
        if slug(asked) == slug(RELEASE_YEAR) and slug(asked) not in map(slug, early):
            if np.isnan(released).all():
                raise Refusal(f"The label {quote(asked)} needs release dates, and the file has none.")
            years, index = np.unique(_years(released), return_inverse=True)
            early[asked] = np.array([str(year) if year > 1 else BLANK for year in years], dtype=object)[index]
    return early, late


def _years(days: Array) -> Array:
    return (np.nan_to_num(days, nan=1) - _EPOCH).astype("datetime64[D]").astype("datetime64[Y]").astype(
        int
    ) + 1970


def _outcomes(
    context: Context, state: Array, given: Tagging, fish: Array, is_fish: Array
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Which returns fall in each column of counts, and which releases in each column of releases."""
    sided = np.isin(state, (ONLY_A, ONLY_B))
    split = (sided.any() or states.is_permanent(context.layout.tables[-1], context.answers)) and not (
        state == ONE
    ).any()
    if sided.any() and not split:
        context.notes.append("Some rows do not say which tag remained, so the two tags are not told apart.")
    outcomes = {"both": state == states.BOTH}
    outcomes |= (
        {"only_a": state == ONLY_A, "only_b": state == ONLY_B} if split else {"one": sided | (state == ONE)}
    )
    kinds = {"released_double": given.count == 2}
    alone = given.count == 1
    if (alone & is_fish).any() and split and (given.side[alone & is_fish] != "").all():
        for tag in np.unique(given.side[alone & is_fish]):
            kinds[f"released_single_{tag}"] = alone & (given.side == tag)
            outcomes[f"single_{tag}"] = (state == SINGLE) & (given.side[fish] == tag)
    elif (alone & is_fish).any() or (state == SINGLE).any():
        kinds["released_single"], outcomes["single"] = alone, state == SINGLE
    if (blank := state == states.UNRECORDED).any():
        outcomes["unrecorded"] = blank
    return outcomes, kinds


def _summed(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    return frame.groupby(keys, sort=True).sum().reset_index() if keys else frame.sum().to_frame().T


def _with_releases(
    frame: pd.DataFrame, cohorts: pd.DataFrame, early: list[str], late: list[str]
) -> pd.DataFrame:
    """A cohort with no return gets a row of zeros, so that its releases still count."""
    merged = frame.merge(cohorts, how="outer", on=early) if early else frame.merge(cohorts, how="cross")
    return merged.fillna(dict.fromkeys(merged.filter(COUNTS), 0.0) | dict.fromkeys(late, BLANK))


def _check_mix(
    context: Context, released: Array, count: Array, early: dict[str, Array], singles: bool
) -> None:
    if not singles or slug(RELEASE_YEAR) in map(slug, early):
        return
    shares = pd.Series(count == 1).groupby(_years(released)).agg(["mean", "size"]).query("size >= 20")["mean"]
    if shares.max() - shares.min() > 0.15:
        context.notes.append(
            "The share of single-tagged fish differs between release years, which biases a comparison of "
            f"singles with doubles. Add the label {quote(RELEASE_YEAR)}, or leave out the single-tagged fish."
        )
