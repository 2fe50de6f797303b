"""What a page holds and what it refuses, which needs no browser."""

import base64
import json
import re
import zlib

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.plot.page import content, networks

KARATE = ms.multiscale(ms.datasets.karate(), [1, 2])


def content_of(page):
    return json.loads(re.search('id="content">(.*?)</script>', page.html)[1])


def unpack(text):
    return json.loads(zlib.decompress(base64.b64decode(text)))


def test_the_saved_file_is_the_page_and_refers_to_no_other(tmp_path):
    page = ms.plot.interactive(
        ms.Partition(KARATE, KARATE.node_attribute("club")), title="Zachary’s"
    )
    page.save(tmp_path / "page.html")
    assert (tmp_path / "page.html").read_bytes().decode() == page.html
    markup = re.sub("<script.*?</script>", "", page.html, flags=re.DOTALL)
    assert re.findall(r'(?:src|href)="([^"]*)"|url\(|@import', markup) == ["data:,"]
    assert "default-src 'none'" in markup
    assert repr(page).startswith("<Page: Zachary’s")


def test_the_smallest_domains_give_way_and_the_page_says_so(monkeypatch):
    R = ms.explore(KARATE, n_runs=30, seed=0)
    monkeypatch.setattr(content, "MOST_PARTITION_BYTES", 400)
    page = ms.plot.interactive(R)
    entries = content_of(page)["partitions"]
    left = [domain for domain, entry in zip(R, entries, strict=True) if entry is None]
    assert left == [domain for domain in R if domain is not R.best()][-len(left) :]
    assert f"the {len(left)} smallest of the {len(R)} domains" in page.notes[0]


def test_a_thinned_network_keeps_the_strongest_edge_of_every_node(monkeypatch):
    weights = np.triu(np.random.default_rng(0).random((30, 30)), 1)
    weights = (weights + weights.T) * np.outer(*[np.geomspace(1, 1000, 30)] * 2)
    monkeypatch.setattr(networks, "MOST_EDGES", 40)
    page = ms.plot.interactive(ms.Partition(ms.temporal([weights]), [0] * 30))
    drawing = unpack(content_of(page)["networks"][0])
    drawn = set(map(frozenset, zip(drawing["tails"], drawing["heads"], strict=True)))
    assert (len(drawn), drawing["total"]) == (40, 435)
    assert drawn >= set(map(frozenset, enumerate(weights.argmax(axis=1).tolist())))
    assert "at most 40 edges" in page.notes[0]


def test_attributes_of_any_kind_are_shown():
    attributes = {
        "name": ["Ann", "Bob", None, "3"],
        "position": [np.zeros(2), [1, 2], None, {}],
        "age": [10, 9, float("nan"), 10],
        "communities": ["a", "a", "b", "b"],
        7: ["a", "a", "b", "b"],
        "unset": [None] * 4,
    }
    M = ms.temporal([nx.path_graph(4)]).with_node_attributes(attributes)
    found = content_of(ms.plot.interactive(ms.champ(M, [[0, 0, 1, 1]], resolution=(0, 1))))
    graph = unpack(found["graph"])
    assert graph["nodes"] == ["Ann (0)", "Bob (1)", "2", "3"]
    shown = {each["name"]: each for each in graph["attributes"]}
    assert (shown["age"]["values"], shown["age"]["codes"]) == (["9", "10"], [1, 0, -1, 1])
    assert (shown["position"]["isGrouping"], "unset" in shown) == (False, False)
    measures = {each["title"]: each["texts"] for each in found["map"]["measures"]}
    assert measures["AMI with communities"] == measures["AMI with 7"] == ["1"]


def test_settings_can_be_pasted_into_python():
    settings = {"resolution": [1 / 3, 2], "omega": float("inf"), "null_model": "uniform"}
    (entry,) = content_of(
        ms.plot.interactive(ms.Partition(KARATE, KARATE.node_attribute("club"), **settings))
    )["partitions"]
    assert eval(f"dict({entry['settings']})") == settings


def test_settings_are_copied_without_rounding_noise():
    settings = {"resolution": [3.9099999999999997, 2], "omega": 0.1 + 0.2}
    page = ms.plot.interactive(ms.Partition(KARATE, KARATE.node_attribute("club"), **settings))
    assert content_of(page)["partitions"][0]["settings"] == "resolution=[3.91, 2.0], omega=0.3"


def test_what_cannot_be_shown_is_refused():
    P = ms.Partition(KARATE, KARATE.node_attribute("club"))
    with pytest.raises(TypeError, match="Partition or a ChampResult, not MultisliceGraph"):
        ms.plot.interactive(KARATE)
    with pytest.raises(ValueError, match=r"68 node-slices .* raise max_node_slices"):
        ms.plot.interactive(P, max_node_slices=67)
    with pytest.raises(ValueError, match="those are: 'club'"):
        ms.plot.interactive(P, group_by="age")
    with pytest.raises(ValueError, match="no partitions"):
        ms.plot.interactive(ms.champ_coefficients([[1, 1], [2, 3]], [(0, 1)]))
    signed = ms.temporal([np.array([[0, 1, -1], [1, 0, 1], [-1, 1, 0]])] * 2)
    spans = dict.fromkeys(("resolution", "omega", "negative_resolution"), (0, 1))
    with pytest.raises(ValueError, match="3 axes"):
        ms.plot.interactive(ms.champ(signed, [[0] * 6], **spans))
