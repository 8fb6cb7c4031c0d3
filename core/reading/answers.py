"""What the user can tell the reader. Each field is also an option of the command line."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from enum import StrEnum
from typing import Self

from ..common import UNITS
from ..options import NAME, WORDS, Kind, Optioned, choice, keyed, number, option


class Role(StrEnum):
    """What a column holds. The value is its name in `--column`."""

    words: str

    def __new__(cls, name: str, words: str = "") -> Self:
        role = str.__new__(cls, name)
        role._value_, role.words = name, words
        return role

    IGNORE = "ignore", "Not used"
    LABEL = "label", "Label, known at release"
    RETURN_LABEL = "return_label", "Label, known at recapture"
    RELEASE_DATE = "release_date", "Release date"
    RECAPTURE_DATE = "recapture_date", "Recapture date"
    DATE = "date", "Date of the encounter"
    TIME = "time", "Time at liberty"
    TIME_FROM = "time_from", "Time at liberty: start of range"
    TIME_TO = "time_to", "Time at liberty: end of range"
    TAGS_LEFT = "tags_left", "Number of tags remaining"
    TAGS_LOST = "tags_lost", "Number of tags lost"
    STATUS = "status", "Words or codes for what remained"
    KEPT_A = "kept_a", "First tag present, yes or no"
    KEPT_B = "kept_b", "Second tag present, yes or no"
    LOST_A = "lost_a", "First tag lost, yes or no"
    LOST_B = "lost_b", "Second tag lost, yes or no"
    LOSS_A = "loss_a", "When the tag was lost"
    LOSS_B = "loss_b", "When the second tag was lost"
    TAGS = "tags", "Tags at recapture, in some way"
    NUMBER_A = "number_a", "First tag's number at release"
    NUMBER_B = "number_b", "Second tag's number at release"
    FOUND_NUMBER = "found_number", "Number of a tag seen"
    TAGS_RELEASED = "tags_released", "Number of tags at release"
    TAGGED = "tagged", "Tagged at all, yes or no"
    FISH_ID = "fish_id", "Fish id"
    EVENT = "event", "Whether the row is a release or a recapture"
    FISH_COUNT = "fish_count", "Number of fish in the row"
    HISTORY = "history", "Capture history"
    OCCASION = "occasion", "Codes for one year or occasion"
    BOTH = "both", "Returns with both tags"
    ONE = "one", "Returns with one of two tags"
    ONLY_A = "only_a", "Returns with only the first tag"
    ONLY_B = "only_b", "Returns with only the second tag"
    NONE = "none", "Known animals with neither tag"
    SINGLE = "single", "Returns of single-tagged fish"
    SINGLE_A = "single_a", "Returns of fish given only the first tag"
    SINGLE_B = "single_b", "Returns of fish given only the second tag"
    UNRECORDED = "unrecorded", "Returns with no tag count"
    RELEASED_DOUBLE = "released_double", "Fish released with two tags"
    RELEASED_SINGLE = "released_single", "Fish released with one tag"
    RELEASED_SINGLE_A = "released_single_a", "Fish released with only the first tag"
    RELEASED_SINGLE_B = "released_single_b", "Fish released with only the second tag"
    TAG_A = "tag_a", "First tag's kind"
    TAG_B = "tag_b", "Second tag's kind"


ROLES = {role.value: role.words for role in Role}
MEANINGS = {
    "both": "Both tags",
    "one": "One tag",
    "only_a": "Only the first tag",
    "only_b": "Only the second tag",
    "single": "A single-tagged fish",
    "none": "No tag left",
    "unrecorded": "Recaptured, tags not counted",
    "never": "Not recaptured",
    "skip": "Set these rows aside",
}
ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
SECOND_MARKS = {
    "permanent": "A permanent mark (a brand, fin clip or genotype), or the fish was in a tank",
    "tag": "A tag like the first",
}
PLACEHOLDERS = {"no_tag": "No tag", "unread": "A tag whose number was not read"}
LEFT_OUT = {"hidden": "hidden", "struck": "struck through"}
# What the user can say that the file does not have, and the doubts of the audit that they can overrule.
NEEDS = ("sheet", "layout", "remained", "time", "release_date", "tags_given", "id", "numbers", "count")
DOUBTS = ("set-aside", "far-times", "day-zero", "no-tags", "no-pairs", "rounded-ids", "shared-ids", "totals")
RELEASE_YEAR = "release year"
ALL, NOBODY = "all", "none"  # what `known` can be besides a column


def _encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name, "ignore")
    except LookupError:
        raise ValueError(name) from None
    return codecs.lookup(name).name


def _date(text: str) -> date:
    from .values.date_spellings import typed_date  # it loads numpy, which `tagshed --help` does without

    return typed_date(text)


_ENCODING = Kind("an encoding, such as utf-8, cp1252 or mac-roman", "NAME", _encoding)
_DATE = Kind("a date such as 2012-01-02 or 2 January 2012", "YYYY-MM-DD", _date)
_RELEASED = number(0, 1e9, whole=True)
_DAYS = number(0.001, 1e5)


@dataclass(frozen=True)
class Answers(Optioned):
    sheet: tuple[str, ...] = option(
        (), NAME, "a sheet to read; the releases before the recaptures", many=True
    )
    header_row: int | None = option(
        None, number(0, 10_000, whole=True), "the row of column names; 0 for none"
    )
    encoding: str | None = option(None, _ENCODING, "a text file's encoding")
    separator: str | None = option(None, choice(SEPARATORS), "what stands between a text file's cells")
    decimal: str | None = option(None, choice(DECIMALS), "the decimal mark")
    long_rows: str | None = option(
        None, choice(("thousands", "cut")), "why rows are longer than the header, or to cut them short"
    )
    leave_out: tuple[str, ...] = option((), choice(LEFT_OUT), "leave out these rows of a workbook", many=True)
    layout: str | None = option(None, NAME, "what a row stands for, such as grouped, fish or log")
    column: tuple[tuple[str, str], ...] = option(
        (), keyed("COLUMN", choice(ROLES)), "a column's role", many=True
    )
    lacks: tuple[str, ...] = option((), choice(NEEDS), "no column holds this", many=True)
    label: tuple[str, ...] = option((), NAME, f"keep this column, or “{RELEASE_YEAR}”, as a label", many=True)
    status: tuple[tuple[str, str], ...] = option(
        (), keyed("CODE", choice(MEANINGS)), "what a code means", many=True
    )
    placeholder: tuple[tuple[str, str], ...] = option(
        (), keyed("VALUE", choice(PLACEHOLDERS)), "what a value among the tag numbers means", many=True
    )
    fill_down: tuple[str, ...] = option((), NAME, "give this column's gaps the date above them", many=True)
    date_order: str | None = option(None, choice(ORDERS), "how to read a date such as 01/02/2019")
    swapped_dates: str | None = option(
        None, choice(("yes", "no")), "whether a spreadsheet swapped day and month where it could"
    )
    unit: str | None = option(None, choice(UNITS), "the unit of the time at liberty")
    interval: float | None = option(None, _DAYS, "days between the occasions of a capture history")
    shortest: float | None = option(None, _DAYS, "set aside recaptures after fewer days than this")
    longest: float | None = option(None, _DAYS, "set aside recaptures after more days than this")
    release_date: date | None = option(None, _DATE, "the release date, where the file has none")
    released_double: int | None = option(
        None, _RELEASED, "fish released with two tags, where the file does not say"
    )
    released_single: int | None = option(
        None, _RELEASED, "fish released with one tag, where the file does not say"
    )
    second_mark: str | None = option(
        None, choice(SECOND_MARKS), "the other mark, where only one tag has a column"
    )
    tags_given: int | None = option(
        None, number(1, 2, whole=True), "the tags that every animal was given, where the file does not say"
    )
    sightings: str | None = option(
        None, choice(("first", ALL)), "the checks of an animal to use (default: its first recapture)"
    )
    known: str | None = option(
        None,
        NAME,
        f"the animals that would be recognised with no tag: {ALL}, {NOBODY}, or a column that says",
    )
    time_of: str | None = option(
        None, choice(("check", "loss")), "what the time is of, where an animal's one tag is gone"
    )
    trial_days: float | None = option(None, _DAYS, "a trial's length, where the file has only days of loss")
    tag_names: tuple[str, ...] | None = option(None, WORDS, "the kinds of the first and the second tag")
    accept: tuple[str, ...] = option((), choice(DOUBTS), "overrule this doubt of the audit", many=True)

    @property
    def has_known(self) -> bool:
        return self.known not in (None, NOBODY)

    @property
    def known_column(self) -> str | None:
        return None if self.known in (ALL, NOBODY) else self.known

    def adding(self, options: Mapping[str, Sequence[str]]) -> Self:
        """With more answers. A repeatable option keeps its earlier values, but a column has one role."""
        repeatable = {spec.name.replace("_", "-") for spec in fields(self) if spec.metadata["many"]}
        merged = self.to_options()
        for name, texts in options.items():
            earlier = merged.get(name, []) if name in repeatable else []
            if name in ("column", "status", "placeholder"):
                merged[name] = list({text.rpartition("=")[0]: text for text in [*earlier, *texts]}.values())
            else:
                merged[name] = list(dict.fromkeys([*earlier, *texts]))
        return self.with_options(merged)
