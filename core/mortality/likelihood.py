"""The likelihood of tag returns, after Hoenig and others (1998), and Jiang and others (2007).

Year y has a rate of harvest F and a rate of catch and release C. Natural mortality M is constant. An animal
that was released on day r is returned as harvested in a stretch of year y with chance

    (1 − m) · λ · ∫ F_y · exp(−∫ from r to τ of (F + C + M)) · R(τ − r) dτ        over the stretch,

and as let go likewise, with C_y. m is the tagging mortality, λ the reporting rate of its reward, and R the
chance that it still has a tag. In the mixing period, F and C are multiplied by a ratio. In a seasonal
fishery they are multiplied by each month's effort, whose mean over a year is 1.

The log-likelihood has two parts, which share the parameters of R:

1. Σ count·ln(chance) over stretches and fates, and the animals never returned times ln(1 − Σ chance).
2. For each double-tagged animal's first recapture, ln P(both tags or one, given its time).

Part 1 counts a return whatever its tags, so nothing counts twice.
"""

import numpy as np

from ..common import Array
from ..likelihood.fit.retention import EITHER
from ..likelihood.inference.solution import Solution
from ..likelihood.model.model import CHUNK
from ..likelihood.model.outcomes import Tag
from ..likelihood.numerics.jets import Derivatives, Jet, total, variables
from .parameters import Assumed, Rates, Unknowns
from .stretches import Stretches, TagReturns, stretches_of
from .sums import BatchSums

_NODES, _WEIGHTS = (x[:, None, None] / 2 for x in np.polynomial.legendre.leggauss(8))


class ReturnModel:
    """A study with what is assumed of it, ready to give the log-likelihood at a batch of vectors θ."""

    tolerance = 1e-8

    def __init__(self, study: TagReturns, assumed: Assumed, stretches: Stretches | None = None) -> None:
        self.study, self.assumed = study, assumed
        self.stretches = stretches or stretches_of(study, assumed.mixing, season=assumed.season)
        self.unknowns = Unknowns(self.stretches, assumed)
        self.bounds = self.unknowns.low, self.unknowns.high
        self.work = len(self.stretches.batch) * len(_NODES)
        self.kinds = [place for place, released in enumerate(self.stretches.released) if released.any()]
        self.doubles = assumed.shedding.model if isinstance(assumed.shedding, Solution) else None
        self._sums = BatchSums(
            list(self.unknowns.inputs.values()), self.stretches.batch, len(self.unknowns.low)
        )

    def log_likelihood(self, theta: Array) -> Derivatives:
        step = max(2 * CHUNK // self.work, 1)
        with np.errstate(all="ignore"):  # an impossible θ gives −inf, and the search steps back from it
            parts = [self._of_returns(theta[i : i + step]) for i in range(0, len(theta), step)]
        value, gradient, hessian = (np.concatenate(part) for part in zip(*parts, strict=True))
        if self.doubles:  # part 2; its parameters come last
            own = slice(-self.doubles.size, None)
            shedding = self.doubles.log_likelihood(theta[:, own])
            value += shedding.value
            gradient[:, own] += shedding.gradient
            hessian[:, own, own] += shedding.hessian
        for place, (given, error) in self.unknowns.observed.items():
            value -= (theta[:, place] - given) ** 2 / error**2 / 2
            gradient[:, place] -= (theta[:, place] - given) / error**2
            hessian[:, place, place] -= 1 / error**2
        return Derivatives(value, gradient, hessian)

    def _of_returns(self, theta: Array) -> Derivatives:
        """Part 1. The logarithm of a chance is the sum of its factors' logarithms."""
        data, rates, parts = self.stretches, self.unknowns.rates(theta), []
        reported = [(1 - rates.tagging_deaths) * reporting for reporting in rates.reporting]
        for kind, at_risk in zip(self.kinds, self.at_risk(rates), strict=True):
            harvested, let_go = data.harvested[kind], data.let_go[kind]
            of_stretches = (
                _count_log(harvested, rates.harvest)
                + _count_log(let_go, rates.let_go)
                + _count_log(harvested + let_go, at_risk)
            )
            caught = rates.fishing * at_risk
            ever_caught = self._sums.by_batch(caught)
            of_batches = total(
                _count_log(returned, share) + _count_log(released - returned, 1 - share * ever_caught)
                for share, released, returned in zip(
                    reported, data.released[kind], data.returned[kind], strict=True
                )
                if released.any()
            )
            parts.append(self._sums.total(of_stretches, of_batches, caught))
        return Derivatives(*(np.sum(part, axis=0) for part in zip(*parts, strict=True)))

    def at_risk(self, rates: Rates) -> list[Jet]:
        """For each of the `kinds`, the integral above without its F: the years at risk, alive and tagged."""
        data = self.stretches
        ratio = (1 + (rates.ratio - 1) * data.is_early) * data.effort
        alive = (-(rates.natural * data.start + rates.ratio * rates.fished_early + rates.fished_since)).exp()
        # Within a stretch only Z and the shedding matter, and a jet of so few variables is quick.
        inner = [ratio * rates.fishing + rates.natural, *rates.shedding]
        z, *shedding = (
            new if old.first else old
            for old, new in zip(inner, variables(j.value for j in inner), strict=True)
        )
        into = (_NODES + 0.5) * data.length
        surviving = (z * -into).exp() * (_WEIGHTS * data.length)
        return [
            ratio * alive * (surviving * kept).apply(lambda term: term.sum(axis=0)).of(inner)
            for kept in self._retention(shedding, np.maximum(data.start + into + self.assumed.offset, 0))
        ]

    def _retention(self, shedding: list[Jet], years: Array) -> list[Jet]:
        """R for each of the `kinds`: Q with one tag, and Qa + Qb − Qa·Qb with two."""
        one: dict[Tag, Jet]
        if self.doubles:
            tags: list[Tag] = [None] if self.doubles.tags == "identical" else ["a", "b"]
            one = {tag: (-self.doubles.loss(shedding, tag, years)).exp() for tag in tags}
        else:
            one = {None: (1 - shedding[0]) * (shedding[1] * -years).exp()}
        first, second = (list(one.values())[place] for place in (0, -1))
        kinds = [self.study.kinds[place] for place in self.kinds]
        return [1 - (1 - first) * (1 - second) if kind == EITHER else one.get(kind, first) for kind in kinds]

    def expected(self, theta: Array) -> Array:
        """The returns that one θ predicts, with axes of fate (harvested, let go) and stretch."""
        data, rates = self.stretches, self.unknowns.rates(theta[None], derivatives=False)
        reported = np.ravel([((1 - rates.tagging_deaths) * reporting).value for reporting in rates.reporting])
        at_risk = sum(
            (reported @ data.released[kind])[data.batch] * years.value[0]
            for kind, years in zip(self.kinds, self.at_risk(rates), strict=True)
        )
        return np.array([rates.harvest.value[0] * at_risk, rates.let_go.value[0] * at_risk])


def _count_log(counts: Array, chance: Jet) -> Jet:
    """counts·ln(chance), and 0 where a count is 0 even if the chance is."""
    return (chance + (counts == 0)).log() * counts
