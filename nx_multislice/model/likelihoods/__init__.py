"""One likelihood for each kind of data, behind the interface of `Likelihood`."""

from ...graph.multislice import MultisliceGraph, core_of, stack_of
from ...quality.null_models import check_null_model, node_sides
from .edges import EdgeLikelihood
from .interface import Fit, Likelihood, Saving, Terms
from .signals import SignalLikelihood

__all__ = ["Fit", "Likelihood", "Saving", "Terms", "choose_null_model", "likelihood_of"]


def likelihood_of(M: MultisliceGraph, null_model: str) -> Likelihood:
    """Return the likelihood of the data of a graph, which must be an informative part."""
    if stack_of(M).signals is not None:
        return core_of(M).derived("likelihood", lambda: SignalLikelihood(M))
    return core_of(M).derived(("likelihood", null_model), lambda: EdgeLikelihood(M, null_model))


def choose_null_model(M: MultisliceGraph, name: str | None) -> str:
    """Return `name`, or by default "bipartite" if the nodes have sides that every edge joins."""
    if name is not None:
        check_null_model(M, name)
        return name

    def default() -> str:
        try:
            node_sides(stack_of(M))
        except ValueError:
            return "configuration"
        return "bipartite"

    return core_of(M).derived("default null model", default)
