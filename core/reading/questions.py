"""What the reader asks when a file can be read in more than one way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..common import Refusal, quote, quoted
from ..options import NAME, Options, command_line, keyed
from .decisions import CODES
from .roles import Role
from .values.columns import Column

NONE_OF_THESE = "None of these"
_LONGEST_CELL = 25  # characters shown


@dataclass(frozen=True)
class Choice:
    """An answer in words, and as the options that give it."""

    words: str
    options: Options

    @property
    def arguments(self) -> str:
        return command_line(
            [word for name, texts in self.options.items() for t in texts for word in (f"--{name}", t)]
        )


class Question(Refusal):
    """A refusal that the user can answer. The last choice is the way out, for when no other is true.

    As a message it is for the command line, and ends with `footer`, which says how to give any other answer.
    """

    def __init__(self, text: str, choices: Sequence[Choice]) -> None:
        super().__init__(text)
        self.text, self.choices, self.footer = text, list(choices), ""

    def __str__(self) -> str:
        lines = [f"\n  {choice.arguments}\n      {choice.words}" for choice in self.choices]
        return f"{self.text} {self._lead()}{''.join(lines)}\n{self.footer}".rstrip()

    def _lead(self) -> str:
        options = [choice.options for choice in self.choices[:-1]]
        names = {name for option in options for name in option}
        if len(names) == 1 and "column" not in names:
            name = names.pop()
            values = [choice.options[name][0] for choice in self.choices if name in choice.options]
            return f"Answer with --{name} {'|'.join(values)}:"
        return "Answer with one of these:"


class CodeQuestion(Question):
    """Each of `codes` needs a meaning, which `option` gives: a key of CODES. `meanings` has all codes."""

    def __init__(
        self, text: str, option: str, meanings: Mapping[str, str | None], choices: Sequence[Choice]
    ) -> None:
        super().__init__(text, choices)
        self.option, self.meanings = option, dict(meanings)
        self.codes = [code for code, meaning in meanings.items() if meaning is None]

    def _lead(self) -> str:
        example = f'"{self.codes[0]}={"|".join(CODES[self.option])}"'
        glue = "=" if self.codes[0].startswith("-") else " "  # or the code would pass for an option
        return f"Answer with --{self.option}{glue}{example} for each code, or with:"


class DateQuestion(Question):
    """The release date can be typed, or come from another file."""

    def _lead(self) -> str:
        return "Answer with --release-date YYYY-MM-DD, give the file of releases too, or answer with:"


class TrialQuestion(Question):
    """The trial's length can be typed."""

    def _lead(self) -> str:
        return "Answer with --trial-days N, or with:"


class SheetQuestion(Question):
    """Any of the sheets can be named."""

    def _lead(self) -> str:
        return "Answer with --sheet NAME for each, the releases first. For example:"


class Misfit(Refusal):
    """An option that cannot apply to this reading. The dashboard drops that answer and says so."""

    def __init__(self, option: str, why: str) -> None:
        self.option, self.why = option, why
        super().__init__(f"--{option} cannot apply: {why} Leave it out.")


def pair(key: str, value: str) -> str:
    """KEY=VALUE, as an option takes it."""
    return keyed("", NAME).write((key, value))


def role_choice(words: str, roles: Mapping[str, Role]) -> Choice:
    """The choice that gives these columns these roles."""
    return Choice(words, {"column": [pair(name, role) for name, role in roles.items()]})


def lacking(need: str) -> Choice:
    return Choice(NONE_OF_THESE, {"lacks": [need]})


def ignoring(*names: str) -> Choice:
    return role_choice(f"{NONE_OF_THESE}: do not use {quoted(names)}", dict.fromkeys(names, Role.IGNORE))


def with_cells(column: Column) -> str:
    """A column's name, and a few of its cells."""
    cells = ", ".join(
        cell if len(cell) <= _LONGEST_CELL else f"{cell[: _LONGEST_CELL - 1]}…" for cell in column.examples(4)
    )
    return f"{quote(column.name)} ({cells or 'empty'})"
