"""The decisions about a file that a user can make. Each is declared here, and only here."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Any, Final

from ..common import UNITS
from ..options import NAME, WORDS, HasOptions, OptionType, choice, keyed, number, option
from .roles import DATES, LOSSES, TAG_NUMBERS, Role
from .values.causes import UNEXPECTED

MEANINGS = {
    "both": "Both tags",
    "one": "One tag",
    "only_a": "Only the first tag",
    "only_b": "Only the second tag",
    "single": "A single-tagged animal",
    "none": "No tag left",
    "unrecorded": "Recaptured, tags not counted",
    "never": "Not recaptured",
    "skip": "Set these rows aside",
}
TAGS_MEANT = {"both": 2, "one": 1, "only_a": 1, "only_b": 1, "single": 1, "none": 0}  # how many, by meaning
EVENTS = {"release": "Newly tagged", "recapture": "Recaptured", "skip": "Set these rows aside"}
YES_OR_NO = {"yes": "Yes", "no": "No", "skip": "Set these rows aside"}
PLACEHOLDERS = {"no_tag": "No tag", "unread": "A tag whose number was not read", "number": "A tag's number"}
# For each option that explains codes, what a code can mean.
CODES = {"status": MEANINGS, "event": EVENTS, "flag": YES_OR_NO, "placeholder": PLACEHOLDERS}

ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
LEFT_OUT = {"hidden": "hidden", "struck": "struck through"}
# The doubts of the audit that the user can overrule. `set-aside` stands for all the causes after it.
DOUBTS = ("far-times", "day-zero", "no-tags", "no-pairs", "rounded-ids", "shared-ids", "totals", "set-aside")
DOUBTS += tuple(cause.option for cause in UNEXPECTED)  # type: ignore[assignment]
RELEASE_YEAR = "release year"
# What `known` can be besides a column.
ALL: Final = "all"
NOBODY: Final = "none"

Pairs = tuple[tuple[str, str], ...]
Needs = tuple[Callable[[Any], object], str]


class Part(StrEnum):
    """A heading of the form."""

    ANIMAL = "Which animal is it?"
    WHEN = "When?"
    PUT_ON = "Which tags were put on?"
    FOUND = "Which tags were found?"
    MORE = "More"  # folded away, unless the file needs it


def code_key(cell: str) -> str:
    """A code is the same in any capitals, and 1.0 is 1."""
    return re.sub(r"(?<=\d)[.,]0+$", "", cell.casefold())


def _encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name, "ignore")
    except LookupError:
        raise ValueError(name) from None
    return codecs.lookup(name).name


def _date(text: str) -> date:
    from .values.date_spellings import typed_date  # it loads numpy, which `tagshed --help` does without

    return typed_date(text)


_ENCODING = OptionType("an encoding, such as utf-8, cp1252 or mac-roman", "NAME", _encoding)
_DATE = OptionType("a date such as 2012-01-02 or 2 January 2012", "YYYY-MM-DD", _date)
_RELEASED = number(0, 1e9, whole=True)
_DAYS = number(0.001, 1e5)


def decision(
    values: OptionType | dict[str, str],
    help: str,
    *,
    many: bool = False,
    control: tuple[Part, str] | None = None,
    needs: Needs | None = None,
    says: str | dict[str, str] | None = None,
    fact: str | None = None,
) -> Any:
    """A field of `Decisions`. `values` is its type, or its values with their words.

    `control` is its place and label in the form. `needs` is a test of the reading's `Facts`, and why the
    option is refused where that fails. `says` is its sentence in the summary, or one for each value. `fact`
    names it in a note when a saved mapping carries it to another file.
    """
    kind, words = (choice(values), values) if isinstance(values, dict) else (values, None)
    more = {"words": words, "control": control, "needs": needs, "says": says, "fact": fact}
    return option(() if many else None, kind, help, many=many, **more)


def _codes(name: str, what: str, needs: Needs) -> Any:
    kind = keyed("VALUE" if name == "placeholder" else "CODE", choice(CODES[name]))
    return decision(kind, f"what {what} means", many=True, needs=needs)


_STATUSES = (lambda f: f.has_codes, "no column is read as codes.")
_EVENTS = (lambda f: f.has(Role.EVENT), "no column is read as new or recaptured.")
_FLAGS = (lambda f: f.has_flags, "no column is read as yes or no.")
_PLACEHOLDERS = (lambda f: f.has_placeholder, "no such value stands among the tag numbers.")
_TIMES = (lambda f: f.has_times, "the file has no times.")
_NUMBERS = (lambda f: f.has(*TAG_NUMBERS), "the file has no tag numbers.")


@dataclass(frozen=True)
class Decisions(HasOptions):
    """Each field is an option of the command line, and a key of a saved mapping. None is undecided."""

    layout: str | None = decision(NAME, "what a row stands for, such as grouped, fish or log")

    # How the file is written.
    header_row: int | None = decision(number(0, 10_000, whole=True), "the row of column names; 0 for none")
    encoding: str | None = decision(_ENCODING, "a text file's encoding")
    separator: str | None = decision(choice(SEPARATORS), "what stands between a text file's cells")
    decimal: str | None = decision({"point": "Point (1.5)", "comma": "Comma (1,5)"}, "the decimal mark")
    long_rows: str | None = decision(
        {"thousands": "Split numbers", "cut": "Cut them short"}, "what rows longer than the header are"
    )
    leave_out: tuple[str, ...] = decision(LEFT_OUT, "leave out these rows of a workbook", many=True)
    renamed: Pairs = decision(
        keyed("SHEET: COLUMN", NAME), "what one of several sheets calls a column; nothing for none", many=True
    )
    repeats: str | None = decision(
        {"drop": "Pasted twice: count it once", "keep": "Other animals: count them all"},
        "what to do with a block of rows that comes twice",
        control=(Part.FOUND, "A block of rows that comes twice"),
    )

    # Codes.
    status: Pairs = _codes("status", "a code", _STATUSES)
    event: Pairs = _codes("event", "a code in the column of events", _EVENTS)
    flag: Pairs = _codes("flag", "a code in a column of yes or no", _FLAGS)
    placeholder: Pairs = _codes("placeholder", "a value among the tag numbers", _PLACEHOLDERS)
    zeros: str | None = decision(
        {"never": "Animals never recaptured", "recapture": "Recaptures on the day of release"},
        "what rows with 0 for both the time and the tags are",
        control=(Part.FOUND, "Rows of zeros"),
        needs=(lambda f: f.followed and not f.is_log, "the file is no list of animals and recaptures."),
    )

    # Dates and times.
    fill_down: tuple[str, ...] = decision(
        NAME,
        "give this column's gaps the date above them",
        many=True,
        needs=(lambda f: f.can_fill_down, "it names no column of dates."),
    )
    date_order: str | None = decision(
        ORDERS, "how to read a date such as 01/02/2019", control=(Part.WHEN, "Order of dates")
    )
    date_numbers: str | None = decision(
        {"excel": "A spreadsheet's count of days", "yyddd": "The year, then the day of the year"},
        "how to read a date such as 19211",
        control=(Part.WHEN, "A date such as 19211 is"),
        needs=(lambda f: f.has(*DATES, *LOSSES), "the file has no dates."),
        says={"yyddd": "A date such as 19211 is a year and a day of the year."},
    )
    swapped_dates: str | None = decision(
        {"yes": "Swapped by a spreadsheet", "no": "As they stand"},
        "whether a spreadsheet swapped day and month where it could",
        control=(Part.WHEN, "Day and month"),
        says={"yes": "Day and month are swapped back in the date cells."},
    )
    unit: str | None = decision(
        {unit: unit.capitalize() for unit in UNITS},
        "the unit of the time at liberty",
        control=(Part.WHEN, "Unit of time"),
        needs=(lambda f: f.has_time_column, "the file has no column of times."),
        says="Times are in {}.",
    )
    interval: float | None = decision(
        _DAYS,
        "days between the occasions of a capture history",
        needs=(lambda f: f.has_undated_occasions, "the file has no capture histories."),
        says="The occasions are {:g} days apart.",
    )
    shortest: float | None = decision(_DAYS, "set aside recaptures after fewer days than this", needs=_TIMES)
    longest: float | None = decision(_DAYS, "set aside recaptures after more days than this", needs=_TIMES)
    same_visit: float | None = decision(
        number(0, 48),
        "a look within this many hours of the tagging is no recapture",
        control=(Part.WHEN, "A second look within hours"),
        needs=(lambda f: f.followed and f.has(*DATES), "the file has no dates of single animals."),
    )

    # What the file lacks.
    release_date: date | None = decision(
        _DATE,
        "the release date, where the file has none",
        needs=(lambda f: f.lacks_release_date, "no animal lacks a release date that its time needs."),
        says="Where the file has no release date, it is {}.",
        fact="the release date",
    )
    released_double: int | None = decision(
        _RELEASED, "animals released with two tags, if the file lacks them", fact="the double-tagged releases"
    )
    released_single: int | None = decision(
        _RELEASED, "animals released with one tag, if the file lacks them", fact="the single-tagged releases"
    )
    lists_releases: str | None = decision(
        {"yes": "Every animal released", "no": "Not all the releases"},
        "whether the file has every animal that was released",
        control=(Part.MORE, "The file lists"),
        needs=(lambda f: f.followed, "the file is no list of animals."),
    )
    trial_days: float | None = decision(
        _DAYS,
        "a trial's length, where the file has only days of loss",
        needs=(lambda f: f.has(*LOSSES), "no column is read as the day of a loss."),
        says="The trial lasted {:g} days.",
        fact="the days of the trial",
    )

    # The tags.
    second_mark: str | None = decision(
        {
            "permanent": "A permanent mark (a brand, fin clip or genotype), or the animal was in a tank",
            "tag": "A tag like the first",
        },
        "the other mark, where only one tag has a column",
        control=(Part.FOUND, "The animal's other mark"),
        needs=(lambda f: f.has_lone_flag, "no column is read as a yes or no for just one tag."),
    )
    tags_given: int | None = decision(
        number(1, 2, whole=True),
        "the tags that every animal was given, where the file does not say",
        needs=(lambda f: f.can_give_tags, "the file itself says how many tags were given."),
    )
    numberless: str | None = decision(
        {"untagged": "Let go with no tag", "double": "Double-tagged, numbers not written down"},
        "what a release with no tag number is",
        control=(Part.PUT_ON, "A release with no number"),
        needs=_NUMBERS,
    )
    twins: str | None = decision(
        {"one": "One tag, written twice", "two": "Two tags that bear one number"},
        "how many tags the same number in both columns stands for",
        control=(Part.FOUND, "One number in both columns"),
        needs=_NUMBERS,
        says={"one": "One number in both columns is one tag."},
    )
    regained: str | None = decision(
        {"replaced": "It is a new tag", "overlooked": "It was overlooked before"},
        "why a tag is back, where the file has no tag numbers",
        control=(Part.FOUND, "A tag that comes back"),
        needs=(lambda f: f.followed and not f.by_numbers, "it is for tags that are counted or coded."),
        says={"replaced": "A tag that comes back is a new one, and is not followed."},
    )
    same_tags: str | None = decision(choice(["yes"]), "a tag seen after none is an old one, as in --records")
    slips: str | None = decision(
        {"apart": "New tags", "join": "The old tags, mistyped"},
        "join: a new number one slip of the hand from a missing one is that tag",
        control=(Part.FOUND, "Numbers one slip from a missing one"),
        needs=(lambda f: f.by_numbers, "what remained is not read from tag numbers."),
        says={"join": "A new number one slip from a missing one is read as that tag."},
    )
    tag_names: tuple[str, ...] | None = decision(WORDS, "the kinds of the first and the second tag")

    # Which checks of an animal count.
    sightings: str | None = decision(choice(("first", ALL)), "an animal's checks to use (default: first)")
    known: str | None = decision(
        NAME,
        f"the animals that would be recognised with no tag: {ALL}, {NOBODY}, or a column that says",
        needs=(lambda f: f.can_be_known, "grouped counts need a column of the animals that lost both tags."),
    )
    time_of: str | None = decision(
        {"loss": "Its loss", "check": "The check"},
        "what the time is of, where an animal's one tag is gone",
        control=(Part.WHEN, "For a lost tag, the time is of"),
        needs=(lambda f: f.can_time_losses, "it is for known animals with one tag, and one time for each."),
        says={"loss": "Where the tag is gone, the time is that of its loss."},
    )
    accept: tuple[str, ...] = decision(choice(DOUBTS), "overrule this doubt of the audit", many=True)

    @classmethod
    def declared(cls, key: str) -> dict[str, Any]:
        """One keyword of `decision`, such as "says", for each field that has it."""
        return {spec.name: spec.metadata[key] for spec in cls.specs().values() if spec.metadata.get(key)}

    @property
    def has_known(self) -> bool:
        return self.known not in (None, NOBODY)

    @property
    def known_column(self) -> str | None:
        return None if self.known in (ALL, NOBODY) else self.known

    def meanings(self, name: str) -> dict[str, str]:
        """What each code means, by the option of this name. Look a cell up by its `code_key`."""
        return {code_key(code): meaning for code, meaning in getattr(self, name)}
