"""What the results of `fit` and `apply` share: the analysis behind them, and how they are pickled."""

from collections.abc import Iterable
from typing import Any

from ..analysis import Analysis


class FromAnalysis:
    """`given` are the options that the caller gave, as the command line names them."""

    def __init__(self, analysis: Analysis, given: Iterable[str] = ()) -> None:
        self._analysis, self._given = analysis, tuple(given)

    def __getstate__(self) -> dict[str, Any]:
        """An analysis's cache holds a lock, so a pickle has the data and the settings in its place."""
        return self.__dict__ | {"_analysis": (self._analysis.as_read, self._analysis.settings)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = state | {"_analysis": Analysis(*state["_analysis"])}
