"""From time series to a `MultisliceGraph` of correlations."""

from numbers import Real
from typing import Any

import numpy as np

from ...support.checks import (
    MAX_COUPLINGS,
    MAX_SLICES,
    check_choice,
    check_count,
    check_number,
    check_share,
    check_slice_count,
)
from ...support.display import counted, preview
from ...support.types import BoolArray, FloatArray
from ..connectivity import MEASURES, SHORTEST_COHERENCE_WINDOW, Connectivity, varies
from ..coupling_rules import Coupling
from ..input_warnings import warn_of_input
from ..inputs.frames.signals import Signals, read_signals, seems_transposed
from ..multislice import MultisliceGraph, graph_from_stack
from ..recording import Recording
from ..stack import Stack, frozen


def from_timeseries(
    series: Any,
    *,
    window: int,
    step: int | None = None,
    taper: str | tuple[Any, ...] | FloatArray | None = None,
    measure: str = "correlation",
    band: tuple[float, float] | None = None,
    sampling_rate: float = 1,
    density: float | None = None,
    time: int | None = None,
    nan_policy: str | None = None,
    coupling: str | Coupling = "ordinal",
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
    max_memory: float | None = None,
) -> MultisliceGraph:
    """Return the correlations of time series in sliding windows, as signed slices.

    Each slice is named by its first row: its time, if the rows have distinct ones, and otherwise
    its number. Only whole windows are used. A series that is constant within a window has no
    edges there, and there are no loops.

    The graph keeps the signals, and computes its edges when they are first needed.
    :func:`infer_communities` reads the signals themselves, so `taper`, `measure` and `density`
    matter only to the methods that read edges, such as :func:`leiden_communities`.

    Parameters
    ----------
    series : array, data frame of any library, xarray array, or dict of columns
        A row for each time, and a column for each node. A frame's times are its index, or a
        column of dates, or a rising one with a name such as ``time``. An xarray array may have
        its axes in either order.
    window : int
        The rows in each window, at least 2.
    step : int, optional
        The rows from one window to the next, by default `window`.
    taper : str, tuple or array, optional
        Weights for the rows of a window: one for each, or a shape that
        ``scipy.signal.get_window`` knows, such as ``"hamming"`` or ``("gaussian", 10)``.
    measure : {"correlation", "partial", "coherence"}
        Pearson's correlation; partial correlation given all other series, with Ledoit–Wolf
        shrinkage; or magnitude-squared coherence by Welch's method, from Hann segments of a
        quarter of the window. The last two fill a missing value with the series' mean.
    band : (low, high), optional
        The frequencies over which coherence is averaged, by default all above 0. Inference then
        reads only this band of the signals.
    sampling_rate : float
        The rows per unit of time, which gives `band` its unit: 0.5 for Hz at a row every 2 s.
    density : float, optional
        The fraction of pairs that become edges in each slice: those with the highest weights.
    time : {0, 1}, optional
        The axis of time. By default it is 0, with an :class:`InputWarning` if there are more
        nodes than times and neither labels nor smoothness show that this is right.
    nan_policy : {None, "omit", "raise"}
        What to do about values that are NaN, null or masked. ``"omit"`` correlates each pair over
        the rows of a window that both have, makes a node with fewer than two values absent there,
        and leaves out a window without nodes. None does the same with an :class:`InputWarning`.
        A series that is constant throughout gets a warning too, unless this is ``"omit"``.
    coupling, max_slices, max_couplings
        As for :class:`MultisliceGraph`.
    max_memory : float, optional
        The bytes that the correlations may take, by default half the machine's memory.

    Examples
    --------
    >>> M = ms.from_timeseries({"up": [1, 2, 3, 4], "peak": [1, 2, 2, 1]}, window=2)
    >>> M.slices, round(M.slice_graph(2)["up"]["peak"]["weight"], 6)
    ((0, 2), -1.0)
    """
    check_choice("nan_policy", nan_policy, (None, "omit", "raise"))
    if time not in (None, 0, 1):
        raise ValueError(f"time is the axis of time, 0 or 1, not {time!r}")
    values, nodes, times = signals = read_signals(series, time)
    _refuse(signals, ~np.isfinite(values) if nan_policy == "raise" else np.isinf(values))
    window = check_count("window", window, least=2)
    if window > len(values):
        raise ValueError(
            f"window={window} is longer than the {len(values)} rows of series; "
            "rows must be times, and columns nodes. If each row is a node, pass time=1"
        )
    step = check_count("step", window if step is None else step)
    starts = np.arange(0, len(values) - window + 1, step)
    check_slice_count(len(starts), max_slices, "Use a longer step")
    connectivity = _connectivity(window, measure, taper, band, sampling_rate, density)

    counts = np.cumsum(np.vstack([np.zeros(len(nodes), dtype=bool), ~np.isnan(values)]), axis=0)
    present = counts[starts + window] - counts[starts] >= 2
    filled = present.any(axis=1)
    if not filled.any():
        raise ValueError("no series has two values in any window; use a longer window")
    columns = np.nonzero(present)[1]
    seen = columns[np.sort(np.unique(columns, return_index=True)[1])]  # by first appearance
    place = np.zeros(len(nodes), dtype=np.int32)
    place[seen] = np.arange(len(seen))
    kept = frozen(values[:, seen], np.float64)
    recording = Recording(kept, starts[filled], step, connectivity, max_memory)
    recording.check_size()

    if time is None and seems_transposed(signals):
        warn_of_input(
            f"series is read as {len(times):,} times of {len(nodes):,} nodes, and may be "
            "transposed. Pass time=1 if each row is a node, or time=0 to keep this reading"
        )
    if nan_policy is None:
        _warn_of_gaps(signals, starts[-1] + window, present)
    if nan_policy != "omit" and len(constant := seen[~varies(kept)]):
        warn_of_input(
            f"{counted(len(constant), 'series is', 'series are')} constant, and can have no edges "
            f"and no meaningful community: {preview(repr(nodes[place]) for place in constant)}. "
            "Drop such series, or pass nan_policy='omit' to accept them"
        )
    stack = Stack(
        nodes=tuple(nodes[column] for column in seen.tolist()),
        slices=tuple(times[start] for start in recording.starts.tolist()),
        node_index=place[columns],
        offsets=np.append(0, present.sum(axis=1)[filled].cumsum()),
        adjacency=recording,
        directed=np.zeros(len(recording.starts), dtype=bool),
    )
    return graph_from_stack(stack, coupling, max_couplings=max_couplings)


def _connectivity(
    window: int, measure: str, taper: Any, band: Any, sampling_rate: float, density: float | None
) -> Connectivity:
    """Check the arguments that say how a window becomes edges."""
    if isinstance(measure, str) and measure.replace("_", " ") == "partial correlation":
        measure = "partial"  # as nilearn calls it
    check_choice("measure", measure, MEASURES)
    rate = check_number("sampling_rate", sampling_rate, positive=True)
    if density is not None:
        density = check_share("density", check_number("density", density, positive=True))
    if measure != "coherence":
        if band is not None:
            raise ValueError("band= goes with measure='coherence'; or filter the series first")
        return Connectivity(window, measure, _taper_weights(taper, window), None, density)
    if taper is not None:
        raise ValueError("coherence tapers its own segments; leave out taper=")
    if window < SHORTEST_COHERENCE_WINDOW:
        raise ValueError(f"coherence needs a window of at least {SHORTEST_COHERENCE_WINDOW} rows")
    connectivity = Connectivity(window, measure, None, _cycles_per_sample(band, rate), density)
    if not connectivity.in_band(connectivity.segment).any():
        raise ValueError(
            f"band={band!r} holds none of the frequencies that window={window} resolves, the "
            f"multiples of {rate / connectivity.segment:.3g}; use a wider band or a longer window"
        )
    return connectivity


def _cycles_per_sample(band: Any, rate: float) -> tuple[float, float] | None:
    if band is None:
        return None
    if np.shape(band) != (2,) or not all(isinstance(edge, Real) for edge in band):
        raise TypeError(f"band must be a pair of frequencies (low, high), not {band!r}")
    if not 0 <= band[0] < band[1] <= rate / 2:
        raise ValueError(
            f"band must rise within 0 to {rate / 2:g}, half of sampling_rate={rate:g}, "
            f"but it is {band!r}"
        )
    return float(band[0] / rate), float(band[1] / rate)


def _taper_weights(taper: Any, window: int) -> FloatArray | None:
    if taper is None:
        return None
    if isinstance(taper, str) or (isinstance(taper, tuple) and taper and isinstance(taper[0], str)):
        from scipy.signal import get_window

        try:
            # Some shapes end a rounding error below 0.
            taper = np.round(get_window(taper, window, fftbins=False), 15)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"taper={taper!r} is no shape of scipy.signal.get_window ({error}); "
                "try 'hamming' or ('gaussian', 10)"
            ) from None
    weights = np.array(taper, dtype=np.float64)
    if weights.shape != (window,):
        raise ValueError(f"taper must be a name, or {window} weights: one for each row of a window")
    if not (np.isfinite(weights) & (weights >= 0)).all() or np.count_nonzero(weights) < 2:
        raise ValueError("taper's weights must be finite and at least 0, with two above 0")
    return frozen(weights / weights.max(), np.float64)


def _refuse(signals: Signals, faults: BoolArray) -> None:
    for row, column in np.argwhere(faults)[:1]:
        raise ValueError(
            f"series {signals.nodes[column]!r} is {signals.values[row, column]} at row "
            f"{signals.times[row]!r}; fill or drop such values first"
        )


def _warn_of_gaps(signals: Signals, end: int, present: BoolArray) -> None:
    gaps = np.isnan(signals.values[:end])
    if not gaps.any():
        return
    frames = gaps.all(axis=1)
    filled = present.any(axis=1)
    effects = {
        "frame": (int(frames.sum()), "left out"),
        "other value": (int(gaps[~frames].sum()), "left out"),
        "node-slice": (int((~present[filled]).sum()), "absent"),
        "window": (int((~filled).sum()), "left out"),
    }
    row, column = divmod(int(gaps.argmax()), len(signals.nodes))
    warn_of_input(
        f"series has missing values (NaN or masked), the first for {signals.nodes[column]!r} at "
        f"row {signals.times[row]!r}: "
        + ", ".join(f"{counted(n, what)} {fate}" for what, (n, fate) in effects.items() if n)
        + ". Pass nan_policy='omit' to accept this, or nan_policy='raise' to refuse it"
    )
