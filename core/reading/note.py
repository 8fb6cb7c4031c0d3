"""A note to the user on how a file was read."""

from typing import Literal, NamedTuple


class Note(NamedTuple):
    """The dashboard has controls where the command line has options, so the two are kept apart."""

    text: str
    option: str = ""  # takes the place of the last full stop, as in ": add --slips join."
    # For a page that asks something beside the note, or shows it elsewhere.
    topic: Literal["releases", "all releases", "known animals", "earlier settings"] | None = None

    @property
    def with_option(self) -> str:
        return self.text.removesuffix(".") + self.option if self.option else self.text
