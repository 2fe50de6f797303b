import pickle

import networkx as nx
import pytest

import nx_multislice as ms

COMMUNITIES = [("abc", ["work"]), ("cd", ["work", "<lunch>"]), ("a", ["<lunch>"])]


@pytest.fixture
def cover():
    M = ms.multiplex({"work": nx.path_graph("abcde"), "<lunch>": nx.path_graph("dca")})
    return ms.Cover(M, COMMUNITIES)


def test_it_is_a_sequence_of_named_pairs(cover):
    assert list(cover) == [(set(nodes), set(slices)) for nodes, slices in COMMUNITIES]
    assert (cover[-1].nodes, cover[-1].slices) == ({"a"}, {"<lunch>"})
    assert cover[1:] == (cover[1], cover[2])
    assert cover.sizes.tolist() == [3, 4, 1]


def test_a_table_has_a_row_for_each_membership(cover):
    table = cover.to_pandas()
    assert list(table) == ["node", "slice", "community"]
    assert list(table.itertuples(index=False, name=None)) == [
        (node, s, number)
        for number, (nodes, slices) in enumerate(COMMUNITIES)
        for s in slices
        for node in nodes
    ]
    assert ms.Cover(cover.graph, []).to_pandas().shape == (0, 3)


@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
def test_overlaps_are_written_for_gephi(cover, tmp_path, suffix):
    ms.write(cover, tmp_path / f"cover.{suffix}")
    rows = dict(getattr(nx, f"read_{suffix}")(tmp_path / f"cover.{suffix}").nodes.data()).values()
    at_work = [(r["community"], r.get("communities")) for r in rows if r["slice"] == "work"]
    assert at_work == [(0, "0"), (0, "0"), (0, "0 1"), (1, "1"), (-1, None)]


def test_views_by_node_and_by_slice(cover):
    assert [cover.communities_of(node) for node in "abcde"] == [(0, 2), (0,), (0, 1), (1,), ()]
    assert cover.communities_of("c", "<lunch>") == (1,)
    assert cover.slice("<lunch>") == [set("cd"), {"a"}]
    assert cover.uncovered == {"e"}
    with pytest.raises(ValueError, match="'z' is not a node"):
        cover.communities_of("z")


def test_summary_by_hand(cover):
    assert cover.summary() == {
        "communities": 3,
        "largest": 4,
        "second_over_largest": 3 / 4,
        "covered_nodes": 4 / 5,
        "covered_node_slices": 7 / 8,
        "on_all_slices": 3 / 6,
        "overlap_across_slices": 2 / 4,
        "overlap_within_slices": 1 / 7,
    }


def test_equality_ignores_order_and_survives_pickling(cover):
    turned = ms.Cover(cover.graph, reversed(cover))
    assert turned == cover == pickle.loads(pickle.dumps(cover))
    assert hash(turned) == hash(cover)
    assert cover != ms.Cover(cover.graph, [*cover, cover[0]])


def test_display(cover):
    assert repr(cover) == "<Cover: 3 communities on 4 of 5 nodes (sizes 4, 3, 1)>"
    assert "<td>1</td><td>4</td><td>work, &lt;lunch&gt;</td><td>c, d</td>" in cover._repr_html_()


@pytest.mark.parametrize(
    ("community", "message"),
    [(("b", ["<lunch>"]), "'b', '<lunch>'"), (("", ["work"]), "at least one"), ({1, 2}, "a pair")],
)
def test_bad_communities_are_named(cover, community, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ms.Cover(cover.graph, [community])
