"""The records: a line for each animal and recapture, for other programs. They read back with no question."""

from collections.abc import Collection, Mapping, Sequence

from ..options import NAME, Options, keyed
from .returns import TAG_NAMES

HEAD = ("animal", "release_date", "recapture_date", "tags_given", "tags_found", "outcome")
TAGS_FOUND = {"both": 2, "one": 1, "only_a": 1, "only_b": 1, "single": 1, "none": 0, "unrecorded": None}
SIDES_GIVEN = ("tag_a_given", "tag_b_given")  # a yes for each tag, where singles are of two kinds
KNOWN_COLUMN = "known"
AT_RELEASE, AT_RECAPTURE = " (at release)", " (at recapture)"  # as a label's header can end
ROLES = {
    "animal": "fish_id",
    "release_date": "release_date",
    "recapture_date": "recapture_date",
    "tags_given": "tags_released",
    "tags_found": "ignore",
    "outcome": "status",
    "days": "time",
    "years": "time",
    "days_from": "time_from",
    "days_to": "time_to",
    KNOWN_COLUMN: "ignore",
    **dict(zip(SIDES_GIVEN, ("number_a", "number_b"), strict=True)),
    **{name: name for name in TAG_NAMES},
}
_PAIR = keyed("", NAME)
Cells = Mapping[str, Sequence[str]]  # the distinct ones under each header


def column_options(cells: Cells, private: Collection[str]) -> Options:
    """Each column's role. Of the `private` ones, only those that were written as labels are kept."""
    roles = {name: ROLES.get(name, "ignore" if name in private else "label") for name in cells}
    roles |= {name: "label" for name in cells if name.endswith(AT_RELEASE)}
    roles |= {name: "return_label" for name in cells if name.endswith(AT_RECAPTURE)}
    roles |= {name: "ignore" for name in ("release_date", "recapture_date") if not any(cells[name])}
    return {"layout": ["fish"], "only-named": ["yes"], "column": list(map(_PAIR.write, roles.items()))}


def reading_options(cells: Cells) -> Options:
    """The reader's other options for a file of records."""
    options = {
        "status": [f"{outcome}={outcome}" for outcome in TAGS_FOUND if outcome in cells["outcome"]],
        "lacks": ["time"],
        # These doubts were settled when the original file was read.
        "repeats": ["keep"],
        "regained": ["overlooked"],
        "same-tags": ["yes"],
        "accept": ["far-times", "day-zero", "no-tags", "no-pairs", "shared-ids", "rounded-ids"],
    }
    options |= {"lists-releases": ["yes"]} if "" in cells["outcome"] else {}
    options |= {"placeholder": ["yes=unread"]} if SIDES_GIVEN[0] in cells else {}
    return options | ({"known": [KNOWN_COLUMN]} if KNOWN_COLUMN in cells else {})
