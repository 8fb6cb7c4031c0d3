"""The returns at a glance, to check a reading by."""

import numpy as np
import pandas as pd

from ..charts.parts import Spec, axis, category, chart, colour, layer, rows, tooltip
from ..common import Array
from ..reading.roles import ROLES
from ..table.intervals import CHANGES, KNOWN, SINCE, TO_NONE, WATCHED, interval_columns, interval_values
from ..table.returns import PERMANENT_MARK, TIMES, Returns

_OUTCOMES = {
    "Both tags": ["both"],
    "One tag of two": ["one", "only_a", "only_b"],
    "Single-tagged": ["single", "single_a", "single_b"],
    "Tags not counted": ["unrecorded"],
}
_TRIAL = {"Both tags": "Tag kept", "One tag of two": "Tag lost"}
_BARS = 14
_STATES = {"both": "both tags", "one": "one tag", "a": "first tag", "b": "second tag", "none": "no tag"}
# Of the columns of the returns table.
TITLES = ROLES | {"days": "Days", "years": "Years", "days_from": "From day", "days_to": "To day"}
TITLES |= {SINCE: "Checked before on day", KNOWN: "Known with no tag", WATCHED: "Day of loss recorded"}
TITLES |= {name: "From {} to {}".format(*map(_STATES.get, name.split("_to_"))) for name in CHANGES}


def outcomes(frame: pd.DataFrame) -> pd.DataFrame:
    """Each row's returns by outcome, without the outcomes that have none."""
    counts = pd.DataFrame({name: frame.filter(columns).sum(axis=1) for name, columns in _OUTCOMES.items()})
    if "tag_b" in frame and (frame["tag_b"] == PERMANENT_MARK).all():
        counts = counts.rename(columns=_TRIAL)
    elif interval_columns(frame):
        bare = sum(interval_values(frame, name) for name in TO_NONE)
        is_later = _is_later_check(frame)
        counts["No tag left"], counts["No tag left at a later check"] = bare * ~is_later, bare * is_later
    return counts.loc[:, counts.any()]


def totals(returns: Returns) -> str:
    text = " · ".join(f"{name}: {total:,.0f}" for name, total in outcomes(returns.frame).sum().items())
    return f"First recaptures. {text}" if _is_later_check(returns.frame).any() else text


def _is_later_check(frame: pd.DataFrame) -> Array:
    """The intervals that start at a recapture, and not at the release or the eve of a recorded loss."""
    return (interval_values(frame, SINCE) >= 0) & (interval_values(frame, WATCHED) != 1)


def returns_chart(frame: pd.DataFrame) -> Spec:
    """Of the rows of a returns table."""
    counts, times = outcomes(frame), frame.filter(TIMES)
    color = colour(counts)
    if color["legend"]:
        color["legend"] |= {"columns": 2}
    tips = {"series": ("Outcome", ""), "returns": ("Returns", ",")}
    if times.empty or counts.empty:
        data = rows(series=list(counts), returns=counts.sum().to_numpy())
        encoding = {
            "x": axis("returns", "Returns"),
            "y": category("series"),
            "color": color | {"legend": None},
        }
        return chart([layer(data, "bar", tooltip=tooltip(tips), **encoding)], 130)

    unit = "years" if "years" in times else "days"
    when = times.mean(axis=1).fillna(0).to_numpy() * counts.any(axis=1).to_numpy()
    width = _round_width(when.max() / _BARS)
    if "days_to" in times:  # a bar is no narrower than the ranges that the returns were counted in
        width = max(width, float((times["days_to"] - times["days_from"] + 1).median()))
    elif unit == "years" and not (when % 1).any():  # year 0 has a bar of its own
        width, when = max(width, 1.0), when + 1
    by_bar = counts.groupby(np.maximum(np.ceil(when / width) - 1, 0)).sum()
    tops = by_bar.cumsum(axis=1)
    starts = by_bar.index.to_numpy() * width
    data = [
        row
        for name in by_bar
        for row in rows(
            series=name,
            start=starts,
            end=starts + width,
            returns=by_bar[name].to_numpy(),
            bottom=(tops[name] - by_bar[name]).to_numpy(),
            top=tops[name].to_numpy(),
        )
        if row["returns"]
    ]
    tips |= {"start": (f"From ({unit})", ",.4~r"), "end": (f"To ({unit})", ",.4~r")}
    x, y = axis("start", f"Time at liberty ({unit})"), axis("top", "Returns")
    y["axis"] |= {"tickMinStep": 1, "tickCount": 3}
    ends = {"x2": {"field": "end"}, "y2": {"field": "bottom"}}
    return chart(
        [layer(data, "rect", {"xOffset": 1}, x=x, y=y, color=color, tooltip=tooltip(tips), **ends)], 240
    )


def _round_width(least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10 ** np.floor(np.log10(max(least, 0.01)))
    return float(next(step * power for step in (1, 2, 5, 10) if step * power >= least))
