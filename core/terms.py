"""How a quantity is named and explained to users."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    name: str
    help: str
    share: bool = False  # shown as a percentage
    unit: str = ""
    symbol: str = ""  # as a methods paragraph introduces it

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name
