"""`read`, `fit` and `apply`."""

from collections.abc import Iterable, Mapping
from os import PathLike, fsdecode
from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..common import Refusal
from ..dataset import Dataset
from ..export.reading import save_reading
from ..options import Options
from ..reading.answers import Answers
from ..settings import APPLIED, CurveSetting, Method, Settings, TagsSetting
from ..sources.opening import expanded, open_named
from .corrections import Corrections
from .data import Data
from .estimates import Estimates
from .frames import open_frames, unlabelled
from .idle import with_reading_notes
from .keywords import as_options

FilePath = str | PathLike[str]
Names = str | Iterable[str]
_OF_READING = (*Answers.__dataclass_fields__, "mapping", "save_mapping", "rows", "records")


def read(
    file: FilePath | pd.DataFrame,
    recaptures: FilePath | pd.DataFrame | None = None,
    *more: FilePath | pd.DataFrame,
    mapping: FilePath | None = None,
    save_mapping: FilePath | None = None,
    rows: FilePath | None = None,
    records: FilePath | None = None,
    **options: Any,
) -> Data:
    """Read files or data frames of returns, a saved analysis, or a sample by its name.

    `file` holds the returns, or the releases if `recaptures` follows. A frame is read as its CSV file would
    be. `mapping` is the path of a saved mapping to read them with. `save_mapping`, `rows` and `records` are
    paths to write to: this reading's mapping, a line for each row of data, and a line for each animal and
    recapture. `options` are those of `tagshed read`, with underscores, such as `date_order="dmy"`,
    `label=["Tagger"]` or `column={"Tags": "tags_left"}`. Raises Refusal for bad input.

    >>> table = read("bluefin_1980").table
    >>> int(table["both"].sum() + table["one"].sum())
    489
    """
    sources: list[str | pd.DataFrame] = []
    for source in (file, *(other for other in (recaptures, *more) if other is not None)):
        if isinstance(source, pd.DataFrame):
            sources.append(source)
        else:
            sources += expanded(
                [_path(source, "a path, a sample's name or a pandas data frame, each on its own")]
            )
    paths = mapping, save_mapping, rows, records
    mapping, save_mapping, rows, records = (None if path is None else _path(path, "a path") for path in paths)
    answers = Answers().with_options(as_options(Answers, options))
    names = [source for source in sources if isinstance(source, str)]
    if len(names) == len(sources):
        dataset = open_named(names, answers, mapping=mapping)
    else:
        dataset = open_frames(sources, answers, mapping)
    save_reading(dataset, names, mapping=save_mapping, rows=rows, records=records)
    return Data(with_reading_notes(dataset, answers).without_rows())


def fit(
    data: Data | pd.DataFrame,
    *,
    method: Method | None = None,
    curve: CurveSetting | None = None,
    by: Names | None = None,
    where: Mapping[str, Any] | Names | None = None,
    level: float | None = None,
    tags: TagsSetting | None = None,
    doubles_only: bool | None = None,
    adjust: Names | None = None,
    trend: Names | None = None,
    vary: str | None = None,
    at: Mapping[str, Any] | Names | None = None,
    breaks: Iterable[float] | None = None,
    weighted: bool | None = None,
    bootstrap: int | None = None,
    seed: int | None = None,
    **options: Any,
) -> Estimates:
    """Estimate shedding. The result has `.table`, `.retention(days)`, `.aic`, `.chart()` and `.to_dict()`.

    data          What `read` gives, or a data frame that `read` needs no option for.
    method        "likelihood" (the default), "chapman", "bayliff", "myhre" or "gross".
    curve         The retention curve, such as "immediate-constant" (the default), "constant" or "weibull",
                  or the "average" of them all.
    by            A column, or several: an estimate for each of its values.
    where         The rows to keep, as in {"cruise": 55} or {"tagger": ["A", "B"]}.
    level         The confidence level; 0.95 by default.
    tags          "identical", "different", "permanent-a" or "permanent-b". By default, as the data name them.
    doubles_only  True leaves the single-tagged fish out.
    adjust        Columns whose values each get a loss ratio.
    trend         Numeric columns that the loss changes with.
    vary          A column, or "cohort", whose values vary at random.
    at            The fish to describe, as in {"length": 60}; with `adjust` or `trend`.
    breaks        The periods' limits in days, as in [0, 180, 540]. Returns outside them are left out.
    weighted      True weights the regression of "chapman" or "bayliff" by the returns.
    bootstrap     So many refits give the intervals, in place of the profile.
    seed          The bootstrap's seed; 1 by default.
    options       Any other option of `tagshed fit`, with underscores.

    None leaves the default, or the setting of a saved analysis. An option that has no effect gets a note.
    Raises Refusal for bad input, and where the data give no estimate.

    >>> estimates = fit(read("bluefin_1980")).table.set_index("parameter")["estimate"]
    >>> print(f"k = {estimates['immediate_loss']:.4f}, L = {estimates['shedding_rate']:.4f} per year")
    k = 0.0601, L = 0.1568 per year
    """
    if misplaced := [name for name in options if name in APPLIED]:
        raise Refusal(f"The option {misplaced[0]} is about using the estimate. Give it to apply, not to fit.")
    options |= {"method": method, "curve": curve, "by": by, "where": where, "level": level, "tags": tags}
    options |= {"doubles_only": doubles_only, "adjust": adjust, "trend": trend, "vary": vary, "at": at}
    options |= {"breaks": breaks, "weighted": weighted, "bootstrap": bootstrap, "seed": seed}
    dataset = _dataset(data, options, "fit")
    given = _given(options, dataset)
    return Estimates(Analysis(dataset, (dataset.saved or Settings()).with_options(given)), given)


def apply(data: Data | Estimates | pd.DataFrame, **options: Any) -> Corrections:
    """Correct an exploitation rate, an abundance and a survival rate for shedding, as far as the data allow.

    `data` is what `read` gives, a data frame, or the result of `fit`, which keeps its options and is not
    fitted again. `options` are those of `tagshed apply`, with underscores: those of `fit`, and such as
    `within=90`, `reporting=0.8`, `examined=5000` or `apparent_survival=0.6`. Raises Refusal for one that
    cannot be used. With `correct="mortality"` it fits F by year and M instead.

    >>> (rate,) = apply(read("yellowfin_1965"), correct="exploitation").table.itertuples()
    >>> print(f"{rate.estimate:.4f} ({rate.low:.4f} to {rate.high:.4f}), and not {rate.uncorrected:.4f}")
    0.7299 (0.7068 to 0.7564), and not 0.6673
    """
    if "survival" in options:  # the halibut page's setting, which would change nothing here
        raise Refusal("To correct a survival rate, give it as apparent_survival.")
    dataset = _dataset(data, options, "apply")
    given = _given(options, dataset)
    if isinstance(data, Estimates):
        fitted = data._analysis
        return Corrections(Analysis(dataset, fitted.settings.with_options(given), fitted.memo), given)
    return Corrections(Analysis(dataset, (dataset.saved or Settings()).with_options(given)), given)


def _path(value: Any, expected: str) -> str:
    if not isinstance(value, str | PathLike):
        raise Refusal(f"read cannot take a value of type {type(value).__name__} there. Give {expected}.")
    return fsdecode(value)


def _dataset(data: Any, options: Mapping[str, Any], function: str) -> Dataset:
    """The data set in what `function` was given. A frame is read here."""
    if misplaced := [name for name in options if name in _OF_READING]:
        raise Refusal(
            f"The option {misplaced[0]} is about reading the file. Give it to read, not to {function}."
        )
    if isinstance(data, Data):
        return data._dataset
    if isinstance(data, Estimates) and function == "apply":
        return data._analysis.as_read
    if not isinstance(data, pd.DataFrame):
        remedy = (
            "read(path)" if isinstance(data, str | PathLike) else "what read gives, or a pandas data frame"
        )
        raise Refusal(f"{function} cannot take a value of type {type(data).__name__}. Give it {remedy}.")
    # As on the command line, a column that the analysis names is kept as a label.
    named = Settings().with_options(as_options(Settings, options)).named_labels
    return read(data, label=unlabelled(data, named))._dataset


def _given(options: Mapping[str, Any], dataset: Dataset) -> Options:
    returns = dataset.returns
    return as_options(
        Settings, options, {cell for name in returns.labels for cell in returns.frame[name].unique()}
    )
