"""The library's methods, on igraph graphs."""

from typing import Any

import nx_multislice as ms

from ._clustering import MultisliceClustering
from ._graphs import Graphs, named_graphs

_METHODS = ("leiden", "louvain", "spectral", "kernighan-lin")


def community_multislice(
    graphs: Graphs,
    coupling: str | ms.coupling.Coupling = "ordinal",
    *,
    resolution: Any = 1,
    omega: float = 1,
    method: str = "leiden",
    seed: Any = None,
    weight: str | None = "weight",
    node_id: str | None = "name",
    **options: Any,
) -> MultisliceClustering:
    """Return a clustering of high multislice modularity.

    Parameters
    ----------
    graphs : list or dict of igraph graphs
        The slices, which are not changed. A dict names them.
    coupling : str or Coupling
        ``"ordinal"`` for time, ``"categorical"`` for layers, or one from ``ms.coupling``.
    resolution, omega
        As for :func:`nx_multislice.modularity`.
    method : {"leiden", "louvain", "spectral", "kernighan-lin"}
        The optimiser. The last refines the clustering given as ``initial``, and uses no seed.
    seed : int, NumPy generator or random.Random, optional
    weight : str or None
        The edge attribute that holds weights; an edge without it weighs 1.
    node_id : str or None
        The vertex attribute that matches vertices across slices. Without it they match by index,
        and the graphs must be of one size.
    **options
        Further arguments of the optimiser, such as ``null_model``, ``n_runs`` or ``engine`` for
        :func:`nx_multislice.leiden_communities`, and ``max_slices`` and ``max_couplings``.

    Examples
    --------
    >>> import igraph, igraph_adapter as ia
    >>> g = igraph.Graph.Formula("a-b-c-a, d-e-f-d, c-d")
    >>> C = ia.community_multislice([g, g], seed=0)
    >>> round(C.modularity, 6), C.slices[0].membership
    (0.55, [0, 0, 0, 1, 1, 1])
    """
    if method not in _METHODS:
        raise ValueError(f"method must be one of {', '.join(map(repr, _METHODS))}, not {method!r}")
    graphs = named_graphs(graphs)
    M = ms.MultisliceGraph(graphs, coupling, weight=weight, node_id=node_id, **_limits(options))
    options.update(resolution=resolution, omega=omega)
    if method != "kernighan-lin":
        partition = getattr(ms, f"{method}_communities")(M, seed=seed, **options)
    elif (initial := options.pop("initial", None)) is not None:
        partition = ms.kernighan_lin_refine(M, initial, **options)
    else:
        raise ValueError("method='kernighan-lin' refines a clustering; pass one as initial")
    return MultisliceClustering(partition, graphs, weight=weight, node_id=node_id)


def _limits(options: dict[str, Any]) -> dict[str, Any]:
    """Take the arguments that lift the graph's limits out of `options`."""
    return {key: options.pop(key) for key in ("max_slices", "max_couplings") if key in options}
