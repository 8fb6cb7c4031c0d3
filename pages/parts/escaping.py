"""Users' text in the elements that render Markdown."""

import re

_JOINER, _HAIR_SPACE = "\u2060", "\u200a"
_MARKUP = r"<(?=[\w/!?])|&(?=#?\w+;)"  # the start of an HTML tag or entity
_BRACKET = r"(?<=\S)[\[{]"  # after a word, as in Streamlit's :red[text]
_EDGE_UNDERSCORE = r"(?<![^\W_])_|_(?![^\W_])"  # one inside a word is never a mark
_WIDE_TWINS = {"$": "\uff04", "`": "\uff40"}


def escape(text: str) -> str:
    """Text that Markdown shows as it is. It can be joined to other Markdown."""
    marks = rf"[\\`*~$|]|{_BRACKET}|{_MARKUP}|{_EDGE_UNDERSCORE}"
    inline = re.sub(marks, r"\\\g<0>", _without_links(text.strip()))
    # At the start of a line, these would begin a heading, a quotation or a list.
    starts = re.sub(r"(?m)^[ \t]*(?=[-+=#>]|\d+[.)](?:\s|$))", _JOINER, inline)
    return re.sub(r"(?m)^[ \t]+", "", starts).replace("\n", "  \n")


def control_name(text: str) -> str:
    """A control's whole label. A screen reader gets it before Markdown does, so it adds no backslash.

    Marks act only in pairs. Spaces round them stop emphasis, but only other signs stop code and formulas.
    """
    name = _without_links(" ".join(text.split()))
    name = re.sub(rf"\\|{_MARKUP}", rf"\g<0>{_JOINER}", name)
    name = re.sub(_BRACKET, rf"{_HAIR_SPACE}\g<0>", name)
    for mark in (r"\*", "~", _EDGE_UNDERSCORE):
        if len(re.findall(mark, name)) > 1:
            name = re.sub(mark, rf"{_HAIR_SPACE}\g<0>{_HAIR_SPACE}", name)
    for mark, twin in _WIDE_TWINS.items():
        if name.count(mark) > 1:
            name = name.replace(mark, twin)
    return re.sub(r"^(?=[-+*#>]|\d+[.)](?:\s|$))", _JOINER, name)


def _without_links(text: str) -> str:
    """Streamlit finds links, emoji and arrows after unescaping, so an invisible joiner breaks those up."""
    return re.sub(r"(?i):(?=\S)|\]|@|www(?=\.)|[<>-](?=[=>-])", rf"\g<0>{_JOINER}", text)
