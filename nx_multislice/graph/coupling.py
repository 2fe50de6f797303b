"""Ways to couple slices. Each gives unit weights, which ``omega`` multiplies later."""

from collections.abc import Iterable
from typing import Any

from scipy import sparse

from ..support.checks import check_count, check_number
from . import coupling_rules as rules
from .coupling_rules import Coupling
from .inputs.convert import as_square_csr, is_instance

__all__ = ["Coupling", "adaptive", "aspects", "categorical", "links", "ordinal", "slices"]


def ordinal(reach: int = 1, decay: float = 1.0, bridge_gaps: bool = False) -> Coupling:
    """Couple each node to itself in the slices that follow.

    Parameters
    ----------
    reach : int
        How many slices ahead a node is coupled to.
    decay : float
        A coupling ``d`` slices ahead weighs ``decay ** (d - 1)``.
    bridge_gaps : bool
        By default no coupling crosses a slice that the node misses. If true, such slices are
        skipped, and `reach` and `decay` count the node's own appearances.

    Examples
    --------
    >>> graphs = [nx.path_graph(3), nx.path_graph(2), nx.path_graph(3)]
    >>> ms.MultisliceGraph(graphs, ms.coupling.ordinal()).number_of_couplings()
    4
    >>> ms.MultisliceGraph(graphs, ms.coupling.ordinal(bridge_gaps=True)).number_of_couplings()
    5
    """
    return rules.Ordinal(
        check_count("reach", reach), check_number("decay", decay), bool(bridge_gaps)
    )


def categorical() -> Coupling:
    """Couple each node to itself in every other slice where it appears."""
    return rules.Categorical()


def slices(matrix: Any) -> Coupling:
    """Couple each node to itself with a weight for each pair of slices.

    Parameters
    ----------
    matrix : array or sparse array
        Non-negative weights, in the order of the slices. Each is averaged with its reverse, and
        the diagonal is ignored.
    """
    if is_instance(matrix, "pandas", "DataFrame") and not all(
        list(axis) == list(range(len(axis))) for axis in matrix.axes
    ):
        raise TypeError(
            "the coupling matrix goes by position, not by label; pass "
            "matrix.loc[names, names].to_numpy(), with the names in the order of the slices"
        )
    weights = as_square_csr(matrix, "the coupling matrix")
    if (weights.data < 0).any():
        raise ValueError("the coupling matrix has a negative entry; couplings must be at least 0")
    return rules.SliceWeights(sparse.triu(weights + weights.T, k=1, format="csr") / 2)


def links(links: Iterable[Any], *, directed: bool = False) -> Coupling:
    """Couple any node-slices.

    Parameters
    ----------
    links : iterable
        ``((u, s), (v, r), weight)`` for each coupling, with a weight of at least 0. Without a
        weight it weighs 1. Repeated links add up.
    directed : bool
        If true, each link is averaged with its reverse, which weighs 0 if it is not listed.
    """
    checked = []
    for link in links:
        if not isinstance(link, tuple | list) or len(link) not in (2, 3):
            raise ValueError(f"a link must be ((node, slice), (node, slice), weight), not {link!r}")
        weight = check_number(f"the weight of link {link!r}", link[2] if len(link) == 3 else 1)
        if link[0] == link[1]:
            raise ValueError(f"link {link!r} joins a node-slice to itself; leave it out")
        checked.append((link[0], link[1], weight / 2 if directed else weight))
    return rules.Links(tuple(checked))


def aspects(*couplings: str | Coupling) -> Coupling:
    """Couple slices that are named by tuples, such as ``(layer, time)``, along each aspect.

    Slices that differ in just one aspect are coupled by that aspect's rule. Along an aspect,
    numbers and dates are sorted, and other values keep their order of first appearance.

    Parameters
    ----------
    *couplings : str or Coupling
        One for each aspect: ``"ordinal"``, ``"categorical"``, or the result of :func:`ordinal`,
        :func:`categorical` or :func:`slices`.

    Examples
    --------
    >>> graphs = {(layer, year): nx.path_graph(2) for layer in "ab" for year in (2020, 2021)}
    >>> M = ms.MultisliceGraph(graphs, ms.coupling.aspects("categorical", "ordinal"))
    >>> M.number_of_couplings()
    8
    """
    given = [rules.as_coupling(coupling) for coupling in couplings]
    along_axes = tuple(rule for rule in given if isinstance(rule, rules.AxisCoupling))
    if not given or len(along_axes) < len(given):
        raise ValueError("aspects needs an ordinal, categorical or slices coupling for each aspect")
    return rules.Aspects(along_axes)


def adaptive() -> Coupling:
    r"""Couple a node's copies by the neighbours that they share, as LART does.

    Node :math:`i` is coupled between slices :math:`k` and :math:`l` with the weight
    :math:`\sum_j \min(A_{ijk}, A_{ijl})`. Slices must be undirected, without negative weights.
    """
    return rules.Adaptive()
