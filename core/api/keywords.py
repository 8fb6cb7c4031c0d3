"""Keyword arguments as the texts that the command line would be given."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from numbers import Number
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ..common import Refusal
from ..options import FLAG, WORDS, Options
from ..reading.answers import Answers
from ..reading.decisions import CODES
from ..reading.questions import pair
from ..settings import Settings

_OF_ONE_VALUE = ("column", "sheet_as", "renamed", *CODES, "at")  # for each key
_OF_CELLS = ("where", "harvested", "full_reporting", "at")  # whose values are a label's, as in the data
_IN_DAYS = {"breaks", "width", "window", "retention_at", "loss_by", "within", "mixing"}
_IN_DAYS |= {"interval", "shortest", "longest", "trial_days"}


def as_options(
    kind: type[Settings | Answers], keywords: Mapping[str, Any], cells: Collection[str] = ()
) -> Options:
    """A keyword that is None is left out. Raises Refusal for a value that no option could take.

    `cells` are the values of the labels. They tell whether 55.0 is written as 55, and True as yes.
    """

    def text(name: str, value: Any, *, is_list: bool) -> str:
        words = [_word(name, item, cells) for item in listed(value)]
        return words[0] if len(words) == 1 and not is_list else WORDS.write(words)

    written = {}
    for name, value in keywords.items():
        if value is None:
            continue
        spec = kind.__dataclass_fields__.get(name)
        is_keyed = spec and "=" in getattr(spec.metadata.get("kind"), "metavar", "")
        if is_keyed and isinstance(value, pd.Series) and value.index.dtype.kind not in "iu":
            value = value.to_dict()
        if isinstance(value, Mapping):
            is_list = name not in _OF_ONE_VALUE
            texts = [pair(cell_text(key), text(name, item, is_list=is_list)) for key, item in value.items()]
        elif spec and spec.metadata.get("many"):
            texts = [text(name, item, is_list=False) for item in listed(value)]
        else:
            texts = [text(name, value, is_list=False)]
        written[name.replace("_", "-")] = texts
    return written


def listed(value: Any) -> list[Any]:
    """The items of a list, an array, a series or the like. Any other value stands alone."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return [value[()]]
    if isinstance(value, set | frozenset):
        return sorted(
            value, key=lambda item: (0, item, "") if isinstance(item, Number) else (1, 0, str(item))
        )
    is_several = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | pd.DataFrame)
    return list(value) if is_several else [value]


def cell_text(value: Any) -> str:
    """One value as a file would hold it: a whole number has no point, and a date no time of midnight.

    >>> cell_text(np.float64(2021)), cell_text(np.datetime64("2021-03-01")), cell_text(timedelta(hours=36))
    ('2021', '2021-03-01', '1.5 days')
    """
    if isinstance(value, timedelta | np.timedelta64):
        return f"{cell_text(in_days(value))} days"
    if isinstance(value, datetime | np.datetime64):
        moment = pd.Timestamp(value).tz_localize(None)
        return str(moment.date() if moment.time() == time() else moment.floor("s"))
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def in_days(span: timedelta | np.timedelta64) -> float:
    try:
        return pd.Timedelta(span) / pd.Timedelta(days=1)
    except ValueError:
        raise Refusal(f"A span of {span} has no fixed length in days. Give it in days.") from None


def _word(name: str, value: Any, cells: Collection[str]) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value) if name in _OF_CELLS and str(value) in cells else FLAG.write(bool(value))
    if name in _OF_CELLS and str(value) in cells:
        return str(value)
    if value is pd.NaT or value is pd.NA or (isinstance(value, np.generic) and pd.isna(value)):
        raise Refusal(f"The option {name} has a missing value. Leave that value out.")
    if isinstance(value, timedelta | np.timedelta64) and name in _IN_DAYS:
        return cell_text(in_days(value))
    if not isinstance(value, str | Number | date | timedelta | np.generic | PathLike):
        raise Refusal(
            f"The option {name} cannot take a value of type {type(value).__name__}. Give text, a number, a "
            "date, True or False, or a list of those."
        )
    return cell_text(value)
