"""Null networks of signals, from Fourier surrogates.

D. Prichard and J. Theiler, Phys. Rev. Lett. 73, 951 (1994).
"""

from dataclasses import replace

import numpy as np

from ...graph.connectivity import rescaled, varies
from ...graph.multislice import MultisliceGraph, core_of, graph_from_stack, stack_of
from ...graph.stack import frozen
from ...support.types import FloatArray

SURROGATES = ("phases", "stationary")
_RINGING = 50  # samples: a whole period of the slowest waves that fMRI usually keeps


def surrogate(M: MultisliceGraph, shuffle: str, rng: np.random.Generator) -> MultisliceGraph:
    """Turn each frequency by a random phase: each node's own, or if "stationary" one for all.

    Missing values stay where they are, and the windows are made as before.
    """
    stack = stack_of(M)
    assert stack.signals is not None
    values = stack.signals.values
    units = np.nanmax(np.abs(values), axis=0)
    scaled = rescaled(values)
    means = np.nanmean(scaled, axis=0)
    spectra = np.fft.rfft(np.nan_to_num(scaled - means), axis=0)
    turns = rng.random((len(spectra), 1 if shuffle == "stationary" else values.shape[1]))
    if len(values) % 2 == 0:  # the highest frequency has only a sign
        turns[-1] = np.round(turns[-1]) / 2
    turned = np.fft.irfft(spectra * np.exp(2j * np.pi * turns), len(values), axis=0)
    turned = np.ldexp(turned + means, np.frexp(units)[1])
    turned = np.where(np.isnan(values) | ~varies(values), values, turned)
    return _with_values(M, turned)


def without_ends(M: MultisliceGraph) -> MultisliceGraph:
    """Blank the ends of the signals, where a filter rings in all at once, as no surrogate does."""
    recording = stack_of(M).signals
    assert recording is not None
    values = recording.values.copy()
    end = min(len(values) // 5, _RINGING)
    values[:end] = values[len(values) - end :] = np.nan
    return _with_values(M, values)


def _with_values(M: MultisliceGraph, values: FloatArray) -> MultisliceGraph:
    stack = stack_of(M)
    assert stack.signals is not None
    recording = replace(stack.signals, values=frozen(values, np.float64))
    return graph_from_stack(
        stack.relabelled(adjacency=recording),
        core_of(M).rule,
        slice_resolutions=M.slice_resolutions,
        max_couplings=np.iinfo(np.int32).max,
    )
