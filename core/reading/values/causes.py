"""The kinds of reason for which a row is set aside."""

from enum import IntEnum
from typing import Self


class Cause(IntEnum):
    """`words` finish the phrase “3 rows …”."""

    words: str

    def __new__(cls, code: int, words: str = "") -> Self:
        cause = int.__new__(cls, code)
        cause._value_, cause.words = code, words
        return cause

    NONE = 0, "used"
    # A cell cannot be read.
    BAD_TIME = 1, "with no date or time that can be read"
    BAD_TAGS = 2, "whose tags cannot be read"
    BAD_EVENT = 3, "neither a release nor a recapture"
    BAD_COUNT = 4, "whose number of animals cannot be read"
    NO_ID = 5, "whose animal cannot be told"
    REPEATED_RELEASE = 6, "repeating a release"
    # The row cannot be true if the mapping is.
    BAD_ORDER = 7, "whose dates are out of order"
    NO_RELEASE = 8, "matching no release"
    OTHER_TAGS = 9, "with tags that the animal was not given"
    # No sign of a wrong mapping.
    NO_TAG = 10, "with no tag left"
    UNTAGGED = 11, "with no tagged animal"
    LEFT_OUT = 12, "left out for another reason"

    @property
    def option(self) -> str:
        """Its name in `--accept`."""
        return self.name.lower().replace("_", "-")


CONTRADICTIONS = (Cause.BAD_ORDER, Cause.NO_RELEASE, Cause.OTHER_TAGS)
UNEXPECTED = tuple(cause for cause in Cause if Cause.NONE < cause < Cause.NO_TAG)
