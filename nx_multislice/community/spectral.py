"""Repeated bisection by the leading eigenvector of the modularity matrix."""

import inspect
import math
from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from ..engine.moves.components import connected_parts
from ..engine.objective.level import ROUNDING, Level, Rows
from ..graph.build.graphs import as_multislice
from ..graph.multislice import core_of
from ..partition import Partition, partition_of
from ..quality.levels import build_level
from ..quality.objective import Objective, modularity_terms, total_weight
from ..support.checks import check_choice
from ..support.display import progress_bar
from ..support.seeds import as_generator
from ..support.types import BoolArray, FloatArray, GraphLike, IntArray, Resolution, Seed, Sparse
from .kernighan_lin import REFINEMENTS, refined
from .problems import coupled_sets

_LARGEST_DENSE = 64  # below this ARPACK is slower than LAPACK, and it fails for the smallest
_TOLERANCES = (1e-8, 1e-4, 1e-1)
_RESTARTS = 100
_STIFF = 30  # the couplings' weight over that of the edges
_TAKES_GENERATOR = "rng" in inspect.signature(linalg.eigsh).parameters  # from SciPy 1.17 on


def spectral_communities(
    M: GraphLike,
    *,
    resolution: Resolution = 1,
    omega: float = 1,
    null_model: str = "configuration",
    negative_resolution: Resolution | None = None,
    refine: str | None = None,
    seed: Seed = 0,
    progress: bool = True,
) -> Partition:
    r"""Return the partition that repeated spectral bisection finds.

    Starting from the connected components, each group :math:`g` is split by the signs of the
    leading eigenvector of :math:`B_{ab} - \delta_{ab} \sum_{c \in g} B_{ac}`, until no split raises
    modularity. The multislice modularity matrix :math:`B` is applied as an operator and never
    stored.

    As :math:`\omega` grows, the eigenvector becomes constant over coupled node-slices. Where the
    couplings far outweigh the edges, that limit is solved for too, and the better result is kept.

    Parameters
    ----------
    M : MultisliceGraph or graph
        A plain graph counts as one slice.
    resolution, omega, null_model, negative_resolution
        The objective, as for :func:`modularity`.
    refine : {None, "kernighan-lin"}
        Whether :func:`kernighan_lin_refine` follows.
    seed : int, NumPy generator or random.Random, optional
        Sets the eigensolver's first guess, which matters only where leading eigenvalues tie.
    progress : bool
        Whether long work shows a bar on a terminal or in a notebook.

    Returns
    -------
    Partition

    References
    ----------
    M. E. J. Newman, "Modularity and community structure in networks", PNAS 103, 8577 (2006).

    Examples
    --------
    >>> P = ms.spectral_communities(ms.datasets.karate())
    >>> len(P), round(P.modularity, 3)
    (4, 0.393)
    """
    check_choice("refine", refine, REFINEMENTS)
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    M, rng = objective.graph, as_generator(seed)

    def level_at(omega: float) -> Level:
        return build_level(M, null_model, objective.coefficients(), omega)

    def bisected(whole: _Group, starts: IntArray) -> IntArray:
        labels = np.empty(len(starts), dtype=np.int32)
        with progress_bar("splitting", len(labels), progress, unit=" nodes") as advance:
            for label, members in enumerate(_indivisible_groups(whole, starts, rng)):
                labels[members] = label
                advance(len(members))
        return labels

    is_finite = objective.omega < math.inf
    if refine and not is_finite:
        raise ValueError("refine moves single node-slices, so it needs a finite omega")
    level = level_at(objective.omega if is_finite else 1.0)
    components = connected_parts(level, np.zeros(len(level.sizes), dtype=np.int32))
    found = [bisected(_Group.of(level), components)] if is_finite else []
    if not is_finite or _is_stiff(objective):
        _, firsts, sets = np.unique(coupled_sets(M), return_index=True, return_inverse=True)
        found.append(bisected(_Group.of(level_at(0.0)).contracted(sets), components[firsts])[sets])
    labels = found[-1] if len(found) == 1 or _gains(objective, *found) else found[0]
    return partition_of(objective, refined(level, labels, progress) if refine else labels)


def _is_stiff(objective: Objective) -> bool:
    """Tell whether the couplings may drown the edges, in rounding or in the solver's tolerance."""
    M = objective.graph
    couplings = objective.omega * core_of(M).coupling_weight
    return couplings > _STIFF * total_weight(M, 0, objective.null_model)


def _gains(objective: Objective, old: IntArray, new: IntArray) -> bool:
    """Tell whether `new` is better. In Q itself, the couplings would round the rest away."""
    M, slices_alone = objective.graph, copy(objective)
    slices_alone.omega = 0.0
    within = slices_alone.total * (slices_alone.value(new) - slices_alone.value(old))
    kept = [modularity_terms(M, labels, objective.null_model).couplings for labels in (old, new)]
    return within + objective.omega * (kept[1] - kept[0]) > 0


class _Group(NamedTuple):
    """Some nodes, and their part of B = links − charges · diag(coefficients) · chargesᵀ."""

    members: IntArray
    sizes: IntArray  # the node-slices that each member stands for
    links: Sparse
    charges: Sparse
    coefficients: FloatArray

    @classmethod
    def of(cls, level: Level) -> "_Group":
        size, n_channels = len(level.sizes), len(level.coefficients)
        matrices = _matrix(level.links, size), _matrix(level.charges, n_channels)
        return cls(np.arange(size), level.sizes, *matrices, level.coefficients)

    def subgroup(self, chosen: IntArray) -> "_Group":
        matrices = self.links[chosen][:, chosen], self.charges[chosen]
        return _Group(self.members[chosen], self.sizes[chosen], *matrices, self.coefficients)

    def contracted(self, sets: IntArray) -> "_Group":
        """Return the group with a member for each set, on which the eigenvector is constant."""
        sizes = np.bincount(sets)
        summing = sparse.csr_array(
            (np.ones(len(sets)), (sets, self.members)), (len(sizes), len(sets))
        )
        matrices = summing @ self.links @ summing.T, summing @ self.charges
        return _Group(np.arange(len(sizes)), sizes, *matrices, self.coefficients)


def _indivisible_groups(
    whole: _Group, starts: IntArray, rng: np.random.Generator
) -> Iterator[IntArray]:
    order = np.argsort(starts, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(starts[order])) + 1)
    waiting = [(whole, part) for part in parts]
    while waiting:
        parent, chosen = waiting.pop()
        if len(chosen) > 1 and (side := _split(group := parent.subgroup(chosen), rng)) is not None:
            waiting += [(group, np.flatnonzero(side)), (group, np.flatnonzero(~side))]
        else:
            yield parent.members[chosen]


def _matrix(rows: Rows, n_columns: int) -> Sparse:
    shape = (len(rows.indptr) - 1, n_columns)
    return sparse.csr_array((rows.data, rows.indices, rows.indptr), shape=shape, copy=True)


def _split(group: _Group, rng: np.random.Generator) -> BoolArray | None:
    """Return one side of the group's spectral bisection, or None if that gains nothing."""
    size = len(group.members)
    weighted = (group.charges * group.coefficients).T.tocsr()

    def modularity_times(vectors: FloatArray) -> FloatArray:
        product: FloatArray = group.links @ vectors - group.charges @ (weighted @ vectors)
        return product

    ones = np.ones(size)
    row_sums = modularity_times(ones)
    scale = float(np.mean(abs(group.links) @ ones + abs(group.charges) @ (abs(weighted) @ ones)))
    # A member counts as often as its size. Dividing by these keeps the signs and the symmetry.
    roots = np.sqrt(group.sizes)
    if size <= _LARGEST_DENSE:
        matrix = modularity_times(np.eye(size)) - np.diag(row_sums)
        leading = np.linalg.eigh(matrix / np.outer(roots, roots))[1][:, -1]
    else:
        # The shift keeps the leading eigenvalue off zero, where a relative tolerance is never met.
        diagonal = scale - row_sums / group.sizes
        operator = linalg.LinearOperator(
            (size, size),
            lambda x: (modularity_times(x / roots) / roots + diagonal * x) / scale,
            dtype=float,
        )
        leading = _leading_eigenvector(operator, rng) if scale else ones

    def across(side: BoolArray) -> float:
        return float(modularity_times(side.astype(float))[~side].sum())

    # Entries that are zero but for rounding go, together, to the side where they do more good.
    best = min(leading > ROUNDING, leading < -ROUNDING, key=across)
    return best if across(best) < -ROUNDING * scale * size else None


def _leading_eigenvector(operator: linalg.LinearOperator, rng: np.random.Generator) -> FloatArray:
    """Where many eigenvalues nearly tie, any mixture of their vectors is as good a split."""

    def solve(tolerance: float, restarts: int | None) -> FloatArray:
        start: dict[str, object] = {"v0": rng.uniform(-1, 1, operator.shape[0])}
        start |= {"rng": rng} if _TAKES_GENERATOR else {}
        found = linalg.eigsh(operator, k=1, which="LA", tol=tolerance, maxiter=restarts, **start)
        return np.asarray(found[1][:, 0], dtype=np.float64)

    for tolerance in _TOLERANCES[:-1]:
        try:
            return solve(tolerance, _RESTARTS)
        except linalg.ArpackNoConvergence:
            continue
    return solve(_TOLERANCES[-1], None)
