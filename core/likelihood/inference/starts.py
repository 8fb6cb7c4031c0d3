"""Starting values for the search, spread around the data's crude loss."""

from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np

from ...common import Array
from ...table.tally import OTHER
from ..model.model import Model
from ..model.outcomes import Tag


def starts(model: Model, *, crossed: bool) -> Array:
    """Vectors θ to start from. `crossed` pairs each of one tag's starts with all of the other's."""
    by_tag = [_of_tag(model, tag) for tag in model.losable_tags]
    pairs = product(*by_tag) if crossed else zip(*by_tag, strict=True)
    return completed(model, np.array([[value for part in pair for value in part] for pair in pairs]))


def restarts(model: Model, theta: Array) -> Array:
    """Copies of `theta` with one tag's curve started anew, and then with both tags' curves."""
    points, size = [], len(model.curve.parameters)
    for place, tag in enumerate(model.losable_tags):
        for values in _of_tag(model, tag) + _steps(model, tag):
            points.append(theta.copy())
            points[-1][model.index[:, place * size : (place + 1) * size]] = values
    return np.array([*points, *starts(model, crossed=False)] if len(model.losable_tags) > 1 else points)


def completed(model: Model, first_slots: Array) -> Array:
    """Vectors θ from values for the first slots. The others take their usual start."""
    rest = [parameter.starts[0] for _, parameter in model.slots[first_slots.shape[1] :]]
    return model.vector(np.hstack([first_slots, np.tile(rest, (len(first_slots), 1))]))


def _crude_loss(model: Model, tag: Tag) -> float:
    """A rough −ln Q at the typical time, from the counts over all times together."""
    cells = model.cells
    counts = Counter(dict(zip(cells.outcomes, cells.counts.sum(axis=1), strict=True)))
    suffix = f"_{tag}" if tag else ""
    alone = counts[f"only_{OTHER[tag]}"] if tag else counts["one"] / 2
    lost, kept = alone + counts["none"] + counts[f"gone{suffix}"], counts["both"] + counts[f"held{suffix}"]
    crude = float(np.log1p((lost + 0.5) / (kept + 0.5)))
    if cells.is_first.all():
        return crude
    length = np.average(cells.years - cells.start, weights=cells.counts.sum(axis=0))
    return min(crude * model.typical_years / length, 3.0)


def _scaled(model: Model, crude: float, factors: Sequence[float]) -> list[float]:
    """Values of a tag's parameters, from their `starts`."""
    values = []
    for parameter, factor in zip(model.curve.parameters, factors, strict=True):
        start = factor if parameter.per is None else factor * crude / model.typical_years**parameter.per
        if parameter.is_of_all_tags:
            start *= 1 - factors[-1]
        values.append(
            float(
                np.clip(np.log(start) if parameter.is_on_log_scale else start, parameter.low, parameter.high)
            )
        )
    return values


def _of_tag(model: Model, tag: Tag) -> list[list[float]]:
    """Starting values for the parameters of one tag's curve."""
    crude, shape = _crude_loss(model, tag), model.curve.shape
    # The immediate loss and the rate share out the crude loss, so their starts go in pairs.
    pairs = zip(*(p.starts for p in model.curve.parameters if p not in shape), strict=True)
    return [
        _scaled(model, crude, pair + rest)
        for pair, rest in product(pairs, product(*(p.starts for p in shape)))
    ]


def _steps(model: Model, tag: Tag) -> list[list[float]]:
    """Starts for a Weibull curve that drops like a step. Each gap between returns can hold a maximum."""
    if not any(parameter.is_on_log_scale for parameter in model.curve.parameters):
        return []
    crude, steepest = _crude_loss(model, tag), model.curve.shape[0].high
    times = np.unique(np.quantile(model.cells.years, np.linspace(0, 1, 8), method="nearest"))
    return [
        [crude / 2, np.log(crude) - steepest * np.log(time / model.typical_years), steepest]
        for time in times[times > 0]
    ]
