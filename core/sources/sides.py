"""The user's own names for the first and the second tag, where the table does not give their kinds."""

import re

from ..reading.mapping import Mapping
from ..reading.roles import Role
from ..reading.values.vocabulary import ideas

_FLAGS = (Role.KEPT_A, Role.LOST_A, Role.LOSS_A), (Role.KEPT_B, Role.LOST_B, Role.LOSS_B)
_OUTCOME = re.compile(r"^(only|lost)[ _]|[ _](only|lost)$", re.IGNORECASE)  # “Left only” names the tag “Left”


def side_names(mapping: Mapping) -> tuple[str, ...]:
    """The two headers or codes that stand for the tags; none if the file has no such pair."""
    columns = [(name, role) for table in mapping.tables for name, role in table.columns if name != role.value]

    def named(*roles: Role) -> list[str]:
        return [name for name, role in columns if role in roles]

    counts = [named(Role.ONLY_A), named(Role.ONLY_B)]
    if any("lost" in ideas(name) for names in counts for name in names):
        counts.reverse()  # “Left lost” counts the fish with only the right tag
    counts = [[_OUTCOME.sub("", name) or name for name in names] for names in counts]
    candidates = [[named(*roles) for roles in _FLAGS], counts, [named(Role.NUMBER_A), named(Role.NUMBER_B)]]
    candidates.append([[code for code, side in mapping.sides if side == tag] for tag in "ab"])
    if len(mapping.tables) == 1:  # in a log, an animal's first row shows the tags put on
        candidates.append([named(Role.FOUND_NUMBER)[:1], named(Role.FOUND_NUMBER)[1:]])
    pairs = ((first[0], second[0]) for first, second in candidates if first and second)
    return next((pair for pair in pairs if pair[0] != pair[1]), ())
