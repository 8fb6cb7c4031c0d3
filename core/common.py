"""Units, the one exception that users see, and helpers for the text of messages."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = Any  # so that `tagshed --help` need not load numpy

Progress = Callable[[float, str], object]  # called with the share of a step that is done, and its name

YEAR = 365.0  # days
UNITS = {"days": 1.0, "weeks": 7.0, "months": YEAR / 12, "years": YEAR}  # days in each
ROOT = Path(__file__).resolve().parent.parent
ROUNDING = 1e-12  # a result this near 0 is 0, but for floating-point error
_LONGEST_QUOTE = 60  # characters
# What reading a damaged JSON record can raise, whatever the damage.
DAMAGE = (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)


class Refusal(ValueError):
    """The input cannot be used. The message is for the user, and names the cause and the remedy."""


def no_progress(share: float, step: str) -> None:
    """The default `Progress`, which shows nothing."""


def listing(items: Iterable[object], *, most: int = 6, last: str = "and") -> str:
    """Join items as prose, and count those after the first `most`.

    >>> listing("abc"), listing("abcd", most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(items: Iterable[object], *, most: int = 6, last: str = "and") -> str:
    return listing((quote(item) for item in items), most=most, last=last)


def quote(text: object) -> str:
    """Someone's own text, cut short enough for a message."""
    words = " ".join(str(text).split())
    return f"“{words[: _LONGEST_QUOTE - 3]}…”" if len(words) > _LONGEST_QUOTE else f"“{words}”"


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


def comma_joined(*parts: str | None) -> str:
    """The parts that are not empty, with commas between them."""
    return ", ".join(filter(None, parts))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def is_json_object(data: bytes) -> bool:
    return data[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
