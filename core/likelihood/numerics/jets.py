"""Forward-mode automatic differentiation: exact gradients and Hessians through arithmetic on arrays.

A formula is written once, with jets in place of numbers. Only the derivatives that are not zero are stored,
so a formula of constants costs no more than plain numpy.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from ...common import Array

Terms = dict[Any, Any]
_SERIES_BELOW = 1e-3  # here five terms of a series are as exact as a float


class Derivatives(NamedTuple):
    """A function's value, gradient and Hessian at a batch of points. Each has a row for each point."""

    value: Array
    gradient: Array
    hessian: Array


class Jet:
    """A value with its first and second derivatives.

    `first` is keyed by a variable's number, and `second` by a pair of numbers in order. For x²y at (3, 2):

    >>> x, y = variables([3.0, 2.0])
    >>> f = x * x * y
    >>> f.value, f.first[0], f.first[1], f.second[0, 0], f.second[0, 1]
    (18.0, 12.0, 9.0, 4.0, 6.0)
    """

    __slots__ = ("first", "second", "value")
    __array_ufunc__ = None  # makes array * jet call our __rmul__

    def __init__(self, value: Any, first: Terms | None = None, second: Terms | None = None) -> None:
        self.value, self.first, self.second = value, first or {}, second or {}

    def __add__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value + other, self.first, self.second)
        return Jet(self.value + other.value, _add(self.first, other.first), _add(self.second, other.second))

    def __mul__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value * other, _times(self.first, other), _times(self.second, other))
        first = _add(_times(self.first, other.value), _times(other.first, self.value))
        second = _add(_times(self.second, other.value), _times(other.second, self.value))
        return Jet(self.value * other.value, first, _add(second, _cross(self.first, other.first)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Jet":
        return self * -1.0

    def __sub__(self, other: Any) -> "Jet":
        return self + -other

    def __rsub__(self, other: Any) -> "Jet":
        return -self + other

    def through(self, value: Any, slope: Any, curvature: Any) -> "Jet":
        """f(self) by the chain rule, given f, f′ and f″ at this jet's value."""
        return Jet(
            value, _times(self.first, slope), _add(_times(self.second, slope), _square(self.first, curvature))
        )

    def exp(self) -> "Jet":
        value = np.exp(self.value)
        return self.through(value, value, value)

    def log(self) -> "Jet":
        if not self.first:
            return Jet(np.log(self.value))
        # Dividing first keeps 1 / value² from overflowing.
        inverse = 1 / self.value
        first = _times(self.first, inverse)
        return Jet(np.log(self.value), first, _add(_times(self.second, inverse), _square(first, -1.0)))

    def log1p_ratio(self) -> "Jet":
        """ln(1 + x) / x, by its series for small x, where the closed form loses its digits."""
        small = self.value < _SERIES_BELOW
        x, s = np.where(small, 1.0, self.value), np.where(small, self.value, 0.0)
        value = np.log1p(x) / x
        slope = (1 / (1 + x) - value) / x
        curvature = (-1 / (1 + x) ** 2 - 2 * slope) / x
        return self.through(
            np.where(small, 1 + s * (-1 / 2 + s * (1 / 3 + s * (-1 / 4 + s / 5))), value),
            np.where(small, -1 / 2 + s * (2 / 3 - s * 3 / 4), slope),
            np.where(small, 2 / 3 - s * 3 / 2, curvature),
        )

    def times_log(self, numbers: Array) -> "Jet":
        """self·ln(numbers), and 0 where a number is 0."""
        return self * np.log(np.where(numbers > 0, numbers, 1.0))

    def share_lost(self) -> "Jet":
        """1 − exp(−self)."""
        kept = np.exp(-self.value)
        return self.through(-np.expm1(-self.value), kept, -kept)

    def inverse(self) -> "Jet":
        value = 1 / self.value
        return self.through(value, -(value**2), 2 * value**3)

    def at_most(self, limit: float) -> "Jet":
        below = self.value < limit
        return self if np.all(below) else self.through(np.minimum(self.value, limit), below, 0.0)

    def apply(self, linear: Callable[[Any], Array]) -> "Jet":
        """A linear map of arrays, such as a sum over an axis."""
        first, second = (
            {key: linear(term) for key, term in terms.items()} for terms in (self.first, self.second)
        )
        return Jet(linear(self.value), first, second)

    def slopes(self) -> "Jet":
        """The first derivatives alone."""
        return Jet(0.0, self.first)

    def of(self, inner: Sequence["Jet"]) -> "Jet":
        """The derivatives in other variables, where this jet's variable i is inner[i], a jet in those."""
        first: Terms = {}
        second: Terms = {}
        for i, slope in self.first.items():
            first = _add(first, _times(inner[i].first, slope))
            second = _add(second, _times(inner[i].second, slope))
        for (i, j), curvature in self.second.items():
            if i == j:
                second = _add(second, _square(inner[i].first, curvature))
            else:
                second = _add(second, _cross(_times(inner[i].first, curvature), inner[j].first))
        return Jet(self.value, first, second)


def variables(values: Iterable[Any]) -> list[Jet]:
    """A jet for each value, as the independent variables 0, 1, 2 and so on."""
    return [Jet(value, {i: 1.0}) for i, value in enumerate(values)]


def total(jets: Iterable[Jet]) -> Jet:
    first, *rest = jets
    return sum(rest, first)


def _add(left: Terms, right: Terms) -> Terms:
    if not (left and right):
        return left or right
    terms = left | right
    for key in left.keys() & right.keys():
        terms[key] = left[key] + right[key]
    return terms


def _times(terms: Terms, factor: Any) -> Terms:
    if not terms:
        return terms
    return {
        key: factor if type(term) is float and term == 1 else term * factor for key, term in terms.items()
    }


def _cross(left: Terms, right: Terms) -> Terms:
    """The second derivatives of a product that come from its two factors' first derivatives."""
    terms: Terms = {}
    for i, mine in left.items():
        for j, theirs in right.items():
            key, term = (i, j) if i < j else (j, i), (mine * 2 if i == j else mine) * theirs
            terms[key] = terms[key] + term if key in terms else term
    return terms


def _square(first: Terms, factor: Any) -> Terms:
    scaled = _times(first, factor)
    return {(i, j): scaled[i] * first[j] for i, j in combinations_with_replacement(sorted(first), 2)}
