"""The form's choices other than columns. Each is shown only where the file gives it a use."""

from dataclasses import dataclass

from ...common import UNITS, quote
from ..answers import Answers
from ..convert.fields.tags import has_lone_flag
from ..convert.layouts import grouped, trial
from ..decisions import (
    ALL,
    CODES,
    DATE_NUMBERS,
    NOBODY,
    NUMBERLESS,
    ORDERS,
    REGAINED,
    REPEATS,
    SECOND_MARKS,
    SLIPS,
    ZEROS,
    Decisions,
)
from ..detect.cutoffs import MOST_CODES, SAME_VISIT
from ..detect.evidence.codes import status_codes
from ..detect.evidence.placeholders import ROUNDED
from ..detect.proposal import Proposal
from ..questions import CodeQuestion, Question
from ..roles import LOSSES, TAG_NUMBERS, TIMES, Role
from .slots import Part, offered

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


# Those that are shown once they are asked about or decided.
_ONCE_DECIDED: dict[str, tuple[Part, str, dict]] = {
    "date_order": (Part.WHEN, "Order of dates", ORDERS),
    "date_numbers": (Part.WHEN, "A date such as 19211 is", DATE_NUMBERS),
    "swapped_dates": (Part.WHEN, "Day and month", {"yes": "Swapped by a spreadsheet", "no": "As they stand"}),
    "same_visit": (
        Part.WHEN,
        "A second look within hours",
        {SAME_VISIT: "Is the same visit", 0: "Is a recapture"},
    ),
    "time_of": (Part.WHEN, "For a lost tag, the time is of", {"loss": "Its loss", "check": "The check"}),
    "numberless": (Part.PUT_ON, "A release with no number", NUMBERLESS),
    "regained": (Part.FOUND, "A tag that comes back", REGAINED),
    "zeros": (Part.FOUND, "Rows of zeros", ZEROS),
    "repeats": (Part.FOUND, "A block of rows that comes twice", REPEATS),
}


def decided(proposal: Proposal, answers: Answers) -> Decisions:
    """As far as the guessing got."""
    return proposal.draft.mapping if proposal.draft else answers.over_saved()


def picks(proposal: Proposal, answers: Answers) -> list[Pick]:
    if not (layout := proposal.layout):
        return []
    decisions, first, last = decided(proposal, answers), proposal.tables[0], proposal.tables[-1]
    choices = proposal.doubt.choices if isinstance(proposal.doubt, Question) else []
    asked = {option.replace("-", "_") for choice in choices for option in choice.options}
    shown = {
        name: pick
        for name, pick in _ONCE_DECIDED.items()
        if name in asked or getattr(decisions, name) is not None
    }
    if proposal.draft and proposal.draft.has_repeats:
        shown["repeats"] = _ONCE_DECIDED["repeats"]
    if last.all(*TIMES) or (last.all(*LOSSES) and decisions.unit):
        shown["unit"] = Part.WHEN, "Unit of time", {unit: unit.capitalize() for unit in UNITS}
    if has_lone_flag(last) and layout is not trial.LAYOUT and not layout.is_per_tag:
        shown["second_mark"] = Part.FOUND, "The animal's other mark", SECOND_MARKS
    has_numbers = len(first.all(*TAG_NUMBERS)) > 1
    is_stated = first.all(Role.TAGS_RELEASED, *LOSSES) or has_lone_flag(last)
    if Role.TAGS_RELEASED in layout.roles[0] and not is_stated:
        each = {None: "As its numbers show" if has_numbers else "Two", 1: "One"}
        part = Part.MORE if has_numbers or layout.is_log else Part.PUT_ON
        shown["tags_given"] = part, "Tags on each animal", each | ({2: "Two"} if has_numbers else {})
    offers = [
        Pick(part, label, name, options, getattr(decisions, name))
        for name, (part, label, options) in shown.items()
    ]
    followed = proposal.draft.conversion.followed if proposal.draft and not proposal.doubt else None
    if followed and followed.slips:
        label = "Numbers one slip from a missing one"
        offers.append(Pick(Part.FOUND, label, "slips", {**SLIPS}, decisions.slips or "apart"))  # type: ignore[dict-item]
    if layout is not trial.LAYOUT:
        part, label = Part.ANIMAL if decisions.known else Part.MORE, "Recognised with no tag"
        offers.append(
            Pick(part, label, "known", _known_options(proposal, decisions), decisions.known or NOBODY)
        )
    return offers


def codes(proposal: Proposal, answers: Answers) -> dict[str, dict[str, str | None]]:
    """For each option of CODES that the file needs: its codes, and their meanings where known."""
    decisions = decided(proposal, answers)
    by_option: dict[str, dict[str, str | None]] = {option: {} for option in CODES}
    for table in proposal.tables:
        for column in table.all(Role.STATUS, Role.OCCASION):
            by_option["status"] |= status_codes(column, table.answers)
    for option in CODES:
        by_option[option] |= {
            code: means for code, means in getattr(decisions, option) if not ROUNDED.fullmatch(code)
        }
    if isinstance(question := proposal.doubt, CodeQuestion):
        by_option[question.option] |= question.meanings
    # Those with no meaning must be among the ones that there is room for.
    kept = {
        option: sorted(means, key=lambda code: means[code] is not None)[:MOST_CODES]
        for option, means in by_option.items()
    }
    return {
        option: {code: by_option[option][code] for code in sorted(kept[option])}
        for option in CODES
        if kept[option]
    }


def _known_options(proposal: Proposal, decisions: Decisions) -> dict[object, str]:
    """As by a tattoo, a PIT tag or a tank."""
    options: dict[object, str] = {NOBODY: "No animal", ALL: "Every animal"}
    for table in proposal.tables if proposal.layout is not grouped.LAYOUT else []:
        unused = {column.name for column in table.all(Role.IGNORE, Role.LABEL, Role.FISH_ID)}
        options |= {name: f"Those marked in {quote(name)}" for name in offered(table) if name in unused}
    if decisions.known_column:
        options.setdefault(decisions.known_column, f"Those marked in {quote(decisions.known_column)}")
    return options
