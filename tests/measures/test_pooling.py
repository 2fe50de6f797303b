import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms

SHORT = ms.Partition(ms.temporal([nx.path_graph("abc")] * 2), [[0, 0, 1], [0, 1, 1]])
LONG = ms.Partition(ms.temporal([nx.path_graph("cab")] * 3), [[0, 0, 1], [0, 1, 1], [0, 1, 1]])


@pytest.mark.parametrize("scans", [[SHORT, LONG], {"one": SHORT, "two": LONG}])
def test_scans_of_unequal_length_and_another_order_are_pooled_by_name(scans):
    together = np.array([[5, 3, 1], [3, 5, 1], [1, 1, 5]])
    assert ms.measures.allegiance(scans) == pytest.approx(together / 5)
    assert ms.measures.flexibility(scans) == pytest.approx({"a": 1 / 3, "b": 1 / 3, "c": 0})
    for groups in (["x", "x", "y"], {"c": "y", "a": "x", "b": "x"}):
        assert ms.measures.recruitment(scans, groups)["a"] == pytest.approx(3 / 5)
        assert ms.measures.integration(scans, groups)["c"] == pytest.approx(2 / 10)


def test_other_nodes_are_named():
    other = ms.Partition(nx.path_graph("abd"), [0, 0, 1])
    with pytest.raises(ValueError, match=r"same nodes.*'c', 'd'"):
        ms.measures.allegiance([SHORT, other])
