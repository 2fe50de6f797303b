"""Stability: how long a random walk stays within communities."""

import numpy as np
from scipy import sparse, special

from ..graph.build.graphs import as_multislice
from ..graph.membership import as_membership
from ..graph.multislice import stack_of
from ..support.checks import check_number
from ..support.types import Communities, FloatArray, GraphLike, Sparse
from .objective import modularity_terms, total_weight

_BLOCK_ENTRIES = 2**21
_BLOCK_WIDTH = 32
_MAX_TIME = 1e9  # SciPy's Bessel functions end here


def stability(M: GraphLike, communities: Communities, time: float, omega: float = 1) -> float:
    r"""Return the stability of a partition under a continuous-time random walk.

    Stability is high if a walker tends to be in the community where it started after the given
    time. With :math:`W = A + \omega C`, its strengths :math:`\kappa`, and
    :math:`L = W \operatorname{diag}(1/\kappa) - I`,

    .. math::

        R(t) = \frac{1}{2\mu} \sum_{ab} \left[ (e^{tL})_{ab} \kappa_b
               - \delta_{sr} \frac{k_a k_b}{W_s} - \omega C_{ab} \right] \delta(g_a, g_b)

    Linearised in :math:`t`, its optimum within a slice is that of modularity at
    :math:`\gamma = 1/t`. The work grows with edges × communities × :math:`\sqrt{t}`.

    Parameters
    ----------
    M : MultisliceGraph or graph
        Slices must be undirected, without negative weights. ``M.slice_resolutions`` plays no part.
    communities : partition
        In any form that :func:`modularity` takes.
    time : float
        How long the walk lasts, from 0 to 1e9.
    omega : float
        The strength of the couplings.

    References
    ----------
    P. J. Mucha, T. Richardson, K. Macon, M. A. Porter and J.-P. Onnela, "Community structure in
    time-dependent, multiscale, and multiplex networks", Science 328, 876 (2010).

    Examples
    --------
    >>> round(ms.stability(nx.barbell_graph(3, 0), [{0, 1, 2}, {3, 4, 5}], time=0), 6)
    0.5
    """
    M = as_multislice(M)
    time, omega = check_number("time", time), check_number("omega", omega)
    if time > _MAX_TIME:
        raise ValueError(f"time must be at most {_MAX_TIME:g}, not {time:g}")
    stack_of(M).require_undirected_unsigned("stability")
    labels = as_membership(M, communities)
    total = total_weight(M, omega)
    if total == 0:
        return 0.0

    supra = M.supra_adjacency(omega)
    roots = np.sqrt(supra.sum(axis=1))
    scaling = sparse.diags_array(np.divide(1, roots, out=np.zeros_like(roots), where=roots > 0))
    starts = sparse.csc_array((roots, (np.arange(len(labels)), labels)))
    staying = _heat_trace((scaling @ supra @ scaling).tocsr(), starts, time)

    strengths = stack_of(M).adjacency.sum(axis=1)
    pieces = np.unique(labels.astype(np.int64) * len(M.slices) + M.slice_index, return_inverse=True)
    held = np.bincount(pieces[1], strengths)
    whole = np.bincount(M.slice_index, strengths)[pieces[0] % len(M.slices)]
    expected = held @ np.divide(held, whole, out=np.zeros(len(held)), where=whole > 0)
    couplings = modularity_terms(M, labels, "configuration").couplings
    return float((staying - expected - omega * couplings) / total)


def _heat_trace(walk: Sparse, starts: Sparse, time: float) -> float:
    """Sum x · exp(time (walk − I)) x over the columns x of `starts`, a few at a time.

    The walk is symmetric with eigenvalues in [−1, 1], so a Chebyshev series needs about √time
    products. SciPy's `expm_multiply` needs about `time`, and draws from the global random state.
    """
    series: FloatArray = special.ive(np.arange(int(9 * np.sqrt(time)) + 16), time)
    series[1:] *= 2
    width = int(np.clip(_BLOCK_ENTRIES // walk.shape[0], 1, _BLOCK_WIDTH))
    total = 0.0
    for first in range(0, starts.shape[1], width):
        block = starts[:, first : first + width].toarray(order="C")
        current, following = block, walk @ block
        for coefficient in series:
            total += coefficient * np.einsum("ij,ij", block, current)
            current, following = following, 2 * (walk @ following) - current
    return float(total)
