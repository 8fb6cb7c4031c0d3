"""Checks that the rows set aside are few, and like the others."""

from collections import Counter

import numpy as np
from scipy.special import gammaln

from ...common import Array, quote
from ..answers import ORDERS, Role
from ..encounters import ONE_TAG, Encounters, Seen, is_among
from ..fields.context import Context
from ..following import Followed
from ..questions import Choice, Question, cast, ignoring
from ..values.faults import Cause
from .choices import MOST_AGAINST, go_on, tags_way_out

_BY_CHANCE = 0.005


def many_set_aside(context: Context, followed: Followed) -> Question | None:
    for encounters, noun in (
        (followed.study.recaptures, "recaptures"),
        (followed.study.releases, "releases"),
    ):
        causes, weights = encounters.faults.causes, encounters.weights
        against = encounters.faults.unexpected
        fewest = 2 if (causes == Cause.CONTRADICTION).sum() > 1 else 3
        weighed = weights[causes != Cause.EXPECTED].sum()
        if against.sum() >= fewest and weights[against].sum() > MOST_AGAINST * weighed:
            lead = f"{weights[against].sum():,.0f} of the {weighed:,.0f} {noun} do not fit this reading."
            return _about_set_aside(context, followed, encounters, against, lead)
    return None


def leaning(context: Context, followed: Followed) -> Question | None:
    """Rows set aside that are nearly all of one outcome would bias the rate."""
    recaptures = followed.study.recaptures
    aside = recaptures.faults.unexpected
    if aside.sum() < 3:
        return None
    two, one = followed.outcome == Seen.BOTH, is_among(followed.outcome, *ONE_TAG)
    if context.answers.has_known or followed.study.losses:
        two, one = two | (followed.outcome == Seen.SINGLE), one | (followed.outcome == Seen.NONE)
    good = followed.is_readable & (two | one)
    aside &= two | one
    for rows, words in ((one, "one tag"), (two, "both tags")):
        hits, others = int((aside & rows).sum()), int((good & rows).sum())
        matters = hits > 0.05 * others
        if (
            matters
            and hits >= max(3, 0.9 * aside.sum())
            and _chance(hits, hits + others, int(good.sum()) + hits) < _BY_CHANCE
        ):
            lead = (
                f"Of the {aside.sum():,} recaptures set aside, {hits:,} had {words}, which biases the rate."
            )
            return _about_set_aside(context, followed, recaptures, aside, lead)
    return None


def _chance(drawn: int, alike: int, total: int) -> float:
    """That rows drawn at random are all of one kind."""
    return float(
        np.exp(
            gammaln(alike + 1) - gammaln(alike - drawn + 1) - gammaln(total + 1) + gammaln(total - drawn + 1)
        )
    )


def _about_set_aside(
    context: Context, followed: Followed, own: Encounters, rows: Array, lead: str
) -> Question:
    places = np.flatnonzero(rows)
    name = Counter(own.faults.blamed[places]).most_common(1)[0][0]
    shown = [place for place in places[:1000] if own.faults.blamed[place] == name][:2]
    examples = " ".join(f"In {own.where(p)}: {own.faults.reasons[p]}" for p in shown)
    blamed = [
        (t, c)
        for t in (own.table, context.tables[0])
        for c in t.roles
        if c.name == name and t.roles[c] != Role.IGNORE
    ]
    choices = []
    if (
        blamed
        and blamed[0][0].roles[blamed[0][1]] in (Role.RELEASE_DATE, Role.DATE)
        and not context.answers.fill_down
    ):
        choices.append(
            Choice(
                f"Gaps in {quote(name)} mean the date above them",
                {"fill-down": [blamed[0][0].key(blamed[0][1])]},
            )
        )
    if (
        "before the release" in examples
        and context.settled.get("date-order")
        and not context.answers.date_order
    ):
        other = "mdy" if context.settled["date-order"] == ["dmy"] else "dmy"
        choices.append(Choice(f"Read the dates {ORDERS[other].lower()}", {"date-order": [other]}))
    if "released with one" in examples:
        for column in (first := context.tables[0]).all(Role.TAGS_RELEASED, Role.NUMBER_B):
            words = f"{quote(column.name)} does not say which fish were given one tag"
            choices.append(cast(words, {first.key(column): Role.IGNORE}))
    if len(followed.used):
        choices.append(go_on("set-aside", "The reading is right: set those rows aside"))
    way_out = ignoring(blamed[0][0].key(blamed[0][1])) if blamed else tags_way_out(context.tables[-1])
    return Question(f"{lead} {examples} What should be done?", [*choices, way_out])
