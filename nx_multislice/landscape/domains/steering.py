"""Where the next runs of an exploration go, and what they start from."""

from itertools import product

import numpy as np
from scipy.spatial import KDTree

from ...support.types import FloatArray, IntArray
from ..runs.box import Box
from ..runs.packing import pack
from ..runs.table import RunTable
from .envelope import Envelope
from .hulls import convex_hull, highest

_NEGLIGIBLE = 1e-9  # as a share of the box, or as modularity
_STEERED = 0.75  # the share of a round that goes to the largest possible gains


def choose_runs(
    table: RunTable, box: Box, count: int, rng: np.random.Generator
) -> list[tuple[FloatArray, bytes | None]]:
    """Return up to `count` points, each with a packed partition to start from, or None."""
    bounds = box.limits[box.spanned]
    widths, tried = np.diff(bounds)[:, 0], _tried(table, box)
    outermost = np.array(list(product(*bounds)))
    untried = outermost[KDTree(tried).query(outermost)[0] > 0]
    if len(untried):
        return [(point, None) for point in box.points(untried[:count])]

    envelope = Envelope(table.planes(len(box.names)), box.counted_limits)
    corners = envelope.corners
    gains, facets = _possible_gains(envelope, np.unique(tried, axis=0))
    gains /= table.units(box.points(corners)[:, 1])
    # One run lowers the whole facet above it, so a round takes only the best corner under each.
    by_gain = np.argsort(-gains, kind="stable")
    by_gain = by_gain[np.sort(np.unique(facets[by_gain], return_index=True)[1])]
    chosen = by_gain[gains[by_gain] > _NEGLIGIBLE][: int(np.ceil(_STEERED * count))].tolist()

    # The optimiser is not exact, so corners that promise nothing are tried again, evenly.
    visits = np.bincount(KDTree(corners / widths).query(tried / widths)[1], minlength=len(corners))
    visits[chosen] += 1
    by_visits = np.argsort(visits + rng.random(len(corners)), kind="stable")
    chosen += np.resize(by_visits, count - len(chosen)).tolist()

    meeting = envelope.touching.T.tocsr()
    starts = [_start(table, envelope.rows[meeting[[corner]].indices], rng) for corner in chosen]
    return list(zip(box.points(corners[chosen]), starts, strict=True))


def _tried(table: RunTable, box: Box) -> FloatArray:
    """Return the coordinates of the runs that were made within the box."""
    points = table.points.copy()
    follows = np.isnan(points[:, 2])
    points[follows, 2] = points[follows, 0]
    given = points[:, : len(box.names)]
    inside = ((box.limits[:, 0] <= given) & (given <= box.limits[:, 1])).all(axis=1)
    if len(box.names) == 2:
        inside &= points[:, 2] == points[:, 0]
    return np.asarray(given[inside][:, box.spanned])


def _possible_gains(envelope: Envelope, tried: FloatArray) -> tuple[FloatArray, IntArray]:
    """Return how far the optimum can lie above each corner, and the facet that bounds it.

    If the envelope is the optimum at the points tried, convexity keeps the optimum below the
    lower hull of those points.
    """
    low, widths = envelope.bounds[:, 0], np.diff(envelope.bounds)[:, 0]
    heights = envelope.at(tried)[1]
    floor, relief = heights.min(), np.ptp(heights) or 1.0
    lifted = np.column_stack([(tried - low) / widths, (heights - floor) / relief])
    apex = [0.5] * len(low) + [2.0]  # gives the hull a volume even if the points are coplanar
    equations = convex_hull(np.vstack([lifted, apex])).equations
    lower = np.unique(equations[equations[:, -2] < -1e-6], axis=0)
    planes = np.column_stack([lower[:, -1], lower[:, :-2]]) / -lower[:, [-2]]
    facets, ceilings = highest(planes, (envelope.corners - low) / widths)
    return floor + relief * ceilings - envelope.corner_heights, facets


def _start(table: RunTable, meeting: IntArray, rng: np.random.Generator) -> bytes | None:
    """Return nothing, one of the partitions that meet at a corner, or what they agree on."""
    kind = rng.integers(3)
    if kind == 0:
        return None
    if kind == 1:
        return table.packed[int(rng.choice(meeting))]
    return pack(table.common(meeting)[None])[0]
