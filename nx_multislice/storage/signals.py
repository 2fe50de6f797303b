"""The signals of a graph, which are saved in place of the edges that follow from them."""

from typing import Any

import numpy as np

from ..graph.connectivity import MEASURES, SHORTEST_COHERENCE_WINDOW, Connectivity
from ..graph.recording import Recording
from ..support.archive import Archive, require
from ..support.checks import check_count, check_share
from ..support.types import Array


def write_signals(recording: Recording, arrays: dict[str, Array]) -> dict[str, Any]:
    """Add the samples and windows to `arrays`, and return the rest for the header."""
    connectivity = recording.connectivity
    arrays["signals/values"] = recording.values
    arrays["signals/starts"] = recording.starts.astype(np.int64)
    if connectivity.taper is not None:
        arrays["signals/taper"] = connectivity.taper
    return {
        "window": recording.window,
        "step": recording.step,
        "measure": connectivity.measure,
        "tapered": connectivity.taper is not None,
        "band": connectivity.band,
        "density": connectivity.density,
    }


def read_signals(
    archive: Archive, header: dict[str, Any], n_nodes: int, n_slices: int
) -> Recording:
    """Return the checked signals of a graph with so many nodes and slices."""
    values = archive.array("signals/values", "f", None, n_nodes).astype(np.float64, copy=False)
    window = check_count("window", header["window"], least=2)
    starts = archive.array("signals/starts", "i", n_slices, below=len(values) - window + 1)
    require(not np.isinf(values).any() and (np.diff(starts) > 0).all(), "bad signals")
    taper = archive.array("signals/taper", "f", window) if header["tapered"] else None
    require(taper is None or ((taper >= 0) & (taper <= 1)).all(), "a bad taper")
    band, density = header["band"], header["density"]
    connectivity = Connectivity(
        window,
        header["measure"],
        taper,
        band and (check_share("band", band[0]), check_share("band", band[1])),
        density and check_share("density", density),
    )
    require(connectivity.measure in MEASURES, "an unknown measure")
    if connectivity.measure == "coherence":
        is_long = window >= SHORTEST_COHERENCE_WINDOW
        require(is_long and connectivity.in_band(connectivity.segment).any(), "an empty band")
    step = check_count("step", header["step"])
    return Recording(values, starts, step, connectivity, archive.limits.max_memory)
