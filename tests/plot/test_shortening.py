import numpy as np

from nx_multislice.plot.shortening import short_names


def test_long_names_keep_what_tells_them_apart():
    names = [f"Department of Applied Mathematics, {town}" for town in ("Oslo", "Bergen")]
    assert short_names([*names, "A" * 40, "b\n c", 0.1 + 0.2]) == [
        "Departmen…Oslo",
        "Departmen…Bergen",
        "A" * 27 + "…",
        "b c",
        "0.3",
    ]


def test_different_names_never_get_the_same_short_one():
    rng = np.random.default_rng(0)
    for longest in rng.integers(4, 30, 100).tolist():
        letters = rng.choice(["a", "b", "…"], (20, 90), p=[0.98, 0.01, 0.01])
        names = ["".join(row[: rng.integers(1, 90)]) for row in letters]
        assert len(set(short_names(names, longest))) == len(set(names))
