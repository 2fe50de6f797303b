"""Multislice modularity."""

from ..graph.build.graphs import as_multislice
from ..graph.membership import as_membership
from ..support.types import Communities, GraphLike, Resolution
from .objective import Objective


def modularity(
    M: GraphLike,
    communities: Communities,
    resolution: Resolution = 1,
    omega: float = 1,
    null_model: str = "configuration",
    *,
    negative_resolution: Resolution | None = None,
) -> float:
    r"""Return the multislice modularity of a partition.

    .. math::

        Q = \frac{1}{2\mu} \sum_{ijsr} \left[ (A_{ijs} - \gamma_s P_{ijs}) \delta_{sr}
            + \omega C_{(is)(jr)} \right] \delta(g_{is}, g_{jr}),
        \qquad 2\mu = \sum |A| + \omega \sum C

    Q is high if communities hold more edge weight :math:`A` than the null model :math:`P` expects,
    and if node-slices that a coupling :math:`C` joins are in the same community. A node-slice is
    one node in one slice. On one slice without negative weights, Q equals
    ``nx.community.modularity``. If there is no weight at all, Q is 0.

    Parameters
    ----------
    M : MultisliceGraph or graph
        A plain graph counts as one slice.
    communities : partition
        A :class:`Partition`; sets of ``(node, slice)``; a dict from ``(node, slice)`` to label;
        labels in the order of ``M.node_slices``; a list of labels for each slice; an igraph or
        leidenalg clustering, or one for each slice; or what ``Partition.to_array`` or
        ``Partition.to_pandas`` returns. With one slice, plain nodes stand for node-slices.
    resolution : float, or list or dict of float
        :math:`\gamma`, for all slices or for each. It multiplies ``M.slice_resolutions``. Higher
        values favour smaller communities.
    omega : float
        The strength of the couplings. At 0 the slices are independent. At ``math.inf`` the
        couplings are a constraint on the optimiser, and Q is taken over the slices alone.
    null_model : {"configuration", "bipartite", "uniform", "asymmetric"}
        ``"configuration"`` is :math:`P_{ij} = k_i^\text{out} k_j^\text{in} / W_s`, where
        :math:`W_s` sums the slice's :math:`A`. ``"bipartite"`` is Barber's
        :math:`2 k_i k_j / W_s` between the two sides, which the node attribute ``bipartite`` or
        ``type`` gives; in a directed slice, each direction between the sides has its own total.
        For signed slices, both subtract the model of the negative part from that of the positive
        part. ``"uniform"`` is :math:`P_{ij} = 1`. ``"asymmetric"`` is the signed configuration
        model of Rubinov and Sporns (2011): a slice's negative part counts
        :math:`W^+ / (W^+ + W^-)`, and :math:`2\mu` takes only :math:`W^+`.
    negative_resolution : float, or list or dict of float, optional
        The resolution for the negative part of signed slices, by default `resolution`.

    References
    ----------
    P. J. Mucha, T. Richardson, K. Macon, M. A. Porter and J.-P. Onnela, "Community structure in
    time-dependent, multiscale, and multiplex networks", Science 328, 876 (2010).

    Examples
    --------
    >>> G = nx.barbell_graph(3, 0)
    >>> labels = [0, 0, 0, 1, 1, 1]
    >>> round(ms.modularity(ms.temporal([G, G]), [labels, labels]), 6)
    0.55
    """
    M = as_multislice(M)
    objective = Objective(M, resolution, omega, null_model, negative_resolution)
    return objective.value(as_membership(M, communities))
