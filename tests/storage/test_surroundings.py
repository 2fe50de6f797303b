"""Saving and loading where files are locked, processes are killed and archives are too large."""

import errno
import os
import struct
import subprocess
import sys
import tracemalloc
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import nx_multislice as ms
from nx_multislice.support import files
from tests.oracles import HALVES, barbell

P = ms.Partition(ms.temporal([barbell()] * 3), HALVES * 3)
HALF_A_SAVE = """
import sys
from nx_multislice.support.files import atomic_path
with atomic_path(sys.argv[1]) as draft:
    draft.write_text("half")
    print(flush=True)
    input()
"""


@pytest.fixture
def lock(monkeypatch):
    """Have a file refuse to be replaced so many times, as Windows does while it is open."""
    refusals, replace = {}, os.replace

    def refusing(source, target):
        if refusals.get(Path(target).name):
            refusals[Path(target).name] -= 1
            raise PermissionError(errno.EACCES, "Access is denied", str(target))
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)
    return refusals.__setitem__


def test_a_short_lock_is_waited_for(tmp_path, lock):
    lock("a.npz", 3)
    ms.save(P, tmp_path / "a.npz")
    assert (os.listdir(tmp_path), ms.load(tmp_path / "a.npz")) == (["a.npz"], P)


@pytest.mark.parametrize(
    ("write", "stem", "ending"), [(ms.save, "a", ""), (ms.write, "a.1", ".csv.gz")]
)
def test_the_result_for_a_locked_file_is_kept_beside_it(tmp_path, lock, write, stem, ending):
    path, taken, free = (tmp_path / f"{stem}{mark}{ending}" for mark in ("", " (2)", " (3)"))
    path.write_text("old")
    taken.write_text("other")
    lock(path.name, 1000)
    with pytest.raises(PermissionError) as caught:
        write(P, path)
    assert [str(each) in str(caught.value) for each in (path, free)] == [True, True]
    assert set(tmp_path.iterdir()) == {path, taken, free}
    assert (path.read_text(), taken.read_text()) == ("old", "other")
    assert len(pd.read_csv(free)) == 18 if ending else ms.load(free) == P


def test_an_error_names_the_file_and_not_its_draft(tmp_path):
    with pytest.raises(OSError, match=r"No space left: .*a\.csv'$"):  # noqa: SIM117
        with files.atomic_path(tmp_path / "a.csv") as draft:
            raise OSError(errno.ENOSPC, "No space left", str(draft))


def test_a_draft_is_removed_once_its_process_is_dead(tmp_path):
    path = tmp_path / "a.npz"
    command = [sys.executable, "-c", HALF_A_SAVE, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        ms.save(P, path)
        n_files = len(os.listdir(tmp_path))
        writer.kill()
    assert n_files == 2
    ms.save(P, path)
    assert os.listdir(tmp_path) == [path.name]


def test_a_draft_of_another_machine_is_removed_only_when_it_is_old(tmp_path):
    fresh, old = (tmp_path / f".00000000-99999999-0000000{n}.part.npz" for n in range(2))
    for path in fresh, old, tmp_path / ".notes.part":
        path.touch()
        os.utime(path, None if path is fresh else (0, 0))
    ms.save(P, tmp_path / "a.npz")
    assert set(os.listdir(tmp_path)) == {fresh.name, ".notes.part", "a.npz"}


def test_load_has_limits_that_can_be_lifted(tmp_path):
    ms.save(P, path := tmp_path / "a.npz")
    with zipfile.ZipFile(path) as file:
        size = sum(len(file.read(name)) for name in file.namelist())
    for name, least in {"max_bytes": size, "max_slices": 3, "max_couplings": 12}.items():
        assert ms.load(path, **{name: least}) == P
        with pytest.raises(ValueError, match=rf"a\.npz: it holds {least:,} .* raise {name}="):
            ms.load(path, **{name: least - 1})
    ms.save(ms.lart_hierarchy(P.graph), path)
    with pytest.raises(ValueError, match=r"a\.npz: .* raise max_memory"):
        ms.load(path, max_memory=100)


@pytest.mark.parametrize(
    ("method", "is_honest", "message"),
    [
        (zipfile.ZIP_DEFLATED, True, "raise max_bytes="),
        (zipfile.ZIP_DEFLATED, False, "damaged"),
        (zipfile.ZIP_BZIP2, False, "damaged"),
    ],
)
def test_a_member_that_unpacks_to_too_much_is_never_unpacked(tmp_path, method, is_honest, message):
    with zipfile.ZipFile(path := tmp_path / "a.npz", "w", method) as file:
        file.writestr("header.json", b" " * 20_000_000)
    if not is_honest:
        data = bytearray(path.read_bytes())
        struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, 100)
        path.write_bytes(data)
    load = ms.load
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            load(path, max_bytes=1e6)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()
