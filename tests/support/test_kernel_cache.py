"""The cache must never outlive its code, nor turn its own faults into errors."""

import errno
import io
import os
import sys
import tempfile
from pathlib import Path

import pytest
from numba.core import event

from nx_multislice.support.jit import cache, decorators, source_hash

DEEP = """
FACTOR = 2
TABLE = np.array([10, 20])
@helper
def scale(x):
    return FACTOR * x + TABLE[0]
"""
MIDDLE = """
from . import deep
@kernel
def shift(x):
    return deep.scale(x) + 1
@kernel
def unused(x):
    return 5
"""
MAIN = """
from .middle import shift
@kernel
def answer(x):
    return shift(x)
"""
SIMPLE = "@kernel\ndef answer(x):\n    return x + 1"


@pytest.fixture(autouse=True)
def _always_compile(monkeypatch):
    monkeypatch.setenv("NX_MULTISLICE_COMPILE", "always")


def call(main, argument=3):
    """Return the kernel's result, and whether it came without compiling."""
    with event.install_recorder("numba:compile") as recorder:
        return main.answer(argument), not recorder.buffer


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [("FACTOR * x", "FACTOR * x * x", 29), ("FACTOR = 2", "FACTOR = 3", 20), ("[10,", "[11,", 18)],
)
def test_a_change_two_files_away_is_seen(install, old, new, expected):
    assert call(install(deep=DEEP, middle=MIDDLE, main=MAIN)) == (17, False)
    assert call(install(deep=DEEP.replace(old, new))) == (expected, False)


def test_a_change_to_anything_else_keeps_the_code(install):
    call(install(deep=DEEP, middle=MIDDLE, main=MAIN))
    edited = install(middle="# a comment\n" + MIDDLE.replace("5", "6"), deep=DEEP + "OTHER = 1")
    assert call(edited) == (17, True)


def test_code_belongs_to_what_was_imported_and_not_to_what_is_on_disk(install):
    running = install(deep=DEEP, middle=MIDDLE, main=MAIN)
    upgraded = install(deep=DEEP.replace("= 2", "= 3"))
    assert (call(running), call(upgraded)) == ((17, False), (20, False))


def test_a_change_to_the_fields_of_an_argument_is_seen(install):
    main = "from . import kinds\n@kernel\ndef answer(pair):\n    return pair.first"
    for fields, expected in (("first second", 1), ("second first", 2)):
        kinds = f"import collections\nPair = collections.namedtuple('Pair', '{fields}')"
        module = install(main=main, kinds=kinds)
        assert call(module, module.kinds.Pair(1, 2)) == (expected, False)


def test_a_change_to_an_overload_is_seen(install):
    source = """
from numba.extending import overload
def step(x):
    pass
@overload(step)
def _compiled(x):
    return lambda x: x + {}
"""
    main = "from .steps import step\n@kernel\ndef answer(x):\n    return step(x)"
    found = [call(install(main=main, steps=source.format(size))) for size in (1, 1, 2)]
    assert found == [(4, False), (4, True), (5, False)]


def test_a_change_to_how_code_is_compiled_is_seen(install, monkeypatch):
    call(install(main=SIMPLE))
    digests = [source_hash.module_digest("toy.main")]
    for source in ("# a comment\n" + SIMPLE, SIMPLE.replace("1", "2")):
        install(main=source)
        digests.append(source_hash.module_digest("toy.main"))
    assert digests[0] == digests[1] != digests[2]
    monkeypatch.setattr(cache, "_RECIPE", digests)
    assert call(install(main=SIMPLE)) == (4, False)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:],
    ],
)
def test_a_damaged_file_is_replaced(install, cache_folder, damage):
    call(install(main=SIMPLE))
    (path,) = cache_folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [call(install()), call(install())] == [(4, False), (4, True)]


def test_a_full_disk_leaves_nothing_behind(install, cache_folder, monkeypatch):
    def write_half(path, content):
        with path.open("wb") as file:
            file.write(content[: len(content) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert call(install(main=SIMPLE)) == (4, False)
    assert not list(cache_folder.iterdir())


def test_a_folder_that_cannot_be_written_to_is_read_and_passed_over(install, tmp_path, monkeypatch):
    image, own = tmp_path / "image", tmp_path / "own"
    monkeypatch.setattr(cache, "cache_folders", lambda: [image, own])
    call(install(main=SIMPLE))
    write = cache._write
    monkeypatch.setattr(
        cache, "_write", lambda path, data: path.parent == own and write(path, data)
    )
    assert [call(install(), x) for x in (3, 0.5, 0.5)] == [(4, True), (1.5, False), (1.5, True)]
    assert [len(os.listdir(folder)) for folder in (image, own)] == [1, 1]


def test_without_a_scratch_folder_code_is_compiled(install, tmp_path, monkeypatch):
    call(install(main=SIMPLE))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    assert call(install()) == (4, False)


def test_nothing_but_the_code_is_left_behind(install, cache_folder, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    call(install(main=SIMPLE)), call(install())
    left = [*cache_folder.parent.rglob("*"), *scratch.iterdir()]
    assert [path.suffix for path in left if path != cache_folder] == [".nbc"]


def test_outdated_code_is_removed_once_it_is_old(install, cache_folder):
    call(install(main=SIMPLE))
    (first,) = cache_folder.iterdir()
    os.utime(first, (0, 0))
    for step in "23":
        call(install(main=SIMPLE.replace("1", step)))
    assert not first.exists()
    assert len(os.listdir(cache_folder)) == 2


@pytest.mark.parametrize("writable", [True, False])
@pytest.mark.parametrize("watched", [True, False])
def test_compiling_is_announced_once_to_a_terminal(
    install, cache_folder, monkeypatch, watched, writable
):
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    monkeypatch.setattr(screen, "isatty", lambda: watched)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    if not writable:
        cache_folder.parent.write_text("a file where the folder should be")
    decorators._announce_compiling.cache_clear()
    assert [call(install(main=SIMPLE), x)[0] for x in (3, 0.5)] == [4, 1.5]
    assert screen.getvalue().count("is compiling") == watched
    assert ("NUMBA_CACHE_DIR" in screen.getvalue()) == (watched and not writable)
    if writable:
        decorators._announce_compiling.cache_clear()
        call(install())
        assert screen.getvalue().count("is compiling") == watched
