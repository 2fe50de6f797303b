"""A result that was computed is not lost with its file."""

import errno
import os
from pathlib import Path


def failing(code):
    def fail(*arguments):
        raise OSError(code, os.strerror(code))

    return fail


def test_on_a_full_disk_the_result_is_printed(run, monkeypatch):
    table, _ = run("detect ties.csv --seed 0")
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    out, err = run("detect ties.csv --seed 0 -o out.csv --save out.npz", status=1)
    assert (out, os.listdir()) == (table, ["ties.csv"])
    errors = [line for line in err.splitlines() if line.startswith("error")]
    assert ("out.npz" in errors[0], "out.csv" in errors[1]) == (True, True)


def test_each_locked_file_gets_a_neighbour(run, monkeypatch):
    table, _ = run("detect ties.csv --seed 0")
    monkeypatch.setattr(os, "replace", failing(errno.EACCES))
    monkeypatch.setattr("nx_multislice.support.files.time.sleep", lambda seconds: None)
    out, err = run("detect ties.csv --seed 0 -o out.csv --save out.npz", status=1)
    assert (out, Path("out (2).csv").read_bytes().decode()) == ("", table)
    assert ("out (2).csv" in err, "out (2).npz" in err) == (True, True)
