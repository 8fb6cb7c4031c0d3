"""Checks that the rows set aside are few, and like the others. Each cause is a doubt of its own."""

from collections import Counter

import numpy as np
from scipy.special import gammaln

from ...common import Array, counted, quote
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.encounters import ONE_TAG, Encounters, Seen, is_among
from ..decisions import ORDERS
from ..detect.cutoffs import FEWEST_CASES, MAX_DRIFT, MAX_SHARE_AGAINST, MAX_SHARE_OF_SLIPS, MIN_EFFECT_TO_ASK
from ..detect.draft import Draft
from ..detect.rivals.ids import as_id, lasting_numbers, other_ids
from ..questions import NONE_OF_THESE, Choice, Question, role_choice, together
from ..roles import Role
from ..values.causes import CONTRADICTIONS, UNEXPECTED, Cause
from .choices import go_on, tags_way_out

_MAX_ACCEPTED_IN_VERSION_1 = 0.5  # such a mapping does not say what share its consent was for
_MAX_CHANCE_OF_BIAS = 0.005  # it is low because several causes are tested
_MIN_SHARE_LOPSIDED = 0.9  # of the rows set aside must have one outcome, for them to bias the rate


def shows_loss(draft: Draft, followed: LinkedRecaptures) -> Array:
    """For each recapture. Where all would be recognised, having no tag is one too."""
    is_known = draft.mapping.has_known or followed.study.losses
    return is_among(followed.outcome, *ONE_TAG, *([Seen.NONE] if is_known else []))


def doubt_set_aside(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    """If the rows set aside are many or lopsided, a question for each cause that could move the estimate.

    To accept one cause is not to accept the losses that another drops.
    """
    study, accepted = followed.study, _accepted(draft, followed)
    if not any(part.faults.unexpected.any() for part in (study.recaptures, study.releases)):
        return None
    open_causes = [cause for cause in UNEXPECTED if cause not in accepted]
    doubted = {part: np.isin(part.faults.causes, open_causes) for part in (study.recaptures, study.releases)}
    lead = _too_many(study.recaptures, doubted[study.recaptures], "recaptures")
    lead = lead or _too_many(study.releases, doubted[study.releases], "releases")
    lead = lead or _biased(draft, followed, doubted[study.recaptures])
    losses, questions = shows_loss(draft, followed), dict[Cause, Question]()
    for part, rows in doubted.items():
        for cause in map(Cause, np.unique(part.faults.causes[rows]) if lead or accepted else []):
            places, weights = np.flatnonzero(part.faults.causes == cause), part.weights
            lost = weights[places][losses[places]].sum() if part is study.recaptures else 0
            effect = weights[places].sum() / max(weights[~part.faults.is_faulty].sum(), 1) if lead else 0
            effect = max(effect, lost / max(study.recaptures.weights[losses & followed.is_readable].sum(), 1))
            if effect > MIN_EFFECT_TO_ASK:
                questions.setdefault(cause, _about(draft, part, places, lost, effect))
    if not questions:
        return None
    first = together(sorted(questions.values(), key=lambda question: -question.effect))
    first.text = f"{lead or 'Other rows are set aside too.'} {first.text}"
    return first


def note_dropped_losses(draft: Draft, followed: LinkedRecaptures) -> list[str]:
    """Once the user has accepted rows set aside, no question stops for the losses among them."""
    accepted, causes = _accepted(draft, followed), followed.study.recaptures.faults.causes
    if not accepted or not (count := (np.isin(causes, list(accepted)) & shows_loss(draft, followed)).sum()):
        return []
    return [
        f"Among the rows set aside, {counted(count, 'recapture')} may show a loss. Leaving losses out makes "
        "the rate too low: correct those rows if you can."
    ]


def accepted_shares(draft: Draft) -> tuple[tuple[str, float], ...]:
    """For the mapping: the share of the rows that each accepted cause sets aside in this file."""
    accepted = _accepted(draft, followed) if (followed := draft.conversion.followed) else {}
    return tuple((cause.option, round(share, 2)) for cause, share in accepted.items() if share)


def _accepted(draft: Draft, followed: LinkedRecaptures) -> dict[Cause, float]:
    """Each cause that the user has accepted, with its share of the rows. Last season's consent ends there."""
    saved, parts, shares = draft.answers.saved, (followed.study.recaptures, followed.study.releases), {}
    for cause in UNEXPECTED:
        if {"set-aside", cause.option} & {*draft.mapping.accept}:
            share = max(float((part.faults.causes == cause).sum() / max(len(part), 1)) for part in parts)
            if saved and not {"set-aside", cause.option} & {*draft.said.accept}:
                unstated = _MAX_ACCEPTED_IN_VERSION_1 if saved.version == 1 else 0
                if share > dict(saved.shares).get(cause.option, unstated) + MAX_DRIFT:
                    continue
            shares[cause] = share
    return shares


def _too_many(encounters: Encounters, against: Array, noun: str) -> str | None:
    weights, faults = encounters.weights, encounters.faults
    fewest = 2 if np.isin(faults.causes, CONTRADICTIONS).sum() > 1 else FEWEST_CASES
    doubted, weighed = weights[against].sum(), weights[against | ~faults.is_faulty].sum()
    if against.sum() < fewest or doubted <= MAX_SHARE_AGAINST * weighed:
        return None
    return f"{doubted:,.0f} of the {weighed:,.0f} {noun} do not fit this reading."


def _biased(draft: Draft, followed: LinkedRecaptures, doubted: Array) -> str | None:
    """Rows set aside that are nearly all of one outcome would bias the rate: all of them, or one cause's."""
    recaptures = followed.study.recaptures
    one, two = shows_loss(draft, followed), followed.outcome == Seen.BOTH
    if draft.mapping.has_known or followed.study.losses:
        two |= followed.outcome == Seen.SINGLE
    good, causes = followed.is_readable & (two | one), recaptures.faults.causes
    doubted = doubted & (two | one)
    for aside in (doubted, *(doubted & (causes == cause) for cause in np.unique(causes[doubted]))):
        for rows, words in ((one, "one tag"), (two, "both tags")):
            hits, others = int((aside & rows).sum()), int((good & rows).sum())
            total = int(aside.sum())
            is_many = hits >= FEWEST_CASES and hits > MAX_SHARE_OF_SLIPS * others
            is_lopsided = is_many and hits >= _MIN_SHARE_LOPSIDED * total
            if is_lopsided and _chance(hits, hits + others, int(good.sum()) + hits) < _MAX_CHANCE_OF_BIAS:
                return f"Of {total:,} recaptures set aside, {hits:,} had {words}, which biases the rate."
    return None


def _chance(drawn: int, alike: int, total: int) -> float:
    """That rows drawn at random are all of one kind."""
    ways = gammaln(alike + 1) - gammaln(alike - drawn + 1)
    return float(np.exp(ways - gammaln(total + 1) + gammaln(total - drawn + 1)))


def _about(draft: Draft, encounters: Encounters, places: Array, lost: float, effect: float) -> Question:
    """About these rows of one cause, of which `lost` may show a loss. To accept them is the last answer."""
    followed, faults = draft.conversion.animals, encounters.faults
    cause = Cause(int(faults.causes[places[0]]))
    name = Counter(faults.blamed[places]).most_common(1)[0][0]
    shown = places[faults.blamed[places] == name][:2]
    examples = " ".join(f"In {encounters.where(place)}: {faults.reasons[place]}" for place in shown)
    tally = f"{counted(len(places), 'row')} {cause.words}"
    tally += f", of which {lost:,.0f} may show a loss" if encounters is followed.study.recaptures else ""
    tables = draft.tables[::-1] if encounters is followed.study.recaptures else draft.tables
    blamed = [(t, c) for t in tables for c, role in t.roles.items() if c.name == name and role != Role.IGNORE]
    choices, way_out = _remedies(draft, cause, examples), tags_way_out(draft.tables[-1])
    for table, column in blamed[:1]:
        way_out = table.way_out([column])
        if table.roles[column] in (Role.RELEASE_DATE, Role.DATE) and not draft.mapping.fill_down:
            words = f"Gaps in {quote(name)} mean the date above them"
            choices.insert(0, Choice(words, {"fill-down": [table.key(column)]}))
    choices.append(Choice(way_out.words.replace(NONE_OF_THESE, "The column is wrong"), way_out.options))
    if len(followed.used):
        choices.append(go_on(cause.option, "The reading is right: set those rows aside"))
    return Question(f"Set aside: {tally}. {examples} What should be done?", choices, effect)


def _remedies(draft: Draft, cause: Cause, examples: str) -> list[Choice]:
    mapping, releases, choices = draft.mapping, draft.tables[0], []
    if cause == Cause.BAD_ORDER and mapping.date_order and not draft.said.date_order:
        other = "mdy" if mapping.date_order == "dmy" else "dmy"
        choices.append(Choice(f"Read the dates {ORDERS[other].lower()}", {"date-order": [other]}))
    if cause == Cause.OTHER_TAGS and mapping.has(Role.HISTORY, Role.OCCASION) and not mapping.regained:
        choices.append(Choice("Those animals were given new tags", {"regained": ["replaced"]}))
    if cause == Cause.NO_ID and draft.layout.is_log and not mapping.has(Role.FISH_ID):
        ids = map(as_id, other_ids(releases, lasting_numbers(draft)))
        choices += [Choice(f"{choice.words} tells the animals apart", choice.options) for choice in ids]
    given = releases.first(Role.TAGS_RELEASED)
    if given and f"blank cell in {quote(given.name)}" in examples:
        for count, tags in (("2", "two tags"), ("1", "one tag")):
            choices.append(Choice(f"A blank in {quote(given.name)} means {tags}", {"tags-given": [count]}))
    if "released with one" in examples:
        for column in releases.all(Role.TAGS_RELEASED, Role.NUMBER_B):
            words = f"{quote(column.name)} does not say which animals were given one tag"
            choices.append(role_choice(words, {releases.key(column): Role.IGNORE}))
    return choices
