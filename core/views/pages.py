"""Every page, declared once. Its name is its address and the stem of its script, and is public."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..analysis import Analysis
from ..common import Refusal
from ..options import Options
from ..results import SINGLE_TAGS_ONLY
from ..settings import (
    APPLIED,
    AVERAGE,
    GROUPING,
    MODEL,
    OF_COMPANION,
    OF_TARGET,
    SELECTION,
    Method,
    OverviewSettings,
    PlanSettings,
    Settings,
)
from ..sources.samples import preset
from ..table.intervals import WATCHED, interval_values
from ..table.returns import Returns
from . import plan
from .apply import page as apply_page
from .blocks import Text, View
from .classic import bluefin, halibut, yellowfin
from .fit import page as fit_page
from .overview import page as overview
from .palette import recoloured

STUDIES = ("yellowfin", "bluefin", "halibut")


class Verdict(NamedTuple):
    is_suited: bool
    why: str  # what the page gives, or what the data lack


@dataclass(frozen=True)
class Page:
    """One page of the dashboard. `content` makes its view, and `suits` says whether a table fits it."""

    name: str
    title: str
    purpose: str
    menu: str = ""  # the menu's section; none for the top row
    content: Callable[[Analysis], View] | None = None
    reported: Callable[[Analysis], View] | None = None  # its view in a report, where that holds more
    lead: Callable[[Analysis], str] = lambda analysis: ""  # its headline, for `first_estimate`
    suits: Callable[[Returns], Verdict] = lambda returns: Verdict(True, "")
    methods: tuple[Method, ...] = ("likelihood",)  # those that it can show, the usual one first
    fits_model: bool = True
    fixed: Options = field(default_factory=dict)  # settings that the page always has
    # The settings that bear on it, besides the selection, the level and the offset.
    uses: tuple[str, ...] = ()
    sample: str = "yellowfin_1972"
    linked_sample: str | None = None  # what a link that names no data opens, if another
    presets: Mapping[str, Options] = field(default_factory=dict)  # by sample

    @property
    def family(self) -> str:
        """Pages of one family share their settings: Apply and Plan continue from Model fit."""
        return self.methods[0] if self.methods == ("likelihood",) and self.fits_model else self.name

    def view(self, analysis: Analysis, *, in_report: bool = False) -> View:
        content = (in_report and self.reported) or self.content
        if content is None:
            raise KeyError(self.name)
        if self.needs_doubles and analysis.dataset.returns.has_single_tags_only:
            return View(lambda: iter([Text(SINGLE_TAGS_ONLY, "refusal", "overview")]))
        return recoloured(content(analysis), analysis)

    def first_estimate(self, analysis: Analysis) -> str:
        """The headline without its interval, to show while that is sought. It is empty if there is none."""
        try:
            text = self.lead(replace(analysis, with_limits=False))
        except Refusal:  # the view will say why
            return ""
        return text and f"{text} The interval follows."

    @property
    def needs_doubles(self) -> bool:
        return self.fits_model and self.name not in ("apply", "plan")

    def verdict(self, returns: Returns) -> Verdict:
        lacks_doubles = self.needs_doubles and returns.has_single_tags_only
        return Verdict(False, "Needs double-tagged animals.") if lacks_doubles else self.suits(returns)

    def adapted(self, settings: Settings) -> Settings:
        """With the method that the page stands for."""
        method = settings.method if settings.method in self.methods else self.methods[0]
        return replace(settings, method=method).with_options(self.fixed)

    def opening(self, sample: str) -> Settings:
        """The settings that the page opens with on this sample."""
        return self.for_new_data(preset(sample, self.presets.get(sample, {})))

    def for_new_data(self, settings: Settings) -> Settings:
        """With the defaults of today. `Settings` cannot take them, or old links would change."""
        if self.name == "halibut" and settings.only(*OF_COMPANION) == Settings():
            return replace(settings, companion="auto")
        return replace(settings, curve=AVERAGE) if self.family == "likelihood" else settings

    def for_own_data(self, settings: Settings) -> Settings:
        """Model fit also leaves out the singles, which add little and can bias it. A sample keeps them."""
        return replace(self.for_new_data(settings), doubles_only=self.family == "likelihood")

    def in_use(self, settings: Settings) -> Settings:
        """Without the settings that change nothing on this page."""
        return settings.only(*self.names_in_use(settings))

    def names_in_use(self, settings: Settings) -> set[str]:
        idle = {"width", "window"} if settings.breaks else {"keep_outside"}
        if not settings.by:
            idle |= {"effect", "group"}
        if not (settings.by or settings.cross or settings.labels or settings.per):
            idle.add("cut")
        if not (settings.adjust or settings.trend):
            idle |= {"acts_on", "at"}
        if not settings.shedding:
            idle.add("shedding_se")
        if settings.final_year:
            idle.add("horizon")
        if not settings.bootstrap:
            idle.add("seed")
        return {*SELECTION, "method", "level", "offset", *self.uses} - idle


def _timed(returns: Returns, gives: str) -> Verdict:
    if not returns.has_intervals and not ("both" in returns.frame and returns.frame["both"].any()):
        return Verdict(False, "Needs returns with both tags.")
    if not {"days", "years", "days_to"} & {*returns.frame}:
        return Verdict(False, "Needs times at liberty.")
    return Verdict(True, gives)


def _fits(returns: Returns) -> Verdict:
    timed = _timed(returns, "The estimate to quote: it needs no periods.")
    counted = "both" in returns.frame and bool(returns.frame["both"].any())
    return Verdict(True, "The loss over all times together.") if counted and not timed.is_suited else timed


def _corrects(returns: Returns) -> Verdict:
    if returns.has_single_tags_only:
        return Verdict(True, "Gives an exploitation rate, with the shedding from another study.")
    fits = _fits(returns)
    return Verdict(True, "Corrects your results for shedding.") if fits.is_suited else fits


def _combines(returns: Returns) -> Verdict:
    singles = "released_double" in returns.frame and any(name.startswith("single") for name in returns.frame)
    timed = _timed(returns, "Combines singles and doubles." if singles else "Uses double-tagged fish alone.")
    counted = "both" in returns.frame and bool(returns.frame["both"].any())
    if returns.has_intervals and (not counted or interval_values(returns.frame, WATCHED).any()):
        return Verdict(False, "Needs returns of double-tagged fish.")
    return Verdict(True, "Gross loss and tests of counts only.") if counted and not timed.is_suited else timed


def _compares(returns: Returns) -> Verdict:
    if any(returns.frame[label].nunique() > 1 for label in returns.labels):
        return Verdict(True, "Compares groups.")
    return Verdict(False, "Needs a kept column with two or more values.")


def _shows_dependency(returns: Returns) -> Verdict:
    if "only_a" in returns.frame:
        return Verdict(True, "Estimates each tag's loss.")
    if {"single", "released_single", "released_double"} <= {*returns.frame}:
        return Verdict(True, "Compares the return rates of single- and double-tagged fish.")
    return Verdict(False, "Needs single releases, or to know which tag remained.")


_FIT = (*MODEL, *GROUPING, "keep_outside", "bootstrap", "seed", "group", "at", "loss_by")
_HALIBUT: Options = {"level": ["0.8"], "illegible-counts": ["30,107"]}
MORE = "More"
_DECLARED = (
    Page("start", "Start", "Tag shedding rates from double-tagging experiments."),
    Page(
        "overview",
        "Overview",
        "What was released, what came back, and when. It fits no model.",
        content=overview.view,
        suits=lambda returns: Verdict(True, "What was released, what came back, and when."),
        fits_model=False,
        uses=OverviewSettings.names(),
        sample="simulated_programme",
    ),
    Page(
        "fit",
        "Model fit",
        "One likelihood model that needs no periods. This is the estimate to quote.",
        content=fit_page.view,
        reported=fit_page.for_report,
        lead=fit_page.lead,
        suits=_fits,
        uses=(*_FIT, "retention_at", "pin"),
    ),
    Page(
        "yellowfin",
        "Yellowfin: combined estimator",
        "Three regressions combined (1965, 1972).",
        content=yellowfin.view,
        suits=_combines,
        methods=("bayliff", "chapman"),
        uses=(*GROUPING, "weighted", "doubles_only", "cross"),
        sample="yellowfin_1965",
        presets={
            "yellowfin_1965": {"method": ["chapman"]},
            "yellowfin_1972": {"method": ["bayliff"], "weighted": ["yes"]},
            "yellowfin_1972_taggers": {
                "where": ["cruise=55"],
                "cross": ["tagger", "length_cm"],
                "cut": ["length_cm=70,80,90"],
            },
        },
    ),
    Page(
        "bluefin",
        "Bluefin: tag-type comparison",
        "Groups side by side (1980).",
        content=bluefin.view,
        suits=_compares,
        methods=("bayliff",),
        fixed={"doubles-only": ["yes"]},
        uses=(*GROUPING, "weighted", "loss_by"),
        sample="bluefin_1980",
        presets={
            "yellowfin_1972": {"by": ["cruise"]},
            "yellowfin_1972_taggers": {"by": ["cruise"]},
            "bluefin_1980": {"by": ["tag_type"]},
            "bluefin_1980_ages": {"by": ["tag_type", "age"]},
        },
    ),
    Page(
        "halibut",
        "Halibut: dependency",
        "Is a lone tag overlooked? (1966)",
        content=halibut.view,
        suits=_shows_dependency,
        methods=("myhre", "gross"),
        uses=(*GROUPING, "tags", "companion", "overlooked", "survival", "illegible", "illegible_counts"),
        sample="halibut_1966_dependency",
        linked_sample="halibut_1966",
        presets={"halibut_1966": _HALIBUT | {"overlooked": ["0.09"]}, "halibut_1966_dependency": _HALIBUT},
    ),
    Page(
        "apply",
        "Apply",
        "Exploitation, mortality, abundance, survival or the returns, corrected for shedding.",
        content=apply_page.view,
        reported=apply_page.for_report,
        lead=apply_page.lead,
        suits=_corrects,
        uses=(*_FIT, *APPLIED, *OF_TARGET["returns"], "year_starts"),
    ),
    Page(
        "plan",
        "Plan",
        "How many fish the next double-tagging experiment needs.",
        MORE,
        content=plan.view,
        suits=lambda returns: Verdict(True, "Sizes the next experiment."),
        uses=(*MODEL, "group", "at", *PlanSettings.names()),
    ),
    Page(
        "published",
        "Published results",
        "The four papers' values beside ours.",
        MORE,
    ),
)
MENU = {page.name: page for page in _DECLARED}
PAGES = {page.name: page for page in _DECLARED if page.content}  # those that analyse the data


def page_of(settings: Settings, saved_on: str | None = None) -> Page:
    """The page that an analysis was saved on, or else the first that shows its method."""
    return PAGES.get(saved_on or "") or next(
        page for page in PAGES.values() if settings.method in page.methods and page.fits_model
    )
