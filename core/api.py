"""The public interface for notebooks and scripts. Its options are those of the command line."""

from collections.abc import Mapping
from dataclasses import asdict
from os import PathLike
from typing import TYPE_CHECKING, Any

import pandas as pd

from .analysis import Analysis
from .charts.images import standalone
from .common import Refusal
from .dataset import Dataset
from .export.reading import save_reading
from .options import NAME, WORDS, Options, keyed
from .reading.answers import Answers
from .reading.decisions import CODES
from .settings import Settings
from .sources.opening import open_named
from .views.blocks import Chart
from .views.classic import lines, regression
from .views.fit import joint_loss, retention
from .views.fit import page as fit_page
from .views.text import label_wording, wording

if TYPE_CHECKING:
    import altair


class Data:
    """What `read` gives."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset

    @property
    def table(self) -> pd.DataFrame:
        return self._dataset.returns.frame.reset_index(drop=True).copy()

    @property
    def set_aside(self) -> pd.DataFrame:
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
    """What `fit` gives."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._result = analysis, analysis.result()
        if analysis.settings.method == "likelihood":
            analysis.curves()  # refuses a value of `at` that the fit does not have

    @property
    def table(self) -> pd.DataFrame:
        frame = pd.DataFrame(map(asdict, self._result.estimates))
        return frame.astype(dict.fromkeys(["estimate", "se", "low", "high"], float))

    def to_dict(self) -> dict[str, Any]:
        """The object that `tagshed fit --json` prints."""
        analysis, record = self._analysis, self._result.to_dict()
        notes = [*analysis.dataset.reading.notes, *record["notes"]]
        if analysis.settings.at and analysis.settings.method == "likelihood":
            record["at"] = [asdict(estimate) for estimate in analysis.described(with_joint=False).estimates]
            notes += label_wording.extrapolations(analysis)
        return record | {"notes": notes}

    def chart(self) -> "altair.LayerChart":
        import altair  # slow to import, and only notebooks need it

        analysis = self._analysis
        if analysis.settings.method == "gross":
            chart = next(block for block in regression.gross(analysis) if isinstance(block, Chart))
        else:
            view = retention if analysis.settings.method == "likelihood" else lines
            chart = view.retention_chart(analysis)
        return altair.LayerChart.from_dict(standalone(chart.spec, chart.title))

    def __repr__(self) -> str:
        analysis = self._analysis
        likelihood = analysis.settings.method == "likelihood"
        lead = fit_page.lead(analysis) if likelihood else wording.lead(self._result, analysis.selection)
        table = self.table.dropna(axis="columns", how="all").fillna({"group": "", "tag": ""})
        numbers = table.to_string(index=False, na_rep="-", float_format="{:.4f}".format)
        facts = f"{wording.sample_size(self._result)}; {wording.percent(analysis.settings.level)} intervals"
        record = self.to_dict()
        facts += f"; log-likelihood {self._result.log_likelihood:.3f}" if likelihood else ""
        tests = [
            f"{t['name']}: {t['statistic']:.3f} on {t['df']} d.f., {wording.p_text(t['p'])}."
            for t in record.get("tests", [])
        ]
        sentences = [lead.text]
        if likelihood:
            sentences += [*label_wording.sentences(analysis), *joint_loss.sentences(analysis)]
        if likelihood and analysis.settings.at:
            facts += f". The table is for {label_wording.fish(analysis.with_settings(at=()))}"
        return "\n".join(
            [*sentences, "", numbers, "", f"{facts}.", *tests, *(f"Note: {note}" for note in record["notes"])]
        )


def read(
    file: str | PathLike[str],
    recaptures: str | PathLike[str] | None = None,
    *more: str | PathLike[str],
    mapping: str | PathLike[str] | None = None,
    save_mapping: str | PathLike[str] | None = None,
    rows: str | PathLike[str] | None = None,
    **options: Any,
) -> Data:
    """Read files of returns, a saved analysis, or a sample by its name. Raises Refusal for bad input.

    `mapping` is the path of a saved mapping to read them with. `save_mapping` and `rows` are paths to write
    this reading's mapping to, and a line for each row of data.
    """
    names = [str(name) for name in (file, recaptures, *more) if name is not None]
    mapping, save_mapping, rows = (
        None if path is None else str(path) for path in (mapping, save_mapping, rows)
    )
    dataset = open_named(names, Answers().with_options(_as_text(Answers, options)), mapping=mapping)
    save_reading(dataset, names, mapping=save_mapping, rows=rows)
    return Data(dataset.without_rows())


def fit(data: Data, **options: Any) -> Estimates:
    """Estimate shedding, by the likelihood unless `method` says otherwise. Raises Refusal where it cannot."""
    dataset = data._dataset
    if misplaced := [name for name in options if name in (*Answers.__dataclass_fields__, "mapping")]:
        raise Refusal(f"The option {misplaced[0]} is about reading the file. Give it to read, not to fit.")
    return Estimates(
        Analysis(dataset, (dataset.saved or Settings()).with_options(_as_text(Settings, options)))
    )


def _as_text(kind: type[Settings | Answers], options: Mapping[str, Any]) -> Options:
    def text(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return (
            WORDS.write([str(item) for item in value])
            if isinstance(value, list | tuple | range)
            else str(value)
        )

    written = {}
    for name, value in options.items():
        spec = kind.__dataclass_fields__.get(name)
        if isinstance(value, Mapping):
            texts = [
                keyed("", NAME).write(
                    (key, text(item if name in ("column", *CODES, "at") else _listed(item)))
                )
                for key, item in value.items()
            ]
        else:
            texts = [
                text(item) for item in (_listed(value) if spec and spec.metadata.get("many") else [value])
            ]
        if value is not None:
            written[name.replace("_", "-")] = texts
    return written


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | range) else [value]
