"""From a model to its levels, each with the confidence of its labels."""

import numpy as np
from scipy import sparse

from ..graph.coupling_rules import Categorical
from ..graph.membership import canonical
from ..measures.names import keep_names
from ..model.length import Model
from ..model.pieces import pieces_of
from ..support.types import IntArray, Sparse
from .posterior.chain import is_tied
from .posterior.confidence import Marginals, likeliest, marginals, matched
from .posterior.faint import faint_communities
from .result import Level
from .search.levels import LevelSearch, Scale, coarser_levels
from .search.sharing import shared_labels
from .workers import Workers

_MOST_LEVELS = 4
_FAINT = 0.5  # the net saving over the labels' cost, below which one partition may mislead
_NOISE = 0.1  # of the difference between two sampled probabilities
_NEGLIGIBLE = 1e-3  # a probability that is not kept


def estimate_levels(
    search: LevelSearch, n_communities: int | None, team: Workers, rng: np.random.Generator
) -> tuple[list[Level], int]:
    """Return the levels from coarse to fine, and the place of the most prominent."""
    scale, *finer = search.scales()
    if n_communities is not None:
        starts = [each.best for each in [scale, *finer]]
        scale = search.with_count(n_communities, starts, scale.model)
    elif scale.best.length < 0:
        scale = search.refitted(scale)
    model, best = scale.model, scale.best
    level = _sampled(scale, n_communities, team)
    if -best.length <= _FAINT * best.cost and (
        faint := faint_communities(
            model, level.labels, level.evidence, n_communities, rng, team.advance
        )
    ):
        beliefs = sparse.csr_array(np.where(faint[0] < _NEGLIGIBLE, 0, faint[0]))
        return [_level(likeliest(beliefs), Marginals(beliefs, beliefs), faint[1])], 0
    if n_communities is not None or not level.evidence:
        return [level], 0

    level = _renamed(model, level, np.zeros_like(level.labels))
    mergers = coarser_levels(model, model.describe(level.labels))
    coarser = [_merged(model, level, groups) for groups in mergers]
    coarser = [each for each in coarser if each.evidence][: _MOST_LEVELS - 1 - bool(finer)]
    levels = [*sorted(coarser, key=lambda each: each.labels.max()), level]
    for each in finer[len(levels) - _MOST_LEVELS :]:
        above, nested = levels[-1], search.nested(each, levels[-1].labels)
        evidence = _evidence(each.model, nested.labels)
        if nested.n_communities > above.labels.max() + 1 and evidence > above.evidence:
            found = marginals(each.model, nested.labels, each.modes, team)
            levels.append(
                _renamed(each.model, _level(nested.labels, found, evidence), above.labels)
            )
    return levels, len(coarser)


def _evidence(model: Model, labels: IntArray) -> float:
    return max(-model.given(labels).describe(labels).length, 0.0)


def _sampled(scale: Scale, n_communities: int | None, team: Workers) -> Level:
    """Return the most probable labels, or the best partition's if those lose what it has."""
    model, best = scale.model, scale.best
    evidence = _evidence(model, best.labels)
    if not evidence and n_communities is None:
        return Level.certain(np.zeros_like(best.labels))
    found = marginals(model, best.labels, scale.modes, team)
    # Where two labels are about equally frequent, the shortest description decides.
    labels = likeliest(found.probabilities + _NOISE * Level.certain(best.labels).probabilities)
    if n_communities in (None, len(np.unique(labels))) and (
        own := _evidence(model, canonical(labels))
    ):
        return _level(labels, found, own)
    return _level(best.labels, found, evidence)


def _renamed(model: Model, level: Level, parents: IntArray) -> Level:
    """Return the level with each slice grouped as before, and one label for each lasting group."""
    M, labels = model.graph, level.labels
    if model.one_label_per_node or is_tied(M, labels) or not M.number_of_couplings():
        return level
    rename = shared_labels if isinstance(M.coupling, Categorical) else keep_names
    names = canonical(rename(M, labels).astype(np.int64) * len(labels) + parents)
    if np.array_equal(names, labels) or not (evidence := _evidence(model, names)):
        return level
    # A label that a slice lacks stands for the community that most of its members are now in.
    chances = level.probabilities.tocoo()
    firsts = np.unique(pieces_of(M, labels)[1], return_index=True)[1]
    in_slice = sparse.csr_array((names[firsts] + 1, (M.slice_index[firsts], labels[firsts])))
    columns = in_slice[M.slice_index[chances.row], chances.col] - 1
    columns = np.where(columns < 0, matched(labels, names)[0][chances.col], columns)
    shape = len(names), int(names.max()) + 1
    probabilities = sparse.csr_array((chances.data, (chances.row, columns)), shape=shape)
    return Level(names, level.confidence, probabilities, evidence)


def _merged(model: Model, level: Level, groups: IntArray) -> Level:
    joined = sparse.csr_array((np.ones(len(groups)), (np.arange(len(groups)), groups)))
    probabilities, labels = level.probabilities @ joined, groups[level.labels]
    own = level.probabilities[np.arange(len(labels)), level.labels]
    intact = probabilities * (level.confidence.sum() / own.sum())
    return _level(labels, Marginals(probabilities, intact), _evidence(model, labels))


def _level(labels: IntArray, found: Marginals, evidence: float) -> Level:
    """Return a level with labels 0, 1, 2, ..., and without columns for unused ones."""
    numbers = canonical(labels)
    used = np.empty(numbers.max() + 1, dtype=np.int64)
    used[numbers] = labels
    probabilities: Sparse = found.probabilities[:, used]
    confidence = np.minimum(found.intact[np.arange(len(labels)), labels], 1)
    scaled = sparse.diags_array(1 / np.maximum(probabilities.sum(axis=1), 1e-12)) @ probabilities
    return Level(numbers, confidence, sparse.csr_array(scaled), evidence)
