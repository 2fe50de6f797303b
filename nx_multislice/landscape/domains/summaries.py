"""Figures and tables that sum up a map of domains."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...graph.membership import MISSING
from ...graph.multislice import stack_of
from ...measures import ami
from ...measures.inputs import is_by_node, label_rows, read_groups
from ...partition import Partition
from ...support.types import Communities, FloatArray
from ..runs.table import COEFFICIENTS
from .agreement import ami_with
from .domain import Domain
from .envelope import ROUNDING, Envelope
from .tiling import Tiling

if TYPE_CHECKING:
    import pandas as pd


def known_ami(partitions: Sequence[Partition], known: Communities) -> FloatArray:
    """Return each domain's AMI with known groups, averaged over the slices that have any."""
    M = partitions[0].graph
    by_node = is_by_node(M, known)
    groups = read_groups(M, known)[0] if by_node else label_rows([partitions[0], known])[1]
    scores = []
    for span in map(stack_of(M).span, range(len(M.slices))):
        places = span.start + np.flatnonzero(groups[span] != MISSING)
        if not len(places):
            continue
        rows = np.stack([each.membership[places] for each in partitions])
        scores.append(ami_with(groups[places], rows))
    return np.mean(scores, axis=0) if scores else np.full(len(partitions), math.nan)


def neighbor_ami(tiling: Tiling, partitions: Sequence[Partition]) -> FloatArray:
    """Return each domain's mean AMI with its neighbours, weighted by the size of the border."""
    sums, weights = np.zeros((2, len(partitions)))
    for number, partition in enumerate(partitions):
        for neighbor, border in tiling.borders(number).items():
            if neighbor > number:
                both = [number, neighbor]
                sums[both] += border * ami(partition, partitions[neighbor])
                weights[both] += border
    return sums / np.where(weights > 0, weights, np.nan)


def tenths(tiling: Tiling) -> list[int]:
    """Return the number of runs after each tenth of them."""
    return sorted({max(1, tiling.table.n_runs * tenth // 10) for tenth in range(1, 11)})


def growth(tiling: Tiling, stages: list[int]) -> list[tuple[int, int, float]]:
    """Return, at each number of runs, that number, the domains, and the largest rise since."""
    rows, before = [], None
    for n_runs in stages:
        known = np.searchsorted(tiling.table.first_runs, n_runs)
        envelope = Envelope(tiling.planes[:known], tiling.box.counted_limits)
        rise = math.nan
        if before is not None:
            # Over an old domain the new envelope is convex, so it rises most at a corner.
            rises = envelope.at(before.corners)[1] - before.corner_heights
            rise = float((rises / tiling.units(before.corners)).max())
        rows.append((n_runs, len(envelope.rows), 0.0 if rise <= ROUNDING else rise))
        before = envelope
    return rows


def table(tiling: Tiling, result: Sequence[Domain]) -> "pd.DataFrame":
    """Return a row for each domain."""
    import pandas as pd

    columns: dict[str, Any] = {
        "label": tiling.labels,
        "index": [domain.index for domain in result],
        "size": [domain.size for domain in result],
    }
    corners = [domain.vertices for domain in result]
    for axis, name in enumerate(tiling.axes):
        columns[f"{name}_min"] = [points[:, axis].min() for points in corners]
        columns[f"{name}_max"] = [points[:, axis].max() for points in corners]
    columns["ties"] = [len(domain.tie_indices) for domain in result]
    if (runs := tiling.runs) is not None:
        columns["communities"] = [domain.n_communities for domain in result]
        columns["runs"] = np.bincount(runs.found)[[rows[0] for rows in tiling.rows]]
        coefficients = np.array([domain.coefficients for domain in result])
        columns |= dict(zip(COEFFICIENTS, coefficients.T, strict=True))
        if not runs.graph.signed.any():
            del columns["negative_P_hat"]
    return pd.DataFrame(columns).rename_axis("domain")
