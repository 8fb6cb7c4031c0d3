"""What a report holds, whichever file it goes into."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from functools import partial

from ..analysis import Analysis
from ..common import capitalised
from ..corrections.result import of_the_fit
from ..options import command_line
from ..version import __version__
from ..views.apply import assessment
from ..views.blocks import Block, Blocks, Field, Table, Text, guarded
from ..views.classic.regression import METHODS
from ..views.pages import PAGES
from ..views.text.wording import curve_name, percent

_AND_MAPPING = ", and their saved mapping under the name below"
_ABOUT = "Data and settings"
# Where an option's help does not read as a name.
_SETTING_NAMES = {
    "where": "Filter",
    "by": "Compared by",
    "per": "Rates by",
    "study-end": "The study's end",
    "harvested": "Harvested returns",
    "full-reporting": "Fully reported tags",
    "shedding": "Immediate loss and shedding rate, from elsewhere",
    "natural": "Known natural mortality per year",
    "mixing": "Mixing period in days",
    "years": "Columns of the release year and the recovery year",
    "adjust": "Adjusted for",
    "trend": "Trend with",
    "acts-on": "The part of the loss that covariates act on",
    "vary": "Variation between",
    "at": "The curve is for",
    "cut": "Class limits",
    "breaks": "Period breaks in days",
    "fewest": "Fewest double-tagged returns in a period",
    "cross": "Columns of the G tests",
    "overlooked": "Dependency of the overlooked tag",
    "illegible": "Share illegible of the overlooked tag",
    "illegible-counts": "Illegible tags, and tags examined",
    "retention-at": "Days of the retention table",
    "bootstrap": "Bootstrap refits",
    "time-steps": "Time steps in a year of the assessment model",
    "joint-loss": "Joint loss estimated",
    "attrition-se": "Standard error of the attrition",
    "calendar-period": "Period of the chart",
    "dates": "Narrowed to these dates",
    "tabulate": "Columns of the return rates",
    "plan-power": "Chance of detecting the difference",
}


@dataclass(frozen=True)
class Report:
    """That of one page. A file can hold several, of the same data."""

    page: str  # its title
    data: str  # their name
    sections: dict[str, list[Block]]


def title_of(reports: Sequence[Report]) -> str:
    return reports[0].data if reports[1:] else f"{reports[0].page} · {reports[0].data}"


def command(analysis: Analysis, page: str, suffix: str) -> str:
    words = [
        *analysis.dataset.arguments,
        *analysis.settings.to_arguments(),
        "--page",
        page,
        "--out",
        f"report.{suffix}",
    ]
    return command_line(["tagshed", "report", *words])


def study(analyses: Mapping[str, Analysis], suffix: str) -> list[Report]:
    """The reports of several pages, by their names, in the menu's order and with nothing said twice.

    The values for assessment programs stand once, with Apply or else with Model fit.
    """
    pages = [page for page in PAGES if page in analyses]
    assessed = next((page for page in ("apply", "fit") if page in pages), pages[0])
    reports = [report(analyses[page], page, suffix, with_assessment=page == assessed) for page in pages]
    said: list[Block] = []
    for one in reports:
        one.sections[_ABOUT] = [b for b in one.sections[_ABOUT] if isinstance(b, Table) or b not in said]
        said += one.sections[_ABOUT]
    return reports


def report(analysis: Analysis, page: str, suffix: str, *, with_assessment: bool = True) -> Report:
    """A page's whole view, with the data, the settings and the command that makes it again.

    `suffix` is that of the file, "html" or "xlsx".
    """
    content = PAGES[page].view(analysis, in_report=True)
    sections = {"Result": list(guarded(content.head)), _ABOUT: list(_about(analysis, page))}
    sections |= {name: list(guarded(section)) for name, section in content.sections.items()}
    if (
        with_assessment
        and _shows_fit(analysis, page)
        and not any(
            isinstance(block, Table) and block.title == assessment.TITLE
            for part in sections.values()
            for block in part
        )
    ):
        fitted = analysis if analysis.settings.method == "likelihood" else analysis.as_likelihood()
        sections[assessment.TITLE] = list(guarded(partial(_assessment, fitted)))
    sections["Reproducing this report"] = [
        Text(
            f"Made by tagshed {__version__} on {date.today().isoformat()}. In the folder that holds "
            f"the data{_AND_MAPPING * ('--mapping' in analysis.dataset.arguments)}, run:"
        ),
        Text(command(analysis, page, suffix), "code"),
    ]
    return Report(PAGES[page].title, analysis.dataset.name, sections)


def _shows_fit(analysis: Analysis, page: str) -> bool:
    return PAGES[page].fits_model and not PAGES[page].in_use(analysis.settings).shedding


def _assessment(analysis: Analysis) -> Blocks:
    table = assessment.table(analysis)
    yield Text(f"From the likelihood fit: {curve_name(analysis.with_parameters()).lower()}.", "small")
    yield table


def _about(analysis: Analysis, page: str) -> Iterator[Block]:
    dataset, settings = analysis.dataset, PAGES[page].in_use(analysis.settings)
    reading = dataset.reading
    yield Text(
        " ".join(filter(None, [f"{dataset.name}:", str(reading.account), dataset.about or reading.how]))
    )
    notes = of_the_fit(reading.notes) if page == "apply" else reading.notes
    yield from (Text(note, "warning") for note in notes)
    rows = [["Confidence level", percent(settings.level)]]
    if _shows_fit(analysis, page):
        rows.insert(0, ["Method", METHODS.get(settings.method, "Likelihood")])
        rows += [["Curve", curve_name(analysis)]] if settings.method == "likelihood" else []
    helps = {spec.name.replace("_", "-"): spec.metadata["help"] for spec in fields(settings)}
    for name, values in settings.to_options().items():
        if name not in ("method", "level", "curve", "pin"):
            meaning = _SETTING_NAMES.get(name) or helps[name].split(" (")[0]
            rows.append([capitalised(meaning), "; ".join(values)])
    yield Table("Settings", [Field("Setting"), Field("Value")], rows, "Every other setting has its default.")
