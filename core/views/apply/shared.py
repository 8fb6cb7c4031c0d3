"""What every correction shows: its cards, its chart, and the cautions of the fit behind it."""

from collections.abc import Callable, Mapping, Sequence

from ...analysis import Analysis
from ...charts.parts import Row, rows
from ...common import YEAR, Array, plain, quote
from ...corrections.exploitation import cautions
from ...corrections.result import Applied, of_the_fit
from ...likelihood.fit.retention import Band
from ...results import PARAMETERS, Estimate
from ...settings import Settings
from ..blocks import Blocks, Card, Cards, Offer, Text, show
from ..fit import checklist, joint_loss
from ..text import label_wording, losses, wording

Sections = Mapping[str, Callable[[Analysis], Blocks]]  # by the title of each one's tab
UNCORRECTED = "Uncorrected"
INTERVAL = (
    "The interval joins the profile limits from the shedding with the other errors, adding their arms in "
    "squares on the log scale."
)
_TYPED_INTERVAL = (
    "The interval adds the errors of k, of L and of the other parts in squares, on the log scale."
)


def bracketed(analysis: Analysis, limits: str, *, name_level: bool = True) -> str:
    """Such as " (95% interval 15% to 23%)", to follow an estimate. It is empty for a first estimate."""
    level = f"{wording.percent(analysis.settings.level)} interval " if name_level else ""
    return f" ({level}{limits})" if analysis.with_limits else ""


def interval_method(analysis: Analysis) -> str:
    return _TYPED_INTERVAL if analysis.settings.shedding else INTERVAL


def unused_columns(analysis: Analysis) -> Blocks:
    """To be read before a rate."""
    for column in cautions.unused_columns(analysis):
        label, values = column.guess
        offer = Offer(f"Use {quote(label)}", {column.purpose: (label, values)}) if values else None
        yield Text(column.text, "warning", offer=offer)


def chosen_name(analysis: Analysis) -> str | None:
    """The group that is shown."""
    block, group = analysis.chosen()
    return block.names[group]


def cards(value: Applied, level: float, how_uncorrected: str) -> Cards:
    """The corrected value beside the uncorrected one."""
    term, form = PARAMETERS[value.corrected.parameter], wording.form(value.corrected.parameter)
    uncorrected = Card(
        UNCORRECTED, show(value.uncorrected, form), how_uncorrected, f"{term.name} as observed."
    )
    return Cards([wording.card(value.corrected, level), uncorrected])


def error_words(error: float) -> str:
    """How the methods paragraph gives the standard error of a typed input."""
    return f"standard error {error:g}" if error else "taken as exact"


def given(value: float, error: float) -> str:
    return f"{value:g} ({error_words(error)})"


def banded(series: str, x: Array, values: Sequence[Estimate]) -> list[Row]:
    """A chart's line through these estimates, with their limits."""
    y, low, high = ([getattr(value, part) for value in values] for part in ("estimate", "low", "high"))
    return rows(series=series, x=x, y=y, low=low, high=high)


def typed_shedding(settings: Settings) -> str:
    """The shedding from elsewhere, in words."""
    assert settings.shedding
    (k, rate), (k_se, rate_se) = settings.shedding, settings.shedding_se
    return (
        f"an immediate loss k of {k:g} ({error_words(k_se)}) and a shedding rate L of {rate:g} per year "
        f"({error_words(rate_se)})"
    )


def count_basis(analysis: Analysis, warnings: Sequence[str], notes: Sequence[str]) -> Blocks:
    """As `basis`, for a count of returns, whose shedding can come from elsewhere."""
    if analysis.settings.shedding:
        yield from wording.warnings(
            warnings, [*notes, f"From elsewhere: {typed_shedding(analysis.settings)}."]
        )
    else:
        yield from basis(analysis, warnings, [*notes, *which_returns(analysis)])


def basis(analysis: Analysis, warnings: Sequence[str] = (), notes: Sequence[str] = ()) -> Blocks:
    """Which fit a correction rests on, and what is doubtful in it."""
    fitted = analysis.fit()
    doubts = [*warnings, *of_the_fit(fitted.notes)]
    doubts += [*filter(None, [losses.average_differs(analysis)]), *label_wording.extrapolations(analysis)]
    if fitted.dependency_test:
        doubts.append("This corrects for tags that were lost, and leaves out dependency.")
    yield from checklist.cautions(checklist.failed_checks(analysis))
    yield from wording.warnings(doubts, notes)
    model = wording.curve_name(analysis).lower() + (", with the joint loss" if fitted.model.joint else "")
    yield Text(f"From the fit chosen on the Model fit page: {model}.", "small")
    yield from joint_loss.blind_spot(fitted)


def which_returns(analysis: Analysis) -> list[str]:
    """Notes on how the returns of a fit with sightings or labels are corrected."""
    fitted, notes = analysis.fit(), []
    if fitted.intervals and not analysis.settings.harvested:
        notes.append("The returns that are corrected are each animal's first recapture with a tag.")
    if fitted.model.design:
        notes.append("Each return is corrected by the curve of its own covariates.")
    return notes


def still_tagged(name: str | None, tag: str | None, band: Band, day: float) -> Estimate:
    """A band's value on one day, as a row for the table of estimates."""
    kept, low, high = band.at(day / YEAR)
    return Estimate(name, tag, f"tagged_on_day_{plain(day)}", kept, None, low, high)
