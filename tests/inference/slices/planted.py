"""Networks and event streams whose periods and strata are known."""

import numpy as np

from nx_multislice.generators.blocks import block_model, with_truth

N_NODES, N_GROUPS = 160, 4


def groups(rng, n_nodes=N_NODES):
    return rng.permutation(n_nodes) % N_GROUPS


def moved(labels, share, rng):
    """Send this share of the nodes to other groups."""
    chosen = rng.permutation(len(labels)) < share * len(labels)
    return (labels + chosen * rng.integers(1, N_GROUPS, len(labels))) % N_GROUPS


def drifting(rate, n_slices, rng):
    shifts = (rng.random((n_slices, N_NODES)) < rate) * rng.integers(1, 4, (n_slices, N_NODES))
    return list((groups(rng) + shifts.cumsum(axis=0)) % N_GROUPS)


def matrix(labels, rng, degree=10, mixing=0.25):
    """Draw a slice. With None for the labels it has no groups."""
    if labels is None:
        return matrix(groups(rng), rng, degree, 1 - 1 / N_GROUPS)
    size = len(labels) / N_GROUPS
    inside, between = degree * (1 - mixing) / (size - 1), degree * mixing / (len(labels) - size)
    return block_model(labels, inside, between, rng)


def network(rows, rng, coupling="ordinal", **density):
    matrices = [matrix(row, rng, **density) for row in rows]
    return with_truth(matrices, np.zeros((len(rows), matrices[0].shape[0]), int), coupling)[0]


def stream(epochs, length, rate, rng, mixing=0.25):
    """Return events among epochs of this length. Each node has `rate` of them in an epoch."""
    columns = []
    for number, labels in enumerate(epochs):
        count = int(rate * len(labels) / 2)
        sources, is_inside = rng.integers(len(labels), size=count), rng.random(count) > mixing
        allowed = (labels[sources, None] == labels) == is_inside[:, None]
        allowed[np.arange(count), sources] = False
        targets = (allowed * rng.random(allowed.shape)).argmax(axis=1)
        columns.append((sources, targets, (number + rng.random(count)) * length))
    return dict(
        zip(
            ("source", "target", "time"),
            map(np.concatenate, zip(*columns, strict=True)),
            strict=True,
        )
    )
