"""The parameters at which maximising modularity fits a planted-partition model."""

from ...graph.build.graphs import as_multislice
from ...graph.membership import as_membership
from ...partition import Partition
from ...quality.coefficients import coefficients_of
from ...quality.planted import Estimate, Estimator
from ...support.types import Communities, GraphLike


def estimate_parameters(
    M: GraphLike,
    communities: Communities,
    *,
    null_model: str | None = None,
    model: str | None = None,
) -> Estimate:
    r"""Return the resolution and coupling that a partition implies.

    At these values, maximising modularity is maximising the likelihood of the planted-partition
    model that fits `communities` best:

    .. math::

        \gamma = \frac{\theta_\text{in} - \theta_\text{out}}
                      {\ln \theta_\text{in} - \ln \theta_\text{out}}, \qquad
        \omega = \frac{\ln (1 + pK / (1 - p))}{2 (\ln \theta_\text{in} - \ln \theta_\text{out})}

    for :math:`K` communities. Under categorical coupling the number of slices replaces the 2.

    Parameters
    ----------
    M : MultisliceGraph or graph
        Without negative weights.
    communities : partition
        In any form that :func:`modularity` takes.
    null_model : str, optional
        By default the one that `communities` carries, or else ``"configuration"``.
    model : {"ordinal", "categorical"}, optional
        How labels pass between slices. It is needed only if `M` is coupled in some other way.

    References
    ----------
    A. R. Pamfil, S. D. Howison, R. Lambiotte and M. A. Porter, SIAM J. Math. Data Sci. 1, 667
    (2019).

    Examples
    --------
    >>> M = ms.temporal([nx.barbell_graph(3, 0)] * 2)
    >>> resolution, omega = ms.estimate_parameters(M, [[0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 1, 1]])
    >>> round(resolution, 3), round(omega, 3)
    (0.868, 0.722)
    """
    M = as_multislice(M)
    if null_model is None:
        carried = isinstance(communities, Partition)
        null_model = communities.null_model if carried else "configuration"
    labels = as_membership(M, communities)
    coefficients = coefficients_of(M, null_model, labels[None])[0]
    return Estimator(M, null_model, model)(coefficients, int(labels.max(initial=-1)) + 1)
