"""Collapsing the animals to the counts of the returns table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common import Array, Refusal, counted, quote
from ..table.intervals import CHANGES, apart_from_intervals, interval_columns, with_intervals
from ..table.returns import BLANK, COUNTS, PERMANENT_MARK
from .answers import RELEASE_YEAR, Role
from .encounters import Seen, is_among
from .fields.context import Context
from .fields.labels import read_label
from .fields.rows import FEWEST_AT_LARGE
from .following import Followed
from .intervals import Followup
from .roles.table import LABELS
from .values.date_spellings import UNIX_ZERO
from .values.vocabulary import slug

_STRAY_BLANKS = 0.002  # a share of the releases
Columns = dict[str, Array]


@dataclass(frozen=True, eq=False)
class Collapsed:
    frame: pd.DataFrame
    return_labels: list[str]


def collapse(context: Context, followed: Followed, followup: Followup | None) -> Collapsed:
    study, used = followed.study, followed.used
    releases, animal = study.releases, followed.joined.of_recapture[used]
    early, late = _labels(context, followed)
    if followup:
        early |= _known_as_label(context, followed, followup, [*early, *late])
        early, late = (
            {apart_from_intervals(name): own for name, own in part.items()} for part in (early, late)
        )
    outcomes, kinds = _outcomes(context, followed)
    keys = {name: cells[animal] for name, cells in early.items()}
    keys |= {name: cells[used] for name, cells in (late | followed.time).items()}
    weights = None if study.recaptures.fish is None else study.recaptures.fish[used]
    frame = _summed(keys, outcomes, weights)
    if followup:
        place = followup.place
        keys = {name: cells[followed.joined.of_recapture[place]] for name, cells in early.items()}
        keys |= {name: cells[place] for name, cells in late.items()} | followup.keys
        fish = study.recaptures.fish
        frame = with_intervals(frame, _summed(keys, followup.changes, None if fish is None else fish[place]))
    if _knows_releases(followed):
        animals = followed.is_animal
        cohorts = _summed(
            {name: cells[animals] for name, cells in early.items()},
            {name: rows[animals] for name, rows in kinds.items()},
            None if releases.fish is None else releases.fish[animals],
        )
        frame = _with_releases(frame, cohorts, list(early), list(late))
        if (followed.outcome[used] == Seen.SINGLE).any() and slug(RELEASE_YEAR) not in map(slug, early):
            _check_mix(context, followed)
    if study.permanent:
        frame = frame.assign(tag_a=frame.get("tag_a", "tag"), tag_b=PERMANENT_MARK)
    frame.index = frame.index + 2
    return Collapsed(frame, list(late))


def _known_as_label(context: Context, followed: Followed, followup: Followup, labels: list[str]) -> Columns:
    """Single-tagged fish that are not known must be set against the double-tagged ones that are not."""
    name, is_known = context.answers.known_column, followup.is_known_at_release
    has_singles = (followed.is_animal & ~is_known & (followed.study.releases.tags != Seen.BOTH)).any()
    if not (name and has_singles and is_known.any()):
        return {}
    if slug(name) in map(slug, labels):
        return {}
    return {"recognised with no tag": np.where(is_known, "yes", "no").astype(object)}


def _knows_releases(followed: Followed) -> bool:
    """A list with few fish at large may be of returns alone."""
    releases, used = followed.study.releases, followed.used
    weights = releases.weights
    never = weights[followed.at_large].sum()
    if followed.study.release_of is not None and not never:
        return False
    singles = used[followed.outcome[used] == Seen.SINGLE]
    # Single-tagged fish that only their return reveals leave the split of the releases unknown.
    if (releases.tags[followed.joined.release[singles]] == Seen.BOTH).any():
        return False
    return not len(singles) or bool(never >= FEWEST_AT_LARGE * weights[followed.is_animal].sum())


def _labels(context: Context, followed: Followed) -> tuple[Columns, Columns]:
    """Labels of each release, and labels of each recapture."""
    releases, recaptures = followed.study.releases, followed.study.recaptures
    early: Columns = {}
    late: Columns = {}
    for table in context.tables:
        for column in table.all(*LABELS):
            name, cells = read_label(context, table, column)
            of_return = table.roles[column] == Role.RETURN_LABEL
            if table is not releases.table:
                if name not in early or of_return:
                    late[f"{name} at recapture" if name in early else name] = cells[recaptures.rows]
                continue
            never = releases.rows[followed.at_large]
            if table is recaptures.table and (of_return or (len(never) and column.missing[never].all())):
                late[name] = cells[recaptures.rows]
            else:
                early[name] = cells[releases.rows]
    for asked in context.answers.label:
        if slug(asked) == slug(RELEASE_YEAR) and slug(asked) not in map(slug, early):
            if releases.day is None or np.isnan(releases.day).all():
                raise Refusal(f"The label {quote(asked)} needs release dates, and the file has none.")
            context.used.add("release-date")
            years, index = np.unique(_years(releases.day), return_inverse=True)
            early[asked] = np.array([str(year) if year > 1 else BLANK for year in years], dtype=object)[index]
    return early, late


def _years(days: Array) -> Array:
    dates = (np.nan_to_num(days, nan=1) - UNIX_ZERO).astype("datetime64[D]")
    return dates.astype("datetime64[Y]").astype(int) + 1970


def _outcomes(context: Context, followed: Followed) -> tuple[Columns, Columns]:
    """Which used recaptures fall in each column of counts, and which releases in each column of releases."""
    outcome, given = followed.outcome[followed.used], _tags_given(context, followed)
    sided, unsided = is_among(outcome, Seen.ONLY_A, Seen.ONLY_B), outcome == Seen.ONE
    split = (sided.any() or followed.study.permanent) and not unsided.any()
    if sided.any() and not split:
        context.notes.append("Some rows do not say which tag remained, so the two tags are not told apart.")
    outcomes = {"both": outcome == Seen.BOTH}
    if split:
        outcomes |= {"only_a": outcome == Seen.ONLY_A, "only_b": outcome == Seen.ONLY_B}
    else:
        outcomes["one"] = sided | unsided
    kinds = {"released_double": given == Seen.BOTH}
    single = outcome == Seen.SINGLE
    alone = set(np.unique(given[(given != Seen.BOTH) & followed.is_animal]))
    if alone and split and Seen.ONE not in alone:
        for tag, seen in (("a", Seen.ONLY_A), ("b", Seen.ONLY_B)):
            if seen in alone:
                kinds[f"released_single_{tag}"] = given == seen
                outcomes[f"single_{tag}"] = single & (
                    given[followed.joined.of_recapture[followed.used]] == seen
                )
    elif alone or single.any():
        kinds["released_single"], outcomes["single"] = given != Seen.BOTH, single
    if (blank := outcome == Seen.UNRECORDED).any():
        outcomes["unrecorded"] = blank
    return outcomes, kinds


def _tags_given(context: Context, followed: Followed) -> Array:
    """A stray blank among hundreds of pairs is a number not written down, and no release of singles."""
    releases = followed.study.releases
    lone = (releases.tags != Seen.BOTH) & followed.is_animal
    by_blanks = releases.numbers and not (releases.tags[lone] == Seen.ONE).any()
    if not (
        by_blanks and 0 < lone.sum() <= min(_STRAY_BLANKS * len(lone), 5) and followed.at_large[lone].all()
    ):
        return releases.tags
    where = releases.where(lone.argmax())
    context.remarks["blanks"] = (
        f"A tag number is blank in {counted(lone.sum(), 'release')} never recaptured ({where}), "
        "which counts as double-tagged like the rest."
    )
    return np.zeros_like(releases.tags)


def _summed(keys: Columns, rows: Columns, weights: Array | None) -> pd.DataFrame:
    """For each combination of the keys, how many fish each set of rows holds."""
    if not keys:
        sums = {name: own.sum() if weights is None else weights[own].sum() for name, own in rows.items()}
        return pd.DataFrame(sums, index=[0], dtype=float)
    first, *others = keys.values()
    group = pd.factorize(first, sort=True, use_na_sentinel=False)[0]
    for cells in others:
        codes, values = pd.factorize(cells, sort=True, use_na_sentinel=False)
        group = pd.factorize(group * len(values) + codes, sort=True)[0]
    member = np.zeros(group.max(initial=-1) + 1, dtype=int)  # any one row of each group
    member[group] = np.arange(len(group))
    frame = pd.DataFrame({name: cells[member] for name, cells in keys.items()})
    for name, own in rows.items():
        frame[name] = np.bincount(group, own if weights is None else own * weights, len(frame))
    return frame


def _with_releases(
    frame: pd.DataFrame, cohorts: pd.DataFrame, early: list[str], late: list[str]
) -> pd.DataFrame:
    """A cohort with no return gets a row of zeros, so that its releases still count."""
    merged = frame.merge(cohorts, how="outer", on=early) if early else frame.merge(cohorts, how="cross")
    counts = [*merged.filter(COUNTS), *(name for name in interval_columns(merged) if name in CHANGES)]
    return merged.fillna(dict.fromkeys(counts, 0.0) | dict.fromkeys(late, BLANK))


def _check_mix(context: Context, followed: Followed) -> None:
    releases, animals = followed.study.releases, followed.is_animal
    if releases.day is None:
        return
    by_year = pd.Series(releases.tags[animals] != Seen.BOTH).groupby(_years(releases.day[animals]))
    shares = by_year.agg(["mean", "size"]).query("size >= 20")["mean"]
    if shares.max() - shares.min() > 0.15:
        context.notes.append(
            "The share of single-tagged fish differs between release years, which biases a comparison of "
            f"singles with doubles. Add the label {quote(RELEASE_YEAR)}, or leave out the single-tagged fish."
        )
