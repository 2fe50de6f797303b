import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import pyplot as plt

import nx_multislice as ms


@pytest.fixture(autouse=True)
def _leave_matplotlib_as_it_was():
    plt.close(plt.figure())  # the first figure settles the backend
    settings = dict(mpl.rcParams)
    yield
    plt.close("all")
    assert dict(mpl.rcParams) == settings


@pytest.fixture(scope="session")
def nested():
    """An inferred partition of three groups, each of four subgroups of 15 nodes, in two slices."""
    small = np.random.default_rng(0).permutation(180) // 15
    chance = np.select(
        [small[:, None] == small, small[:, None] // 4 == small // 4], [0.9, 0.25], 0.01
    )
    draws = np.triu(np.random.default_rng(1).random((2, 180, 180)) < chance, 1)
    M = ms.temporal([(each + each.T).astype(float) for each in draws])
    P = ms.infer_communities(
        M.with_node_attributes({"group": dict(enumerate("xyz"[s // 4] for s in small))}), seed=0
    )
    assert list(map(len, P.levels)) == [3, 12]
    return P
