"""The likelihood written out plainly, and searched by brute force. It shares no code with the product."""

import itertools

import numpy as np
from scipy import optimize, special

SHAPES = {"weibull": (0.05, 20), "rising": (0, 1e4), "slowing": (0, 100), "plateau": (0, 0.9999)}


def retention(curve, k, rate, shape, t):
    with np.errstate(all="ignore"):
        if curve == "weibull":
            hazard = (rate * t) ** shape
        elif curve == "rising":
            hazard = rate * t + shape * t**2 / 2
        elif curve == "slowing":
            shape = np.maximum(shape, 1e-12)
            hazard = np.log1p(shape * rate * t) / shape
        elif curve == "plateau":
            hazard = -np.log(shape + (1 - shape) * np.exp(-rate * t))
        else:
            hazard = rate * t
        return (1 - k) * np.exp(-hazard)


def log_likelihood(q, both, one, single=0, ratio=0):
    """Identical tags, with `ratio` single releases for each double one."""
    with np.errstate(all="ignore"):
        total = 2 - q + ratio
        terms = (
            special.xlogy(both, q / total)
            + special.xlogy(one, 2 * (1 - q) / total)
            + special.xlogy(single, ratio / total)
        )
    return np.nan_to_num(terms.sum(axis=-1), nan=-1e12, neginf=-1e12)


def best(function, grids, bounds, polish=3):
    """The highest value over a grid, with the best few points climbed further."""
    points = np.array(list(itertools.product(*grids)))
    values = function(*points.T[:, :, None])
    found = [(values.max(), points[values.argmax()])]
    for start in points[np.argsort(-values)[:polish]]:
        climbed = optimize.minimize(lambda x: -function(*x), start, method="L-BFGS-B", bounds=bounds)
        found.append((-climbed.fun, climbed.x))
    return max(found, key=lambda pair: pair[0])


def brute_force(curve, t, both, one, single=0, ratio=0):
    losses = [0] if curve == "constant" else [0, 0.003, 0.01, 0.03, *np.linspace(0.06, 0.95, 12)]
    rates = [0] if curve == "immediate" else [0, *np.geomspace(0.003, 100, 30)]
    low, high = SHAPES.get(curve, (0, 0))
    shapes = [low, *np.geomspace(0.1, min(high, 100), 9)] if high else [0]
    shapes = np.linspace(0, 0.98, 12) if curve == "plateau" else shapes
    bounds = [(0, 0.9999 * (curve != "constant")), (0, 1e4 * (curve != "immediate")), (low, high)]

    def function(k, rate, shape):
        return log_likelihood(retention(curve, k, rate, shape, t), both, one, single, ratio)

    return best(function, [losses, rates, shapes], bounds)


def two_tags(ka, la, kb, lb, t, both, only_a, only_b):
    qa, qb = (1 - ka) * np.exp(-la * t), (1 - kb) * np.exp(-lb * t)
    with np.errstate(all="ignore"):
        seen = qa + qb - qa * qb
        terms = special.xlogy(both, qa * qb / seen) + special.xlogy(only_a, qa * (1 - qb) / seen)
        terms = terms + special.xlogy(only_b, qb * (1 - qa) / seen)
    return np.nan_to_num(terms.sum(axis=-1), nan=-1e12, neginf=-1e12)


def draw(rng, kind):
    """Times, both and one of an awkward data set."""
    times = np.sort(rng.uniform(0.02, 3, rng.integers(2, 9))).round(3)
    k, rate, size = {
        "tiny": (0.1, 0.3, 2),
        "no loss": (0, 0, 10),
        "fast": (0.05, rng.uniform(2, 8), 25),
        "no immediate loss": (0, 0.3, 20),
        "no rate": (0.15, 0, 20),
        "plain": (0.08, 0.25, 80),
    }[kind]
    times = times / 4 if kind == "fast" else times
    q = (1 - k) * np.exp(-rate * times)
    returns = rng.integers(1, size + 1, len(times))
    both = rng.binomial(returns, q / (2 - q))
    both[0] = max(both[0], 1)
    return times, both, returns - both


KINDS = ("tiny", "no loss", "fast", "no immediate loss", "no rate", "plain")
