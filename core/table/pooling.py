"""Pooling the cohorts of single-tagged fish with those of double-tagged fish.

Some tables give each kind rows of its own, under a label such as “Tagging”. No cohort then has both kinds,
and the methods that set one against the other have nothing to work with.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from .returns import group_codes
from .tally import Tally, doubles


def parting_labels(tally: Tally) -> list[str]:
    """The labels under which each value has single-tagged releases or double-tagged ones, and never both."""
    is_double, is_single = (tally.releases[kind][tally.cohort] > 0 for kind in ("double", "single"))
    lacks_releases = (doubles(tally.counts) > 0) & ~is_double | (tally.counts["single"] > 0) & ~is_single
    if lacks_releases.any() or (is_double & is_single).any() or not (is_double.any() and is_single.any()):
        return []
    columns = {label: tally.table.frame[label].to_numpy()[tally.row] for label in tally.table.release_labels}
    return [label for label, cells in columns.items() if not {*cells[is_double]} & {*cells[is_single]}]


def pooled(everything: Tally, in_view: Tally, keep_apart: Collection[str]) -> Tally:
    """`everything`, with cohorts joined across the labels that part the two kinds in the rows `in_view`.

    Only the releases of those rows' cohorts are added up. The labels in `keep_apart` still split cohorts.
    """
    table, across = everything.table, set(parting_labels(in_view)) - set(keep_apart)
    if not across:
        return everything
    cohort = group_codes(table.frame, [label for label in table.release_labels if label not in across])
    old, first = np.unique(in_view.cohort, return_index=True)
    new, size = cohort[in_view.row[first]], cohort.max() + 1
    releases = {
        kind: np.bincount(new, np.nan_to_num(numbers[old]), size)
        if np.isfinite(numbers).any()
        else np.full(size, np.nan)
        for kind, numbers in everything.releases.items()
    }
    return replace(everything, cohort=cohort, releases=releases)
