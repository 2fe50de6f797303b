import os
from importlib.util import find_spec

import networkx as nx
import pytest

import nx_multislice as ms
from tests.browser import Reader, launched, path_of
from tests.plot.page.scenes import NAMES


# Playwright keeps an event loop running, which must end before other modules' tests start.
@pytest.fixture(scope="module")
def browser(request):
    """Chromium, unless a test names its browsers as indirect parameters."""
    name = getattr(request, "param", "chromium")
    if not (path_of(name) and find_spec("playwright")):
        reason = f"needs a browser: install {name.title()} on PATH, and Playwright"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with launched(name) as browser:
        yield browser


@pytest.fixture
def visit(browser, tmp_path):
    """Open HTML from a file. Any script error, dialog or further request fails the test."""
    path, contexts, faults = tmp_path / "page.html", [], []

    def on_request(request):
        if not request.url.startswith((tmp_path.as_uri(), "data:", "blob:")):
            faults.append(request.url)

    def visit(html, width=1366, height=768, **device):
        path.write_text(html, encoding="utf-8")
        if browser.browser_type.name == "chromium":
            device["permissions"] = ["clipboard-read", "clipboard-write"]
        size = {"width": width, "height": height}
        contexts.append(browser.new_context(viewport=size, offline=True, **device))
        tab = contexts[-1].new_page()
        tab.on("request", on_request)
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        tab.on(
            "console", lambda line: line.type in ("error", "assert") and faults.append(line.text)
        )
        tab.goto(path.as_uri())
        return tab

    yield visit
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def read(visit):
    return lambda page, **device: Reader(visit(page.html, **device))


@pytest.fixture(scope="module")
def M():
    """Three cliques in a ring, for three years. Ann misses the second."""
    G = nx.relabel_nodes(nx.ring_of_cliques(3, 4), dict(enumerate(NAMES)))
    M = ms.temporal({2001: G, 2002: G.subgraph(NAMES[1:]), 2003: G})
    return M.with_node_attributes({"team": dict(zip(NAMES, "xxxyyyyyzzzz", strict=True))})


@pytest.fixture(scope="module")
def P(M):
    """The cliques, but that Di ends with the second."""
    labels = {(node, s): NAMES.index(node) // 4 for node, s in M.node_slices}
    return ms.Partition(M, labels | {("Di", 2003): 1}, resolution=1.25, omega=0.5)


@pytest.fixture(scope="module")
def inferred():
    M, _ = ms.generators.benchmark(40, 4, 3, mixing=0.45, seed=1)
    return ms.infer_communities(M, seed=0)
