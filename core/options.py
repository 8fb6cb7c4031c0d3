"""Settings as text. One spelling serves the command line, links, saved analyses and the samples' presets."""

import csv
import io
import math
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import Field, dataclass, field, fields, replace
from typing import Any, Self

from .common import Refusal, listing, plain, quote

Options = dict[str, list[str]]


@dataclass(frozen=True)
class OptionType:
    """How one value is read and written. `parse` raises ValueError for text that is not `expected`."""

    expected: str
    metavar: str
    parse: Callable[[str], Any]
    write: Callable[[Any], str] = str


def option(default: Any, kind: OptionType, help: str, *, many: bool = False, **more: Any) -> Any:
    """A dataclass field that is also an option. With `many`, it can be repeated and holds a tuple.

    `more` joins the field's metadata.
    """
    return field(default=default, metadata={"kind": kind, "help": help, "many": many, **more})


@dataclass(frozen=True)
class HasOptions:
    """A frozen dataclass whose `option` fields can be written as text, and read back."""

    @classmethod
    def specs(cls) -> dict[str, Field[Any]]:
        """The fields that are options, by their names on the command line."""
        return {spec.name.replace("_", "-"): spec for spec in fields(cls) if spec.metadata}

    @classmethod
    def names(cls) -> tuple[str, ...]:
        """The same fields, by their names in Python."""
        return tuple(spec.name for spec in cls.specs().values())

    def to_options(self) -> Options:
        """The fields that differ from their defaults."""
        options = {}
        for name, spec in self.specs().items():
            value = getattr(self, spec.name)
            if value != spec.default:
                values = value if spec.metadata["many"] else [value]
                options[name] = [spec.metadata["kind"].write(item) for item in values]
        return options

    def with_options(self, options: Mapping[str, Sequence[str]]) -> Self:
        """A copy with these options' texts parsed into its fields. Raises Refusal for a bad one."""
        specs = self.specs()
        changes = {}
        for name, texts in options.items():
            if name not in specs:
                raise Refusal(f"There is no setting {quote(name)}. Check its spelling, or update tagshed.")
            values = tuple(_parse(name, specs[name].metadata["kind"], text) for text in texts)
            if values:
                changes[specs[name].name] = values if specs[name].metadata["many"] else values[-1]
        return replace(self, **changes)

    def to_arguments(self) -> list[str]:
        flags = {name for name, spec in self.specs().items() if spec.metadata["kind"] is FLAG}
        words = []
        for name, texts in self.to_options().items():
            for text in texts:
                if name in flags:
                    words += [f"--{name}"]
                else:
                    words += [f"--{name}={text}"] if text.startswith("-") else [f"--{name}", text]
        return words


def _parse(name: str, kind: OptionType, text: str) -> Any:
    try:
        return kind.parse(text)
    except Refusal as why:
        raise Refusal(f"The setting {name} cannot be {quote(text)}. {why}") from None
    except (ValueError, KeyError, csv.Error):
        raise Refusal(f"The setting {name} cannot be {quote(text)}. Give {kind.expected}.") from None


def number(low: float, high: float, *, whole: bool = False) -> OptionType:
    def parse(text: str) -> float:
        value = int(text) if whole else float(text)
        if not low <= value <= high:
            raise ValueError(text)
        return value

    noun, metavar = ("a whole number", "N") if whole else ("a number", "X")
    return OptionType(f"{noun} from {plain(low)} to {plain(high)}", metavar, parse, plain)


def choice(names: Iterable[str]) -> OptionType:
    known = {name: name for name in names}
    return OptionType(listing(known, most=40, last="or"), "|".join(known), known.__getitem__)


def rising(expected: str, metavar: str, *, fewest: int, most: int = 2000, low: float = 0) -> OptionType:
    """A list of `fewest` to `most` numbers in rising order, such as period breaks."""

    def parse(text: str) -> tuple[float, ...]:
        values = tuple(float(word) for word in re.split(r"[,;\s]+", text.strip(",; ")))
        if len(values) > most > 2:
            raise Refusal(f"That is {len(values):,} values, and the limit is {most:,}. Give fewer.")
        in_order = list(values) == sorted(values if most == 2 else set(values))
        if not (fewest <= len(values) <= most and in_order and all(low <= v < math.inf for v in values)):
            raise ValueError(text)
        return values

    return OptionType(expected, metavar, parse, lambda values: ",".join(map(plain, values)))


def keyed(key: str, kind: OptionType) -> OptionType:
    """KEY=VALUE. A key that holds an equals sign goes in double quotes."""

    def parse(text: str) -> tuple[str, Any]:
        match = re.fullmatch(r'(?:"((?:[^"]|"")*)"|([^=]*))=(.*)', text, re.DOTALL)
        if not match:
            raise ValueError(text)
        return match[2].strip() if match[1] is None else match[1].replace('""', '"'), kind.parse(match[3])

    def write(pair: tuple[str, Any]) -> str:
        name = '"' + pair[0].replace('"', '""') + '"' if re.search('[="]', pair[0]) else pair[0]
        return f"{name}={kind.write(pair[1])}"

    return OptionType(f"{key}=, then {kind.expected}", f"{key}={kind.metavar}", parse, write)


def _split(text: str) -> tuple[str, ...]:
    if not text.strip():
        raise ValueError(text)
    return tuple(word.strip() for word in next(csv.reader([text], skipinitialspace=True)))


def _join(words: Sequence[str]) -> str:
    out = io.StringIO()
    csv.writer(out).writerow(words)
    return out.getvalue().removesuffix("\r\n")


FLAG = OptionType("yes or no", "", {"yes": True, "no": False}.__getitem__, lambda on: "yes" if on else "no")
NAME = OptionType("a name", "NAME", str)
WORDS = OptionType("values with commas between them", "V1,V2", _split, _join)


def command_line(words: Sequence[str]) -> str:
    """Words as they are typed in a shell. Double quotes work in every shell, for ordinary names."""
    joined: list[str] = []
    for word in words:
        if word.startswith("-") and not word.startswith("--") and joined:
            word = f"{joined.pop()}={word}"  # or the value would pass for an option
        joined.append(word)
    return " ".join(map(_shell_word, joined))


def _shell_word(word: str) -> str:
    # PowerShell splits a bare word at a comma, and one like -a.b at its dot.
    if re.fullmatch(r"[\w=./:-]+", word) and not re.match(r"-.*[.:]", word):
        return word
    is_special = re.search(r'["$`!]|\\\\|\\$', word)  # to a POSIX shell, even between double quotes
    return shlex.quote(word) if is_special else f'"{word}"'
