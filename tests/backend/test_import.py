import os
import subprocess
import sys

import networkx as nx
import pytest

from nx_multislice.backend.info import get_info
from nx_multislice.backend.interface import BackendInterface


@pytest.mark.parametrize("priority", ["", "multislice"])
def test_importing_networkx_stays_light_and_quiet(priority):
    script = (
        "import sys, networkx as nx; nx.path_graph(3);"
        "assert 'multislice' in nx.community.louvain_communities.backends;"
        "print(*sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-W", "error", "-c", script],
        env=os.environ | {"NETWORKX_BACKEND_PRIORITY": priority},
        capture_output=True,
        text=True,
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert not {"igraph", "matplotlib", "numba", "pandas", "scipy"} & set(run.stdout.split())


def test_the_declared_functions_are_those_that_exist():
    shared = set(dir(BackendInterface)) & set(dir(nx.community))
    assert set(get_info()["functions"]) == {name for name in shared if not name.startswith("_")}


def test_networkx_documents_the_further_keywords():
    assert "omega" in nx.community.louvain_communities.__doc__
