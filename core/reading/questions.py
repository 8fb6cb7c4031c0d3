"""What the reader asks when a file can be read in more than one way."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ..common import Refusal, counted, quote, quoted
from ..options import NAME, Options, command_line, keyed
from .decisions import CODES, Decisions
from .roles import Role
from .values.columns import Column

NONE_OF_THESE = "None of these"
_LONGEST_CELL = 25  # characters shown
MOST_SHOWN = 5  # answers to a question, before the rest are folded away
_LEADS = {  # for a question whose answer can be typed
    "release-date": "Answer with --release-date YYYY-MM-DD, give the file of releases too, or answer with:",
    "trial-days": "Answer with --trial-days N, or with:",
    "sheet": "Answer with --sheet NAME for each, the releases first, or with --sheet-as. For example:",
}


@dataclass(frozen=True)
class Choice:
    """An answer in words, and as the options that give it."""

    words: str
    options: Options

    @property
    def roles(self) -> dict[str, str]:
        """The role that it gives each column which it puts to use."""
        pairs = map(keyed("", NAME).parse, self.options.get("column", []))
        return {name: role for name, role in pairs if role != Role.IGNORE}

    @property
    def arguments(self) -> str:
        pairs = [(f"--{name}", text) for name, texts in self.options.items() for text in texts]
        return command_line([word for two in pairs for word in two])


class Question(Refusal):
    """A refusal that the user can answer. The last choice is for when no other is true.

    `effect` is the share by which the answer could change a total, from 0 to 1. `typed` is an option with
    which other answers can be given. The question that is raised carries the `others` that are open, and the
    `totals` as read so far. As a message it is for the command line, and ends with `footer`.
    """

    def __init__(self, text: str, choices: Sequence[Choice], effect: float = 1, typed: str = "") -> None:
        super().__init__(text)
        self.text, self.choices, self.effect, self.typed = text, list(choices), min(effect, 1), typed
        self.others: list[Question] = []
        self.totals = self.footer = ""

    @property
    def folded(self) -> list[Choice]:
        """The less likely columns, which are shown only on request."""
        of_columns = [choice for choice in self.choices[:-1] if choice.roles]
        return of_columns[MOST_SHOWN:] if len({(*c.roles,) for c in of_columns}) > 1 else []

    def __str__(self) -> str:
        doubts = [question._with_choices() for question in (self, *self.others)]
        if self.others:
            numbered = [f"{place}. {doubt}" for place, doubt in enumerate(doubts, 1)]
            doubts = [f"{len(doubts)} doubts, the largest first.", *numbered]
        totals = self.totals and f"As read so far: {self.totals}."
        return "\n".join(filter(None, [*doubts, totals, self.footer]))

    def _with_choices(self) -> str:
        lines = [f"\n  {c.arguments}\n      {c.words}" for c in self.choices if c not in self.folded]
        more = f"\n  Not shown: {counted(len(self.folded), 'less likely answer')}." if self.folded else ""
        return f"{self.text} {_LEADS.get(self.typed) or self._lead()}{''.join(lines)}{more}"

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


class Misfit(Refusal):
    """An option that cannot apply to this reading. The dashboard drops that answer and says so."""

    def __init__(self, option: str, why: str) -> None:
        self.option, self.why = option, why
        super().__init__(f"--{option} cannot apply: {why} Leave it out.")


def together(questions: Iterable[Question]) -> Question:
    """The question with the largest effect, carrying the others."""
    by_text = {one.text: one for question in questions for one in (question, *question.others)}
    first, *others = sorted(by_text.values(), key=lambda question: -question.effect)
    first.others = others
    return first


def choices_of(field: str, *words: str) -> list[Choice]:
    """A choice for each value of a decision, in its own words unless these are given."""
    own = Decisions.declared("words")[field]
    pairs = zip(own, words or own.values(), strict=True)
    return [Choice(text, {field.replace("_", "-"): [value]}) for value, text in pairs]


def pair(key: str, value: str) -> str:
    """KEY=VALUE, as an option takes it."""
    return keyed("", NAME).write((key, value))


def role_choice(words: str, roles: Mapping[str, str]) -> Choice:
    """The choice that gives these columns these roles."""
    return Choice(words, {"column": [pair(name, role) for name, role in roles.items()]})


def lacking(need: str) -> Choice:
    return Choice(NONE_OF_THESE, {"lacks": [need]})


def ignoring(*names: str) -> Choice:
    return role_choice(f"{NONE_OF_THESE}: do not use {quoted(names)}", dict.fromkeys(names, Role.IGNORE))


def with_cells(column: Column) -> str:
    """A column's name, and a few of its cells."""
    cells = [c if len(c) <= _LONGEST_CELL else f"{c[: _LONGEST_CELL - 1]}…" for c in column.examples(4)]
    return f"{quote(column.name)} ({', '.join(cells) or 'empty'})"


def side_by_side(columns: Iterable[Column]) -> str:
    return " and ".join(map(with_cells, columns))
