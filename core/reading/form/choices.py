"""The form's choices other than columns. Each is shown only where the file gives it a use."""

from dataclasses import dataclass

from ...common import quote
from ..answers import Answers
from ..convert.fields.tags import has_lone_flag
from ..convert.layouts import grouped, trial
from ..decisions import ALL, CODES, NOBODY, Decisions, Part
from ..detect.cutoffs import MOST_CODES, SAME_VISIT
from ..detect.evidence.codes import status_codes
from ..detect.evidence.placeholders import ROUNDED
from ..detect.proposal import Proposal
from ..questions import CodeQuestion, Question
from ..roles import LOSSES, TAG_NUMBERS, TIMES, Role
from .slots import offered

CODE_TITLES = {
    "status": "What do the codes for the tags mean?",
    "event": "Which codes mean new, and which recaptured?",
    "flag": "Which codes mean yes?",
    "placeholder": "What do the words among the tag numbers mean?",
}


@dataclass(frozen=True)
class Pick:
    """One of several values for a field of the answers."""

    part: Part
    label: str
    field: str
    options: dict[object, str]
    value: object


_SAME_VISIT: dict[object, str] = {SAME_VISIT: "Is the same visit", 0: "Is a recapture"}


def decided(proposal: Proposal, answers: Answers) -> Decisions:
    """As far as the guessing got."""
    return proposal.draft.mapping if proposal.draft else answers.over_saved()


def picks(proposal: Proposal, answers: Answers) -> list[Pick]:
    if not (layout := proposal.layout):
        return []
    decisions, first, last = decided(proposal, answers), proposal.tables[0], proposal.tables[-1]
    choices = [choice for question in _questions(proposal) for choice in question.choices]
    wanted = {option.replace("-", "_") for choice in choices for option in choice.options}
    followed = proposal.draft.conversion.followed if proposal.draft and not proposal.doubt else None
    is_wanted = {
        "repeats": proposal.draft and proposal.draft.has_repeats,
        "unit": last.all(*TIMES),
        "second_mark": has_lone_flag(last) and layout is not trial.LAYOUT and not layout.is_per_tag,
        "slips": followed and followed.slips,
    }
    words = Decisions.declared("words") | {"same_visit": _SAME_VISIT}
    offers = [
        Pick(part, label, name, words[name], value or "apart" if name == "slips" else value)
        for name, (part, label) in Decisions.declared("control").items()
        if (value := getattr(decisions, name)) is not None or name in wanted or is_wanted.get(name)
    ]
    has_numbers = len(first.all(*TAG_NUMBERS)) > 1
    given, is_stated = first.first(Role.TAGS_RELEASED), first.all(*LOSSES) or has_lone_flag(last)
    if given and given.missing.any() and not (has_numbers or layout.is_log):
        blanks: dict[object, str] = {None: "Not known", 1: "One", 2: "Two"}
        offers.append(Pick(Part.PUT_ON, "Where that is blank", "tags_given", blanks, decisions.tags_given))
    if not given and Role.TAGS_RELEASED in layout.roles[0] and not is_stated:
        each: dict[object, str] = {None: "As its numbers show" if has_numbers else "Two", 1: "One"}
        part = Part.MORE if has_numbers or layout.is_log else Part.PUT_ON
        each |= {2: "Two"} if has_numbers else {}
        offers.append(Pick(part, "Tags on each animal", "tags_given", each, decisions.tags_given))
    if layout is not trial.LAYOUT:
        part, label = Part.ANIMAL if decisions.known else Part.MORE, "Recognised with no tag"
        options = _known_options(proposal, decisions)
        offers.append(Pick(part, label, "known", options, decisions.known or NOBODY))
    return offers


def codes(proposal: Proposal, answers: Answers) -> dict[str, dict[str, str | None]]:
    """For each option of CODES that the file needs: its codes, and their meanings where known."""
    decisions = decided(proposal, answers)
    by_option: dict[str, dict[str, str | None]] = {option: {} for option in CODES}
    for table in proposal.tables:
        for column in table.all(Role.STATUS, Role.OCCASION):
            by_option["status"] |= status_codes(column, table.answers)
    for option in CODES:
        by_option[option] |= {c: means for c, means in getattr(decisions, option) if not ROUNDED.fullmatch(c)}
    for question in _questions(proposal):
        if isinstance(question, CodeQuestion):
            by_option[question.option] |= question.meanings
    for option, means in by_option.items():  # those with no meaning must be among the ones that get room
        kept = sorted(means, key=lambda code: means[code] is not None)[:MOST_CODES]
        by_option[option] = {code: means[code] for code in sorted(kept)}
    return {option: means for option, means in by_option.items() if means}


def _questions(proposal: Proposal) -> list[Question]:
    if isinstance(first := proposal.doubt, Question):
        return [first, *first.others]
    return proposal.draft.doubts if proposal.draft else []


def _known_options(proposal: Proposal, decisions: Decisions) -> dict[object, str]:
    """As by a tattoo, a PIT tag or a tank."""
    options: dict[object, str] = {NOBODY: "No animal", ALL: "Every animal"}
    for table in proposal.tables if proposal.layout is not grouped.LAYOUT else []:
        unused = {column.name for column in table.all(Role.IGNORE, Role.LABEL, Role.FISH_ID)}
        options |= {name: f"Those marked in {quote(name)}" for name in offered(table) if name in unused}
    if decisions.known_column:
        options.setdefault(decisions.known_column, f"Those marked in {quote(decisions.known_column)}")
    return options
