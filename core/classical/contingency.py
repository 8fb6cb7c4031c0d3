"""Tests on tables of counts."""

import numpy as np
from scipy import special

from ..common import Array, Refusal, quote
from ..distributions import even_split_p
from ..results import FEWEST_EXPECTED, Significance
from ..table.labels import is_unknown
from ..table.selection import Selection
from ..table.tally import Tally


def chi_square(name: str, table: Array, *, corrected: bool = False) -> Significance | None:
    """Pearson's test of independence in a table of counts; None if nothing is left to test.

    Empty rows and columns are dropped. `corrected` adds the continuity correction. Here each cell expects 20,
    so χ² is 4 × 10² / 20:

    >>> test = chi_square("", np.array([[30.0, 10.0], [10.0, 30.0]]))
    >>> test.statistic, test.df
    (20.0, 1)
    """
    table = table[table.sum(axis=1) > 0][:, table.sum(axis=0) > 0]
    if min(table.shape) < 2:
        return None
    expected = _independent(table)
    gap = np.maximum(np.abs(table - expected) - 0.5 * corrected, 0)
    return _test(name, (gap**2 / expected).sum(), (table.shape[0] - 1) * (table.shape[1] - 1), expected)


def two_tag_tests(tally: Tally) -> tuple[Significance, float]:
    """Is one tag kept better than the other? Bayliff and Mobrand's χ², and the exact paired p."""
    if not tally.tells_tags_apart:
        raise Refusal("This test needs to know which of the two tags remained, and these data do not say.")
    both, only_a, only_b = (tally.totals[name] for name in ("both", "only_a", "only_b"))
    test = chi_square("", np.array([[both + only_a, only_b], [both + only_b, only_a]]))
    if test is None:
        raise Refusal("No tag was lost, so there is nothing to compare.")
    return test, even_split_p(only_a, only_b)


def g_tests(selection: Selection, first: str, second: str) -> tuple[list[Significance], int]:
    """Bayliff and Mobrand's G tests of two labels and retention, and the returns left out as unknown."""
    groups = [g for g in selection.groups if g.totals["both"] + g.totals["one"]]
    known = [g for g in groups if not any(map(is_unknown, g.key))]
    levels = [list(dict.fromkeys(g.key[axis] for g in known)) for axis in (0, 1)]
    for label, values in zip((first, second), levels, strict=True):
        if len(values) < 2:
            raise Refusal(
                f"{quote(label)} has fewer than two known values here. Choose another column or filter."
            )
    table = np.zeros((len(levels[0]), len(levels[1]), 2))
    for g in known:
        table[levels[0].index(g.key[0]), levels[1].index(g.key[1])] = g.totals["both"], g.totals["one"]
    if not table.sum(axis=(0, 1)).all():
        raise Refusal(
            "The G tests need returns with both tags and returns with one, and one kind is missing."
        )
    names = (f"{first} × {second}", f"{first} × retention", f"{second} × retention")
    terms = [_g(name, table.sum(axis=axis)) for name, axis in zip(names, (2, 1, 0), strict=True)]
    total = _g("Total", table)
    rest = total.statistic - sum(term.statistic for term in terms)
    interaction = _test("Interaction", rest, total.df - sum(term.df for term in terms), _independent(table))
    unknown = sum(g.totals["both"] + g.totals["one"] for g in groups) - table.sum()
    return [*terms, interaction, total], int(unknown)


def _independent(table: Array) -> Array:
    """The counts that the table's margins lead one to expect."""
    expected = np.full(table.shape, table.sum())
    for axis in range(table.ndim):
        others = tuple(other for other in range(table.ndim) if other != axis)
        expected = expected * table.sum(axis=others, keepdims=True) / table.sum()
    return expected


def _g(name: str, table: Array) -> Significance:
    expected = _independent(table)
    df = table.size - 1 - sum(size - 1 for size in table.shape)
    return _test(name, 2 * special.xlogy(table, table / expected).sum(), df, expected)


def _test(name: str, statistic: float, df: int, expected: Array) -> Significance:
    p = float(special.chdtrc(df, max(statistic, 0)))
    return Significance(name, float(statistic), df, p, bool((expected < FEWEST_EXPECTED).any()))
