"""The edges of one window of signals: correlation, partial correlation or coherence."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..support.types import BoolArray, FloatArray, Sparse

MEASURES = ("correlation", "partial", "coherence")
_SEGMENTS_PER_WINDOW = 4  # side by side; since they overlap by half, Welch's method averages seven
SHORTEST_COHERENCE_WINDOW = 4 * _SEGMENTS_PER_WINDOW


@dataclass(frozen=True, eq=False)
class Connectivity:
    """How the samples of a window become edges."""

    window: int
    measure: str = "correlation"
    taper: FloatArray | None = None  # a weight for each sample of a window
    band: tuple[float, float] | None = None  # in cycles per sample
    density: float | None = None

    @property
    def segment(self) -> int:
        """The samples in each of the segments that coherence is averaged over."""
        return self.window // _SEGMENTS_PER_WINDOW

    def in_band(self, n_samples: int) -> BoolArray:
        """Tell which frequencies of the real Fourier transform of so many samples count."""
        low, high = self.band or (0.0, 0.5)
        frequencies = np.fft.rfftfreq(n_samples)
        return (frequencies > 0) & (frequencies >= low - 1e-12) & (frequencies <= high + 1e-12)

    def edges(self, values: FloatArray) -> Sparse:
        """Return the symmetric matrix of a window's samples × nodes, in which NaN is missing."""
        values = rescaled(values)
        weights = np.ones(len(values)) if self.taper is None else self.taper
        if self.measure == "coherence":
            matrix = self._coherence(values)
        elif self.measure == "partial":
            matrix = _partial_correlation(values, weights)
        elif np.isnan(values[~np.isnan(values).all(axis=1)]).any():
            matrix = _pairwise_correlation(values, weights)
        else:
            unit = _unit_columns(values, weights)
            matrix = unit.T @ unit
        upper = np.triu(np.clip(matrix, -1, 1), k=1)
        if self.density is not None:
            upper = _strongest(upper, self.density)
        return sparse.csr_array(upper + upper.T)

    def _coherence(self, values: FloatArray) -> FloatArray:
        """Return Welch's magnitude-squared coherence, averaged over the band."""
        size = self.segment
        unit = _unit_columns(values, np.ones(len(values)))
        segments = np.lib.stride_tricks.sliding_window_view(unit, size, axis=0)[:: size - size // 2]
        hann = np.hanning(size + 1)[:-1]
        spectra = np.fft.rfft((segments - segments.mean(axis=2, keepdims=True)) * hann)
        spectra = spectra[:, :, self.in_band(size)]
        lengths = np.linalg.norm(spectra, axis=0)
        spectra = np.divide(spectra, lengths, out=np.zeros_like(spectra), where=lengths > 0)
        total = np.zeros((values.shape[1],) * 2)
        for frequency in np.moveaxis(spectra, 2, 0):
            total += np.abs(frequency.conj().T @ frequency) ** 2
        return np.asarray(total / spectra.shape[2])


def rescaled(values: FloatArray) -> FloatArray:
    """Scale each column by a power of two, which is exact and keeps its squares finite."""
    largest = np.nanmax(np.abs(values), axis=0, initial=0)
    return np.asarray(np.ldexp(values, -np.frexp(largest)[1]))


def varies(values: FloatArray) -> BoolArray:
    """Tell which columns hold two different numbers."""
    highest = np.nanmax(values, axis=0, initial=-np.inf)
    return np.asarray(highest > np.nanmin(values, axis=0, initial=np.inf))


def _unit_columns(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Centre and weigh each column, and give it length 1. What is missing or constant is 0."""
    counted = ~np.isnan(values) * weights[:, None]
    usable = varies(np.where(counted > 0, values, np.nan))
    filled = np.nan_to_num(values)
    means = (counted * filled).sum(axis=0) / np.where(usable, counted.sum(axis=0), 1)
    centred = (filled - means) * np.sqrt(counted)
    lengths = np.linalg.norm(centred, axis=0)
    return np.asarray(centred / np.where(usable & (lengths > 0), lengths, np.inf))


def _pairwise_correlation(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Correlate each pair over the samples that both have."""
    counted = ~np.isnan(values) * weights[:, None]
    known = (counted > 0).astype(np.float64)
    centred = _unit_columns(values, np.ones(len(values)))
    # Entry (i, j) is a sum of node i's values over the samples that it shares with node j.
    totals = np.maximum(counted.T @ known, np.finfo(np.float64).tiny)
    sums, squares = (counted * centred).T @ known, (counted * centred**2).T @ known
    spread = squares - sums**2 / totals
    spread[spread <= 1e-12 * squares] = np.inf  # constant but for rounding
    products = (counted * centred).T @ centred - sums * sums.T / totals
    return np.asarray(products / np.sqrt(spread * spread.T))


def _partial_correlation(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Invert the correlations after Ledoit and Wolf's shrinkage, which short windows need."""
    unit = _unit_columns(values, weights)
    usable = unit.any(axis=0)
    partial = np.zeros((values.shape[1],) * 2)
    if usable.sum() < 2:
        return partial
    unit = unit[:, usable]
    correlations, identity = unit.T @ unit, np.eye(unit.shape[1])
    shares = weights * unit.any(axis=1)
    shares = shares / shares.sum()
    # The summed variance of the entries, each being a weighted mean over the samples.
    explained = ((unit @ correlations) * unit).sum(axis=1)
    noise = ((unit**2).sum(axis=1) ** 2 - 2 * shares * explained).sum()
    noise += (shares**2).sum() * (correlations**2).sum()
    distance = ((correlations - identity) ** 2).sum()
    shrinkage = np.clip(noise / distance, 1e-9, 1) if distance > 0 else 1.0
    precision = np.linalg.inv((1 - shrinkage) * correlations + shrinkage * identity)
    scale = np.sqrt(np.diag(precision))
    partial[np.ix_(usable, usable)] = -precision / np.outer(scale, scale)
    return partial


def _strongest(upper: FloatArray, density: float) -> FloatArray:
    """Keep a share of the pairs: those of the highest weights, and of equal ones the first."""
    rows, columns = np.triu_indices(len(upper), k=1)
    weakest = np.argsort(-upper[rows, columns], kind="stable")[round(density * len(rows)) :]
    upper[rows[weakest], columns[weakest]] = 0
    return upper
