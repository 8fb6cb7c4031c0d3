"""What the reader's property tests share."""

import os

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

from tests.support.simulated import WAYS

PLACEHOLDERS = [
    "",
    "NA",
    "no tag",
    "NT",
    "X",
    "?",
    "unk",
    "gone",
    "scar",
    "-999",
    "9999",
    "0000",
    "Z0000",
    "kein",
]
NONSENSE = [
    "qx",
    "zork",
    "wibble",
    "blorp",
    "kvetch",
    "yxz",
    "fnord",
    "glim",
    "vug",
    "xyzzy",
    "plugh",
    "jub",
    "ook",
]
FISH = {
    # In two digits at a time. Hypothesis mixes larger numbers from our source code into a wider range, so
    # that any edit would change the examples.
    "seed": st.tuples(*[st.integers(0, 99)] * 3).map(lambda parts: int("".join(map(str, parts)))),
    "way": st.sampled_from(WAYS),
    "singles": st.booleans(),
    "blank": st.sampled_from(PLACEHOLDERS),
}


def quick(test):
    """Seeded, and short unless TAGSHED_EXAMPLES asks for more."""
    examples = int(os.environ.get("TAGSHED_EXAMPLES", 12))
    options = {
        "derandomize": True,
        "database": None,
        "deadline": None,
        "max_examples": examples,
        "phases": [Phase.generate],
    }
    return settings(**options, suppress_health_check=[HealthCheck.too_slow])(test)
