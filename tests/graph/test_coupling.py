import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from tests.oracles import COUPLINGS, HALVES, barbell, coupled, random_slices


@pytest.mark.parametrize("name", COUPLINGS)
@pytest.mark.parametrize("seed", range(8))
def test_couplings_equal_their_definitions(name, seed):
    M, C = coupled(random_slices(seed, n_slices=6), name, seed)
    assert np.allclose(M.coupling_matrix().toarray(), C)
    assert M.number_of_couplings() == np.count_nonzero(C) // 2


@pytest.mark.parametrize(("adapter", "value"), [(ms.temporal, 39 / 66), (ms.multiplex, 51 / 78)])
def test_three_slices(adapter, value):
    assert ms.modularity(adapter([barbell()] * 3), HALVES * 3) == pytest.approx(value)


def test_one_link():
    link = [((0, 0), (1, 1), 2)]
    M = ms.MultisliceGraph([barbell()] * 2, ms.coupling.links(link))
    assert ms.modularity(M, HALVES * 2) == pytest.approx(14 / 32)
    assert M.with_coupling(ms.coupling.links(link, directed=True)).coupling_matrix().max() == 1


def test_layers_by_times():
    graphs = {(layer, time): barbell() for layer in "ab" for time in range(3)}
    M = ms.MultisliceGraph(graphs, ms.coupling.aspects("categorical", "ordinal"))
    assert M.number_of_couplings() == 42


def test_times_are_in_order_when_the_first_layer_misses_one():
    names = [("a", 0), ("a", 2), ("b", 0), ("b", 1), ("b", 2)]
    graphs = dict.fromkeys(names, nx.empty_graph(1))
    C = ms.MultisliceGraph(graphs, ms.coupling.aspects("categorical", "ordinal")).coupling_matrix()
    assert np.argwhere(np.triu(C.toarray())).tolist() == [[0, 2], [1, 4], [2, 3], [3, 4]]


def test_a_gap_is_bridged_only_on_request():
    M = ms.temporal([barbell(), barbell().subgraph(range(1, 6)), barbell()])
    assert (len(M.node_slices), M.number_of_couplings()) == (17, 10)
    assert M.with_coupling(ms.coupling.ordinal(bridge_gaps=True)).number_of_couplings() == 11


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "temporal", "'ordinal', 'categorical'"),
        (lambda: ms.coupling.ordinal(reach=0), "reach"),
        (lambda: ms.coupling.ordinal(decay=-1), "decay"),
        (lambda: ms.coupling.slices(np.ones((3, 3))), "3 rows.*2 slices"),
        (lambda: ms.coupling.slices(-np.ones((2, 2))), "negative"),
        (lambda: ms.coupling.links([((0, 0), (9, 1), 1)]), r"\(9, 1\) is not"),
        (lambda: ms.coupling.links([((0, 0), (0, 0), 1)]), "itself"),
        (lambda: ms.coupling.links([((0, 0), (0, 1), np.nan)]), "weight of link"),
        (lambda: ms.coupling.aspects("ordinal", "ordinal"), "tuples of 2"),
        (lambda: ms.coupling.aspects(ms.coupling.adaptive()), "for each aspect"),
        (ms.coupling.adaptive, "slice 1 is directed"),
    ],
)
def test_bad_couplings_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        ms.MultisliceGraph([barbell(), nx.DiGraph(barbell())], make())
