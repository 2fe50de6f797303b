"""The compiled paths that large tables take, against Python and SciPy."""

import csv
import io
from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy import sparse

import nx_multislice as ms
from nx_multislice.graph.assembly import sorted_entries
from nx_multislice.readwrite.tables import scanner

QUOTED = ['"a"b,1', 'a"b",1', '"a""b",1', '"a,1', '"a\nb",1', '"a" ,1', '"",""', 'a,"1', 'a,"1,5"']


def test_numbers_are_read_to_the_last_bit():
    rng = np.random.default_rng(0)
    values = rng.normal(size=30_000) * 10.0 ** rng.integers(-6, 18, 30_000)
    cells = [f"{v:.{n}f}" for v, n in zip(values, rng.integers(0, 20, len(values)), strict=True)]
    cells += [*map(repr, values.tolist()), "9007199254740993", "4503599627370496.5", "+1", ".5"]
    text = "".join(f"a,{cell}\n" for cell in cells).encode()
    assert scanner.scan(text, 0, ",", 2, [0], {1: "numbers"})[1][1].tolist() == list(
        map(float, cells)
    )


@pytest.mark.parametrize("block", [50, 1 << 18])
def test_names_are_numbered_as_they_first_appear(block, monkeypatch):
    monkeypatch.setattr(scanner, "_BLOCK", block)
    rng = np.random.default_rng(0)
    # Few letters, so that long names differ in single places.
    names = ["".join(rng.choice(list("aaaé"), size)) for size in rng.integers(1, 24, 5000)]
    texts, codes = scanner.scan("\n".join(names).encode(), 0, ",", 1, [0], {})[0][0]
    assert texts == list(dict.fromkeys(names))
    assert [texts[code] for code in codes] == names


@pytest.mark.parametrize(
    "row", [*QUOTED, "#a,1", "", ",", "a", "a,1,2", "a,", "a,nan", "a,1_0", "a,.", "a,-", "a,1.2.3"]
)
def test_rows_that_are_not_plain_are_left_to_the_other_reader(row):
    assert (
        scanner.scan(f"first,1\n{row}\nlast,2\n".encode(), 0, ",", 2, [0], {1: "numbers"}) is None
    )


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
        cells, values = scanner.scan(text.encode(), 0, " ", 2, [0], {1: "ticks"})
        assert (cells[0][0], values[1].tolist()) == (names, [size] * 3)


@pytest.mark.parametrize("time", ["1.5", str(2**53 + 1), "-1e300", "noon"])
def test_times_that_are_not_exact_whole_numbers_are_left_to_the_other_reader(time):
    assert scanner.scan(f"first,1\nlast,{time}\n".encode(), 0, ",", 2, [0], {1: "ticks"}) is None


@pytest.mark.parametrize("delimiter", [",", " "])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL])
def test_quoted_cells_are_those_that_csv_wrote(delimiter, quoting):
    rng = np.random.default_rng(0)
    sizes = rng.integers(0, 150, 2000)
    names = ["a" + "".join(rng.choice(list("bbé ,"), size)) + "z" for size in sizes]
    weights = (rng.normal(size=len(names)) * 10.0 ** rng.integers(-9, 9, len(names))).tolist()
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows(zip(names, weights, strict=True))
    cells, values = scanner.scan(file.getvalue().encode(), 0, delimiter, 2, [0], {1: "numbers"})
    texts, codes = cells[0]
    assert ([texts[code] for code in codes], values[1].tolist()) == (names, weights)


@pytest.mark.parametrize(("kind", "zone"), [("stamps", ""), ("UTC stamps", "Z")])
def test_stamps_are_read_as_by_datetime(kind, zone):
    rng = np.random.default_rng(0)
    seconds = rng.integers(0, 500 * 365 * 86400, 20_000) + rng.random(20_000)
    times = [datetime(1700, 1, 1) + timedelta(seconds=each) for each in seconds]
    times += [datetime(1700, 1, 1), datetime(2000, 2, 29), datetime(2199, 12, 31, 23, 59, 59)]
    lengths = rng.choice([19, 21, 22, 23, 24, 25, 26], len(times))
    cells = [
        t.isoformat("T "[n % 2], "microseconds")[:n] for t, n in zip(times, lengths, strict=True)
    ]
    text = "".join(f"a,{cell}{zone}\n" for cell in cells).encode()
    ticks = scanner.scan(text, 0, ",", 2, [0], {1: kind})[1][1]
    assert ticks.view("datetime64[us]").tolist() == list(map(datetime.fromisoformat, cells))


@pytest.mark.parametrize(
    "time",
    [
        *(f"{day} 00:00:00" for day in ("1900-02-29", "2024-04-31", "2024-13-01", "2024-01-00")),
        *(f"{day} 00:00:00" for day in ("1699-12-31", "2200-01-01", "2024/01/01", "2o24-01-01")),
        *(f"2024-01-01 {time}" for time in ("24:00:00", "00:60:00", "00:00:60", "00:00", "")),
        *(f"2024-01-01 00:00:00{end}" for end in ("Z", "+01:00", "+0100", " EST", ".", ".1234567")),
    ],
)
def test_other_stamps_are_left_to_the_other_reader(time):
    text = f"first,2024-01-01 00:00:00\nlast,{time}\n".encode()
    assert scanner.scan(text, 0, ",", 2, [0], {1: "stamps"}) is None


@pytest.mark.parametrize("zone", ["", "Z"])
def test_stamps_fall_in_the_same_windows_with_either_reader(zone, saved, either_reader):
    rows = [
        '"a",b,2024-01-31T23:59:59.9',
        'a,"c, d",2024-02-01T00:00:00',
        "b,a,2024-04-30 10:00:00",
    ]
    text = "source,target,time\r\n" + "".join(f"{row}{zone}\r\n" for row in rows)
    M = ms.read(saved(text), window="1 month", keep_empty=False)
    offset = "+00:00" if zone else ""
    assert [name.isoformat() for name in M.slices] == [
        f"2024-0{month}-01T00:00:00{offset}" for month in (1, 2, 4)
    ]
    assert [node for node, _ in M.node_slices] == ["a", "b", "a", "c, d", "a", "b"]
