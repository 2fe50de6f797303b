"""Signals made ready for a model: on one scale, without what they all share, each sample once."""

from typing import NamedTuple

import numpy as np

from ..graph.connectivity import rescaled, varies
from ..graph.multislice import MultisliceGraph, core_of, stack_of
from ..graph.recording import Recording
from ..support.types import BoolArray, FloatArray, IntArray
from .arithmetic import ratio

_TAIL = 4  # the degrees of freedom of the Student law that weighs down samples where all is large
_JOLT = 1.25  # the size of a sample over the median, from which it is no ordinary one
_STRETCH, _LOUD = 10, 1.1  # the same for a mean over so many independent samples
_OUTLYING = 4  # standard deviations
_FEWEST_WAVES = 20  # cosines, from which a spectrum's level can be told
_UNUSUAL, _DAMPING_ROUNDS = 1.5, 8  # a node's power over the usual, from which it is damped
_ROUNDING = 1e-9


class Samples(NamedTuple):
    """Signals of mean 0 and variance 1, which are 0 where they are not `known`."""

    values: FloatArray  # samples × nodes
    known: BoolArray
    slices: IntArray  # per sample: the slice whose centre is nearest
    correlation_time: float  # τ: how many samples are worth one independent sample
    sizes: FloatArray  # per sample: what it was divided by, to even out jolts

    def uneven(self) -> FloatArray:
        """Return the values with ordinary samples at their own size again, but not the jolts.

        Evening them out makes the noise smaller where the factors are large. That is harmless in
        telling communities from noise, but would understate the evidence for faint switches.
        """
        from scipy.ndimage import uniform_filter1d

        filled = self.known.any(axis=1)
        sizes = self.sizes / np.median(self.sizes[filled]) if filled.any() else self.sizes
        # A whole stretch that is large, as where a filter rings at the ends, also has a longer τ.
        stretch = uniform_filter1d(sizes, round(_STRETCH * self.correlation_time))
        factors = np.minimum(sizes, _JOLT) / np.maximum(stretch / _LOUD, 1) ** 2
        return _standardised(self.values * factors[:, None], self.known)


def samples_of(M: MultisliceGraph) -> Samples:
    """Return the samples of a graph that has signals."""
    recording = stack_of(M).signals
    assert recording is not None
    return core_of(M).derived("samples", lambda: _prepare(M, recording))


def share_samples(source: MultisliceGraph, M: MultisliceGraph) -> None:
    """Give a graph the samples of one with the same signals in other windows."""
    recording = stack_of(M).signals
    assert recording is not None
    samples = samples_of(source)._replace(slices=_nearest_slices(recording))
    core_of(M).derived("samples", lambda: samples)


def _nearest_slices(recording: Recording) -> IntArray:
    borders = (recording.starts[1:] + recording.starts[:-1] + recording.window - 1) / 2
    return np.searchsorted(borders, np.arange(len(recording.values)))


def _prepare(M: MultisliceGraph, recording: Recording) -> Samples:
    times, slices = np.arange(len(recording.values)), _nearest_slices(recording)
    centres = recording.starts + (recording.window - 1) / 2
    present = np.zeros((len(M.slices), len(M.nodes)), dtype=bool)
    present[M.slice_index, M.node_index] = True
    known = present[slices] & ~np.isnan(recording.values)
    if recording.step > recording.window:  # what lies between the windows was left out on purpose
        known &= (np.abs(times - centres[slices]) < recording.window / 2)[:, None]
    values = rescaled(np.where(known, recording.values, np.nan))
    known &= varies(values)
    values = _standardised(values, known)
    if recording.connectivity.band is not None:
        spectra = np.fft.rfft(values, axis=0) * recording.connectivity.in_band(len(times))[:, None]
        values = _standardised(np.fft.irfft(spectra, len(times), axis=0), known)
    values, before = _tamed(values, known)
    values, after = _tamed(_standardised(_own_parts(values, known), known), known)
    known &= values.any(axis=0)
    return Samples(values, known, slices, _correlation_time(values, known), before * after)


def _standardised(values: FloatArray, known: BoolArray) -> FloatArray:
    counts = np.maximum(known.sum(axis=0), 1)
    centred = np.where(known, values - np.sum(values, axis=0, where=known) / counts, 0)
    spreads = np.sqrt((centred**2).sum(axis=0) / counts)
    return ratio(centred, spreads)


def _tamed(values: FloatArray, known: BoolArray) -> tuple[FloatArray, FloatArray]:
    """Keep a jolt of the head, or a crash of the market, from counting as many ordinary samples."""
    sizes = np.sqrt((_TAIL + (values**2).sum(axis=1)) / (_TAIL + known.sum(axis=1)))
    values = _standardised(values / sizes[:, None], known)
    return _standardised(values.clip(-_OUTLYING, _OUTLYING), known), sizes


def _own_parts(values: FloatArray, known: BoolArray) -> FloatArray:
    """Regress the mean of all signals out of each, and damp the drifts in what is left.

    The regression heeds the damping, or it would fit drifts and so put the mean into every signal.
    """
    from scipy.fft import dct, idct

    active, rest = values.any(axis=0), np.zeros_like(values)
    if active.sum() < 2:
        return rest
    common = values.sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1, keepdims=True), 1)
    if np.sum(common**2 * known) < known.any(axis=1).sum():  # less than unrelated signals share
        common[:] = 0
    waves = dct(values[:, active], axis=0, norm="ortho")
    shared, own = dct(common * known[:, active], axis=0, norm="ortho"), waves
    for _ in range(2):
        weighted = _damping(own) * shared
        lengths = np.maximum((weighted * shared).sum(axis=0), _ROUNDING)
        own = waves - shared * ((weighted * waves).sum(axis=0) / lengths)
    own *= np.abs(own).max(axis=0) > _ROUNDING
    rest[:, active] = idct(own * np.sqrt(_damping(own)), axis=0, norm="ortho")
    return rest


def _damping(waves: FloatArray) -> FloatArray:
    """Return factors on the power of frequencies that dominate all signals, or some signals only.

    A trend or a random walk is a handful of independent numbers, which correlate by chance far
    more than one τ for all nodes allows.
    """
    from scipy.ndimage import uniform_filter1d

    power = waves**2 / np.maximum((waves**2).mean(axis=0), _ROUNDING**2) + _ROUNDING
    mean = power.mean(axis=1, keepdims=True)
    factors = np.minimum(np.sort(mean, axis=0)[-min(_FEWEST_WAVES, len(mean) // 2)] / mean, 1)
    smooth = uniform_filter1d(power * factors, _FEWEST_WAVES, axis=0)
    damped = smooth = smooth / smooth.mean(axis=0)
    most = _UNUSUAL * np.maximum(np.median(smooth, axis=1, keepdims=True), 1)
    for _ in range(_DAMPING_ROUNDS):  # each lowers the level that the rest is measured by
        damped = np.minimum(damped, most * damped.mean(axis=0))
    return np.asarray(factors * damped / smooth)


def _correlation_time(values: FloatArray, known: BoolArray) -> float:
    """Return τ = 1 + 2 Σ ρ(k)², by which autocorrelation widens the variance of a correlation.

    That is the mean square of the spectrum. The square of an estimate would be too high, so this
    multiplies two independent ones: of two nodes, which suits a peak that all share, and of
    neighbouring frequencies, which suits nodes that differ. The larger result holds.
    """
    active = known.any(axis=0)
    if active.sum() < 2:
        return 1.0
    power = np.abs(np.fft.fft(values[known.any(axis=1)][:, active], axis=0)) ** 2
    power /= power.mean(axis=0)
    n_nodes = power.shape[1]
    across = (power.sum(axis=1) ** 2 - (power**2).sum(axis=1)).mean() / (n_nodes * (n_nodes - 1))
    return float(max(across, (power * np.roll(power, 1, axis=0)).mean(), 1))
