"""Five planted multiplexes, analogues of those on which LART was first tried."""

import numpy as np

from ..graph.multislice import MultisliceGraph
from ..partition import Partition
from ..support.checks import check_choice, check_count, check_share
from ..support.seeds import as_generator
from ..support.types import IntArray, Seed
from .blocks import block_model, with_truth

_SIZES = (10, 100)
_INSIDE = (0.25, 0.40)
_NOISE = 0.1

SCENARIOS = ("hidden", "two and one", "partly shared", "noisy", "mixed")


def scenario(
    name: str, *, n_groups: int = 6, noise: float | None = None, seed: Seed = None
) -> tuple[MultisliceGraph, Partition]:
    """Return a multiplex with shared and layer-specific groups, and its true partition.

    Groups have 10 to 100 nodes. Each has, in each layer, an inner edge probability from 0.25 to
    0.40. By default only ``"noisy"`` has edges between groups. A layer's own groups are those of
    the first layer with the nodes reassigned at random.

    =================== ====== ===============================================================
    `name`              Layers
    =================== ====== ===============================================================
    ``"hidden"``        3      the same groups, but two layers show each as two random halves
    ``"two and one"``   3      two share their groups, and the third has its own
    ``"partly shared"`` 3      half the groups are shared, and the rest differ in each layer
    ``"noisy"``         3      the same groups, and an edge between groups with chance 0.1
    ``"mixed"``         4      two alike, one that shares half their groups, one of its own
    =================== ====== ===============================================================

    These are analogues of the scenarios of Kuncheva and Montana (ASONAM 2015), not copies.

    Parameters
    ----------
    name : str
        One of ``ms.generators.SCENARIOS``.
    n_groups : int
        The groups in each layer, at least 3.
    noise : float, optional
        The chance of an edge between groups, in place of the scenario's own.
    seed : int, generator or None

    Examples
    --------
    >>> M, truth = ms.generators.scenario("two and one", n_groups=4, seed=1)
    >>> len(M.slices), len(truth)
    (3, 8)
    """
    check_choice("name", name, SCENARIOS)
    n_groups, rng = check_count("n_groups", n_groups, least=3), as_generator(seed)
    noise = (_NOISE if name == "noisy" else 0) if noise is None else check_share("noise", noise)
    groups = np.repeat(np.arange(n_groups), rng.integers(*_SIZES, n_groups, endpoint=True))
    half = n_groups // 2
    n_shared = {
        "two and one": [n_groups, n_groups, 0],
        "partly shared": [n_groups, half, half],
        "mixed": [n_groups, n_groups, half, 0],
    }.get(name, [n_groups] * 3)

    labels = np.tile(groups, (len(n_shared), 1))
    matrices = []
    for layer, count in enumerate(n_shared):
        own = groups >= count
        labels[layer, own] = rng.permutation(groups[own]) + layer * n_groups
        shown = _halves(groups, rng) if name == "hidden" and layer else labels[layer]
        inside = rng.uniform(*_INSIDE, shown.max() + 1)
        matrices.append(block_model(shown, inside, noise, rng))
    return with_truth(matrices, labels, "categorical")


def _halves(groups: IntArray, rng: np.random.Generator) -> IntArray:
    """Split each run of equal labels into two random halves."""
    sides = [rng.permutation(size) % 2 for size in np.bincount(groups)]
    halves: IntArray = 2 * groups + np.concatenate(sides)
    return halves
