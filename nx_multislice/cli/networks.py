"""The commands that describe and convert networks."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import nx_multislice as ms

from ..support.display import counted, preview
from .inputs import Input, with_input
from .options import Dynamic
from .outputs import check_target, tell, tell_input


@with_input
def info(source: Input) -> None:
    """Describe a network and how it was read, to check that it is what you meant."""
    M = source.network()
    facts = {
        "nodes": f"{len(M.nodes):,} ({preview(M.nodes)})",
        "slices": f"{len(M.slices):,} ({preview(M.slices)})",
        "node-slices": f"{M.number_of_node_slices():,}",
        "edges": f"{M.number_of_edges():,}",
        "couplings": f"{M.number_of_couplings():,} ({M.coupling.kind})",
        "directed": counted(int(M.directed.sum()), "slice") if M.directed.any() else "no",
        "signed": counted(int(M.signed.sum()), "slice") if M.signed.any() else "no",
        "attributes": preview(M.attribute_names, 12) or "none",
    }
    if source.report is not None:
        account = source.report.facts.items()
        facts |= {"slicing" if name == "slices" else name: text for name, text in account}
    text = "".join(f"{name:<12} {value}\n" for name, value in facts.items())
    typer.echo(text.encode(), nl=False)


@with_input
def convert(
    source: Input,
    output: Annotated[
        Path | None, Option("--output", "-o", help="The file to write; by default the last INPUT.")
    ] = None,
    to: Annotated[str | None, Option(help="The output's format, in place of its suffix.")] = None,
    dynamic: Dynamic = False,
) -> None:
    """Write a network, or a saved result, as .csv, .mpx, .edges, .net, .mat, .graphml or .gexf."""
    if output is None:
        # With more names, a forgotten output would overwrite the last slice.
        if len(source.names) != 2:
            raise ValueError("name the file to write with -o")
        output = Path(source.names.pop())
    check_target(output, source.paths)
    value = source.open()
    tell_input(source, value)
    ms.write(value, output, format=to, dynamic=dynamic, escape_formulas=source.escape_formulas)
    tell(f"Wrote {output}")
