"""The form of the page's bulky parts, which the browser unpacks only when it shows them."""

import base64
import json
import zlib

import numpy as np

from ...graph.membership import canonical
from ...measures.tallies import steps
from ...partition import Partition
from ...support.types import IntArray


def pack(value: object) -> str:
    """Return a value, which may hold arrays, as compressed JSON in Base64."""
    text = json.dumps(
        value, separators=(",", ":"), allow_nan=False, default=lambda array: array.tolist()
    )
    return base64.b64encode(zlib.compress(text.encode())).decode()


def label_changes(partition: Partition) -> IntArray:
    """Return labels in a form that compresses well, and that model.js reads back.

    A node-slice has -1 if its node keeps its last label, and -2 if its label is the next new one.
    """
    labels = partition.membership
    changes = labels.copy()
    before, after = steps(partition.graph, bridge_gaps=True)
    changes[after[labels[before] == labels[after]]] = -1
    if np.array_equal(labels, canonical(labels)):  # a cohort's subject has the cohort's numbers
        changes[np.unique(labels, return_index=True)[1]] = -2
    return changes
