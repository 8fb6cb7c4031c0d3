"""What cells say in words: yes or no, a number of tags, what remained, release or recapture."""

import re
from typing import Literal

import numpy as np

from ...common import plain
from ...table.tally import OTHER
from .numbers import number
from .vocabulary import ideas, side, simple

_YES = {"true", "t", "yes", "y", "x", "si", "s", "oui", "o", "verdadero", "v", "vrai", "1"}
_YES |= {"+", "✓", "ok", "p"}
_NO = {"false", "f", "no", "n", "non", "falso", "faux", "0"}
_UNSURE = re.compile(r"\?+|unk\w*|not (known|recorded|checked)|desconocid\w+|inconnue?s?|#.*")
_NEVER = re.compile(
    r"(not|never|no|non|sin|pas|jamais|nunca)( de)? (recap|recov|return|recup|caught|seen|repris|retour)\w*"
    r"|(still )?at (large|liberty)|en libert\w+"
)
_CONTROL = re.compile(
    r"(untagged |unmarked )?(control(s|es)?|ctrl|temoins?|sham)|untagged|unmarked|not tagged|sin marcar"
)
_NEGATION = re.compile(r"\b(not|no|non|sin|sans|pas|without)\b")


def _whole(text: str) -> str:
    """With 2.0 and 2e0 as 2."""
    word = simple(text)
    return plain(number(word.replace(",", "."))) if re.fullmatch(r"\d[.,e][\d.,e+]+", word) else word


def is_minus_one(text: str) -> bool:
    """Microsoft Access writes yes as −1."""
    return bool(re.fullmatch(r"[-−]1([.,]0+)?", text))


def flag(text: str, *, lost: bool = False) -> float:
    """1 if the tag was there, 0 if not, else NaN. With `lost`, yes means that it was lost."""
    word = _whole(text)
    if word in _YES or word in _NO:
        return float((word in _YES) != lost)
    cell_ideas = ideas(word)
    return float("kept" in cell_ideas) if cell_ideas in ({"kept"}, {"lost"}) else np.nan


def tag_count(text: str) -> float:
    word = _whole(text)
    if re.fullmatch(r"-?\d{1,6}", word):
        return float(word)
    counts = {"zero": 0, "one": 1, "single": 1, "both": 2, "double": 2}
    cell_ideas = ideas(word) - {"tag", "plural", "tagged", "only"}
    return float(counts.get(next(iter(cell_ideas)), np.nan)) if len(cell_ideas) == 1 else np.nan


def meaning(text: str) -> str | None:
    """One of the answers' MEANINGS, where the words leave no doubt."""
    word = " ".join(simple(text).split())
    if _UNSURE.fullmatch(word):
        return "skip"
    if _NEVER.fullmatch(word):
        return "never"
    word = re.sub(r"^(no|sin|sans) (?=tags?\b|marcas?\b|marques?\b|loss|perdida|perte)", "zero ", word)
    cell_ideas = ideas(word) - {"tag", "plural", "recapture", "fish"}
    # A bare digit or letter is a code, and codes mean what each programme says they do.
    is_code = len(word) < 3 or not re.search("[a-z]{2}", word)
    if is_code or _NEGATION.search(word) or "unknown" in cell_ideas or {"first", "second"} <= cell_ideas:
        return None
    lost = "lost" in cell_ideas
    core = cell_ideas - {"lost", "kept", "only", "double"} or cell_ideas - {"lost", "kept", "only"}
    if tag := side(cell_ideas):
        remained = OTHER[tag] if lost else tag
        return f"only_{remained}" if len(core) == 1 else None
    if core in ({"both"}, {"double"}):
        return "none" if lost else "both"
    if core == {"zero"}:
        return "both" if lost else "none"
    if core == {"single", "tagged"}:
        return "single"
    return "one" if core == {"one"} or (core == {"single"} and (lost or "kept" in cell_ideas)) else None


def is_control(text: str) -> bool:
    """A trial's word for the animals that got no tag."""
    return bool(_CONTROL.fullmatch(simple(text)))


def event(text: str) -> Literal["release", "recapture"] | None:
    cell_ideas = ideas(text)
    if "recapture" in cell_ideas:
        return "recapture"
    return "release" if cell_ideas & {"release", "tagged", "tag", "catch"} else None
