"""What the file says of the animals released: whether it lists them all, and with which tags."""

import numpy as np
import pandas as pd

from ....common import counted, quote
from ...convert.animals.collapse import years_of
from ...convert.animals.recaptures import LinkedRecaptures
from ...convert.encounters import Seen, is_among
from ...convert.fields.tags import tag_columns
from ...convert.layouts import events, log, per_fish, tag_list
from ...decisions import RELEASE_YEAR
from ...note import Note
from ...questions import Question, choices_of
from ...roles import LABELS, Role
from ...values.tag_numbers import ABSENT, tags_on
from ...values.vocabulary import slug
from ..cutoffs import FEWEST_IN_YEAR, MAX_SHARE_RETURNED, MIX_DIFFERS, MOST_STRAY_BLANKS, STRAY_BLANKS
from ..draft import Draft

_MIN_BARE_IN_LOG = 0.9  # share of taggings with no tag shown, for the log to tell only of arrivals
_MIN_BARE_IN_EVENTS = 0.5  # the same, where a column marks the taggings


def guess_tags_put_on(draft: Draft) -> None:
    for guess in (_guess_tagging_rows, _guess_numberless, _guess_unwritten):
        if followed := draft.conversion.followed:
            guess(draft, followed)


def guess_if_all_listed(draft: Draft) -> None:
    if not (followed := draft.conversion.followed):
        return
    weights = followed.study.releases.weights
    animals, never = weights[followed.is_animal].sum(), weights[followed.at_large].sum()
    returned = round(float(1 - never / max(animals, 1)), 2)
    verdict = draft.mapping.lists_releases or _lists_releases(draft, followed, returned)
    draft.decide_sums(lists_releases=verdict, shares=(("returned", returned),))
    was_listed = draft.answers.saved and draft.answers.saved.lists_releases == "yes"
    is_guessed = verdict == "no" and not draft.said.lists_releases
    if is_guessed and returned > MAX_SHARE_RETURNED and (never or was_listed):
        text = f"{animals - never:,.0f} of the {animals:,.0f} animals came back, so the file is not taken"
        hint = ". If it does, add --lists-releases yes."
        draft.notes.append(Note(f"{text} to list all the releases.", hint, "all releases"))
    labels = [slug(column.name) for _, column in draft.columns(*LABELS)]
    has_years = draft.mapping.release_year or slug(RELEASE_YEAR) in labels
    if draft.mapping.lists_releases == "yes" and not has_years and _mix_differs(followed):
        fault = "The share of single-tagged animals differs between release years"
        remedy = f"Keep the column {quote(RELEASE_YEAR)}, or leave out the single-tagged ones."
        draft.notes.append(Note(f"{fault}, which biases a comparison of singles with doubles. {remedy}"))


def _guess_tagging_rows(draft: Draft, followed: LinkedRecaptures) -> None:
    """Where hardly any row of a tagging shows a tag, the column tells only what an animal arrived with."""
    releases = followed.study.releases
    if draft.mapping.tags_at_tagging or draft.layout not in (log.LAYOUT, events.LAYOUT):
        return
    if not (outcome_columns := tag_columns(releases.table)):
        return
    faults, is_log = releases.faults, draft.layout is log.LAYOUT
    unstated = np.zeros(len(releases), dtype=bool)
    if faults.is_faulty.any():
        unstated = np.isin(faults.reasons, [log.NOT_SHOWN, log.UNTAGGED, events.NOT_STATED])
        unstated |= np.isin(faults.blamed, [] if is_log else [column.name for column in outcome_columns[0]])
    least = _MIN_BARE_IN_LOG if is_log else _MIN_BARE_IN_EVENTS
    if unstated.sum() > least * (unstated | ~faults.is_faulty).sum():
        draft.decide(tags_at_tagging="no")
    else:
        draft.decide_sums(tags_at_tagging="yes")


def _guess_numberless(draft: Draft, followed: LinkedRecaptures) -> None:
    """A release with neither of two numbers had no tags, or nobody wrote them down."""
    releases, mapping = followed.study.releases, draft.mapping
    is_stated = mapping.numberless or mapping.tags_given or mapping.has(Role.TAGS_RELEASED)
    if is_stated or len(releases.numbers) != 2:
        return
    bare = followed.is_animal & (tags_on(releases.numbers) == 0)
    if not bare.any() or draft.layout is log.LAYOUT:
        return
    has_tags = is_among(followed.outcome, Seen.BOTH, Seen.ONE) & followed.links.matched
    if bare[followed.links.release[has_tags]].any() or bare.sum() == followed.is_animal.sum():
        draft.decide_sums(numberless="double")
    elif followed.study.by_numbers and not releases.id:  # nothing could ever tell such an animal again
        draft.decide(numberless="untagged")
    else:
        rows = f"{counted(bare.sum(), 'release')}, the first in {releases.where(int(bare.argmax()))}"
        text = f"No tag number stands in {rows}. Were those animals tagged?"
        raise Question(text, choices_of("numberless"))


def _guess_unwritten(draft: Draft, followed: LinkedRecaptures) -> None:
    """A stray blank among hundreds of pairs is a number not written down, and no release of a single."""
    releases = followed.study.releases
    if draft.is_saved or len(releases.numbers) != 2 or draft.layout is log.LAYOUT:
        return
    lone = np.flatnonzero((releases.tags != Seen.BOTH) & followed.is_animal)
    if not 0 < len(lone) <= min(STRAY_BLANKS * len(releases), MOST_STRAY_BLANKS):
        return
    if followed.at_large[lone].all() and not (releases.tags[lone] == Seen.ONE).any():
        numbers = [n.column.cell(int(row)) for n in releases.numbers for row in lone if n.keys[row] != ABSENT]
        draft.decide(unwritten=tuple(numbers))


def _lists_releases(draft: Draft, followed: LinkedRecaptures, returned: float) -> str:
    """Yes or no. A list in which nearly all animals came back may be of returns alone."""
    releases, used, is_high = followed.study.releases, followed.used, returned > MAX_SHARE_RETURNED
    if (saved := draft.answers.saved) and (before := saved.lists_releases):
        holds = not is_high if before == "yes" else saved.version == 1
        if holds or draft.is_as_before("returned", returned):
            return before
    singles = used[followed.outcome[used] == Seen.SINGLE]
    # Single-tagged animals that only their return reveals leave the split of the releases unknown.
    if (releases.tags[followed.links.release[singles]] == Seen.BOTH).any():
        return "no"
    is_list = draft.layout in (per_fish.LAYOUT, tag_list.LAYOUT)  # only its blanks show any release
    are_all_back = followed.study.release_of is not None and not followed.at_large.any()
    return "no" if are_all_back or (is_high and (is_list or len(singles))) else "yes"


def _mix_differs(followed: LinkedRecaptures) -> bool:
    releases, animals = followed.study.releases, followed.is_animal
    if releases.day is None or not (followed.outcome[followed.used] == Seen.SINGLE).any():
        return False
    by_year = pd.Series(releases.tags[animals] != Seen.BOTH).groupby(years_of(releases.day[animals]))
    shares = by_year.mean()[by_year.size() >= FEWEST_IN_YEAR]
    return bool(shares.max() - shares.min() > MIX_DIFFERS)
