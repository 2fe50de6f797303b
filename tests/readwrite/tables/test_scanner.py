"""The compiled paths that large tables take, against Python and SciPy."""

import numpy as np
import pytest
from scipy import sparse

from nx_multislice.graph.assembly import sorted_entries
from nx_multislice.readwrite.files import _read_in_parts
from nx_multislice.readwrite.tables import scanner


def test_numbers_are_read_to_the_last_bit():
    rng = np.random.default_rng(0)
    values = rng.normal(size=30_000) * 10.0 ** rng.integers(-6, 18, 30_000)
    cells = [f"{v:.{n}f}" for v, n in zip(values, rng.integers(0, 20, len(values)), strict=True)]
    cells += [*map(repr, values.tolist()), "9007199254740993", "4503599627370496.5", "+1", ".5"]
    text = "".join(f"a,{cell}\n" for cell in cells).encode()
    assert scanner.scan(text, 0, ",", 2, [0], [1])[1][1].tolist() == list(map(float, cells))


@pytest.mark.parametrize("block", [50, 1 << 18])
def test_names_are_numbered_as_they_first_appear(block, monkeypatch):
    monkeypatch.setattr(scanner, "_BLOCK", block)
    rng = np.random.default_rng(0)
    # Few letters, so that long names differ in single places.
    names = ["".join(rng.choice(list("aaaé"), size)) for size in rng.integers(1, 24, 5000)]
    texts, codes = scanner.scan("\n".join(names).encode(), 0, ",", 1, [0], [])[0][0]
    assert texts == list(dict.fromkeys(names))
    assert [texts[code] for code in codes] == names


@pytest.mark.parametrize(
    "row", ['"a",1', "#a,1", "", ",", "a", "a,1,2", "a,", "a,nan", "a,1_0", "a,.", "a,-", "a,1.2.3"]
)
def test_rows_that_are_not_plain_are_left_to_the_other_reader(row):
    assert scanner.scan(f"first,1\n{row}\nlast,2\n".encode(), 0, ",", 2, [0], [1]) is None


@pytest.mark.parametrize(("size", "n_edges"), [(1, 3), (7, 500), (3000, 200_000), (300_000, 900)])
def test_entries_are_sorted_and_summed_as_by_scipy(size, n_edges):
    rng = np.random.default_rng(size)
    rows, columns = rng.integers(size, size=(2, n_edges), dtype=np.int32)
    weights, mirrored = rng.integers(1, 9, n_edges) / 4, rng.random(n_edges) < 0.5
    one_way = sparse.csr_array((weights, (rows, columns)), shape=(size, size))
    back = sparse.csr_array((weights * mirrored, (columns, rows)), shape=(size, size))
    expected = (one_way + back).sorted_indices()
    found = sorted_entries(size, rows, columns, weights, mirrored)
    assert all(map(np.array_equal, found, (expected.data, expected.indices, expected.indptr)))


def test_entries_that_add_up_to_zero_are_left_out():
    rows, columns = np.array([[0, 0, 1, 2, 2], [1, 1, 0, 2, 0]], dtype=np.int32)
    found = sorted_entries(3, rows, columns, np.array([2.0, -2, 0, 5, 0]), np.zeros(5, dtype=bool))
    assert [each.tolist() for each in found] == [[5.0], [2], [0, 0, 0, 1]]


@pytest.mark.parametrize("ending", ["", "\n", "\n\n"])
def test_cells_end_right_at_every_place_in_a_run_of_64_bytes(ending):
    for size in range(8, 140):
        names = ["x" * size, "y", "z" * (size % 17 + 1)]
        text = "\n".join(f"{name} {size}" for name in names) + ending
        cells, values = scanner.scan(text.encode(), 0, " ", 2, [0], [], [1])
        assert (cells[0][0], values[1].tolist()) == (names, [size] * 3)


@pytest.mark.parametrize("time", ["1.5", str(2**53 + 1), "-1e300", "noon"])
def test_times_that_are_not_exact_whole_numbers_are_left_to_the_other_reader(time):
    assert scanner.scan(f"first,1\nlast,{time}\n".encode(), 0, ",", 2, [0], [], [1]) is None


@pytest.mark.parametrize("growth", [-3, 0, 3])
def test_a_file_is_read_in_parts_only_if_it_kept_its_size(growth, tmp_path):
    content = np.random.default_rng(0).bytes(1001)
    (tmp_path / "file").write_bytes(content)
    assert _read_in_parts(tmp_path / "file", 1001 - growth) == (None if growth else content)
