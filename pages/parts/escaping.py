"""Users' text in the elements that render Markdown."""

import re

from core.views.wording import capitalised, label_name


def escape(text: str) -> str:
    """Text that Markdown shows as it is, with few backslashes, since a screen reader is given those too."""
    # Streamlit finds links, emoji and arrows after unescaping, so an invisible joiner breaks those up.
    joined = re.sub(r"(?i)(:(?=\S)|\]|@|www(?=\.)|[<>-](?=[=>-]))", "\\1\u2060", text.strip())
    inline = re.sub(
        r"[\\`*~$|]|(?<=\S)[\[{]|<(?=[\w/!?])|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", joined
    )
    # At the start of a line, these would begin a heading, a quotation or a list.
    starts = re.sub(r"(?m)^[ \t]*(?=[-+=#>]|\d+[.)](?:\s|$))", "\u2060", inline)
    return re.sub(r"(?m)^[ \t]+", "", starts).replace("\n", "  \n")


def title_of(label: str) -> str:
    return capitalised(label_name(label))
