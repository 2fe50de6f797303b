"""Looking for groups within communities, each taken as a network of its own.

In a sparse graph a label can spread over several large groups before the null model holds it back.
Leiden's refinement seldom parts them again, since a few nodes on the wrong side undo the gain.
"""

import numpy as np

from ...support.types import Array, IntArray
from ..objective.level import Level, Rows, singletons
from ..objective.problem import Problem
from .recombination import recombine
from .steps import last, louvain_step, node_step

_RESOLUTION = 0.5  # within a community; at 1, the parts of a single group are too small to be pure


def subdivision_step(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    """Divide each community as a network of its own, and start afresh on the parts."""
    apart, parts = problem._replace(level=_apart(problem.level, labels)), singletons(len(labels))
    for step in (louvain_step, node_step):
        parts = last(step, apart, parts, state)
    return recombine(problem, labels, [parts], state)[0]


def _apart(level: Level, labels: IntArray) -> Level:
    """Return the level without links between communities, and a null model scaled to each."""
    links, charges = level.links, level.charges
    inside = np.repeat(labels, np.diff(links.indptr)) == labels[links.indices]
    kept = np.zeros(len(inside) + 1, dtype=np.int32)
    np.cumsum(inside, out=kept[1:])
    shares = np.bincount(labels, level.sizes)[labels] / level.sizes.sum()
    factors = np.sqrt(np.maximum(_RESOLUTION / shares, 1))
    scaled = charges.data * np.repeat(factors, np.diff(charges.indptr))
    return level._replace(
        links=Rows(kept[links.indptr], links.indices[inside], links.data[inside]),
        charges=charges._replace(data=scaled),
        masses=level.masses * factors.max(),
    )
