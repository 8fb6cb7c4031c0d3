"""Checks that the rows set aside are few, and like the others. They are settled one cause at a time."""

from collections import Counter

import numpy as np
from scipy.special import gammaln

from ...common import Array, counted, quote
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.encounters import ONE_TAG, Encounters, Seen, is_among
from ..decisions import ORDERS
from ..detect.cutoffs import BIASED, FEWEST_CASES, MOST_AGAINST, NEARLY_ALL, PROBE, SLIPS
from ..detect.draft import Draft
from ..questions import Choice, Question, role_choice
from ..roles import Role
from ..values.causes import CONTRADICTIONS, UNEXPECTED, Cause
from .choices import go_on, tags_way_out


def shows_loss(draft: Draft, followed: LinkedRecaptures) -> Array:
    """For each recapture. Where all would be recognised, having no tag is one too."""
    is_known = draft.mapping.has_known or followed.study.losses
    return is_among(followed.outcome, *ONE_TAG, *([Seen.NONE] if is_known else []))


def many_set_aside(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    for encounters, noun in (
        (followed.study.recaptures, "recaptures"),
        (followed.study.releases, "releases"),
    ):
        if not (against := _doubted(draft, encounters)).any():
            continue
        causes, weights = encounters.faults.causes, encounters.weights
        fewest = 2 if np.isin(causes, CONTRADICTIONS).sum() > 1 else FEWEST_CASES
        weighed = weights[against | ~encounters.faults.is_faulty].sum()
        if against.sum() >= fewest and weights[against].sum() > MOST_AGAINST * weighed:
            lead = f"{weights[against].sum():,.0f} of the {weighed:,.0f} {noun} do not fit this reading."
            return _about_set_aside(draft, followed, encounters, against, lead)
    return None


def biased_set_aside(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    """Rows set aside that are nearly all of one outcome would bias the rate: all of them, or one cause's."""
    recaptures = followed.study.recaptures
    if (doubted := _doubted(draft, recaptures)).sum() < FEWEST_CASES:
        return None
    one, two = shows_loss(draft, followed), followed.outcome == Seen.BOTH
    if draft.mapping.has_known or followed.study.losses:
        two |= followed.outcome == Seen.SINGLE
    good, causes = followed.is_readable & (two | one), recaptures.faults.causes
    doubted &= two | one
    for aside in (doubted, *(doubted & (causes == cause) for cause in np.unique(causes[doubted]))):
        for rows, words in ((one, "one tag"), (two, "both tags")):
            hits, others = int((aside & rows).sum()), int((good & rows).sum())
            is_lopsided = hits > SLIPS * others and hits >= max(FEWEST_CASES, NEARLY_ALL * aside.sum())
            if is_lopsided and _chance(hits, hits + others, int(good.sum()) + hits) < BIASED:
                lead = (
                    f"Of {aside.sum():,} recaptures set aside, {hits:,} had {words}, which biases the rate."
                )
                return _about_set_aside(draft, followed, recaptures, aside, lead)
    return None


def other_losses(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    """To accept one cause is not to accept the losses that another drops."""
    recaptures = followed.study.recaptures
    if not any(cause.option in draft.mapping.accept for cause in UNEXPECTED):
        return None
    doubted = _doubted(draft, recaptures)
    causes = np.unique(recaptures.faults.causes[doubted & shows_loss(draft, followed)])
    if not len(causes):
        return None
    rows = doubted & np.isin(recaptures.faults.causes, causes)
    return _about_set_aside(draft, followed, recaptures, rows, "Other rows are set aside too.")


def note_dropped_losses(draft: Draft, followed: LinkedRecaptures) -> list[str]:
    """Once the user has accepted rows set aside, no question stops for the losses among them."""
    faults = followed.study.recaptures.faults
    accepted = [cause for cause in UNEXPECTED if {"set-aside", cause.option} & {*draft.mapping.accept}]
    if not accepted or not (count := (np.isin(faults.causes, accepted) & shows_loss(draft, followed)).sum()):
        return []
    return [
        f"Among the rows set aside, {counted(count, 'recapture')} may show a loss. Leaving losses out makes "
        "the rate too low: correct those rows if you can."
    ]


def _doubted(draft: Draft, encounters: Encounters) -> Array:
    """The rows set aside for a cause that the user has not accepted."""
    if not encounters.faults.is_faulty.any():
        return encounters.faults.is_faulty
    causes = [cause for cause in UNEXPECTED if cause.option not in draft.mapping.accept]
    return np.isin(encounters.faults.causes, causes)


def _chance(drawn: int, alike: int, total: int) -> float:
    """That rows drawn at random are all of one kind."""
    ways = gammaln(alike + 1) - gammaln(alike - drawn + 1)
    return float(np.exp(ways - gammaln(total + 1) + gammaln(total - drawn + 1)))


def _about_set_aside(
    draft: Draft, followed: LinkedRecaptures, encounters: Encounters, rows: Array, lead: str
) -> Question:
    """About the commonest cause among these rows."""
    faults = encounters.faults
    cause = Cause(int(np.bincount(faults.causes[rows]).argmax()))
    places = np.flatnonzero(faults.causes == cause)
    name = Counter(faults.blamed[places]).most_common(1)[0][0]
    shown = [place for place in places[:PROBE] if faults.blamed[place] == name][:2]
    examples = " ".join(f"In {encounters.where(place)}: {faults.reasons[place]}" for place in shown)
    tally = f"{counted(len(places), 'row')} {cause.words}"
    is_recapture = encounters is followed.study.recaptures
    if is_recapture:
        tally += f", of which {shows_loss(draft, followed)[places].sum():,} may show a loss"
    tables = draft.tables[::-1] if is_recapture else draft.tables
    blamed = [(t, c) for t in tables for c, role in t.roles.items() if c.name == name and role != Role.IGNORE]
    choices = _remedies(draft, cause, examples)
    way_out = tags_way_out(draft.tables[-1])
    for table, column in blamed[:1]:
        way_out = table.way_out([column])
        if table.roles[column] in (Role.RELEASE_DATE, Role.DATE) and not draft.mapping.fill_down:
            words = f"Gaps in {quote(name)} mean the date above them"
            choices.insert(0, Choice(words, {"fill-down": [table.key(column)]}))
    if len(followed.used):
        choices.append(go_on(cause.option, "The reading is right: set those rows aside"))
    return Question(f"{lead} There are {tally}. {examples} What should be done?", [*choices, way_out])


def _remedies(draft: Draft, cause: Cause, examples: str) -> list[Choice]:
    mapping, releases, choices = draft.mapping, draft.tables[0], []
    if cause == Cause.BAD_ORDER and mapping.date_order and not draft.answers.date_order:
        other = "mdy" if mapping.date_order == "dmy" else "dmy"
        choices.append(Choice(f"Read the dates {ORDERS[other].lower()}", {"date-order": [other]}))
    if cause == Cause.OTHER_TAGS and mapping.has(Role.HISTORY, Role.OCCASION) and not mapping.regained:
        choices.append(Choice("Those animals were given new tags", {"regained": ["replaced"]}))
    if "released with one" in examples:
        for column in releases.all(Role.TAGS_RELEASED, Role.NUMBER_B):
            words = f"{quote(column.name)} does not say which animals were given one tag"
            choices.append(role_choice(words, {releases.key(column): Role.IGNORE}))
    return choices
