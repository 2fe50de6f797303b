"""What every figure and every notebook view promises."""

import io
from xml.etree import ElementTree

import networkx as nx
import pytest
from matplotlib import pyplot as plt
from matplotlib.text import Text

import nx_multislice as ms

# Typesetting this as mathematics would fail.
AWKWARD = r"$\x$<b>&"


def partition(M):
    return ms.Partition(M, M.node_index % 2)


def champ(M, omega=1):
    return ms.champ(M, [partition(M), M.node_index], resolution=(0, 3), omega=omega)


FIGURES = {
    "timeline": lambda M, ax: ms.plot.timeline(partition(M), ax),
    "bands": lambda M, ax: ms.plot.timeline(partition(M), ax, group_by=AWKWARD, compact=True),
    "alluvial": lambda M, ax: ms.plot.alluvial(partition(M), ax),
    "slices": lambda M, ax: ms.plot.slices(partition(M), ax, node_labels=True, couplings=True),
    "cover": lambda M, ax: ms.plot.slices(ms.k_clique_communities(M, 3), ax),
    "allegiance": lambda M, ax: ms.plot.allegiance(partition(M), ax),
    "envelope": lambda M, ax: ms.plot.domains(champ(M), ax, color_by=AWKWARD),
    "polygons": lambda M, ax: ms.plot.domains(champ(M, (0, 1)), ax, color_by=AWKWARD),
    "dendrogram": lambda M, ax: ms.plot.dendrogram(ms.lart_hierarchy(M), ax),
}


def graph_of(slices):
    M = ms.multiplex(slices)
    return M.with_node_attributes({AWKWARD: dict.fromkeys(M.nodes, AWKWARD)})


@pytest.fixture(scope="module")
def awkward():
    G = nx.relabel_nodes(nx.barbell_graph(3, 0), {0: AWKWARD, 1: (1, 2)})
    return graph_of({AWKWARD: G, "empty": nx.Graph(), 7: nx.empty_graph([AWKWARD, 9])})


@pytest.mark.parametrize("name", FIGURES)
def test_a_figure_uses_the_axes_given_and_writes_names_as_they_are(awkward, name):
    figure, (other, ax) = plt.subplots(2, figsize=(8, 8))
    assert FIGURES[name](awkward, ax) is ax
    figure.savefig(io.BytesIO(), format="pdf")
    assert any(AWKWARD in text.get_text() for text in figure.findobj(Text))
    assert plt.get_fignums() == [figure.number]
    assert not other.has_data()


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize("slices", [[nx.empty_graph(2)], [nx.empty_graph(1)] * 2])
def test_the_smallest_graphs_are_drawn_without_warnings(slices, name):
    ax = FIGURES[name](graph_of(slices), None)
    ax.figure.canvas.draw()
    assert ax.has_data()


def test_notebook_views_escape_names(awkward):
    for result in (awkward, partition(awkward), ms.k_clique_communities(awkward, 3)):
        html = result._repr_html_()
        assert "&lt;b&gt;&amp;" in html
        assert "<b>" not in html
    R = champ(awkward)
    for result in (R, R.ensemble, ms.lart_hierarchy(awkward)):
        assert type(result).__name__ in result._repr_html_()


def test_notebook_views_stay_small_however_large_the_result():
    G = nx.relabel_nodes(nx.ring_of_cliques(30, 3), lambda node: f"{node}{'<' * 1000}")
    M = ms.temporal({f"{s}{'>' * 1000}": G for s in range(15)})
    E = ms.sweep(M, resolution=[0.05 * 1.4**step for step in range(20)], omega=[0, 1], seed=0)
    R = ms.champ(M, E, resolution=(0, 30), omega=(0, 1))
    for result in (M, ms.Partition(M, M.node_index // 3), ms.k_clique_communities(M, 3), E, R):
        view = ElementTree.fromstring(result._repr_html_().replace("<br>", "<br/>"))
        *rows, last = view.findall(".//tbody/tr")
        assert len(rows) == 10
        assert {cell.text for cell in last} == {"…"}
        assert max(len(cell.text) for cell in view.iter("td")) <= 100
