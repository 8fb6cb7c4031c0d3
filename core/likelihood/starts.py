"""Where the search starts: points around the data's crude loss."""

from collections import Counter
from itertools import product

import numpy as np

from ..common import Array
from ..table.tally import OTHER
from .curves import IMMEDIATE, RATE, Parameter
from .model import Model
from .outcomes import Tag


def starts(model: Model, *, crossed: bool) -> Array:
    """`crossed` pairs each of one tag's starts with all the other's."""
    own = [_of_tag(model, tag) for tag in model.shed]
    pairs = product(*own) if crossed else zip(*own, strict=True)
    return completed(model, np.array([[value for part in pair for value in part] for pair in pairs]))


def completed(model: Model, first_slots: Array) -> Array:
    """Vectors θ from values for the first slots. The others take their usual start."""
    rest = [parameter.starts[0] for _, parameter in model.slots[first_slots.shape[1] :]]
    return model.vector(np.hstack([first_slots, np.tile(rest, (len(first_slots), 1))]))


def _crude_loss(model: Model, tag: Tag) -> float:
    """−ln Q at the typical time, had all the intervals been alike."""
    cells = model.cells
    counts = Counter(dict(zip(cells.outcomes, cells.counts.sum(axis=1), strict=True)))
    suffix = f"_{tag}" if tag else ""
    alone = counts[f"only_{OTHER[tag]}"] if tag else counts["one"] / 2
    lost, kept = alone + counts["none"] + counts[f"gone{suffix}"], counts["both"] + counts[f"held{suffix}"]
    crude = float(np.log1p((lost + 0.5) / (kept + 0.5)))
    if cells.is_first.all():
        return crude
    length = np.average(cells.years - cells.start, weights=cells.counts.sum(axis=0))
    return min(crude * model.typical / length, 3.0)


def _of_tag(model: Model, tag: Tag) -> list[list[float]]:
    crude = _crude_loss(model, tag)

    def value(p: Parameter, factor: float) -> float:
        start = factor if p.per is None else factor * crude / model.typical**p.per
        return float(np.clip(np.log(start) if p.logged else start, p.low, p.high))

    # The immediate loss and the rate share out the crude loss, so their starts go in pairs.
    parameters = model.curve.parameters
    paired = [p for p in parameters if p.name in (IMMEDIATE.name, RATE.name)]
    return [
        [value(p, factor) for p, factor in zip(parameters, pair + others, strict=True)]
        for pair in zip(*(p.starts for p in paired), strict=True)
        for others in product(*(p.starts for p in parameters[len(paired) :]))
    ]
