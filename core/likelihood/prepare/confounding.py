"""Refusing confounded labels: those whose effects the data cannot tell apart."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...common import Array, Refusal, quote, quoted
from ..model.chain_rule import Input
from ..model.design import Design

_SINGULAR = 1e-9  # an eigenvalue of the columns' correlations under this counts as 0


def require_distinct(design: Design, pattern: Array, group: Array, by: Sequence[str]) -> None:
    """Raises Refusal unless each covariate, and the random effect, adds to the design's rank.

    `pattern` and `group` are those of the fit's rows, and `by` names the labels of the groups.
    """
    pattern, group = np.unique([pattern, group], axis=1)
    x = Input(design.ratio[:, pattern], design.x[:, pattern]).matrix(len(pattern), design.size)
    earlier = [(quoted(by), _indicators(group))]
    labels = [(quote(covariate.label), x[:, design.ratios_of(covariate)]) for covariate in design.covariates]
    for name, columns in labels:
        if _added(earlier, columns) < columns.shape[1]:
            alone = [term for term in earlier if _added([earlier[0], term], columns) < columns.shape[1]]
            raise Refusal(_message(name, alone[:1] or earlier))
        earlier.append((name, columns))
    if design.vary and not _added(earlier, levels := _indicators(design.level[pattern])):
        alone = [term for term in earlier if not _added([earlier[0], term], levels)]
        raise Refusal(_message(quote(design.vary), alone[:1] or earlier))


def _indicators(codes: Array) -> sparse.csr_array:
    return Input(codes[None], np.ones((1, 1))).matrix(len(codes), codes.max() + 1)


def _added(earlier: Sequence[tuple[str, sparse.csr_array]], columns: sparse.csr_array) -> int:
    """By how much these columns raise the rank of the earlier ones."""
    known = [matrix for _, matrix in earlier]
    return _rank([*known, columns]) - _rank(known)


def _rank(parts: list[sparse.csr_array]) -> int:
    matrix = sparse.hstack(parts, format="csr")
    gram = (matrix.T @ matrix).toarray()
    size = np.sqrt(np.maximum(np.diag(gram), 1e-100))
    return int((np.linalg.eigvalsh(gram / np.outer(size, size)) > _SINGULAR).sum())


def _message(name: str, rivals: Sequence[tuple[str, sparse.csr_array]]) -> str:
    others = " and ".join(rival for rival, _ in rivals if rival)
    if others == name:
        return f"{name} is used in two ways, which cannot be told apart. Keep one of them."
    return (
        f"The effects of {name} and {others} cannot be told apart: in these returns, the one gives away "
        "some or all of the other. Remove one, or let the one with more values vary."
    )
