"""The decisions about a file that a user can make with an option, and that a mapping records."""

import codecs
import re
from dataclasses import dataclass
from datetime import date
from typing import Final, Literal, get_args

from ..common import UNITS
from ..options import NAME, WORDS, HasOptions, OptionType, choice, keyed, number, option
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
DATE_NUMBERS = {"excel": "A spreadsheet's count of days", "yyddd": "The year, then the day of the year"}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
SECOND_MARKS = {
    "permanent": "A permanent mark (a brand, fin clip or genotype), or the animal was in a tank",
    "tag": "A tag like the first",
}
REGAINED = {"overlooked": "It was overlooked before", "replaced": "It is a new tag"}
ZEROS = {"never": "Animals never recaptured", "recapture": "Recaptures on the day of release"}
NUMBERLESS = {"untagged": "Let go with no tag", "double": "Double-tagged, numbers not written down"}
SLIPS = {"apart": "New tags", "join": "The old tags, mistyped"}
REPEATS = {"drop": "Pasted twice: count it once", "keep": "Other animals: count them all"}
LEFT_OUT = {"hidden": "hidden", "struck": "struck through"}
# The doubts of the audit that the user can overrule. `set-aside` stands for all the causes after it.
DOUBTS = ("far-times", "day-zero", "no-tags", "no-pairs", "rounded-ids", "shared-ids", "totals", "set-aside")
DOUBTS += tuple(cause.option for cause in UNEXPECTED)  # type: ignore[assignment]
RELEASE_YEAR = "release year"
# What `known` can be besides a column.
ALL: Final = "all"
NOBODY: Final = "none"

Pairs = tuple[tuple[str, str], ...]
YesOrNo = Literal["yes", "no"]
YES_NO = choice(get_args(YesOrNo))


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


@dataclass(frozen=True)
class Decisions(HasOptions):
    """Each field is an option of the command line, and a key of a saved mapping. None is undecided."""

    layout: str | None = option(None, NAME, "what a row stands for, such as grouped, fish or log")

    # How the file is written.
    header_row: int | None = option(
        None, number(0, 10_000, whole=True), "the row of column names; 0 for none"
    )
    encoding: str | None = option(None, _ENCODING, "a text file's encoding")
    separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None = option(
        None, choice(SEPARATORS), "what stands between a text file's cells"
    )
    decimal: Literal["point", "comma"] | None = option(None, choice(DECIMALS), "the decimal mark")
    long_rows: Literal["thousands", "cut"] | None = option(
        None, choice(("thousands", "cut")), "why rows are longer than the header, or to cut them short"
    )
    leave_out: tuple[str, ...] = option((), choice(LEFT_OUT), "leave out these rows of a workbook", many=True)
    repeats: Literal["drop", "keep"] | None = option(
        None, choice(REPEATS), "what to do with a block of rows that comes twice"
    )

    # Codes.
    status: Pairs = option((), keyed("CODE", choice(MEANINGS)), "what a code means", many=True)
    event: Pairs = option(
        (), keyed("CODE", choice(EVENTS)), "what a code in the column of events means", many=True
    )
    flag: Pairs = option(
        (), keyed("CODE", choice(YES_OR_NO)), "what a code in a column of yes or no means", many=True
    )
    placeholder: Pairs = option(
        (), keyed("VALUE", choice(PLACEHOLDERS)), "what a value among the tag numbers means", many=True
    )
    zeros: Literal["never", "recapture"] | None = option(
        None, choice(ZEROS), "what rows with 0 for both the time and the tags are"
    )

    # Dates and times.
    fill_down: tuple[str, ...] = option((), NAME, "give this column's gaps the date above them", many=True)
    date_order: Literal["dmy", "mdy", "ymd"] | None = option(
        None, choice(ORDERS), "how to read a date such as 01/02/2019"
    )
    date_numbers: Literal["excel", "yyddd"] | None = option(
        None, choice(DATE_NUMBERS), "how to read a date such as 19211"
    )
    swapped_dates: YesOrNo | None = option(
        None, YES_NO, "whether a spreadsheet swapped day and month where it could"
    )
    unit: str | None = option(None, choice(UNITS), "the unit of the time at liberty")
    interval: float | None = option(None, _DAYS, "days between the occasions of a capture history")
    shortest: float | None = option(None, _DAYS, "set aside recaptures after fewer days than this")
    longest: float | None = option(None, _DAYS, "set aside recaptures after more days than this")
    same_visit: float | None = option(
        None, number(0, 48), "a look within this many hours of the tagging is no recapture"
    )

    # What the file lacks.
    release_date: date | None = option(None, _DATE, "the release date, where the file has none")
    released_double: int | None = option(
        None, _RELEASED, "animals released with two tags, where the file does not say"
    )
    released_single: int | None = option(
        None, _RELEASED, "animals released with one tag, where the file does not say"
    )
    trial_days: float | None = option(None, _DAYS, "a trial's length, where the file has only days of loss")

    # The tags.
    second_mark: Literal["permanent", "tag"] | None = option(
        None, choice(SECOND_MARKS), "the other mark, where only one tag has a column"
    )
    tags_given: int | None = option(
        None, number(1, 2, whole=True), "the tags that every animal was given, where the file does not say"
    )
    numberless: Literal["untagged", "double"] | None = option(
        None, choice(NUMBERLESS), "what a release with no tag number is"
    )
    regained: Literal["overlooked", "replaced"] | None = option(
        None, choice(REGAINED), "why a tag is back, where the file has no tag numbers"
    )
    slips: Literal["apart", "join"] | None = option(
        None, choice(SLIPS), "join: a new number one slip of the hand from a missing one is that tag"
    )
    tag_names: tuple[str, ...] | None = option(None, WORDS, "the kinds of the first and the second tag")

    # Which checks of an animal count.
    sightings: Literal["first", "all"] | None = option(
        None, choice(("first", ALL)), "the checks of an animal to use (default: its first recapture)"
    )
    known: str | None = option(
        None,
        NAME,
        f"the animals that would be recognised with no tag: {ALL}, {NOBODY}, or a column that says",
    )
    time_of: Literal["check", "loss"] | None = option(
        None, choice(("check", "loss")), "what the time is of, where an animal's one tag is gone"
    )
    accept: tuple[str, ...] = option((), choice(DOUBTS), "overrule this doubt of the audit", many=True)

    @property
    def has_known(self) -> bool:
        return self.known not in (None, NOBODY)

    @property
    def known_column(self) -> str | None:
        return None if self.known in (ALL, NOBODY) else self.known

    def meanings(self, name: str) -> dict[str, str]:
        """What each code means, by the option of this name. Look a cell up by its `code_key`."""
        return {code_key(code): meaning for code, meaning in getattr(self, name)}
