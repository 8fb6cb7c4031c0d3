"""The papers' tables and the simulated ones, with the settings that each opens with."""

import tomllib
from dataclasses import replace
from typing import Any

from ..common import ROOT
from ..dataset import Dataset
from ..options import Options
from ..reading.answers import Answers
from ..reading.cells.files import File
from ..reading.reader import Reader
from ..settings import GROUPING, Settings
from .dates import calendar_of

SAMPLES: dict[str, dict[str, Any]] = tomllib.loads((ROOT / "data" / "samples.toml").read_text("utf-8"))


def sample(name: str, answers: Answers | None = None) -> Dataset:
    """The sample with this name. `answers` go on top of those in data/samples.toml."""
    entry, answers = SAMPLES[name], answers or Answers()
    both = Answers().with_options(entry.get("answers", {}) | answers.to_options())
    reading = Reader([File.at(ROOT / "data" / f"{name}.csv")]).read(both)
    arguments = (name, *answers.to_arguments())
    return Dataset(entry["title"], reading, arguments, entry["source"], calendar=calendar_of(reading))


def preset(name: str, options: Options) -> Settings:
    """The settings that a sample opens with, and more `options`."""
    entry = SAMPLES[name]
    settings = Settings().with_options(entry.get("options", {}) | options)
    return papers_grouping(name, settings)


def papers_grouping(name: str, settings: Settings) -> Settings:
    """With the periods and offset that the paper used for the filtered rows. Other data get the defaults."""
    where = {label: list(values) for label, values in settings.where}
    fitting = [
        g["options"]
        for g in SAMPLES.get(name, {}).get("groupings", [])
        if g.get("when", {}).items() <= where.items()
    ]
    cleared = replace(settings, **{field: getattr(Settings, field) for field in (*GROUPING, "offset")})
    return cleared.with_options(fitting[-1] if fitting else {})
