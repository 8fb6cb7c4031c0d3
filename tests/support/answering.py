"""A user who answers the reader's questions."""

from dataclasses import dataclass, field

from core.cli.parser import options, parse
from core.reading.answers import Answers
from core.reading.questions import CodeQuestion, Question, pair
from core.reading.reader import Reader
from tests.support.data import as_files

_SAME = {"kept_b": "kept_a", "lost_b": "lost_a", "number_b": "number_a"}
_ABOUT_TAGS = {"tags_left", "tags_lost", "status", "kept_a", "lost_a", "found_number"}


@dataclass
class Truth:
    """What is so: the roles that each column could be given, and the value of each other option."""

    roles: dict = field(default_factory=dict)
    options: dict = field(default_factory=dict)
    codes: dict = field(default_factory=dict)

    def allows(self, name, text):
        if name == "placeholder" and name not in self.options:
            return text.endswith("=no_tag")
        if name != "column":
            return text in self.options.get(name, ())
        own, role = self._roles(text), text.rpartition("=")[2]
        if role == "ignore":
            return not own or "later" in own
        return bool(own & _ABOUT_TAGS) if role == "tags" else _SAME.get(role, role) in own

    def _roles(self, text):
        key = text.rpartition("=")[0].removesuffix(" (first number)").removesuffix(" (second number)")
        return {
            _SAME.get(role, role)
            for role in self.roles.get(key) or self.roles.get(key.partition(": ")[2], ())
        }

    def answer(self, first):
        """To the first of the open doubts that has a true answer. Leaving a column out is a last resort."""
        for question in (first, *first.others):
            if isinstance(question, CodeQuestion) and all(code in self.codes for code in question.codes):
                return {question.option: [pair(code, self.codes[code]) for code in question.codes]}
            for choice in sorted(question.choices, key=lambda choice: "The column is wrong" in choice.words):
                named = [text for text in choice.options.get("column", []) if not text.endswith("=ignore")]
                if named and all("later" in self._roles(text) for text in named):
                    continue
                if all(self.allows(name, text) for name, texts in choice.options.items() for text in texts):
                    return choice.options
        if "release-date" in self.options and "--release-date" in str(first):
            return {"release-date": self.options["release-date"]}
        return first.choices[-1].options


def answered(contents, truth, answers=Answers()):  # noqa: B008 - frozen
    """The reading that true answers lead to, and the questions on the way."""
    reader, asked = Reader(as_files(contents)), []
    while True:
        try:
            return reader.read(answers), asked
        except Question as question:
            assert str(question) not in asked, "a question came back after its answer"
            asked.append(str(question))
            answers = answers.adding(truth.answer(question))


def as_answers(words):
    """From the words of a command line."""
    return Answers().with_options(options(parse(["read", "FILE", *words]), Answers))
