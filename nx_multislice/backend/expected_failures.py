"""The tests of NetworkX that hold only for its own random stream or order of communities."""

from collections.abc import Iterable
from typing import Any

_PARTITION = "pins the local optimum that one seed gives"
_LEVELS = "pins the number of levels or communities that one seed gives"
_SAME_STREAM = "expects one seed to give the same local optimum on two different graphs"

REASONS = {
    "test_leiden.py": {
        "test_comms_change_after_aggregation": _LEVELS,
        "test_cpm_node_weights_on_G": _PARTITION,
        "test_directed_weights_matter[modularity]": _LEVELS,
        "test_expected_stable_across_code_changes_cpm": _PARTITION,
        "test_expected_stable_across_code_changes_qmod": _PARTITION,
        "test_resolution_kwarg_cpm": _LEVELS,
        "test_undirected_selfloops": _SAME_STREAM,
        "test_weights_matter[modularity]": _LEVELS,
    },
    "test_louvain.py": {
        "test_directed_partition": "pins the order of the communities",
        "test_karate_club_partition": _PARTITION,
        "test_multigraph": "pins that one seed gives different local optima for two weightings",
        "test_none_weight_param": _PARTITION,
        "test_petersen": "pins the one among equally good partitions that one seed gives",
        "test_undirected_selfloops": _PARTITION,
    },
}


def mark_expected_failures(items: Iterable[Any]) -> None:
    """Mark those among pytest's items. Any of them may pass by luck, but none may crash."""
    import pytest

    for item in items:
        reasons = REASONS.get(item.path.name, {})
        if reason := reasons.get(item.name) or reasons.get(item.name.partition("[")[0]):
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=False))
