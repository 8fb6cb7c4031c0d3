"""Names that every part of core needs."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = Any  # so that `tagshed --help` need not load numpy

Progress = Callable[[float, str], object]  # hears the share of a step that is done, and what the step is

YEAR = 365.0
UNITS = {"days": 1.0, "weeks": 7.0, "months": YEAR / 12, "years": YEAR}
ROOT = Path(__file__).resolve().parent.parent


class Refusal(ValueError):
    """The input cannot be used. The message is for the user, and names the cause and the remedy."""


def no_progress(share: float, step: str) -> None:
    """Progress that nobody follows."""


def listing(items: Iterable[object], *, most: int = 6, last: str = "and") -> str:
    """Join items as prose: "a, b and c"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(items: Iterable[object], *, most: int = 6, last: str = "and") -> str:
    return listing((quote(item) for item in items), most=most, last=last)


def quote(text: object) -> str:
    """Someone's own text, cut short enough for a message."""
    words = " ".join(str(text).split())
    return f"“{words[:57]}…”" if len(words) > 60 else f"“{words}”"


def readable(name: str) -> str:
    """A file's name or an argument as text. Python keeps bytes that the locale lacks as stand-ins."""
    raw = name.encode(errors="surrogateescape")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def plain(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number)).removesuffix(".0")
