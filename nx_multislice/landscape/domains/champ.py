"""CHAMP: pruning a collection of partitions to those that are the best somewhere."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...support.checks import check_count
from ...support.types import GraphLike
from ..runs.box import Box, Span
from ..runs.ensemble import Ensemble, as_ensemble, table_of
from .result import ChampResult


def champ(
    M: GraphLike,
    partitions: Any,
    *,
    resolution: Span = (0, 6),
    omega: Span = 1,
    null_model: str | None = None,
    negative_resolution: Span | None = None,
    min_size: int = 5,
) -> ChampResult:
    r"""Return the partitions that are best at some parameters, and the region where each is.

    CHAMP reduces a large collection of partitions to the few that are worth a look. Up to a factor
    that all partitions share, the modularity of each is a plane over the parameters:

    .. math:: 2\mu Q = \hat A - \gamma \hat P + \omega \hat C

    The region in which a partition's plane is the highest is convex, and is called its *domain*.

    Parameters
    ----------
    M : MultisliceGraph or graph
    partitions : Ensemble, iterable or matrix
        Partitions from any source, each in a form that :func:`modularity` takes, or a matrix with
        the labels of one in each row.
    resolution, omega : float or (float, float)
        A pair (low, high) spans an axis, and a number holds the parameter fixed.
    null_model : str, optional
        By default the one that the partitions carry, or else ``"configuration"``.
    negative_resolution : float or (float, float), optional
        The resolution for negative weights, which by default follows `resolution`.
    min_size : int
        Communities with fewer node-slices than this are not counted in a domain's label.

    References
    ----------
    W. H. Weir, S. Emmons, R. Gibson, D. Taylor and P. J. Mucha, "Post-processing partitions to
    identify domains of modularity optimization", Algorithms 10, 93 (2017).

    Examples
    --------
    >>> G = nx.barbell_graph(3, 0)
    >>> found = [nx.community.louvain_communities(G, resolution=r, seed=0) for r in (0.1, 1, 4)]
    >>> [np.round(domain.interval, 3).tolist() for domain in ms.champ(G, found, resolution=(0, 4))]
    [[0.0, 0.286], [0.286, 2.625], [2.625, 4.0]]
    """
    box = Box.of_modularity(resolution, omega, negative_resolution)
    min_size = check_count("min_size", min_size)
    ensemble = as_ensemble(M, partitions, null_model)
    places = (
        np.arange(len(ensemble))
        if isinstance(partitions, Ensemble)
        else table_of(ensemble).first_runs
    )
    return ChampResult(ensemble, box, places, min_size)


def champ_coefficients(
    coefficients: Any, bounds: Iterable[Span] | Mapping[str, Span]
) -> ChampResult:
    """Return the domains in which each of some linear functions is the highest.

    This is :func:`champ` for any objective that is linear in any number of parameters.

    Parameters
    ----------
    coefficients : matrix
        A row ``(c0, c1, c2, ...)`` for each function ``c0 + c1 * x1 + c2 * x2 + ...``. For
        modularity over (γ, ω), that is ``(Â, -P̂, Ĉ)``: mind the sign.
    bounds : list or dict
        For each parameter, a pair (low, high) or a number that holds it fixed. A dict names the
        parameters; otherwise they are ``x1``, ``x2``, ...

    Examples
    --------
    >>> R = ms.champ_coefficients([[4, -2], [1, -1], [3, -1]], {"resolution": (0, 3)})
    >>> [(domain.index, domain.interval) for domain in R]
    [(0, (0.0, 1.0)), (2, (1.0, 3.0))]
    """
    if not isinstance(bounds, Mapping):
        bounds = {f"x{number}": span for number, span in enumerate(bounds, 1)}
    if not all(isinstance(name, str) for name in bounds):
        raise TypeError(f"the parameters must be named by strings, not {list(bounds)}")
    try:
        planes = np.array(coefficients, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"coefficients must be a matrix of numbers: {error}") from None
    if planes.ndim != 2 or planes.shape[1] != len(bounds) + 1 or not len(planes):
        raise ValueError(
            f"coefficients has the shape {planes.shape}, but needs rows of a constant and a slope "
            f"for each of the {len(bounds)} items of bounds, such as [(0, 6), (0, 2)]"
        )
    finite = np.isfinite(planes).all(axis=1)
    if not finite.all():
        raise ValueError(f"row {finite.argmin()} of coefficients is not finite; leave it out")
    return ChampResult(planes, Box.of(bounds, signed=True), np.arange(len(planes)), 1)
