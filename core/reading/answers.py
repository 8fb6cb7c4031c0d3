"""What the user can tell the reader, and the questions that it asks."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from ..common import Refusal
from ..options import NAME, WORDS, Kind, Optioned, choice, keyed, number, option
from .values.date_spellings import typed_date

ROLES = {
    "ignore": "Not used",
    "label": "Label of the release",
    "return_label": "Label of the recapture",
    "release_date": "Release date",
    "recapture_date": "Recapture date",
    "time": "Time at liberty",
    "time_from": "Time at liberty: start of range",
    "time_to": "Time at liberty: end of range",
    "tags_left": "Number of tags remaining",
    "tags_lost": "Number of tags lost",
    "status": "Words or codes for what remained",
    "kept_a": "First tag present, yes or no",
    "kept_b": "Second tag present, yes or no",
    "lost_a": "First tag lost, yes or no",
    "lost_b": "Second tag lost, yes or no",
    "number_a": "First tag's number at release",
    "number_b": "Second tag's number at release",
    "found_number": "A tag number at recapture",
    "tags_released": "Number of tags at release",
    "fish_id": "Fish id",
    "event": "Whether the row is a release or a recapture",
    "fish_count": "Number of fish in the row",
    "both": "Returns with both tags",
    "one": "Returns with one of two tags",
    "only_a": "Returns with only the first tag",
    "only_b": "Returns with only the second tag",
    "single": "Returns of single-tagged fish",
    "single_a": "Returns of fish given only the first tag",
    "single_b": "Returns of fish given only the second tag",
    "unrecorded": "Returns with no tag count",
    "released_double": "Fish released with two tags",
    "released_single": "Fish released with one tag",
    "released_single_a": "Fish released with only the first tag",
    "released_single_b": "Fish released with only the second tag",
    "tag_a": "First tag's kind",
    "tag_b": "Second tag's kind",
}
MEANINGS = {
    "both": "Both tags",
    "one": "One tag",
    "only_a": "Only the first tag",
    "only_b": "Only the second tag",
    "single": "A single-tagged fish",
    "none": "No tag left",
    "unrecorded": "Recaptured, tags not counted",
    "never": "Never recaptured",
    "skip": "Set these rows aside",
}
UNITS = {"days": 1.0, "weeks": 7.0, "months": 365 / 12, "years": 365.0}
ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
SECOND_MARKS = {
    "permanent": "It is permanent (a brand, fin clip or genotype)",
    "tag": "It is a tag like the first",
}
RELEASE_YEAR = "release year"


def _encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name, "ignore")
    except LookupError:
        raise ValueError(name) from None
    return codecs.lookup(name).name


_ENCODING = Kind("an encoding, such as utf-8, cp1252 or mac-roman", "NAME", _encoding)
_DATE = Kind("a date such as 2012-01-02 or 2 January 2012", "YYYY-MM-DD", typed_date)
_RELEASED = number(0, 1e9, whole=True)


@dataclass(frozen=True)
class Answers(Optioned):
    sheet: tuple[str, ...] = option(
        (), NAME, "the sheet to read; twice for releases, then recaptures", many=True
    )
    header_row: int | None = option(
        None, number(0, 10_000, whole=True), "the row of column names; 0 for none"
    )
    encoding: str | None = option(None, _ENCODING, "a text file's encoding")
    separator: str | None = option(None, choice(SEPARATORS), "what stands between a text file's cells")
    decimal: str | None = option(None, choice(DECIMALS), "the decimal mark")
    column: tuple[tuple[str, str], ...] = option(
        (), keyed("COLUMN", choice(ROLES)), "a column's role", many=True
    )
    label: tuple[str, ...] = option((), NAME, f"keep this column, or “{RELEASE_YEAR}”, as a label", many=True)
    status: tuple[tuple[str, str], ...] = option(
        (), keyed("CODE", choice(MEANINGS)), "what a code means", many=True
    )
    date_order: str | None = option(None, choice(ORDERS), "how to read a date such as 01/02/2019")
    unit: str | None = option(None, choice(UNITS), "the unit of the time at liberty")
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
    tag_names: tuple[str, ...] | None = option(None, WORDS, "the kinds of the first and the second tag")


class Question(Refusal):
    """The file can be read in more than one way. The answer goes in `option`, once for each of `keys`."""

    def __init__(
        self, text: str, option: str, choices: Mapping[str, str] | None = None, keys: Sequence[str] = ()
    ) -> None:
        self.text, self.option, self.choices, self.keys = text, option, dict(choices or {}), list(keys)
        if choices:
            value = "|".join(choices)
        else:
            value = {"release-date": "YYYY-MM-DD", "column": "COLUMN=ROLE"}.get(option, "NAME")
        example = f'"{keys[0]}={value}"' if keys else f'"{value}"' if " " in value else value
        super().__init__(f"{text} Answer with --{option} {example}{', for each' * (len(keys) > 1)}.")


def roles(*names: str) -> dict[str, str]:
    return {name: ROLES[name] for name in names}
