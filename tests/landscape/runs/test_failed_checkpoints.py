"""A sweep outlives the faults of its checkpoint."""

import errno
import os
from pathlib import Path

import pytest

import nx_multislice as ms
from nx_multislice.landscape.runs import checkpoint, parallel
from tests.oracles import barbell


@pytest.fixture
def sweep(monkeypatch):
    monkeypatch.setattr(checkpoint, "_LEAST_INTERVAL", 0)
    monkeypatch.setattr(checkpoint, "_WORK_PER_WRITE", 0)
    monkeypatch.setattr("nx_multislice.support.files.time.sleep", lambda seconds: None)
    return lambda path: ms.sweep(
        barbell(), resolution=[0.1, 1, 2, 9], seed=0, n_jobs=1, checkpoint=path
    )


@pytest.mark.parametrize(("n_refusals", "left"), [(10, "runs.npz"), (1000, "runs (2).npz")])
def test_a_locked_checkpoint(sweep, n_refusals, left, tmp_path, monkeypatch):
    refusals, replace = iter(range(1, n_refusals)), os.replace

    def refusing(source, target):
        if Path(target).name == "runs.npz" and next(refusals, 0):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    with pytest.warns(UserWarning, match=r"goes on.*runs\.npz.*runs \(2\)\.npz") as caught:
        found = sweep(tmp_path / "runs.npz")
    assert (found, len(caught), os.listdir(tmp_path)) == (sweep(None), 1, [left])
    monkeypatch.setattr(parallel, "leiden_communities", None)  # every run is in the file
    assert sweep(tmp_path / left) == found


def test_a_disk_that_fills_up(sweep, tmp_path, monkeypatch):
    room = iter([True, True])

    def fsync(file):
        if not next(room, False):
            raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.warns(UserWarning, match="goes on.*No space left"):
        assert sweep(tmp_path / "runs") == sweep(None)
    with pytest.raises(OSError, match="No space left"):  # before any work
        sweep(tmp_path / "other")
