"""A returns table with its name and origin, and the pages that can analyse it."""

from dataclasses import dataclass, replace

from .reading.account import Reading
from .settings import Settings
from .table.returns import Returns

PAGES = {
    "fit": "Model fit",
    "yellowfin": "Combined estimator",
    "bluefin": "Tag-type comparison",
    "halibut": "Dependency",
    "apply": "Apply",
    "plan": "Plan",
}


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    reading: Reading
    arguments: tuple[str, ...]  # what names it on the command line
    about: str = ""
    saved: Settings | None = None  # from a saved analysis, with the page it was saved on
    page: str | None = None

    @property
    def returns(self) -> Returns:
        return self.reading.returns


def for_page(page: str, settings: Settings) -> Settings:
    """With the method that the page stands for."""
    if page == "yellowfin":
        return settings if settings.method == "chapman" else replace(settings, method="bayliff")
    if page == "bluefin":
        return replace(settings, method="bayliff", doubles_only=True)
    if page == "halibut":
        return settings if settings.method == "gross" else replace(settings, method="myhre")
    return replace(settings, method="likelihood")


def suitability(returns: Returns) -> dict[str, tuple[bool, str]]:
    """For each page: whether it suits the data, and what it gives or what it lacks."""
    columns = set(returns.frame)
    counted = "both" in columns and bool(returns.frame["both"].any())
    timed = counted and bool(columns & {"days", "years", "days_to"})
    lack = "Needs times at liberty." if counted else "Needs returns with both tags."
    compared = any(returns.frame[label].nunique() > 1 for label in returns.labels)
    split = "only_a" in columns
    singles = {"released_double"} <= columns and any(name.startswith("single") for name in columns)
    combined = "Combines singles and doubles." if singles else "Uses double-tagged fish alone."
    return {
        "fit": (timed, "The estimate to quote: it needs no periods." if timed else lack),
        "yellowfin": (
            counted,
            combined if timed else "Gross loss and tests of counts only." if counted else lack,
        ),
        "bluefin": (compared, "Compares groups." if compared else "Needs a label with two or more values."),
        "halibut": (split, "Estimates each tag's loss." if split else "Needs to know which tag remained."),
        "apply": (timed, "Corrects returns and mortality for shedding." if timed else lack),
        "plan": (True, "Sizes the next experiment."),
    }
