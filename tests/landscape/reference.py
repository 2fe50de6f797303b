"""Results to compare with. The paper is Weir et al., Algorithms 10, 93 (2017)."""

import numpy as np

# The envelope of 20,000 runs on resolutions from 0 to 6: each domain's start, Â, P̂ and number of
# communities. The paper, from 50,000 runs, also has 19 domains.
FOOTBALL = [
    (0, 1226, 1226, 1),
    (0.1974, 1110, 638.4894, 2),
    (0.2369, 1104, 613.1631, 2),
    (0.3017, 1050, 434.1582, 3),
    (0.4233, 1012, 344.3834, 4),
    (0.4742, 976, 268.4617, 5),
    (0.5634, 952, 225.8646, 6),
    (0.6611, 932, 195.6134, 7),
    (0.8192, 918, 178.5237, 8),
    (0.9402, 894, 152.9967, 9),
    (0.9924, 868, 126.7977, 10),
    (1.0946, 866, 124.9706, 10),
    (1.201, 856, 116.6444, 11),
    (1.454, 846, 109.7667, 12),
    (3.8879, 834, 106.6803, 13),
    (3.8983, 802, 98.4715, 14),
    (5.2232, 766, 91.5791, 15),
    (5.3877, 730, 84.8972, 16),
    (5.7424, 726, 84.2007, 17),
]

# Resolution, omega, the best of three runs of GenLouvain there, and the best modularity known.
SENATE = [
    (0.523, 1.585, 0.500477, 0.500477),
    (0.668, 0.593, 0.349545, 0.349609),
    (0.814, 0.778, 0.234243, 0.23442),
    (0.959, 0.136, 0.137527, 0.137538),
    (1.105, 1.948, 0.112425, 0.113045),
    (1.25, 0.496, 0.035283, 0.036173),
    (1.6, 1.901, 0.039561, 0.039996),
    (1.95, 1.654, 0.026658, 0.026762),
]


def football_matches(R):
    """Count the reference domains that a map of the football network has."""
    rows = np.array([(d.interval[0], *d.coefficients[:2], d.n_communities) for d in R])
    return sum((np.abs(rows - row) < 1e-4).all(axis=1).any() for row in FOOTBALL)
