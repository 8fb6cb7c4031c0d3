"""What the tag-return model estimates, what it is given, and where each stretch finds its rates in θ."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common import Array
from ..likelihood.inference.solution import Solution
from ..likelihood.model.chain_rule import Input
from ..likelihood.numerics.jets import Jet
from .stretches import Stretches

HIGHEST_RATE = 50.0  # per year; to reach it is to have no finite value
_HIGHEST_RATIO = 1000.0
_LOWEST_SHARE = 1e-4


class Given(NamedTuple):
    """A value from elsewhere. With an error it is a parameter, of which the value is a normal observation."""

    value: float
    error: float = 0.0


@dataclass(frozen=True, eq=False)
class Assumed:
    """What is None is estimated. `shedding` is the double-tagged animals' own fit, or else k and L."""

    shedding: Solution | tuple[Given, Given]
    reporting: Given | None = Given(1.0)  # noqa: RUF009 - it cannot change
    tagging_deaths: Given = Given(0.0)  # noqa: RUF009
    natural: float | None = None
    mixing: float = 0.0  # days
    season: Array | None = None  # the effort of each month, if the fishing is not even through the year
    offset: float = 0.0  # years, added to the time of the retention curve
    steady: tuple[int, ...] = ()  # the groups whose rates are the same in every year


class Rates(NamedTuple):
    """The inputs of the likelihood, as jets. Each has a value for every stretch, or one for all."""

    harvest: Jet  # F
    let_go: Jet  # C
    fishing: Jet  # F + C
    natural: Jet  # M
    ratio: Jet  # on F and C, in the mixing period
    fished_early: Jet  # ∫ (F + C) over the batch's earlier stretches in the mixing period
    fished_since: Jet  # and over its other earlier stretches
    tagging_deaths: Jet  # m
    reporting: list[Jet]  # λ of each reward
    shedding: list[Jet]


class Unknowns:
    """The places in θ. `harvest` and `let_go` have axes of group and year, and −1 for no parameter.

    A single input, such as one reward's λ, is in `places` if it is estimated and in `known` if not.
    """

    def __init__(self, stretches: Stretches, assumed: Assumed) -> None:
        self._bounds: list[tuple[float, float, float]] = []  # each parameter's lowest, highest and start
        self.observed: dict[int, Given] = {}
        self.places: dict[str, int] = {}
        self.known: dict[str, float] = {"let_go": 0.0, "fished_early": 0.0, "reporting 0": 1.0}
        group = stretches.group[stretches.batch]
        is_open = np.zeros((group.max() + 1, stretches.year.max() + 1), dtype=bool)
        is_open[group[stretches.effort > 0], stretches.year[stretches.effort > 0]] = True
        self.harvest = self._by_year(is_open, assumed.steady)
        self.let_go = self._by_year(is_open & stretches.let_go.any(), assumed.steady)
        self.natural = np.array([-1 if assumed.natural is not None else self._new(0.3) for _ in is_open])
        self._add_shared(stretches, assumed)

        inputs = {name: Input.picking(np.array([place])) for name, place in self.places.items()}
        if assumed.natural is None:
            inputs["natural"] = Input.picking(self.natural[group])
        fates = [rates for rates in (self.harvest, self.let_go) if rates.max() >= 0]
        now = np.maximum([rates[group, stretches.year] for rates in fates], 0)  # with no effort, any will do
        inputs |= dict(zip(("harvest", "let_go"), map(Input.picking, now), strict=False))
        inputs["fishing"] = Input(now, np.ones(now.shape))
        every_year = np.maximum(np.hstack(fates)[group].T, 0)
        for name, is_counted in ("fished_since", ~stretches.is_early), ("fished_early", stretches.is_early):
            if name == "fished_since" or is_counted.any():
                inputs[name] = Input(
                    every_year, np.tile(_years_before(stretches, is_counted), (len(fates), 1))
                )
        self.inputs = inputs
        self.low, self.high, self.start = np.array(self._bounds).T

    def _new(self, start: float, low: float = 0.0, high: float = HIGHEST_RATE) -> int:
        self._bounds.append((low, high, start))
        return len(self._bounds) - 1

    def _by_year(self, is_open: Array, steady: tuple[int, ...]) -> Array:
        places = np.full(is_open.shape, -1)
        for group, years in enumerate(is_open):
            if years.any():
                places[group, years] = [self._new(0.2) for _ in range(1 if group in steady else years.sum())]
        return places

    def _add_shared(self, stretches: Stretches, assumed: Assumed) -> None:
        """The inputs that all groups have in common."""
        self.known |= {"natural": assumed.natural or 0.0, "ratio": 1.0}
        if stretches.is_early.any():
            self.places["ratio"] = self._new(1.0, 0.0, _HIGHEST_RATIO)
        self._add_given("tagging_deaths", assumed.tagging_deaths, 0.0, 1 - _LOWEST_SHARE)
        self.rewards = stretches.released.shape[1]
        if assumed.reporting:
            self._add_given("reporting", assumed.reporting, _LOWEST_SHARE, 1.0)
        for reward in range(1, self.rewards) if assumed.reporting is None else ():
            if stretches.released[:, reward].any():
                self.places[f"reporting {reward}"] = self._new(0.6, _LOWEST_SHARE, 1.0)
        self.known.setdefault("reporting", 1.0)
        if isinstance(assumed.shedding, Solution):
            for number, bounds in enumerate(
                zip(assumed.shedding.theta, *assumed.shedding.model.bounds, strict=True)
            ):
                self.places[f"shedding {number}"] = self._new(*bounds)
            self.shedding = [f"shedding {number}" for number in range(assumed.shedding.model.size)]
        else:
            self.shedding = ["shedding k", "shedding L"]
            for name, given, high in zip(
                self.shedding, assumed.shedding, (1 - _LOWEST_SHARE, 1000), strict=True
            ):
                self._add_given(name, given, 0.0, high)

    def _add_given(self, name: str, given: Given, low: float, high: float) -> None:
        self.known[name] = given.value
        if given.error:
            self.places[name] = self._new(given.value, low, high)
            self.observed[self.places[name]] = given

    def rates(self, theta: Array, *, derivatives: bool = True) -> Rates:
        """At each row of `theta`. The jets' variables are numbered as `inputs` is ordered."""
        jets = {name: Jet(np.full((len(theta), 1), value)) for name, value in self.known.items()}
        for number, (name, one) in enumerate(self.inputs.items()):
            jets[name] = Jet(one.at(theta), {number: 1.0} if derivatives else None)
        reporting = [jets.get(f"reporting {reward}", jets["reporting"]) for reward in range(self.rewards)]
        single = {name: jets[name] for name in Rates._fields[:-2]}
        return Rates(**single, reporting=reporting, shedding=[jets[name] for name in self.shedding])


def _years_before(stretches: Stretches, is_counted: Array) -> Array:
    """For each year (row) and stretch, that year's effort in the batch's earlier stretches that count."""
    own = (
        (stretches.year == np.arange(stretches.year.max() + 1)[:, None])
        * stretches.length
        * stretches.effort
        * is_counted
    )
    before = np.cumsum(own, axis=1) - own
    first = np.unique(stretches.batch, return_index=True)[1]
    return (before - before[:, first[stretches.batch]]).round(12)
