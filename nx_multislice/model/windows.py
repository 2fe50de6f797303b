"""Of windows that overlap by more than half, the model needs only some.

Their labels could change no faster, and each further slice would make every switch cost more nats.
"""

import math
from dataclasses import replace

import numpy as np

from ..graph.coupling_rules import Categorical, Ordinal
from ..graph.multislice import MultisliceGraph, core_of, graph_from_stack, stack_of
from ..graph.stack import Stack
from ..support.types import IntArray
from .samples import samples_of, share_samples

_FEWEST_SAMPLES = 10  # independent ones between two slices, if the window has so many
_Spaced = tuple[MultisliceGraph, IntArray, IntArray]


def spaced_windows(M: MultisliceGraph, labels: IntArray | None) -> _Spaced:
    """Return the graph with slices at least half a window apart, unless `labels` need them all.

    Also return the node-slices that it keeps, and for each of `M` the one that stands for it.
    """
    graph, kept, place = core_of(M).derived("spaced windows", lambda: _spaced(M))
    if graph is None or not (labels is None or np.array_equal(labels[kept][place], labels)):
        return M, np.arange(len(place)), np.arange(len(place))
    return graph, kept, place


def _spaced(M: MultisliceGraph) -> tuple[MultisliceGraph | None, IntArray, IntArray]:
    stack, recording = stack_of(M), stack_of(M).signals
    assert recording is not None
    n_nodes, n_slices = len(M.nodes), len(M.slices)
    telling = min(_FEWEST_SAMPLES * samples_of(M).correlation_time, recording.window)
    stride = max(math.ceil(recording.window / 2 / recording.step), int(telling // recording.step))
    is_whole = (
        len(stack) == n_nodes * n_slices and (np.diff(recording.starts) == recording.step).all()
    )
    if stride == 1 or not (is_whole and isinstance(M.coupling, Ordinal | Categorical)):
        return None, np.arange(len(stack)), np.arange(len(stack))
    chosen = (
        np.linspace(0, n_slices - 1, math.ceil((n_slices - 1) / stride) + 1).round().astype(int)
    )
    nearest = np.searchsorted((chosen[1:] + chosen[:-1]) / 2, np.arange(n_slices))
    kept = np.flatnonzero(np.isin(M.slice_index, chosen))
    fewer = Stack(
        nodes=stack.nodes,
        slices=tuple(range(len(chosen))),
        node_index=stack.node_index[kept],
        offsets=np.arange(len(chosen) + 1) * n_nodes,
        adjacency=replace(recording, starts=recording.starts[chosen], step=stride * recording.step),
        directed=stack.directed[chosen],
    )
    place = nearest[M.slice_index] * n_nodes + np.arange(len(stack)) % n_nodes
    graph = graph_from_stack(fewer, M.coupling)
    share_samples(M, graph)
    return graph, kept, place
