"""The command that maps parameter space."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import nx_multislice as ms

from .inputs import Input, with_input
from .options import (
    NULL_MODELS,
    Html,
    Iterations,
    Jobs,
    MaxNodeSlices,
    Plot,
    Save,
    Seed,
    SliceWeights,
    Target,
    To,
    given,
)
from .outputs import Output

_SPAN = "LOW:HIGH to explore, auto to follow the data's scale, or a number."


@with_input
def champ(
    source: Input,
    resolution: Annotated[str | None, Option(help=_SPAN, show_default="0.3:2")] = None,
    omega: Annotated[str | None, Option(help=_SPAN, show_default="0:2")] = None,
    null_model: Annotated[str | None, Option(help=NULL_MODELS)] = None,
    slice_weights: SliceWeights = None,
    n_runs: Annotated[int, Option("--runs", min=1, help="Runs of the optimiser.")] = 1000,
    n_iterations: Iterations = None,
    initial: Annotated[Path | None, Option(help="A saved result to go on from.")] = None,
    seed: Seed = None,
    n_jobs: Jobs = None,
    output: Target = None,
    to: To = None,
    plot: Plot = None,
    color_by: Annotated[
        str | None,
        Option(help="The figure's colours: description_length, neighbor_ami or a node attribute."),
    ] = None,
    html: Html = None,
    max_node_slices: MaxNodeSlices = None,
    save: Save = None,
) -> None:
    """Map which partition is best for which parameters: a row for each domain."""
    spans = {"resolution": _span("resolution", resolution), "omega": _span("omega", omega)}
    out = Output(source, output, to, plot, save, html, max_node_slices, has_communities=False)
    M, earlier = out.network(slice_weights), initial and ms.load(initial, **source.limits)
    earlier = getattr(earlier, "landscape", earlier)
    if earlier is not None and (
        not isinstance(earlier, ms.ChampResult | ms.Ensemble)
        or set(earlier.graph.node_slices) != set(M.node_slices)
    ):
        raise ValueError(f"--initial needs a saved map of this network, which {initial} is not")
    colorings = ("communities", "description_length", "neighbor_ami", *M.attribute_names)
    if color_by is not None and color_by not in colorings:
        raise ValueError(f"--color-by must be one of {', '.join(map(str, colorings))}")
    result = ms.explore(
        M,
        **spans,
        null_model=null_model,
        n_runs=n_runs,
        initial=earlier,
        seed=seed,
        n_jobs=n_jobs,
        **given(n_iterations=n_iterations),
    )
    out.deliver(result, "domains", **given(color_by=color_by))


def _span(name: str, text: str | None) -> Any:
    if text is None or text == "auto":
        return text
    try:
        low, *high = map(float, text.replace(",", ":").split(":", 1))
    except ValueError:
        raise ValueError(f"--{name} must be a number, LOW:HIGH or auto, not {text!r}") from None
    return (low, *high) if high else low
