"""The public interface for notebooks and scripts. Its options are those of the command line."""

from collections.abc import Mapping
from dataclasses import asdict
from os import PathLike
from typing import TYPE_CHECKING, Any

import pandas as pd

from .analysis import Analysis
from .charts.images import standalone
from .common import Refusal, plain
from .corrections.result import of_the_fit
from .corrections.targets import outcomes
from .dataset import Dataset
from .export.reading import save_reading
from .options import FLAG, WORDS, Options
from .reading.answers import Answers
from .reading.decisions import CODES
from .reading.questions import pair
from .results import Result, p_text
from .retention import headline_day, retention_at
from .settings import APPLIED, AVERAGE, Settings
from .sources.opening import expanded, open_named
from .views.blocks import Chart
from .views.classic import lines, regression
from .views.fit import joint_loss, retention
from .views.fit import page as fit_page
from .views.text import label_wording, losses, wording

if TYPE_CHECKING:
    import altair


_NUMBERS = ("estimate", "se", "low", "high")


class Data:
    """A returns table, as `read` gives it. Print it to see how the file was read."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset

    @property
    def table(self) -> pd.DataFrame:
        """The returns table: counts by time at liberty and labels. docs/table.md explains its columns."""
        return self._dataset.returns.frame.reset_index(drop=True).copy()

    @property
    def set_aside(self) -> pd.DataFrame:
        """The rows of the file that were not used, each with its reason."""
        return self._dataset.reading.set_aside.copy()

    def __repr__(self) -> str:
        reading = self._dataset.reading
        return "\n".join(
            [
                f"{self._dataset.name}: {reading.account}",
                reading.how,
                *reading.examples,
                *reading.notes,
                *reading.slips,
            ]
        )


class Estimates:
    """The result of `fit`. Print it for a summary in words."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._result = analysis, analysis.result()
        if analysis.settings.method == "likelihood":
            analysis.curves()  # refuses a value of `at` that the fit does not have

    @property
    def table(self) -> pd.DataFrame:
        """A row for each group, tag and parameter, with its estimate, standard error and limits.

        Losses are shares from 0 to 1, and rates are per year. What does not exist is NaN. With the average of
        the curves these are the best curve's, and `to_dict` has the averaged retention.
        """
        frame = pd.DataFrame(map(asdict, self._result.estimates))
        return frame.astype(dict.fromkeys(_NUMBERS, float))

    def to_dict(self) -> dict[str, Any]:
        """The object that `tagshed fit --json` prints."""
        analysis, record = self._analysis, self._result.to_dict()
        notes = [*analysis.dataset.reading.notes, *record["notes"]]
        if analysis.settings.at and analysis.settings.method == "likelihood":
            record["at"] = [asdict(estimate) for estimate in analysis.described(with_joint=False).estimates]
            notes += label_wording.extrapolations(analysis)
        if analysis.settings.method == "likelihood":
            record |= self._retention()
            notes += filter(None, [losses.extrapolation(analysis, self._days)])
            if differs := losses.average_differs(analysis):
                notes.append(f"{differs} For the average, give --curve average.")
        return record | {"notes": notes}

    @property
    def _days(self) -> tuple[float, ...]:
        """Those that retention is given for. The average has no other result, so it always gets one."""
        analysis = self._analysis
        return analysis.settings.retention_at or ((headline_day(analysis),) if analysis.is_averaged else ())

    def _retention(self) -> dict[str, Any]:
        analysis, record = self._analysis, dict[str, Any]()
        if analysis.settings.curve == AVERAGE:
            record["weights"] = {ranked.curve: ranked.weight for ranked in analysis.ranking()[0]}
        if self._days:
            record["retention"] = [asdict(row) for row in retention_at(analysis, self._days)]
        return record

    def chart(self) -> "altair.LayerChart":
        """The fitted retention against time at liberty, with the observed points."""
        import altair  # slow to import, and only notebooks need it

        analysis = self._analysis
        if analysis.settings.method == "gross":
            chart = next(block for block in regression.gross(analysis) if isinstance(block, Chart))
        else:
            view = retention if analysis.settings.method == "likelihood" else lines
            chart = view.retention_chart(analysis)
        return altair.LayerChart.from_dict(standalone(chart.spec, chart.title))

    def __repr__(self) -> str:
        analysis, record = self._analysis, self.to_dict()
        facts = f"{wording.sample_size(self._result)}; {wording.percent(analysis.settings.level)} intervals"
        if analysis.settings.method == "likelihood":
            lead = fit_page.lead(analysis) if analysis.is_averaged else fit_page.parameters_lead(analysis)
            sentences = [
                lead,
                *filter(None, [losses.tag_ratio_sentence(analysis)]),
                *label_wording.sentences(analysis),
                *joint_loss.sentences(analysis),
            ]
            facts += f"; log-likelihood {self._result.log_likelihood:.3f}"
            if analysis.settings.at:
                facts += f". The table is for {label_wording.fish(analysis.with_settings(at=()))}"
        else:
            sentences = [wording.lead(self._result, analysis.selection).text]
        parts = ["\n".join(sentences)]
        if "retention" in record:
            retention = pd.DataFrame(record["retention"]).rename(columns={"estimate": "retention"})
            parts.append(_as_printed(retention.assign(day=retention["day"].map(plain))))
        if analysis.is_averaged:
            weights = ", ".join(f"{name} {weight:.3f}" for name, weight in record["weights"].items())
            parts.append(
                f"AIC weights: {weights}.\nThe parameters and tests below are those of {record['curve']}."
            )
        tests = [
            f"{t['name']}: {t['statistic']:.3f} on {t['df']} d.f., {p_text(t['p'])}."
            for t in record.get("tests", [])
        ]
        ending = [f"{facts}.", *tests, *(f"Note: {note}" for note in record["notes"])]
        return "\n\n".join([*parts, _as_printed(self.table), "\n".join(ending)])


class Corrections:
    """The result of `apply`. Print it for a summary."""

    def __init__(self, analysis: Analysis) -> None:
        if analysis.settings.method != "likelihood":
            raise Refusal("Only the likelihood can be applied. Give --method likelihood.")
        self._analysis = analysis
        self._outcomes = list(outcomes(analysis).values())
        has_own_fit = all(outcome.record for outcome in self._outcomes)
        self._fit = None if analysis.settings.shedding or has_own_fit else Estimates(analysis)

    @property
    def _rows(self) -> list[dict[str, Any]]:
        values = (value for outcome in self._outcomes for value in outcome.values)
        return [asdict(corrected) | {"uncorrected": uncorrected} for corrected, uncorrected in values]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each corrected value, with its limits and the uncorrected one. Half-life is in years."""
        return pd.DataFrame(self._rows).astype(dict.fromkeys([*_NUMBERS, "uncorrected"], float))

    def to_dict(self) -> dict[str, Any]:
        """The object that `tagshed apply --json` prints: that of `fit`, with these estimates."""
        reading = self._analysis.dataset.reading
        no_fit = Result("likelihood", [], reading.returns.returned, reading.notes)
        record = (self._fit or no_fit).to_dict()
        for outcome in self._outcomes:
            record |= outcome.record
        notes = [*self._read_first, *(note for outcome in self._outcomes for note in outcome.warnings)]
        notes += [note for outcome in self._outcomes for note in outcome.notes]
        return record | {"estimates": self._rows, "notes": [*notes, *of_the_fit(record["notes"])]}

    @property
    def _read_first(self) -> list[str]:
        return list(dict.fromkeys(note for outcome in self._outcomes for note in outcome.read_first))

    def __repr__(self) -> str:
        first, level = self._read_first, wording.percent(self._analysis.settings.level)
        notes = "\n".join(f"Note: {note}" for note in self.to_dict()["notes"][len(first) :])
        parts = ["\n".join(f"Warning: {note}" for note in first), _as_printed(self.table)]
        return "\n\n".join(filter(None, [*parts, f"{level} intervals.\n{notes}"]))


def read(
    file: str | PathLike[str],
    recaptures: str | PathLike[str] | None = None,
    *more: str | PathLike[str],
    mapping: str | PathLike[str] | None = None,
    save_mapping: str | PathLike[str] | None = None,
    rows: str | PathLike[str] | None = None,
    records: str | PathLike[str] | None = None,
    **options: Any,
) -> Data:
    """Read files of returns, a saved analysis, or a sample by its name. Raises Refusal for bad input.

    `file` holds the returns, or the releases if `recaptures` follows. `mapping` is the path of a saved
    mapping to read them with. `save_mapping`, `rows` and `records` are paths to write to: this reading's
    mapping, a line for each row of data, and a line for each animal and recapture. `options` are those of
    `tagshed read`, with underscores, such as `date_order="dmy"`.

    >>> table = read("bluefin_1980").table
    >>> int(table["both"].sum() + table["one"].sum())
    489
    """
    names = expanded([str(name) for name in (file, recaptures, *more) if name is not None])
    paths = mapping, save_mapping, rows, records
    mapping, save_mapping, rows, records = (None if path is None else str(path) for path in paths)
    dataset = open_named(names, Answers().with_options(_as_text(Answers, options)), mapping=mapping)
    save_reading(dataset, names, mapping=save_mapping, rows=rows, records=records)
    return Data(dataset.without_rows())


def fit(data: Data, **options: Any) -> Estimates:
    """Estimate shedding, by the likelihood unless `method` says otherwise. Raises Refusal where it cannot.

    `data` comes from `read`. `options` are those of `tagshed fit`, with underscores, such as `by="tagger"`,
    `curve="weibull"` or `where={"cruise": 55}`.

    >>> estimates = fit(read("bluefin_1980")).table.set_index("parameter")["estimate"]
    >>> print(f"k = {estimates['immediate_loss']:.4f}, L = {estimates['shedding_rate']:.4f} per year")
    k = 0.0601, L = 0.1568 per year
    """
    if misplaced := [name for name in options if name in APPLIED]:
        raise Refusal(f"The option {misplaced[0]} is about using the estimate. Give it to apply, not to fit.")
    return Estimates(_analysis(data, options, "fit"))


def apply(data: Data, **options: Any) -> Corrections:
    """Correct an exploitation rate, an abundance and a survival rate for shedding, as far as the data allow.

    `options` are those of `tagshed apply`, with underscores: those of `fit`, and such as `within=90`,
    `reporting=0.8`, `examined=5000` or `apparent_survival=0.6`. Raises Refusal for one that cannot be used.
    With `correct="mortality"` it fits F by year and M instead.

    >>> (rate,) = apply(read("yellowfin_1965"), correct="exploitation").table.itertuples()
    >>> print(f"{rate.estimate:.4f} ({rate.low:.4f} to {rate.high:.4f}), and not {rate.uncorrected:.4f}")
    0.7299 (0.7068 to 0.7564), and not 0.6673
    """
    if "survival" in options:  # the halibut page's setting, which would change nothing here
        raise Refusal("To correct a survival rate, give it as apparent_survival.")
    return Corrections(_analysis(data, options, "apply"))


def _analysis(data: Data, options: Mapping[str, Any], function: str) -> Analysis:
    dataset = data._dataset
    if misplaced := [name for name in options if name in (*Answers.__dataclass_fields__, "mapping")]:
        raise Refusal(
            f"The option {misplaced[0]} is about reading the file. Give it to read, not to {function}."
        )
    return Analysis(dataset, (dataset.saved or Settings()).with_options(_as_text(Settings, options)))


def _as_printed(table: pd.DataFrame) -> str:
    shown = table.dropna(axis="columns", how="all").fillna({"group": "", "tag": ""})
    return shown.to_string(index=False, na_rep="-", float_format="{:.4f}".format)


def _as_text(kind: type[Settings | Answers], options: Mapping[str, Any]) -> Options:
    """Keyword arguments as the texts that the command line would be given."""
    written = {}
    for name, value in options.items():
        if value is None:
            continue
        spec = kind.__dataclass_fields__.get(name)
        if isinstance(value, Mapping):
            takes_one_value = name in ("column", *CODES, "at")
            pairs = [(key, _text(item if takes_one_value else _listed(item))) for key, item in value.items()]
            texts = [pair(key, text) for key, text in pairs]
        elif spec and spec.metadata.get("many"):
            texts = [_text(item) for item in _listed(value)]
        else:
            texts = [_text(value)]
        written[name.replace("_", "-")] = texts
    return written


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return FLAG.write(value)
    if isinstance(value, list | tuple | range):
        return WORDS.write([str(item) for item in value])
    return str(value)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | range) else [value]
