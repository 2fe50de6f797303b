"""The program and its commands, each of which opens a network and calls the library."""

from typing import Annotated

import typer

import nx_multislice as ms

from . import communities, first_steps, maps, networks

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})

# The commands in the order of the help, each with its examples.
_EXAMPLES = {
    networks.info: ("aucs", "calls.csv --time date --window 7D"),
    communities.infer: (
        "aucs --seed 0 -o aucs.csv --html aucs.html",
        "contacts.csv --window auto --html report.html",
        "contacts.csv --window 1h --communities 10 --plot contacts.png",
    ),
    communities.detect: (
        "senate --omega 0.5 --seed 0 -o senate.csv --plot senate.png",
        "office.mpx --runs 10 -o office.gexf",
        "office.mpx --omega inf --slice-weights work=2",
        "this-week.csv --window 1D --initial last-week.csv",
    ),
    maps.champ: (
        "football --resolution 0:6 --runs 500 --plot domains.png",
        "aucs --resolution auto --omega auto --save aucs.npz --html aucs.html",
    ),
    communities.lart: ("aucs -o aucs.csv", "layers/ --steps 10 --plot lart.png"),
    communities.cliques: ("aucs -k 3 -m 2", "office.mpx -k 4 -o cover.json"),
    networks.convert: ("aucs aucs.mat", "contacts.csv --window 1h -o hours.mpx"),
    first_steps.demo: ("", "--plot karate.pdf --html demo.html"),
    first_steps.compile: ("",),
}


def _epilog(*lines: str) -> str:
    return "\n\n".join(["Examples:", *(f"nx-multislice {line}".strip() for line in lines)])


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"nx-multislice {ms.__version__}")
        raise typer.Exit


@app.callback(
    epilog=_epilog(
        "demo",
        "info contacts.csv --window 1h",
        "infer contacts.csv --window auto -o groups.csv --html report.html",
    )
)
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find communities in temporal, multiplex and multiscale networks."""


for _command, _lines in _EXAMPLES.items():
    app.command(epilog=_epilog(*(f"{_command.__name__} {line}" for line in _lines)))(_command)
