"""Figures and tables that sum up a map of domains."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Communities, FloatArray
from ..measures import ami
from .ensemble import COEFFICIENTS, Ensemble
from .envelope import ROUNDING, Envelope

if TYPE_CHECKING:
    import pandas as pd

    from .result import ChampResult


def known_ami(result: "ChampResult", known: Communities) -> FloatArray:
    """Return each domain's AMI with known groups, averaged over the slices that have any."""
    means = []
    for partition in result.partitions:
        values = [v for v in ami(partition, known, per_slice=True).values() if not math.isnan(v)]
        means.append(np.mean(values) if values else math.nan)
    return np.array(means)


def neighbor_ami(result: "ChampResult") -> FloatArray:
    """Return each domain's mean AMI with its neighbours, weighted by the size of the border."""
    sums, weights = np.zeros((2, len(result)))
    for number, partition in enumerate(result.partitions):
        for neighbor, border in result[number].neighbors.items():
            if neighbor._number > number:
                both = [number, neighbor._number]
                sums[both] += border * ami(partition, neighbor.partition)
                weights[both] += border
    return sums / np.where(weights > 0, weights, np.nan)


def tenths(result: "ChampResult") -> list[int]:
    """Return the number of runs after each tenth of them."""
    return sorted({max(1, result.ensemble.n_runs * tenth // 10) for tenth in range(1, 11)})


def growth(result: "ChampResult", stages: list[int]) -> list[tuple[int, int, float]]:
    """Return, at each number of runs, that number, the domains, and the largest rise since."""
    rows, before = [], None
    for n_runs in stages:
        known = np.searchsorted(result.ensemble._first_runs, n_runs)
        envelope = Envelope(result._planes[:known], result._box.limits)
        rise = math.nan
        if before is not None:
            # Over an old domain the new envelope is convex, so it rises most at a corner.
            rises = envelope.at(before.corners)[1] - before.corner_heights
            rise = float((rises / result._units(before.corners)).max())
        rows.append((n_runs, len(envelope.rows), 0.0 if rise <= ROUNDING else rise))
        before = envelope
    return rows


def table(result: "ChampResult") -> "pd.DataFrame":
    """Return a row for each domain."""
    import pandas as pd

    columns: dict[str, Any] = {
        "label": result._labels,
        "index": [domain.index for domain in result],
        "size": [domain.size for domain in result],
    }
    corners = [domain.vertices for domain in result]
    for axis, name in enumerate(result.axes):
        columns[f"{name}_min"] = [points[:, axis].min() for points in corners]
        columns[f"{name}_max"] = [points[:, axis].max() for points in corners]
    columns["ties"] = [len(domain.tie_indices) for domain in result]
    if isinstance(source := result._source, Ensemble):
        columns["communities"] = [domain.n_communities for domain in result]
        columns["runs"] = source.counts[[domain._rows[0] for domain in result]]
        coefficients = np.array([domain.coefficients for domain in result])
        columns |= dict(zip(COEFFICIENTS, coefficients.T, strict=True))
        if not source.graph.signed.any():
            del columns["negative_P_hat"]
    return pd.DataFrame(columns).rename_axis("domain")
