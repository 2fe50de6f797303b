"""Made-up scans whose switches are known."""

import numpy as np
from scipy import signal

_BAND = signal.butter(2, [0.01, 0.1], "band", fs=0.5, output="sos")


def band_passed(values):
    return signal.sosfiltfilt(_BAND, values, axis=0)


def noise(seed, shape=(250, 28), smooth=True):
    values = np.random.default_rng(seed).normal(size=shape)
    return band_passed(values) if smooth else values


def scan(seed, amplitude=1.0, movers=12, n_nodes=60, n_samples=400, n_groups=4):
    """Return signals and their labels, both as samples × nodes.

    Each signal is its group's times the amplitude, plus noise, all band-passed to 0.01–0.1 Hz at
    0.5 Hz. The movers, a number or a list of nodes, go to the next group or back every 100 samples.
    """
    rng = np.random.default_rng(seed)
    labels = np.tile(np.arange(n_nodes) * n_groups // n_nodes, (n_samples, 1))
    chosen = rng.choice(n_nodes, movers, replace=False) if np.isscalar(movers) else list(movers)
    labels[:, chosen] += (np.arange(n_samples) // 100 % 2)[:, None]
    labels %= n_groups
    factors = band_passed(rng.normal(size=(n_samples, n_groups)))
    own = band_passed(rng.normal(size=labels.shape))
    return amplitude * np.take_along_axis(factors, labels, axis=1) + own, labels
