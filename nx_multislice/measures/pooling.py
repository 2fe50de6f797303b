"""Adding up what nodes do over several partitions, of one graph or of graphs on the same nodes."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..graph.membership import as_membership
from ..graph.multislice import MultisliceGraph, stack_of
from ..graph.stack import positions_of
from ..partition import Partition
from ..support.display import preview
from ..support.types import IntArray
from .inputs import check_partition, listed


class Labelled(NamedTuple):
    """A graph and its labels, with the place of each of its nodes in the first graph."""

    graph: MultisliceGraph
    labels: IntArray
    places: IntArray


def pooled(partitions: Any) -> Iterator[Labelled]:
    """Read one partition, a list of them, or a dict of them such as a cohort."""
    if isinstance(partitions, Mapping) and isinstance(
        next(iter(partitions.values()), None), Partition
    ):
        partitions = partitions.values()
    items = listed(partitions)
    first = check_partition(items[0], "the first of partitions").graph
    place = positions_of(first.nodes)
    for number, item in enumerate(items):
        if not isinstance(item, Partition) or stack_of(item.graph).has_layout_of(stack_of(first)):
            yield Labelled(first, as_membership(first, item), np.arange(len(place)))
        elif odd := place.keys() ^ set(item.graph.nodes):
            raise ValueError(
                f"the partitions must be of the same nodes, but only one of the first and number "
                f"{number} has {preview(sorted(map(repr, odd)))}"
            )
        else:
            places = np.fromiter(map(place.__getitem__, item.graph.nodes), np.int64)
            yield Labelled(item.graph, item.membership, places)
