"""Every control, by mouse and by touch, in two browsers. Any error in the console fails a test."""

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.inference.slices import SliceComparison
from tests.browser import Reader
from tests.plot.page.scenes import cell_colors, colors_of, map_of, on_screen

in_both = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)
in_chromium = pytest.mark.parametrize("browser", ["chromium"], indirect=True)
PHONE = {"width": 390, "height": 800, "has_touch": True, "is_mobile": True}


def area(window):
    return (window[1] - window[0]) * (window[3] - window[2])


def try_the_icons(reader, view):
    whole = reader.window(view)
    reader.use(view, "zoom-in")
    near = reader.window(view)
    assert area(near) < 0.6 * area(whole)
    # From a corner, zooming out must slide along the bounds, and not stop at them.
    reader.use(view, "pan")
    x, y = reader.pixel_of(view, (np.mean(near[:2]), np.mean(near[2:])))
    reader.drag((x, y), (x + 150, y))
    assert reader.window(view)[0] < near[0]
    reader.use(view, "zoom-out")
    assert area(reader.window(view)) > 0.99 * area(whole)
    reader.use(view, "pan")
    reader.drag((x, y), (x + 40, y + 25))
    assert area(reader.window(view)) < 0.3 * area(whole)
    reader.use(view, "reset")
    assert reader.window(view) == pytest.approx(whole)


@in_both
def test_every_control_works_inside_a_notebook(visit, M):
    R, S = map_of(M, (0, 2)), SliceComparison(M, np.eye(3), [0, 0, 1], [2])
    view = ms.plot.interactive(R, states=S, height=740)._repr_html_()
    tab = visit(f"<!doctype html><meta charset=utf-8>{view}")
    reader = Reader(tab, tab.locator("iframe").element_handle().content_frame())
    try_the_icons(reader, "map")
    for view in ("timeline", "flows", "network"):  # their icons are made by the same code
        reader.use(view, "zoom-in")
        near = reader.window(view)
        reader.use(view, "zoom-out")
        assert area(reader.window(view)) > 3 * area(near)
    for menu in ("#group", "#rows", "#measure", "#domain"):
        reader.frame.select_option(menu, index=2 if menu == "#rows" else 1)
    reader.push("#best")
    assert reader.text("#facts").startswith(f"Domain {R.best().label} ")
    for button, year in (("#changes button", 2003), ("#previous", 2002), ("#next", 2003)):
        reader.push(button)
        assert reader.text("#network-note").startswith(f"slice {year}")
    reader.push("#communities [value='0']")
    reader.push("#members button:first-child")
    assert "Community 0" in reader.text("#followed")
    reader.push("#followed button, #community h3 button")
    assert reader.text("#followed") == reader.text("#community") == ""
    reader.push("#download, #copy")
    reader.frame.wait_for_selector("#copy:not(:text('Copy γ'))")


@in_both
def test_signs_and_directions_are_drawn(read):
    G = nx.DiGraph([("a", "b", {"weight": -1}), "bc", "cd", "db"])
    P = ms.Partition(ms.temporal([G, G.reverse()]), [0, 1, 1, 1] * 2)
    reader = read(ms.plot.interactive(P))
    assert cell_colors(reader, P.graph) == pytest.approx(colors_of(P), abs=0.01)
    a, b, c, d = (np.array(reader.place("network", node)) for node in range(4))

    def is_red(start, end):
        colors = on_screen(reader, "network", np.linspace(start, end, 60)[10:50].tolist())
        return (colors[:, 0] - colors[:, 2] > 0.1).mean() > 0.15

    assert (is_red(a, b), is_red(c, d)) == (True, False)

    def arrows():
        """Return each edge's tail, and the node that its arrowhead touches."""
        nodes = np.array([reader.place("network", node) for node in range(4)])
        heads = reader.layer("network", "arrows")
        corners = np.dstack([heads["xs"], heads["ys"]])
        tips, backs = corners[:, 0], corners[:, 1:].mean(axis=1) - corners[:, 0]
        ends = np.linalg.norm(tips[:, None] - nodes, axis=2).argmin(axis=1)
        ways = nodes - tips[:, None]
        starts = ((ways * backs[:, None]).sum(axis=2) / np.linalg.norm(ways, axis=2)).argmax(axis=1)
        return {"abcd"[start] + "abcd"[end] for start, end in zip(starts, ends, strict=True)}

    assert arrows() == {"ab", "bc", "cd", "db"}
    reader.frame.click("#next")
    reader.settle()
    assert arrows() == {"ba", "cb", "dc", "bd"}


@in_chromium
def test_long_names_leave_the_timeline_steady_and_can_be_told_apart(read):
    G = nx.relabel_nodes(nx.karate_club_graph(), "The Honourable Member for the District {}".format)
    M = ms.multiplex({f"Legislative work {n}": G for n in "ABC"})
    reader = read(ms.plot.interactive(ms.Partition(M, M.node_index % 3)), width=1280, height=720)
    watch = """async () => {
        const { plot } = multislice.panels.timeline;
        const sizes = new Set();
        for (let frame = 0; frame < 12; frame++) {
            await new Promise(requestAnimationFrame);
            if (frame > 5) sizes.add(`${plot.inner_width} ${plot.inner_height}`);
        }
        return sizes.size;
    }"""
    for height in (720, 1000):
        reader.tab.set_viewport_size({"width": 1280, "height": height})
        reader.settle()
        assert reader.frame.evaluate(watch) == 1
    assert [name[-1] for name in reader.layer("timeline", "slices")["text"]] == list("ABC")
    rows = reader.layer("timeline", "rows")["text"]
    assert sorted(int(name.split()[-1]) for name in rows) == list(range(34))


@in_chromium
def test_a_tap_shows_a_tooltip_and_a_swipe_scrolls(read, M):
    R = map_of(M, (0, 2))
    reader = read(ms.plot.interactive(R), **PHONE)
    assert reader.frame.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    for view in ("map", "network", "timeline", "flows"):
        reader.frame.evaluate(f"document.getElementById('{view}').scrollIntoView({{block: 'end'}})")
        reader.settle()
        top, window = reader.frame.evaluate("scrollY"), reader.window(view)
        reader.swipe(view, (np.mean(window[:2]), np.mean(window[2:])), 30, -100)
        assert reader.frame.evaluate("scrollY") > top + 40
        assert reader.window(view) == window
    assert reader.text("#community") == ""

    assert reader.tap("map", R[0].center.tolist())[0].startswith(f"Domain {R[0].label}")
    assert reader.text("#facts").startswith(f"Domain {R[0].label} ")
    assert reader.tap("timeline", reader.place("timeline", 13))[:2] == ["Cy", "slice: 2002"]
    assert reader.tap("network", reader.place("network", 0))[0] == "Bob"
    assert reader.layer("timeline", "cursor")["xs"] == []
    reader.frame.locator("#network-note").tap()
    assert reader.tooltip() == []

    # With the pan icon on, the finger moves the view instead.
    for tool in ("zoom-in", "pan"):
        reader.frame.locator(f"#timeline .bk-tool-icon-{tool}").tap()
    reader.settle()
    top, window = reader.frame.evaluate("scrollY"), reader.window("timeline")
    reader.swipe("timeline", (0.5, 0.5), 0, -60)
    assert reader.window("timeline")[2] > window[2]
    assert reader.frame.evaluate("scrollY") == top


@in_chromium
def test_a_followed_node_stands_out_is_named_and_comes_into_view(read, M, P):
    S = SliceComparison(M, np.eye(3), [0, 0, 1], [2])
    reader = read(ms.plot.interactive(P, states=S), width=800, height=600)
    reader.frame.focus("#timeline")
    reader.press("ArrowDown", "+", "+")
    xs = [reader.pixel_of(view, (0.2, 0.5))[0] for view in ("states", "timeline", "flows")]
    assert np.ptp(xs) <= 1.5  # the views across slices zoom together, and stay in line
    lev = M.node_slices.index(("Lev", 2003))
    x, y = reader.place("timeline", lev)
    assert reader.window("timeline")[3] < y
    reader.follow("Lev")
    left, right, top, bottom = reader.window("timeline")
    assert (left, right, top < y < bottom) == (0, 1, True)
    assert 0 < reader.pixel_of("timeline", (x, y))[1] < 600
    for view in ("timeline", "flows"):
        assert reader.layer(view, "names")["text"] == ["Lev"]
    # Between the path and the row's edge, and in the row above.
    own, other = on_screen(reader, "timeline", [(x + 0.1, y - 0.025), (x + 0.1, y - 1 / 12)])
    assert own == pytest.approx(colors_of(P)[lev], abs=0.01)
    assert 1 - other == pytest.approx(0.3 * (1 - own), abs=0.01)
