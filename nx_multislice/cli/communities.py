"""The commands that find communities."""

import warnings
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import nx_multislice as ms

from ..support.display import counted
from .cohorts import AllowMissing, Compare, Covariates, IsCohort, Participants, Study
from .inputs import Input, with_input
from .options import (
    NULL_MODELS,
    Attributes,
    Dynamic,
    Html,
    Iterations,
    Jobs,
    MaxNodeSlices,
    Plot,
    Resolution,
    Save,
    Seed,
    SliceWeights,
    Target,
    To,
    given,
)
from .outputs import Output, tell, with_columns

_METHODS = ("leiden", "louvain", "spectral")


@with_input
def infer(
    source: Input,
    n_communities: Annotated[
        int | None,
        Option("--communities", "--n-communities", min=1, help="Ask for exactly so many."),
    ] = None,
    one_label_per_node: Annotated[
        bool, Option("--one-label-per-node", help="Give each node one community in all slices.")
    ] = False,
    null_model: Annotated[
        str | None, Option(help="configuration or bipartite; by default as the nodes suggest.")
    ] = None,
    slice_weights: SliceWeights = None,
    seed: Seed = None,
    n_jobs: Jobs = None,
    output: Target = None,
    to: To = None,
    attributes: Attributes = False,
    dynamic: Dynamic = False,
    plot: Plot = None,
    html: Html = None,
    max_node_slices: MaxNodeSlices = None,
    save: Save = None,
    cohort: IsCohort = False,
    participants: Participants = None,
    compare: Compare = None,
    covariates: Covariates = None,
    allow_missing: AllowMissing = False,
) -> None:
    """Find the communities that the data support, with a confidence and nothing to tune."""
    options = dict(locals())
    if (study := Study(source, cohort, participants, compare, covariates, allow_missing)).is_wanted:
        return study.run(options)
    out = Output(source, output, to, plot, save, html, max_node_slices, attributes, dynamic)
    partition = ms.infer_communities(
        out.network(slice_weights),
        n_communities=n_communities,
        one_label_per_node=one_label_per_node,
        null_model=null_model,
        seed=seed,
        n_jobs=n_jobs,
    )
    tell(
        f"Chose resolution {partition.resolution:.4g} and omega {partition.omega:.4g}; "
        f"mean confidence {partition.confidence.mean():.2f}"
    )
    levels = {f"level_{number}": level for number, level in enumerate(partition.levels)}
    sizes = (
        f"{name} has {counted(len(level), 'community', 'communities')}"
        + " (the most prominent)" * (level is partition and len(levels) > 1)
        for name, level in levels.items()
    )
    tell(f"Found {counted(len(levels), 'level')}: {', '.join(sizes)}")
    rows = with_columns(partition, **{name: level.membership for name, level in levels.items()})
    states = _states(partition.graph, seed, source.max_memory) if html or plot else None
    out.deliver(partition, "timeline", rows, states)


def _states(M: Any, seed: int | None, max_memory: float | None) -> Any:
    """Compare the slices, if there are several and memory allows, and say what was found."""
    if len(M.slices) < 2:
        return None
    try:
        states = ms.compare_slices(M, seed=seed, max_memory=max_memory)
    except (ValueError, MemoryError) as error:
        warnings.warn(f"states and change points are left out: {error}", stacklevel=1)
        return None
    tell(states)
    return states


@with_input
def detect(
    source: Input,
    resolution: Resolution = 1,
    omega: Annotated[
        float, Option(help="The strength of the couplings, or inf for one label per node.")
    ] = 1,
    null_model: Annotated[str, Option(help=NULL_MODELS)] = "configuration",
    negative_resolution: Annotated[
        float | None, Option(help="The resolution for negative weights.")
    ] = None,
    slice_weights: SliceWeights = None,
    method: Annotated[str, Option(help="leiden, louvain or spectral.")] = "leiden",
    n_runs: Annotated[int, Option("--runs", min=1, help="Runs to combine.")] = 1,
    n_iterations: Iterations = None,
    min_community_size: Annotated[int | None, Option(help="In node-slices.")] = None,
    max_community_size: Annotated[int | None, Option(help="In node-slices.")] = None,
    initial: Annotated[
        Path | None,
        Option(help="An earlier result to start from, whose community numbers are carried over."),
    ] = None,
    seed: Seed = None,
    n_jobs: Jobs = None,
    output: Target = None,
    to: To = None,
    attributes: Attributes = False,
    dynamic: Dynamic = False,
    plot: Plot = None,
    html: Html = None,
    max_node_slices: MaxNodeSlices = None,
    save: Save = None,
) -> None:
    """Find communities by multislice modularity: a row for each node in each slice."""
    if method not in _METHODS:
        raise ValueError(f"--method must be one of {', '.join(_METHODS)}, not {method!r}")
    controls = given(
        n_runs=n_runs if n_runs > 1 else None,
        n_iterations=n_iterations,
        min_community_size=min_community_size,
        max_community_size=max_community_size,
        initial=initial,
    )
    if method != "spectral":
        controls["n_jobs"] = n_jobs
    elif controls:
        raise ValueError(f"{next(iter(controls))}= does not apply to the spectral method")
    out = Output(source, output, to, plot, save, html, max_node_slices, attributes, dynamic)
    M = out.network(slice_weights)
    if initial is not None:
        from .rolling import carried, earlier_labels

        controls["initial"] = earlier_labels(initial, M, source.limits)
    partition = getattr(ms, f"{method}_communities")(
        M,
        resolution=resolution,
        omega=omega,
        null_model=null_model,
        negative_resolution=negative_resolution,
        seed=seed,
        **controls,
    )
    if initial is None:
        out.deliver(partition, "timeline")
    else:
        whole, rows = carried(partition, controls["initial"])
        out.deliver(whole, "timeline", rows)


@with_input
def lart(
    source: Input,
    resolution: Resolution = 1,
    steps: Annotated[
        int | None, Option(help="The length of the walks.", show_default="3 for each slice")
    ] = None,
    epsilon: Annotated[float, Option(help="The weight added to loops and couplings.")] = 1,
    omega: Annotated[float | None, Option(help="A fixed coupling, in place of adaptive.")] = None,
    sketch: Annotated[
        bool | None,
        Option(
            "--sketch/--exact",
            help="Whether to approximate the distances between walks.",
            show_default="exact up to 6,000 node-slices",
        ),
    ] = None,
    slice_weights: SliceWeights = None,
    seed: Seed = None,
    output: Target = None,
    to: To = None,
    attributes: Attributes = False,
    dynamic: Dynamic = False,
    plot: Plot = None,
    html: Html = None,
    max_node_slices: MaxNodeSlices = None,
    save: Save = None,
) -> None:
    """Find communities that some layers share, by locally adaptive random walks."""
    out = Output(source, output, to, plot, save, html, max_node_slices, attributes, dynamic)
    partition = ms.lart_communities(
        out.network(slice_weights),
        resolution=resolution,
        steps=steps,
        epsilon=epsilon,
        omega=omega,
        sketch=sketch,
        seed=seed,
        max_memory=source.max_memory,
    )
    out.deliver(partition, "timeline")


@with_input
def cliques(
    source: Input,
    k: Annotated[int, Option("-k", "--k", help="The nodes in a clique.")] = 3,
    m: Annotated[int, Option("-m", "--m", help="The layers that a clique must be in.")] = 1,
    max_cliques: Annotated[int | None, Option(help="The most cliques to list.")] = None,
    max_communities: Annotated[int | None, Option(help="The most communities.")] = None,
    output: Target = None,
    to: To = None,
    attributes: Attributes = False,
    plot: Plot = None,
) -> None:
    """Find overlapping communities by multiplex clique percolation."""
    out = Output(source, output, to, plot, attributes=attributes)
    limits = given(max_cliques=max_cliques, max_communities=max_communities)
    cover = ms.k_clique_communities(out.network(), k, m, max_memory=source.max_memory, **limits)
    out.deliver(cover, "slices")
