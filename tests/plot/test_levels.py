"""The figure of an inferred partition's levels."""

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from tests.plot.canvas import colors_at, texts


def test_each_community_is_a_bar_of_its_size_beside_the_one_that_holds_it(nested):
    ax = ms.plot.hierarchy(nested)
    heights = np.linspace(*ax.get_ylim(), 2000)
    middles = []
    for x, level in enumerate(nested.levels):
        seen = np.array(colors_at(ax, [(x, y) for y in heights]))
        bars = [heights[seen == color] for color in ms.plot.community_colors(level)]
        assert [np.ptp(bar) for bar in bars] == pytest.approx(level.sizes.tolist(), abs=3)
        middles.append(np.array([bar.mean() for bar in bars])[level.membership])
    # Down the fine column, the coarse communities come one after another, in their own order.
    assert (np.diff(middles[0][np.argsort(middles[1])]) >= 0).all()


def test_levels_and_the_groups_in_their_communities_are_named(nested):
    ax = ms.plot.hierarchy(nested, group_by="group")
    groups = nested.graph.node_attribute("group")
    for x, (level, name) in enumerate(zip(nested.levels, ax.get_xticklabels(), strict=True)):
        assert name.get_text().startswith(f"level {x}\n{len(level)} communities\n")
        assert (name.get_fontweight() == "bold") == (level is nested)
        written = {text.get_text() for text in ax.texts if text.get_position()[0] == x}
        assert written == set(map("{}: {} 100%".format, level.membership, groups))


def test_a_network_without_structure_has_one_bar_and_a_plain_partition_is_refused():
    P = ms.infer_communities(nx.empty_graph(3), seed=0)
    ax = ms.plot.hierarchy(P, group_by=["$\\x$", "$\\x$", None])
    ax.figure.canvas.draw()
    assert texts(ax.texts) == ["0: $\\x$ 67%\n(none) 33%"]
    with pytest.raises(TypeError, match="infer_communities, not be a Partition"):
        ms.plot.hierarchy(ms.Partition(P.graph, P.membership))
