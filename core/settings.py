"""An analysis's settings: one frozen value that is cache key, link, saved file and report header.

Each purpose has a small dataclass, and `Settings` joins them, so a name must be unique among them all.
Links and saved analyses leave out what has its default, so a default here never changes.
"""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Final, Literal, Self, get_args

from .common import plain
from .likelihood.model.curves import CURVES, Curve, CurveName
from .options import FLAG, NAME, WORDS, HasOptions, Options, OptionType, choice, keyed, number, option, rising

Method = Literal["likelihood", "chapman", "bayliff", "myhre", "gross"]
CurveSetting = Literal["average", CurveName]
AVERAGE: Final = "average"
USUAL_CURVE: Final = "immediate-constant"  # the papers', and the one that assessment programs take
TagRelation = Literal["identical", "different", "permanent-a", "permanent-b"]
TagsSetting = Literal["auto", TagRelation]  # "auto" goes by the tags' names in the data
LossPart = Literal["immediate", "rate"]
GroupEffect = Literal["both", LossPart]  # what differs between groups
ActsOn = Literal["all", LossPart]  # what covariates multiply
Target = Literal["exploitation", "mortality", "abundance", "survival", "returns"]  # what Apply corrects
CalendarPeriod = Literal["month", "quarter", "year"]
LabelValues = tuple[str, tuple[str, ...]]  # a label, and some of its values
PERMANENT: dict[TagRelation, str] = {"permanent-a": "a", "permanent-b": "b"}  # the tag that is never lost
COHORTS = "cohort"  # what `vary` can name besides a label

BREAKS = rising("two or more days in rising order, such as 0,20,40", "0,20,40", fewest=2)
LIMITS = rising("class limits in rising order, such as 60,70", "60,70", fewest=1, most=200, low=-1e12)
_WINDOW = rising("a first and a last day, such as 0,120", "FROM,TO", fewest=2, most=2)
_DAYS = rising("days in rising order, such as 30,365", "30,365", fewest=1, most=200)
_OUT_OF = rising("the illegible tags and then all those examined, such as 30,107", "30,107", fewest=2, most=2)


def _first_and_last(text: str) -> tuple[date, date]:
    first, last = map(date.fromisoformat, text.replace(" ", "").split(","))
    if last < first:
        raise ValueError(text)
    return first, last


def _month_and_day(text: str) -> tuple[int, int]:
    month, day = map(int, text.split("-"))
    date(2001, month, day)  # refuses a day that not every year has
    return month, day


def _share_and_rate(text: str) -> tuple[float, float]:
    share, rate = text.split(",")
    return _SHARE.parse(share), _RATE.parse(rate)


def _two_labels(text: str) -> tuple[str, str]:
    first, second = WORDS.parse(text)
    return first, second


def _pinned_fit(text: str) -> "Settings":
    options: Options = {}
    for word in WORDS.parse(text):
        name, value = word.split("=", 1)
        options.setdefault(name, []).append(value)
    if not {name.replace("-", "_") for name in options} <= {*PINNED}:
        raise ValueError(text)
    return Settings().with_options(options)


def _pinned_text(settings: "Settings") -> str:
    options = {"curve": [settings.curve]} | settings.to_options()
    return WORDS.write([f"{name}={value}" for name, values in options.items() for value in values])


_PINNED_FIT = OptionType(
    "options of the likelihood with commas between them, such as adjust=species,vary=tagger",
    "OPTION=VALUE,...",
    _pinned_fit,
    _pinned_text,
)
_TWO_LABELS = OptionType(
    "two columns with a comma between them", "RELEASE,RECOVERY", _two_labels, WORDS.write
)
_SHEDDING = OptionType(
    "an immediate loss from 0 to 0.99 and a rate per year, such as 0.05,0.1",
    "K,L",
    _share_and_rate,
    lambda pair: ",".join(map(plain, pair)),
)
_DATE = OptionType("a date, such as 2023-12-31", "DATE", lambda text: datetime.fromisoformat(text).date())
_DATES = OptionType(
    "a first and a last date, such as 2021-01-01,2021-12-31",
    "FROM,TO",
    _first_and_last,
    "{0[0]},{0[1]}".format,
)
_MONTH_DAY = OptionType(
    "a month and a day, such as 07-01", "MM-DD", _month_and_day, "{0[0]:02}-{0[1]:02}".format
)
_SHARE = number(0, 0.99)
_RATE = number(0, 100)


@dataclass(frozen=True)
class SelectionSettings(HasOptions):
    """The estimator, and the rows and groups that it is given."""

    method: Method = option("likelihood", choice(get_args(Method)), "the estimator (default: likelihood)")
    where: tuple[LabelValues, ...] = option(
        (), keyed("COLUMN", WORDS), "keep only rows with these values", many=True
    )
    by: tuple[str, ...] = option((), NAME, "estimate for each value of this column", many=True)
    cut: tuple[tuple[str, tuple[float, ...]], ...] = option(
        (), keyed("COLUMN", LIMITS), "cut a numeric column into classes with these tops", many=True
    )
    pool_singles: bool = option(False, FLAG, "pool cohorts of single-tagged fish with those of double-tagged")
    level: float = option(0.95, number(0.5, 0.999), "confidence level (default: 0.95)")
    offset: float = option(0.0, number(-10, 10), "years added to every time at liberty")


@dataclass(frozen=True)
class PeriodSettings(HasOptions):
    """How the returns are grouped by their time at liberty."""

    breaks: tuple[float, ...] | None = option(
        None, BREAKS, "period breaks in days; returns outside are left out"
    )
    keep_outside: bool = option(False, FLAG, "let the likelihood use returns outside the breaks")
    width: float | None = option(None, number(0.01, 1e5), "period width in days")
    window: tuple[float, float] | None = option(None, _WINDOW, "the days that the periods cover")
    fewest: int | None = option(
        None, number(0, 1e9, whole=True), "merge periods with fewer double-tagged returns"
    )
    midpoint: bool = option(False, FLAG, "date a period by its midpoint, not its returns' mean time")


@dataclass(frozen=True)
class PaperSettings(HasOptions):
    """The methods of the four papers."""

    weighted: bool = option(False, FLAG, "weight the regression by returns (chapman, bayliff)")
    doubles_only: bool = option(False, FLAG, "leave single-tagged fish out of the fit")
    cross: tuple[str, ...] = option((), NAME, "the two columns of a report's G tests", many=True)
    companion: Literal["a", "b", "auto"] = option(
        "b",
        choice(("a", "b", "auto")),
        "the tag that is overlooked or illegible, in Myhre's correction; auto takes it from the data",
    )
    overlooked: float | None = option(None, _SHARE, "that tag's dependency (default: its estimate, or 0)")
    survival: float | None = option(None, number(0.001, 0.999), "annual survival, which dates a gross loss")
    illegible: float = option(0.0, _SHARE, "the share of that tag that became illegible")
    illegible_counts: tuple[float, float] | None = option(
        None, _OUT_OF, "the same as counts, which outrank the share and give it an error"
    )


@dataclass(frozen=True)
class ModelSettings(HasOptions):
    """The likelihood model of shedding."""

    curve: CurveSetting = option(
        USUAL_CURVE,
        choice([*CURVES, AVERAGE]),
        f"retention curve, or the average of them all (default: {USUAL_CURVE})",
    )
    retention_at: tuple[float, ...] | None = option(None, _DAYS, "give the retention on these days")
    loss_by: float | None = option(None, number(0.01, 73_000), "the day that the loss in all is given for")
    tags: TagsSetting = option(
        "auto",
        choice(get_args(TagsSetting)),
        "how the two tags relate (default: different if they are named so)",
    )
    effect: GroupEffect = option(
        "both", choice(get_args(GroupEffect)), "what differs between the groups of --by (default: both)"
    )
    adjust: tuple[str, ...] = option((), NAME, "give each value of this column a loss ratio", many=True)
    trend: tuple[str, ...] = option((), NAME, "let the loss change with this numeric column", many=True)
    acts_on: ActsOn = option(
        "all", choice(get_args(ActsOn)), "the loss that --adjust and --trend act on (default: all)"
    )
    vary: str | None = option(
        None, NAME, f"allow for variation between this column's values, or each {COHORTS}"
    )
    at: tuple[tuple[str, str], ...] = option(
        (), keyed("COLUMN", NAME), "describe fish with this value of --adjust or --trend", many=True
    )
    dependency: bool = option(False, FLAG, "estimate dependency, where single releases allow it")
    joint_loss: bool = option(False, FLAG, "estimate the loss that takes both tags at once (needs --known)")
    bootstrap: int = option(
        0, number(0, 100_000, whole=True), "replace profile intervals by N bootstrap refits"
    )
    seed: int = option(1, number(0, 2**32, whole=True), "the bootstrap's seed (default: 1)")
    pin: tuple["Settings", ...] = option((), _PINNED_FIT, "a fit for the table of models", many=True)


@dataclass(frozen=True)
class ApplySettings(HasOptions):
    """What every correction shares."""

    correct: Target | None = option(None, choice(get_args(Target)), "the one thing to correct")
    group: str | None = option(None, NAME, "the group that Apply and Plan describe (default: the first)")
    tagged_double: int | None = option(
        None, number(1, 1e9, whole=True), "fish released with two tags (if the data do not say)"
    )
    tagged_single: int | None = option(
        None, number(0, 1e9, whole=True), "fish released with one tag (if the data do not say)"
    )
    shedding: tuple[float, float] | None = option(
        None, _SHEDDING, "the immediate loss and the shedding rate, from elsewhere and not from a fit"
    )
    shedding_se: tuple[float, float] = option((0.0, 0.0), _SHEDDING, "their standard errors")


@dataclass(frozen=True)
class ProgrammeSettings(HasOptions):
    """The facts of a tagging programme, which the exploitation rate and the mortality share."""

    per: tuple[str, ...] = option(
        (), NAME, "give a rate for each value of this column, from one fit", many=True
    )
    study_end: date | None = option(
        None, _DATE, "the last day on which a return could reach the file (default: its last date)"
    )
    harvested: LabelValues | None = option(
        None, keyed("COLUMN", WORDS), "the returns that were harvested, and not let go"
    )
    full_reporting: LabelValues | None = option(
        None, keyed("COLUMN", WORDS), "the high-reward tags, which are all reported"
    )
    reporting: float | None = option(
        None,
        number(0.001, 1),
        "the share of tags found that are reported (default: 1, or estimated from --full-reporting)",
    )
    reporting_se: float = option(0.0, number(0, 1), "the standard error of the reporting rate")
    tagging_deaths: float = option(0.0, _SHARE, "the share of fish that tagging kills (default: 0)")
    tagging_deaths_se: float = option(0.0, number(0, 1), "the standard error of the tagging deaths")


@dataclass(frozen=True)
class ExploitationSettings(HasOptions):
    """The exploitation rate."""

    within: float | None = option(
        None, number(0.01, 73_000), "the days after release of the exploitation rate (default: 365)"
    )


@dataclass(frozen=True)
class MortalitySettings(HasOptions):
    """The tag-return model of fishing and natural mortality."""

    tags_removed: bool = option(False, FLAG, "tags are taken off the fish that are let go")
    natural: float | None = option(None, number(0, 20), "a known natural mortality per year")
    mixing: float = option(0.0, number(0, 3650), "the days after release in which the fishing differs")
    seasonal: bool = option(False, FLAG, "share each year's fishing among its months as the returns are")
    years: tuple[str, str] | None = option(
        None, _TWO_LABELS, "the columns of the release year and the recovery year, with no dates"
    )


@dataclass(frozen=True)
class AbundanceSettings(HasOptions):
    """Abundance from one survey."""

    examined: int | None = option(
        None, number(1, 1e12, whole=True), "the animals that a survey examined, marked or not"
    )


@dataclass(frozen=True)
class SurvivalSettings(HasOptions):
    """A survival rate from elsewhere, to be corrected."""

    apparent_survival: float | None = option(
        None, number(0.001, 1), "yearly survival as estimated with no allowance for shedding"
    )
    apparent_survival_se: float = option(0.0, number(0, 1), "the standard error of the apparent survival")


@dataclass(frozen=True)
class ReturnsSettings(HasOptions):
    """The corrected returns, and an attrition rate from elsewhere."""

    attrition: float | None = option(None, _RATE, "attrition of single-tagged fish per year")
    attrition_se: float = option(0.0, _RATE, "its standard error")
    suppose_at_once: float = option(0.0, _SHARE, "a joint loss to suppose at release, as a share of the fish")
    suppose_yearly: float = option(0.0, _SHARE, "a joint loss to suppose each year, as a share of the fish")


@dataclass(frozen=True)
class AssessmentSettings(HasOptions):
    """The shape of the user's stock assessment model."""

    tag_groups: int = option(
        1, number(1, 1000, whole=True), "tag groups in the assessment model (default: 1)"
    )
    time_steps: int = option(1, number(1, 52, whole=True), "its time steps in a year (default: 1)")
    seasons: bool = option(False, FLAG, "Stock Synthesis runs those steps as seasons, and not as years")
    first_release: int = option(
        2020, number(1, 9999, whole=True), "Casal2's first release year (default: 2020)"
    )
    final_year: int | None = option(None, number(1, 9999, whole=True), "the last year of the Casal2 model")
    horizon: int = option(
        20, number(1, 200, whole=True), "years at liberty to list for Casal2 (with no last year; default: 20)"
    )


@dataclass(frozen=True)
class PlanSettings(HasOptions):
    """The next experiment."""

    plan_releases: int = option(2000, number(1, 1e8, whole=True), "fish to double-tag (default: 2000)")
    plan_tag: Literal["a", "b"] = option(
        "a", choice("ab"), "the tag whose fitted loss is expected (default: a)"
    )
    plan_immediate: float | None = option(None, _SHARE, "expected immediate loss (default: the fit's)")
    plan_rate: float | None = option(None, _RATE, "expected shedding rate (default: the fit's)")
    plan_fishing: float = option(0.3, number(0.001, 10), "fishing mortality per year (default: 0.3)")
    plan_natural: float = option(0.3, number(0, 10), "natural mortality per year (default: 0.3)")
    plan_reporting: float = option(0.8, number(0.001, 1), "reporting rate (default: 0.8)")
    plan_years: float = option(3.0, number(0.01, 100), "study length (default: 3)")
    plan_target: LossPart = option(
        "rate", choice(("rate", "immediate")), "what the plan is for (default: rate)"
    )
    plan_margin: float = option(0.05, number(0.0001, 10), "wanted half-width of the interval (default: 0.05)")
    plan_difference: float = option(0.1, number(0.0001, 10), "difference to detect (default: 0.1)")
    plan_power: float = option(0.8, number(0.5, 0.999), "chance of detecting it (default: 0.8)")


@dataclass(frozen=True)
class OverviewSettings(HasOptions):
    """The Overview page."""

    calendar_period: CalendarPeriod | None = option(
        None, choice(get_args(CalendarPeriod)), "the period of the overview's chart (default: one that suits)"
    )
    dates: tuple[date, date] | None = option(None, _DATES, "narrow the overview to these dates")
    tabulate: tuple[str, ...] = option(
        (), NAME, "a column of the overview's table, of two at most", many=True
    )
    year_starts: tuple[int, int] = option((1, 1), _MONTH_DAY, "the first day of a year (default: 01-01)")


@dataclass(frozen=True)
class Settings(
    # A dataclass takes its fields from the last base first.
    OverviewSettings,
    PlanSettings,
    AssessmentSettings,
    ReturnsSettings,
    SurvivalSettings,
    AbundanceSettings,
    MortalitySettings,
    ProgrammeSettings,
    ExploitationSettings,
    ApplySettings,
    ModelSettings,
    PaperSettings,
    PeriodSettings,
    SelectionSettings,
):
    """All of them, under flat names."""

    @property
    def labels(self) -> list[str]:
        """The labels in the likelihood model besides the groups: its covariates and its random effect."""
        return [*self.adjust, *self.trend, *filter(None, [self.vary])]

    @property
    def named_labels(self) -> list[str]:
        """Every label that some setting names."""
        others = [pair[0] for pair in (self.harvested, self.full_reporting) if pair]
        others += self.years or ()
        others += [label for pinned in self.pin for label in pinned.named_labels]
        return [*self.by, *self.cross, *self.tabulate, *self.labels, *self.per, *others, *dict(self.where)]

    @property
    def named_curve(self) -> Curve:
        """The curve to fit. `Analysis` turns the average into one fit for each curve."""
        assert self.curve != AVERAGE
        return CURVES[self.curve]

    def only(self, *names: str) -> Self:
        """These fields, and defaults for the rest: the cache key of work that depends on them alone."""
        return type(self)(**{name: getattr(self, name) for name in names})


# Fields that go together: in cache keys, and in what a page uses.
SELECTION = ("where", "by", "cut", "pool_singles")
GROUPING = ("breaks", "width", "window", "fewest", "midpoint")
LABELS = ("adjust", "trend", "acts_on", "vary")
MODEL = ("curve", "tags", "effect", "dependency", "doubles_only", "offset", "joint_loss", *LABELS)
PINNED = (*SELECTION, *MODEL, "at", "loss_by", "level")  # all that a pinned fit has
RELEASED = ("tagged_double", "tagged_single")
SHEDDING = ("shedding", "shedding_se")
OF_COMPANION = ("overlooked", "illegible", "illegible_counts")
OF_TARGET: dict[Target, tuple[str, ...]] = {
    "returns": (*AssessmentSettings.names(), *ReturnsSettings.names()),
    "survival": SurvivalSettings.names(),
    "abundance": AbundanceSettings.names(),
    "exploitation": ExploitationSettings.names(),
    "mortality": MortalitySettings.names(),
}
# The options of `apply`, which `fit` does not take.
APPLIED = (
    *("correct", *RELEASED, *SHEDDING, *ProgrammeSettings.names()),
    *(name for target, names in OF_TARGET.items() if target != "returns" for name in names),
)
