import io
import json
import os
import zipfile

import numpy as np
import pytest

import nx_multislice as ms
from tests.oracles import HALVES, barbell


@pytest.fixture
def path(tmp_path):
    M = ms.temporal([barbell()] * 2).with_node_attributes({"side": HALVES * 2})
    ms.save(ms.champ(M, [HALVES * 2, [0] * 12], omega=(0, 1)), tmp_path / "map.npz")
    return tmp_path / "map.npz"


def rewrite(path, name, change):
    """Change one member, and leave a ZIP file with valid checksums."""
    with zipfile.ZipFile(path) as file:
        members = {member: file.read(member) for member in file.namelist()}
    if name == "header.json":
        members[name] = json.dumps(change(json.loads(members[name])))
    else:
        np.save(buffer := io.BytesIO(), change(np.load(io.BytesIO(members[name]))))
        members[name] = buffer.getvalue()
    with zipfile.ZipFile(path, "w") as file:
        for member, data in members.items():
            file.writestr(member, data)


def test_numpy_alone_reads_the_file(path):
    with np.load(path, allow_pickle=False) as file:
        header = json.loads(file["header.json"])
        assert file["labels"].tolist() == [HALVES * 2, [0] * 12]
        assert file["labels"].dtype == np.uint8
    assert (header["format"], header["version"], header["kind"]) == ("nx-multislice", 3, "champ")


def test_a_truncated_file_is_refused(path):
    data = path.read_bytes()
    for length in range(0, len(data), 97):
        path.write_bytes(data[:length])
        with pytest.raises(ValueError, match="damaged"):
            ms.load(path)


def test_a_changed_byte_is_refused_or_harmless(path):
    data, original, refused = path.read_bytes(), ms.load(path), 0
    places = range(0, len(data), 11)
    for place in places:
        path.write_bytes(data[:place] + bytes([data[place] ^ 0x55]) + data[place + 1 :])
        try:
            loaded = ms.load(path)
        except ValueError as error:
            refused += "damaged" in str(error)
            assert "damaged" in str(error)  # noqa: PT017
        else:
            assert loaded.ensemble == original.ensemble
            assert loaded.to_pandas().equals(original.to_pandas())
    assert refused > len(places) / 2


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("adjacency/indices", lambda a: a + 5),
        ("adjacency/indices", lambda a: (a + 6) % 12),
        ("adjacency/indptr", lambda a: a[::-1]),
        ("adjacency/data", lambda a: a * np.nan),
        ("adjacency/data", lambda a: a.cumsum()),
        ("couplings/data", lambda a: -a),
        ("node_index", lambda a: a * 0),
        ("node_index", lambda a: a - 1),
        ("offsets", lambda a: a // 2),
        ("attributes/0", lambda a: a + 2),
        ("slice_resolutions", lambda a: -a),
        ("labels", lambda a: a + 12),
        ("labels", lambda a: a * 0),
        ("labels", lambda a: a[:, 1:]),
        ("labels", lambda a: a.astype(object)),
        ("coefficients", lambda a: a + np.inf),
        ("runs/partition", lambda a: a[::-1]),
        ("runs/point", lambda a: a[:1]),
        ("limits", lambda a: a[:, ::-1]),
    ],
)
def test_arrays_that_do_not_fit_together_are_refused(path, name, change):
    rewrite(path, f"{name}.npy", change)
    with pytest.raises(ValueError, match="damaged"):
        ms.load(path)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("cover/nodes/indices", lambda a: a + 3),  # node 5 is absent from the second slice
        ("cover/nodes/indices", lambda a: a[::-1]),
        ("cover/nodes/indices", lambda a: a + 6),
        ("cover/nodes/indptr", lambda a: a[[0, -1]]),
        ("cover/slices/indptr", lambda a: a[[0, 0, -1]]),
        ("merges/pairs", lambda a: a[:, ::-1]),
        ("merges/pairs", lambda a: a[::-1]),
        ("merges/pairs", lambda a: a[[0] * len(a)]),
        ("merges/heights", lambda a: a * np.nan),
        ("merges/weights", lambda a: a[1:]),
    ],
)
def test_covers_and_hierarchies_that_make_no_sense_are_refused(tmp_path, name, change):
    M = ms.multiplex([barbell(), barbell().subgraph(range(5))])
    cover = ms.Cover(M, [([0, 1], [0]), ([1, 2], [0, 1])])
    ms.save(cover if name.startswith("cover") else ms.lart_hierarchy(M), path := tmp_path / "file")
    ms.load(path)
    rewrite(path, f"{name}.npy", change)
    with pytest.raises(ValueError, match="damaged"):
        ms.load(path)


@pytest.mark.parametrize(
    "change",
    [
        lambda header: [],
        lambda header: header | {"format": "other"},
        lambda header: header | {"version": "1"},
        lambda header: header | {"kind": "other"},
        lambda header: header | {"null_model": "other"},
        lambda header: header | {"graph": header["graph"] | {"nodes": [0] * 6}},
        lambda header: header | {"graph": header["graph"] | {"slices": [0, ["other", 1]]}},
    ],
)
def test_a_header_that_makes_no_sense_is_refused(path, change):
    rewrite(path, "header.json", change)
    with pytest.raises(ValueError, match="damaged"):
        ms.load(path)


def test_a_newer_version_asks_for_an_upgrade(path):
    rewrite(path, "header.json", lambda header: header | {"version": 4, "written_by": "9.1"})
    with pytest.raises(ValueError, match=r"version 4 of the format.*upgrade nx-multislice to 9\.1"):
        ms.load(path)


def test_unknown_keys_are_ignored(path):
    rewrite(path, "header.json", lambda header: header | {"note": "from a later release"})
    assert len(ms.load(path)) == 2


def test_other_files_are_refused(tmp_path):
    np.savez(tmp_path / "plain.npz", a=[1])
    with pytest.raises(ValueError, match="not written by nx-multislice"):
        ms.load(tmp_path / "plain.npz")
    with pytest.raises(FileNotFoundError):
        ms.load(tmp_path / "missing.npz")


def test_a_failed_write_leaves_the_old_file(path, monkeypatch):
    def full_disk(*args, **kwargs):
        raise OSError("No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(np.lib.format, "write_array", full_disk)
    with pytest.raises(OSError, match="No space"):
        ms.save(ms.temporal([barbell()]), path)
    assert os.listdir(path.parent) == [path.name]
    assert path.read_bytes() == before
