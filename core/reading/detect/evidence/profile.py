"""The evidence on one column: what its header says, and what its cells could be."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ....caching import cached_property
from ....common import UNITS
from ...cells.derived import IN_TITLE
from ...decisions import code_key
from ...values import words
from ...values.columns import Column
from ...values.date_spellings import FIRST_YEAR, LAST_YEAR, is_date
from ...values.numbers import is_number, is_time, number
from ...values.vocabulary import is_personal, side
from ..cutoffs import (
    FEW_CODES,
    FEWEST_CASES,
    LONGEST_CODE,
    MAX_SHARE_OF_SLIPS,
    MIN_SHARE_IN_FORM,
    MIN_SHARE_OF_KIND,
    MIN_SHARE_PERSONAL,
    MOST_CODES,
)

_FEW_ROWS = 6  # in fewer filled rows, any values could be ids
_MAX_DECIMALS_IN_CODES = 0.2  # with a larger share, the cells are measurements
_MAX_DECIMALS_IN_IDS = 0.5
_MIN_KINDS_OF_ID = 0.2  # different values, as a share of the cells
_MIN_SHARE_SERIAL = 0.8  # of the ids, for them to be no measurements
ASIDE = {"office", "person", "note", "total", "trait", "place"}  # ideas of columns that the count never needs
RELEASE = {"release", "tagged"}
_CLOCK = re.compile(r"(?i)\d\d?:\d\d(:\d\d)? ?([ap]m)?")
_MEASURE = re.compile(r"(?!\d{3}\.\d{9}|[1-9]\d?,\d{3}$)-?\d+[.,]\d*[1-9]0*")  # no PIT number


def _is_tag_count(cell: str) -> bool:
    return words.tag_count(cell) in (0, 1, 2)


@dataclass(frozen=True, eq=False)
class Profile:
    """Tests of one column, for the rules to go by. Most are judged on a sample of its cells."""

    column: Column
    stated_codes: Mapping[str, str]  # what the user says that status codes mean

    # The header.

    @property
    def ideas(self) -> frozenset[str]:
        return self.column.ideas

    def says(self, *ideas: str) -> bool:
        return not self.ideas.isdisjoint(ideas)

    def says_only(self, *ideas: str) -> bool:
        return bool(self.ideas) and self.ideas.issubset(ideas)

    @property
    def aside(self) -> bool:
        """The header is about something that the count never needs."""
        return self.says(*ASIDE)

    @property
    def later(self) -> bool:
        """The header is about the recapture."""
        return self.says("recapture", "catch", "kept")

    @property
    def early(self) -> bool:
        """The header is about the release."""
        return self.says(*RELEASE) and not self.later

    @property
    def side(self) -> str | None:
        return side(self.ideas)

    @property
    def foreign(self) -> bool:
        """The header has a word that we do not know, so it may mean something else than it seems to."""
        return self.says("unknown")

    @property
    def mute(self) -> bool:
        """The header says nothing that we understand."""
        return self.ideas <= {"unknown", "first", "second", "one", "both", "number"}

    @property
    def in_title(self) -> bool:
        return self.column.name.endswith(IN_TITLE)

    @property
    def private(self) -> bool:
        """Its cells must not be quoted in a question."""
        has_addresses = self.column.share(lambda cell: "@" in cell) > MIN_SHARE_PERSONAL
        return has_addresses or is_personal(self.ideas) or self.says("note")

    # The cells.

    @property
    def empty(self) -> bool:
        return not self.column.sample

    @cached_property
    def kinds(self) -> int:
        """How many different values the sample has."""
        return len(set(self.column.sample))

    @property
    def few_kinds(self) -> bool:
        """With more kinds it holds no flags, counts or codes, so their slow tests are spared."""
        return self.kinds <= 2 * MOST_CODES

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether most cells pass, apart from the commonest that fails: that may mark animals at large."""
        cells = Counter(self.column.sample)
        failing = [count for cell, count in cells.items() if not test(cell)]
        passing = cells.total() - sum(failing)
        return passing > 0 and passing >= MIN_SHARE_OF_KIND * (cells.total() - max(failing, default=0))

    @cached_property
    def dates(self) -> bool:
        """A bare number is a date only under a header that promises one."""
        if self.says("date") or self.says_only(*RELEASE, "recapture", "catch", "occasion"):
            return self.mostly(lambda cell: is_date(cell, numbers=True))
        has_enough = self.column.share(is_date) >= MIN_SHARE_OF_KIND
        return has_enough or (self.kinds > FEWEST_CASES and self.mostly(is_date))

    @cached_property
    def numbers(self) -> bool:
        return self.column.share(is_number) >= MIN_SHARE_OF_KIND

    @cached_property
    def whole(self) -> bool:
        return self.column.share(lambda cell: number(cell) >= 0 and number(cell) % 1 == 0) > MIN_SHARE_IN_FORM

    @cached_property
    def signed_whole(self) -> bool:
        """As the frequencies of histories, where a minus marks the animals that were not let go again."""
        return self.column.share(lambda cell: number(cell) % 1 == 0) > MIN_SHARE_IN_FORM

    @cached_property
    def times(self) -> bool:
        if self.says("liberty", *UNITS):
            return self.mostly(is_time) and not self.dates
        return self.column.share(is_time) >= MIN_SHARE_OF_KIND and not self.dates

    @cached_property
    def clock_times(self) -> bool:
        return self.column.share(_CLOCK.fullmatch) > MIN_SHARE_IN_FORM

    @cached_property
    def calendar_years(self) -> bool:
        return self.column.share(lambda cell: FIRST_YEAR < number(cell) < LAST_YEAR) > MIN_SHARE_IN_FORM

    @cached_property
    def flags(self) -> bool:
        """The cells say yes or no."""
        if not self.few_kinds:
            return False
        has_yes = any(words.flag(cell) == 1 for cell in set(self.column.sample))
        minus_ones = 0 if has_yes else self.column.share(words.is_minus_one)
        return self.column.share(lambda cell: words.flag(cell) in (0, 1)) + minus_ones >= MIN_SHARE_IN_FORM

    @cached_property
    def counts(self) -> bool:
        """Numbers of tags: 0, 1 or 2, but for a slip or two."""
        if not self.few_kinds:
            return False
        if sum(len(cell) > 2 and cell[-1].isdigit() for cell in set(self.column.sample)) > FEW_CODES:
            return False  # tag numbers, among which 0 is a placeholder
        higher = [cell for cell in self.column.sample if 2 < words.tag_count(cell) < 9]
        are_many = len(higher) > max(2, MAX_SHARE_OF_SLIPS * len(self.column.sample))
        if are_many or len(set(higher)) > 2:
            return False
        has_enough = self.column.share(_is_tag_count) >= MIN_SHARE_OF_KIND
        return has_enough or (self.says("tag") and self.kinds > 2 and self.mostly(_is_tag_count))

    def meaning(self, cell: str) -> str | None:
        stated = self.stated_codes.get(code_key(cell)) if self.says("status", "tag") else None
        return stated or words.meaning(cell)

    @cached_property
    def status_words(self) -> bool:
        if not self.few_kinds:
            return False
        telling = self.column.share(lambda cell: self.meaning(cell) not in (None, "skip", "never"))
        silent = self.column.share(lambda cell: self.meaning(cell) == "never")
        # “No tag” alone is a placeholder among tag numbers.
        bare = self.column.share(lambda cell: self.meaning(cell) == "none")
        return telling > bare and telling >= MIN_SHARE_OF_KIND * (1 - silent)

    @cached_property
    def codes(self) -> bool:
        measured = self.column.share(_MEASURE.fullmatch) > _MAX_DECIMALS_IN_CODES
        return 0 < self.kinds <= FEW_CODES and not self.dates and not measured

    @cached_property
    def events(self) -> bool:
        kinds = {words.event(cell) for cell in set(self.column.sample) if self.few_kinds}
        return {"release", "recapture"} <= kinds and self.column.share(words.event) > MIN_SHARE_IN_FORM

    @cached_property
    def identifiers(self) -> bool:
        """Values that could tell animals apart."""
        cells = Counter(self.column.sample)
        words_among = [cell for cell in cells if not re.search(r"\d", cell)]
        if len(words_among) == 1 and len(cells) > _FEW_ROWS:  # one word among numbers is as good as a blank
            del cells[words_among[0]]
        filled, commonest = cells.total(), max(cells.values(), default=0)
        has_many_kinds = len(cells) > min(max(2, _MIN_KINDS_OF_ID * filled), FEW_CODES)
        has_few_others = len(cells) > 1 and filled - commonest + 1 < _FEW_ROWS
        if not (has_many_kinds or has_few_others or 0 < filled < _FEW_ROWS):
            return False
        if self.counts or self.flags or self.status_words or self.dates:
            return False
        return self.column.share(_MEASURE.fullmatch) < _MAX_DECIMALS_IN_IDS

    @cached_property
    def serials(self) -> bool:
        """Identifiers that could hardly be measurements: letters with digits, or four digits and more."""
        numbered = [cell for cell in set(self.column.sample) if re.search(r"\d", cell)]
        coded = sum(bool(re.fullmatch(r"[\w.-]*[A-Za-z][\w.-]*|[\d.]{4,}", cell)) for cell in numbered)
        is_coded = coded > _MIN_SHARE_SERIAL * len(numbered) >= self.kinds / 3
        return is_coded and self.identifiers and not self.calendar_years

    @cached_property
    def row_numbers(self) -> bool:
        """1, 2, 3 and so on, as R and pandas write before each row."""
        return (self.mute or self.says_only("id", "unknown")) and self.counts_rows

    @cached_property
    def counts_rows(self) -> bool:
        """The same, whatever the header says."""
        if not len(column := self.column):
            return False
        start, end = number(column.cell(0)), number(column.cell(len(column) - 1))
        return start in (0, 1) and end - start + 1 == len(column) == column.distinct and self.whole

    @cached_property
    def histories(self) -> bool:
        """Strings with a character for each tag and occasion, such as 1100 and 111X."""
        cells = set(self.column.sample)
        if self._coded_histories(cells):
            return True
        strings = [cell for cell in cells if re.fullmatch(r"[012XxPp]{2,200}", cell) and "1" in cell]
        longest = max(map(len, strings), default=0)
        is_long = len(strings) > 1 and longest >= (3 if self.says("history") else 4)
        return is_long and self.column.share(re.compile("[012XxPp]+").fullmatch) > MIN_SHARE_IN_FORM

    def _coded_histories(self, cells: set[str]) -> bool:
        """Histories of other codes, such as N++,0,N+-: all of one length, with zeros for no sighting."""
        occasions = [re.split(r"[,\s]+", cell) for cell in cells]
        codes = {code for history in occasions for code in history}
        lengths = {len(history) for history in occasions}
        if len(lengths) == 1 and min(lengths) >= FEWEST_CASES and len(codes) <= MOST_CODES:
            return ("0" in codes and max(map(len, codes)) <= LONGEST_CODE) or self.says("history")
        is_even = len(cells) > 1 and len(set(map(len, cells))) == 1 and len(max(cells)) >= FEWEST_CASES
        has_few_signs = len(set("".join(cells))) <= FEW_CODES and any("0" in cell for cell in cells)
        has_signs = any(re.search(r"[+-]{2}|0[+-]|[+-]0", cell) for cell in cells) and not self.dates
        is_lettered = not any(re.search("[3-9]", cell) for cell in cells)
        return is_even and has_few_signs and (self.says("history") or (has_signs and is_lettered))
