"""What the page finds and keeps as a reader goes on. None of it depends on Bokeh's version."""

import networkx as nx
import numpy as np
import pandas as pd

import nx_multislice as ms
from nx_multislice.cohort.subjects import SubjectPartition
from nx_multislice.inference.result import Level
from nx_multislice.inference.slices import SliceComparison
from tests.browser import Reader
from tests.plot.page.scenes import labels_in, map_of


def test_the_search_ignores_how_letters_and_apostrophes_are_written(read):
    found_by = {
        "soren": "Søren",
        "lukasz": "Łukasz",
        "strasse": "Straße",
        "o’brien": "O'Brien",
        "d'arcy": "D’Arcy",
        "dorde": "Đorđe",
        "isik": "Işık",
        "THOR": "Þór",
        "aesop": "Æsop",
        "jean luc": "Jean–Luc",
        "οδοσ": "ΟΔΌΣ",
        "björk": "Bjork",
        "李": "李明",
    }
    M = ms.temporal([nx.path_graph(found_by.values())])
    reader = read(ms.plot.interactive(ms.Partition(M, M.node_index % 2)))
    for typed, name in found_by.items():
        reader.frame.fill("#search", typed)
        assert reader.frame.locator("#matches button").all_inner_texts() == [name]


def test_a_chosen_community_passes_only_to_one_that_absorbs_it(read, M):
    R = map_of(M, 1)
    reader = read(ms.plot.interactive(R))
    options = {len(domain.partition): str(number) for number, domain in enumerate(R)}

    def members_among(count):
        reader.frame.select_option("#domain", options[count])
        reader.settle()
        return sorted(reader.frame.locator("#members button").all_inner_texts())

    members_among(3)
    reader.frame.click("#communities [value='2']")
    assert members_among(1) == sorted(M.nodes)
    assert members_among(12) == []


def test_after_back_the_controls_and_the_views_agree(visit, M, tmp_path):
    tab = visit(ms.plot.interactive(map_of(M, (0, 2))).html)
    reader = Reader(tab)

    def state(reader):
        controls = "controls => controls.map(({ value, checked }) => [value, checked])"
        views = [reader.layer("timeline", "rows"), reader.layer("map", "domains")["color"]]
        texts = [reader.text(each) for each in ("#facts", "#network-note", "#matches")]
        return reader.frame.eval_on_selector_all("input, select", controls), views, texts

    fresh = state(reader)
    for menu in ("#group", "#rows", "#measure", "#domain"):
        reader.frame.select_option(menu, index=1 + (menu == "#rows"))
    reader.frame.click("#next")
    reader.frame.fill("#search", "a")
    reader.settle()
    changed = state(reader)
    (tmp_path / "other.html").write_text("<link rel=icon href=data:,>Elsewhere")
    tab.goto((tmp_path / "other.html").as_uri())
    tab.go_back()
    assert changed != fresh
    assert state(Reader(tab)) in (fresh, changed)


def test_the_page_shows_times_gaps_states_and_change_points(read):
    hours = [*range(9, 13), *range(33, 37)]
    events = [("a", "b", pd.Timestamp("2024-03-04") + pd.Timedelta(hours=h)) for h in hours]
    M = ms.from_events(events, window="1h")
    S = SliceComparison(M, np.eye(8), [0, 0, 1, -1, 0, 0, 0, 0], [2, 4])
    reader = read(ms.plot.interactive(ms.Partition(M, M.node_index), states=S))
    ticks = reader.layer("timeline", "slices")["text"]
    assert (ticks[:2], ticks[4]) == (["09:00\n4 Mar 2024", "10:00"], "09:00\n5 Mar 2024")
    assert reader.layer("timeline", "pauses")["text"] == ["gap of 20 h"]
    for view in ("timeline", "flows"):
        assert reader.layer(view, "gaps")["x0"] == [4 / 8]
        assert reader.layer(view, "changes")["xs"] == [[2 / 8] * 2, [4 / 8] * 2]
    assert reader.hover("states", (4.5 / 8, 0.5)) == [
        "State 0, from this change point on",
        "time: 2024-03-05 09:00",
        "after a gap of: 20 h",
    ]
    assert reader.text("#state-list").split("\n\n") == [
        "State 0: 2024-03-04 09:00 – 10:00, 2024-03-05 09:00 – 12:00",
        "State 1: 2024-03-04 11:00",
        "No communities: 2024-03-04 12:00",
    ]
    reader.click("states", (2.5 / 8, 0.5))
    assert reader.text("#network-note").startswith("2024-03-04 11:00")


def test_the_switch_opens_each_level(read, nested, tmp_path):
    reader = read(ms.plot.interactive(nested))
    buttons = reader.frame.locator("#levels button")
    pressed = reader.frame.locator("#levels [aria-pressed=true]")
    assert (buttons.all_inner_texts(), pressed.inner_text()) == (["3", "12"], str(len(nested)))
    for number, level in enumerate(nested.levels):
        buttons.nth(number).click()
        reader.settle()
        assert f"Inferred level {number} · {len(level)} communities" in reader.text("#facts")
        assert pressed.inner_text() == str(len(level))
        ms.write(level, tmp_path / "level.csv")
        assert reader.download().encode() == (tmp_path / "level.csv").read_bytes()
        # At either level, the rows of a coarse community are together.
        down = np.argsort(reader.frame.evaluate("[...multislice.panels.timeline.tops]"))
        assert np.count_nonzero(np.diff(nested.levels[0].membership[down])) == 2

    reader.click("timeline", reader.place("timeline", 0))
    buttons.first.click()
    reader.settle()
    assert f"Community {nested.levels[0].membership[0]}" in reader.text("#community")
    reader.frame.focus("#map")
    reader.press("ArrowLeft")
    assert reader.tooltip() != []


def test_a_subject_of_a_cohort_keeps_the_numbers_of_its_communities(read, M):
    labels = np.array([3, 0, 1])[M.node_index // 4]
    P = SubjectPartition(M, Level.certain(labels), None)
    for draw in (ms.plot.timeline, ms.plot.alluvial, ms.plot.hierarchy):
        assert {text.get_text() for text in draw(P).texts} == {"0", "1", "3"}
    reader = read(ms.plot.interactive(P))
    assert labels_in(reader.download()) == labels.tolist()
    assert "3 communities" in reader.text("#facts")
