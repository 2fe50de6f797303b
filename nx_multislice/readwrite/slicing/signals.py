"""Signals from a file, as the correlations in windows of time."""

from numbers import Integral
from typing import Any

from ...graph.build.signals import from_timeseries
from ...graph.multislice import stack_of
from ...support.checks import check_memory
from ..network import Network
from ..options import AUTO, CONNECTIVITY
from ..source import Source
from ..tables.dates import as_length

_PLURALS = {"correlation": "correlations", "coherence": "coherences"}
_BYTES_PER_PAIR = 48  # in one window, and while it is made


def check_signals(count: int, source: Source) -> None:
    """Refuse signals that cannot be correlated, before any value is read."""
    if source.options.window is None:
        raise ValueError("time series are cut into windows; pass window= as a number of rows")
    check_memory(
        _BYTES_PER_PAIR * count**2, f"correlating {count:,} series", source.options.max_memory
    )


def correlate(series: Any, source: Source, is_oriented: bool = False) -> Network:
    """Return the network of a table with a row for each time, which `is_oriented` vouches for."""
    options = source.options
    check_signals(series.shape[1], source)
    window, step = as_length(options.window), as_length(options.step)
    if not all(isinstance(length, Integral) for length in (window, step or 1)):
        raise ValueError("for time series, window= and step= are numbers of rows")
    M = from_timeseries(
        series,
        window=window,
        step=step,
        time=0 if is_oriented else None,
        nan_policy=options.nan_policy,
        max_slices=options.max_slices,
        max_couplings=options.max_couplings,
        max_memory=options.max_memory,
        **{name: getattr(options, name) for name in CONNECTIVITY},
    )
    source.account.say("columns", f"{len(M.nodes):,} signals of {len(series):,} samples")
    edges = _PLURALS.get(options.measure, "partial correlations")
    source.account.say("slices", f"{edges} in windows of {window:,} samples")
    rest = (len(series) - window) % (step or window)
    source.account.count(rest, "sample", "fills no last window", "fill no last window")
    return Network(stack_of(M), "ordinal")


def correlate_array(array: Any, source: Source) -> Network:
    """Return the network of an array whose axis of time is `time=`, by default the first."""
    axis = source.options.time
    if axis not in (AUTO, 0, 1):
        raise ValueError(f"for an array, time= is the axis of time, 0 or 1, not {axis!r}")
    series = array.T if axis == 1 else array
    if axis == AUTO and array.shape[0] < array.shape[1]:
        shape = " × ".join(map("{:,}".format, array.shape))
        source.doubt(
            f"the array is {shape}, and each row is read as a time; pass time=1 if each row "
            "is a node, or time=0 to keep this reading"
        )
    return correlate(series, source, is_oriented=True)
