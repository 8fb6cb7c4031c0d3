"""What a column can hold, and the families that those roles come in."""

from enum import StrEnum
from typing import Self


class Role(StrEnum):
    """What a column holds. The value is its name in `--column`."""

    words: str

    def __new__(cls, name: str, words: str = "") -> Self:
        role = str.__new__(cls, name)
        role._value_, role.words = name, words
        return role

    IGNORE = "ignore", "Not used"
    LABEL = "label", "Kept column"
    RETURN_LABEL = "return_label", "Kept column, filled in at recapture"
    RELEASE_DATE = "release_date", "Release date"
    RECAPTURE_DATE = "recapture_date", "Recapture date"
    DATE = "date", "Date of the encounter"
    CLOCK = "time_of_day", "Time of day"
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
    SIDE = "side", "Which of the two tags the row is about"
    TAGS_RELEASED = "tags_released", "Number of tags at release"
    TAGGED = "tagged", "Tagged at all, yes or no"
    FISH_ID = "fish_id", "Animal id"
    EVENT = "event", "Whether the row is a release or a recapture"
    FISH_COUNT = "fish_count", "Number of animals in the row"
    HISTORY = "history", "Capture history"
    OCCASION = "occasion", "Codes for one year or occasion"
    BOTH = "both", "Returns with both tags"
    ONE = "one", "Returns with one of two tags"
    ONLY_A = "only_a", "Returns with only the first tag"
    ONLY_B = "only_b", "Returns with only the second tag"
    NONE = "none", "Known animals with neither tag"
    SINGLE = "single", "Returns of single-tagged animals"
    SINGLE_A = "single_a", "Returns of animals given only the first tag"
    SINGLE_B = "single_b", "Returns of animals given only the second tag"
    UNRECORDED = "unrecorded", "Returns with no tag count"
    RELEASED_DOUBLE = "released_double", "Animals released with two tags"
    RELEASED_SINGLE = "released_single", "Animals released with one tag"
    RELEASED_SINGLE_A = "released_single_a", "Animals released with only the first tag"
    RELEASED_SINGLE_B = "released_single_b", "Animals released with only the second tag"
    TAG_A = "tag_a", "First tag's kind"
    TAG_B = "tag_b", "Second tag's kind"


ROLES = {role.value: role.words for role in Role}

FLAGS = (Role.KEPT_A, Role.KEPT_B, Role.LOST_A, Role.LOST_B)
LOST_FLAGS = (Role.LOST_A, Role.LOST_B)
SUMMARIES = (Role.TAGS_LEFT, Role.TAGS_LOST, Role.STATUS)  # one column for both tags
TIMES = (Role.TIME, Role.TIME_FROM, Role.TIME_TO)
DATES = (Role.RELEASE_DATE, Role.RECAPTURE_DATE, Role.DATE)
LOSSES = (Role.LOSS_A, Role.LOSS_B)
NUMBERS = (Role.NUMBER_A, Role.NUMBER_B)  # of the tags put on
TAG_NUMBERS = (*NUMBERS, Role.FOUND_NUMBER)
LABELS = (Role.LABEL, Role.RETURN_LABEL, Role.TAG_A, Role.TAG_B)

_OF_ANIMAL = {Role.FISH_ID, Role.FISH_COUNT, *LABELS}
AT_RELEASE_ROLES = {*_OF_ANIMAL, *NUMBERS, Role.RELEASE_DATE, Role.TAGS_RELEASED, Role.TAGGED}
AT_RECAPTURE_ROLES = {*_OF_ANIMAL, *FLAGS, *SUMMARIES, *TIMES}
AT_RECAPTURE_ROLES |= {Role.TAGS, Role.FOUND_NUMBER, Role.RECAPTURE_DATE}
LOG_ROLES = {*DATES, *FLAGS, *SUMMARIES, *TAG_NUMBERS, *LABELS}
LOG_ROLES |= {Role.TAGS_RELEASED, Role.TIME, Role.CLOCK, Role.TAGS, Role.FISH_ID}
ONE_COLUMN_ROLES = {*NUMBERS, Role.RELEASE_DATE, Role.DATE, Role.TAGS_RELEASED, Role.TAGGED, Role.FISH_ID}
ONE_COLUMN_ROLES |= {Role.EVENT, Role.HISTORY, Role.CLOCK, Role.SIDE, *LOSSES}
