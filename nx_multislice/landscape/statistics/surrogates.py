"""Null networks of signals, from Fourier surrogates.

D. Prichard and J. Theiler, Phys. Rev. Lett. 73, 951 (1994).
"""

from dataclasses import replace

import numpy as np

from ...graph.connectivity import rescaled, varies
from ...graph.multislice import MultisliceGraph, core_of, graph_from_stack, stack_of
from ...graph.stack import frozen

SURROGATES = ("phases", "stationary")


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
    recording = replace(stack.signals, values=frozen(turned, np.float64))
    return graph_from_stack(
        stack.relabelled(adjacency=recording),
        core_of(M).rule,
        slice_resolutions=M.slice_resolutions,
        max_couplings=np.iinfo(np.int32).max,
    )
