"""What a reader sees and gets in a real browser, against the result in Python."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import nx_multislice as ms
from tests.browser import Reader
from tests.plot.page.scenes import NAMES, cell_colors, colors_of, labels_in, map_of, on_screen


def test_every_view_shows_the_partition_in_its_colours(read, M, P):
    reader = read(ms.plot.interactive(P))
    assert reader.text("#facts") == f"3 communities · γ = 1.25 · ω = 0.5 · Q = {P.modularity:.4f}"
    assert cell_colors(reader, M) == pytest.approx(colors_of(P), abs=0.01)
    for cell in (0, 13, 34):
        node, s = M.node_slices[cell]
        team = M.node_attribute("team")[cell]
        expected = [node, f"slice: {s}", f"community: {P.label(node, s)}", f"team: {team}"]
        assert reader.hover("timeline", reader.place("timeline", cell)) == expected
    assert reader.hover("timeline", (0.5, reader.place("timeline", 0)[1])) == []  # Ann is absent

    nodes = [reader.place("network", item) for item in range(12)]
    assert on_screen(reader, "network", nodes) == pytest.approx(colors_of(P)[:12], abs=0.01)
    assert [reader.hover("network", point)[0] for point in nodes] == NAMES
    edges = reader.layer("network", "edges")
    ends = zip(*(edges[key] for key in ("x0", "y0", "x1", "y1")), strict=True)
    drawn = {frozenset(NAMES[nodes.index(list(e[k : k + 2]))] for k in (0, 2)) for e in ends}
    assert drawn == set(map(frozenset, M.slice_graph(2001).edges))
    reader.frame.click("#next")
    reader.settle()
    assert reader.text("#network-note") == "slice 2002: 11 nodes, 17 edges"

    shapes = [tuple(reader.hover("flows", reader.place("flows", item))) for item in range(16)]
    assert ("5 nodes", "slice: 2003", "community: 1") in shapes
    assert ("1 node", "slice: 2002 → 2003", "community: 0 → 1") in shapes
    bar = reader.place("flows", shapes.index(("5 nodes", "slice: 2003", "community: 1")))
    color = on_screen(reader, "flows", [(bar[0] + 0.03, bar[1])])[0]
    assert color == pytest.approx(to_rgb(ms.plot.community_colors(P)[1]), abs=0.01)


def test_choosing_searching_grouping_and_taking_away(read, M, P, tmp_path):
    reader = read(ms.plot.interactive(P))
    reader.click("timeline", reader.place("timeline", 0))
    assert sorted(reader.frame.locator("#members button").all_inner_texts()) == NAMES[:4]
    assert reader.text("#lifespan") == "In 3 slices: 2001 – 2003"
    shares = reader.frame.locator("#community .share").all_inner_texts()
    assert [text.split() for text in shares] == [["x", "80%"], ["y", "20%"]]
    is_colored = np.isclose(cell_colors(reader, M), colors_of(P), atol=0.01).all(axis=1)
    assert is_colored.tolist() == (P.membership == 0).tolist()

    reader.frame.fill("#search", "emi")
    assert reader.frame.locator("#matches button").all_inner_texts() == ["Émile"]
    reader.frame.fill("#search", "di")
    reader.press("Enter")
    stays = reader.frame.locator("#followed p").all_inner_texts()
    assert stays == ["Community 0: 2001 – 2002", "Community 1: 2003"]
    assert set(reader.layer("timeline", "path")["ys"][0]) == {reader.place("timeline", 3)[1]}
    reader.press("Escape")
    assert reader.text("#followed") == reader.text("#community") == ""

    reader.select("#group", "team")
    for rows in ("by community", "packed"):
        reader.select("#rows", rows)
        down = sorted(range(12), key=lambda cell: reader.place("timeline", cell)[1])
        assert "".join(M.node_attribute("team")[down]) == "xxxyyyyyzzzz"
    assert reader.layer("timeline", "rows")["text"] == ["x", "y", "z"]

    reader.drag(reader.pixel_of("timeline", (0.7, 0.05)), reader.pixel_of("timeline", (0.95, 0.3)))
    assert reader.layer("timeline", "rows")["text"] == ["x"]
    assert reader.layer("timeline", "slices")["text"] == ["2003"]
    assert reader.layer("flows", "slices")["text"] == ["2003"]
    assert reader.text("#community") == ""  # a drag is no click

    ms.write(P, tmp_path / "P.csv")
    assert reader.download() == (tmp_path / "P.csv").read_text(encoding="utf-8")
    reader.frame.click("#copy")
    assert reader.tab.evaluate("navigator.clipboard.readText()") == "resolution=1.25, omega=0.5"


@pytest.mark.parametrize("omega", [(0, 2), 1], ids=["two axes", "one axis"])
def test_a_click_on_a_domain_shows_its_partition(read, M, omega):
    R = map_of(M, omega)
    reader, best = read(ms.plot.interactive(R)), R.best()
    assert reader.text("#facts").startswith(f"Domain {best.label} ")
    assert reader.layer("map", "marks")["x"] == pytest.approx([best.center[0]])
    before, colors = best.partition, cell_colors(reader, M)
    for domain, ami in zip(R, R.ami("team"), strict=True):
        point = np.r_[domain.center, 0.5][:2].tolist()
        lines = reader.hover("map", point)
        assert f"communities: {domain.n_communities}" in lines
        assert f"AMI with team: {ami:.3g}" in lines
        assert f"description length (nats): {domain.description_length:.3g}" in lines
        reader.click("map", point)
        assert labels_in(reader.download()) == domain.partition.membership.tolist()
        assert f"γ = {domain.center[0]:.4g}" in reader.text("#facts")
        # The communities that overlap most share their colour, and no others of one partition do.
        pairs = list(zip(before.membership, domain.partition.membership, strict=True))
        now, overlaps = cell_colors(reader, M), Counter(pairs)
        kept = [pair for pair, same in zip(pairs, (now == colors).all(1), strict=True) if same]
        assert max(map(overlaps.get, kept)) == max(overlaps.values())
        assert len(np.unique(now, axis=0)) == domain.n_communities
        before, colors = domain.partition, now
    reader.frame.click("#best")
    reader.settle()
    assert cell_colors(reader, M) == pytest.approx(colors_of(best.partition), abs=0.01)

    by_count = reader.layer("map", "domains")["color"]
    reader.select("#measure", "description length (nats)")
    by_length = reader.layer("map", "domains")["color"]
    place = sorted(R, key=lambda domain: -domain.size).index(best)
    assert by_count[place] != by_length[place] == "#fde725"  # the bright end of viridis


def test_unsure_node_slices_are_faded(read, inferred, tmp_path):
    M, sure = inferred.graph, inferred.confidence
    reader = read(ms.plot.interactive(inferred))
    assert sure.min() < 0.8
    strength = (1 - cell_colors(reader, M)).sum(1) / (1 - colors_of(inferred)).sum(1)
    assert strength == pytest.approx(np.interp(sure, (0.5, 1), (0.25, 1)), abs=0.02)
    cell = int(sure.argmin())
    assert f"confidence: {sure[cell]:.2f}" in reader.hover(
        "timeline", reader.place("timeline", cell)
    )
    ms.write(inferred, tmp_path / "P.csv")
    assert reader.download().encode() == (tmp_path / "P.csv").read_bytes()
    reader.frame.uncheck("#fade")
    assert cell_colors(reader, M) == pytest.approx(colors_of(inferred), abs=0.01)
    assert len(reader.layer("map", "domains")["xs"]) == len(inferred.landscape)


def test_the_keyboard_does_what_the_mouse_does(read, M):
    R = map_of(M, 1)
    reader = read(ms.plot.interactive(R))

    def tab_to(name):
        for _ in range(40):
            reader.tab.keyboard.press("Tab")
            if reader.tab.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab does not reach {name}")

    tab_to("map")
    reader.press("ArrowLeft", "ArrowLeft", "Enter")
    left = R[list(R).index(R.best()) - 1]
    assert reader.text("#facts").startswith(f"Domain {left.label} ")
    tab_to("slice")
    reader.press("End")
    assert reader.text("#network-note").startswith("slice 2003")
    tab_to("timeline")
    rows = reader.layer("timeline", "rows")["text"]
    reader.press("ArrowDown", "ArrowDown", "ArrowDown", "ArrowRight", "Enter")
    assert reader.tooltip()[:2] == [rows[2], "slice: 2002"]
    assert f"Community {left.partition.label(rows[2], 2002)}" in reader.text("#community")
    reader.press("+", "+")
    assert reader.layer("timeline", "rows")["text"] == rows[1:4]
    reader.press("0")
    assert reader.layer("timeline", "rows")["text"] == rows


def test_names_stay_text(read, tmp_path):
    names = ["</script><b>", "<img src=x onerror=f()>", "@{x}", "$x$", "$$x$$", "=A1", '<!--,"']
    M = ms.multiplex({name: nx.cycle_graph(names) for name in names[:5]})
    M = M.with_node_attributes(
        {name: dict.fromkeys(names, "=B1") | {"@{x}": name} for name in names}
    )
    R = ms.champ(M, [M.node_index % 2], resolution=(0, 1), omega=1)
    title = " ".join(names) + " $style </title>"
    reader = read(ms.plot.interactive(R, title=title, group_by="$$x$$"))
    assert reader.text("h1") == reader.tab.title() == title
    assert reader.frame.locator("#group option").all_inner_texts() == ["none", *names]
    for cell, name in enumerate(names):
        assert reader.hover("timeline", reader.place("timeline", cell))[:2] == [
            name,
            f"slice: {names[0]}",
        ]
        reader.frame.fill("#search", name)
        reader.press("Enter")
        assert reader.text("#followed h3").startswith(name)
    reader.click("timeline", reader.place("timeline", 0))
    assert reader.frame.locator("#members button").all_inner_texts() == names[::2]
    assert reader.layer("timeline", "slices")["text"][2:] == names[2:5]
    assert reader.frame.locator("img, b").count() == 0
    ms.write(R[0].partition, tmp_path / "P.csv")
    assert "\n'=A1," in (csv := reader.download())
    assert csv == (tmp_path / "P.csv").read_text(encoding="utf-8")


def test_two_pages_in_a_notebook_leave_each_other_alone(visit, M, P):
    R = map_of(M, (0, 2))
    view = ms.plot.interactive(R, height=700)._repr_html_()
    tab = visit(f"<!doctype html><meta charset=utf-8><h1>Notes</h1>{view}{view}")
    tab.set_viewport_size({"width": 1000, "height": 1500})
    first, second = (Reader(tab, frame) for frame in tab.main_frame.child_frames)
    other = next(domain for domain in R if domain is not R.best())
    second.click("map", other.center.tolist())
    assert labels_in(second.download()) == other.partition.membership.tolist()
    assert labels_in(first.download()) == R.best().partition.membership.tolist()
    assert tab.evaluate("typeof Bokeh") == "undefined"
    second.frame.click("#copy")
    second.frame.wait_for_selector("#copy:text('Copied')")


@pytest.mark.parametrize(
    "slices",
    [
        [nx.empty_graph(1)],
        [nx.Graph(), nx.DiGraph([(0, 1, {"weight": -1}), (1, 2), (2, 2)]), nx.Graph()],
        [nx.path_graph(4000)] * 2,
    ],
    ids=["one node", "empty, signed and directed", "too large to draw"],
)
def test_unusual_graphs_are_shown(read, slices):
    M = ms.temporal(slices)
    reader = read(ms.plot.interactive(ms.Partition(M, M.node_index)))
    reader.frame.focus("#timeline")
    reader.press("ArrowDown", "ArrowRight", "ArrowLeft", "Enter")
    assert reader.frame.locator("#members button").all_inner_texts() == ["0"]
    assert labels_in(reader.download()) == M.node_index.tolist()
    if len(M.nodes) == 3:
        assert len(reader.layer("network", "negative")["x0"]) == 1
        assert len(reader.layer("network", "arrows")["xs"]) == 2
    if len(M.nodes) == 4000:
        assert "not drawn as networks" in reader.text("#notes")
        assert "more rows than pixels" in reader.text("#timeline-note")
        assert "1,500 largest" in reader.text("#flows-note")
