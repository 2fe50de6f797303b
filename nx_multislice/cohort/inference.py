"""Communities for a whole cohort."""

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import joblib
import numpy as np

from ..graph.build.graphs import as_multislice
from ..graph.multislice import MultisliceGraph, graph_from_stack
from ..graph.stack import positions_of, stack_edges
from ..landscape.runs.parallel import run_seed
from ..landscape.statistics.consensus import consensus
from ..partition import usual_labels
from ..support.checks import check_jobs
from ..support.display import counted, preview, progress_bar
from ..support.seeds import as_entropy
from ..support.types import GraphLike, IntArray, Seed
from ..support.warning import InputWarning
from .result import Cohort
from .subjects import SubjectPartition, own_labels, shared_labels


def infer_cohort(
    networks: Mapping[Any, GraphLike],
    *,
    allow_missing: bool = False,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Cohort:
    """Return the communities of many subjects' networks, under one set of labels.

    Each subject first gets :func:`infer_communities` on its own. The group's communities are the
    sets of nodes that these results put together more often than chance. They are then fitted to
    each subject, whose nodes may leave them, for a time or throughout.

    Parameters
    ----------
    networks : dict
        For each subject, a graph of signals or of edges, with any number of slices. Nodes are
        matched by name.
    allow_missing : bool
        Whether a subject may lack nodes that others have. By default that is an error.
    seed : int, NumPy generator or random.Random, optional
        One seed gives one result, whatever `n_jobs` and the backend are.
    n_jobs : int, optional
        Subjects run through joblib, as the runs of :func:`sweep` do.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Warns
    -----
    InputWarning
        If the work fails for some subjects. They are named, and left out of the result.

    Examples
    --------
    >>> C = ms.infer_cohort({n: ms.temporal([nx.barbell_graph(6, 0)] * n) for n in (2, 3)}, seed=0)
    >>> C.group_labels[0], C.group_labels[11], C[3].label(11, 2)
    (0, 1, 1)
    """
    if not isinstance(networks, Mapping):
        raise TypeError(
            f"networks must be a dict by subject, not {type(networks).__name__}; "
            "dict(enumerate(networks)) numbers a list"
        )
    if not networks:
        raise ValueError("networks is empty; give a graph for each subject")
    entropy, n_jobs = as_entropy(seed), check_jobs(n_jobs)
    seeds = {subject: run_seed(entropy, number) for number, subject in enumerate(networks)}
    failures: dict[Hashable, str] = {}
    graphs = _successes({s: _attempt(_as_graph, G) for s, G in networks.items()}, failures)
    if not allow_missing:
        _check_nodes(graphs)

    streams = joblib.parallel.get_active_backend(prefer="threads")[0].supports_return_generator
    parallel = joblib.Parallel(
        n_jobs, prefer="threads", return_as="generator" if streams else "list"
    )
    with progress_bar("subjects", 2 * len(graphs), progress, unit="fit") as advance:

        def run(task: Callable[..., Any], calls: dict[Hashable, Any]) -> dict[Hashable, Any]:
            outcomes = {}
            jobs = (joblib.delayed(_attempt)(task, graphs[s], *calls[s], seeds[s]) for s in calls)
            for outcome, subject in zip(parallel(jobs), calls, strict=True):
                outcomes[subject] = outcome
                advance(1)
            return _successes(outcomes, failures)

        own = run(own_labels, dict.fromkeys(graphs, ()))
        group = _group_labels([(graphs[s], labels) for s, labels in own.items()], entropy)
        fitted = run(shared_labels, {s: (labels, group) for s, labels in own.items()})
    if failures:
        message = f"{counted(len(failures), 'subject')} failed, and left out: {_listed(failures)}"
        warnings.warn(message, InputWarning, stacklevel=2)
    partitions = {s: SubjectPartition(graphs[s], *fit) for s, fit in fitted.items()}
    return Cohort(partitions, group, failures)


def _as_graph(network: GraphLike) -> MultisliceGraph:
    if not (M := as_multislice(network)).nodes:
        raise ValueError("its network has no nodes")
    return M


def _attempt(task: Callable[..., Any], *arguments: Any) -> tuple[Any, str | None]:
    """Return a result, or else why there is none, as text that any backend can send."""
    try:
        return task(*arguments), None
    except Exception as error:
        return None, f"{type(error).__name__}: {error}"


def _successes(
    outcomes: dict[Hashable, tuple[Any, str | None]], failures: dict[Hashable, str]
) -> dict[Hashable, Any]:
    """Return the results, and note the failures. With no result at all there is nothing to keep."""
    failures.update({s: fault for s, (_, fault) in outcomes.items() if fault is not None})
    results = {s: result for s, (result, fault) in outcomes.items() if fault is None}
    if not results:
        raise ValueError(f"every subject failed: {_listed(failures)}")
    return results


def _listed(failures: dict[Hashable, str]) -> str:
    subjects: dict[str, list[str]] = {}
    for subject, fault in failures.items():
        subjects.setdefault(fault, []).append(repr(subject))
    return "; ".join(f"{', '.join(names)} ({fault})" for fault, names in subjects.items())


def _check_nodes(graphs: dict[Hashable, MultisliceGraph]) -> None:
    usual = Counter(frozenset(M.nodes) for M in graphs.values()).most_common(1)[0][0]
    model = next(subject for subject, M in graphs.items() if usual == set(M.nodes))
    for subject, M in graphs.items():
        differences = {"lacks": usual.difference(M.nodes), "also has": set(M.nodes) - usual}
        if said := [
            f"{verb} {preview(sorted(map(repr, nodes)))}"
            for verb, nodes in differences.items()
            if nodes
        ]:
            raise ValueError(
                f"all subjects must have the same nodes, but beside {model!r}, subject "
                f"{subject!r} {' and '.join(said)}. Name the nodes alike, or pass "
                "allow_missing=True if some subjects do lack some"
            )


def _group_labels(
    subjects: list[tuple[MultisliceGraph, IntArray]], entropy: int
) -> dict[Hashable, int]:
    """Group the nodes that subjects put together more often than their communities' sizes imply."""
    place = positions_of({node: None for M, _ in subjects for node in M.nodes})
    rows, size = [], len(place)
    for M, labels in subjects:
        if labels.any():
            rows.append(labels.max() + 1 + np.arange(size))  # a missing node is on its own
            rows[-1][[place[node] for node in M.nodes]] = usual_labels(M, labels)
    if not rows:
        return dict.fromkeys(place, 0)
    counts = [np.bincount(row) for row in rows]
    by_chance = np.mean([each @ (each - 1) for each in counts]) / max(size * (size - 1), 1)
    none, nodes = np.zeros(0, dtype=np.int64), np.arange(size)
    edgeless = stack_edges(
        range(size), [0], none, none, none, np.zeros(0), False, (nodes, 0 * nodes)
    )
    found = consensus(
        graph_from_stack(edgeless, "ordinal"),
        np.array(rows),
        threshold=float(by_chance),
        seed=entropy,
        progress=False,
    )
    return dict(zip(place, found.membership.tolist(), strict=True))
