"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

_OUTPUT = "Writing the result"
NULL_MODELS = "configuration, bipartite, uniform, or for signed slices asymmetric."

Resolution = Annotated[float, Option(help="Higher values give smaller communities.")]
SliceWeights = Annotated[
    str | None,
    Option(help="A factor on each slice's edges: 1,2,0.5 in order, or work=2,lunch=0.5 by name."),
]
Iterations = Annotated[
    int | None,
    Option("--n-iterations", "--iterations", help="Passes in each run, or -1 until none gains."),
]
Seed = Annotated[int | None, Option(help="One seed gives one result.")]
Jobs = Annotated[int | None, Option("--jobs", help="Threads; by default one for each core.")]

Target = Annotated[
    Path | None,
    Option(
        "--output",
        "-o",
        help="A file for the result, in place of standard output.",
        rich_help_panel=_OUTPUT,
    ),
]
To = Annotated[
    str | None, Option(help="The output's format, such as csv or json.", rich_help_panel=_OUTPUT)
]
Attributes = Annotated[
    bool, Option("--attributes", help="Add node attributes to each row.", rich_help_panel=_OUTPUT)
]
Dynamic = Annotated[
    bool, Option("--dynamic", help="Write GEXF for Gephi's timeline.", rich_help_panel=_OUTPUT)
]
Plot = Annotated[
    Path | None, Option(help="A .png, .pdf or .svg file for a figure.", rich_help_panel=_OUTPUT)
]
Html = Annotated[
    Path | None, Option(help="A file for an interactive page.", rich_help_panel=_OUTPUT)
]
MaxNodeSlices = Annotated[
    int | None, Option(help="The most node-slices on that page.", rich_help_panel=_OUTPUT)
]
Save = Annotated[
    Path | None,
    Option(help="A file for the whole result, as ms.load opens it.", rich_help_panel=_OUTPUT),
]


def given(**options: object) -> dict[str, Any]:
    """Return the options that were set, so that the library's defaults serve for the rest."""
    return {name: value for name, value in options.items() if value is not None}
