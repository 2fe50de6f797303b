"""The probability of each label, with doubt about the communities themselves.

One Markov chain stays near the partition at which it starts. So chains start from all the
partitions that could have come out best with slightly other data, and their draws are pooled.
"""

import math
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from ...graph.stack import entry_rows
from ...model.arithmetic import sums
from ...model.length import Description, Model
from ...support.types import Array, BoolArray, IntArray, Sparse
from ..workers import Workers
from .chain import Chain, is_tied

_SAMPLES = 100  # over all chains
_SURE = 0.02  # the share of labels that vary, below which a third of those will do
_LEAST_SHARE = 0.03  # of the samples, for a partition to get a chain


class Marginals(NamedTuple):
    """Node-slices × communities."""

    probabilities: Sparse  # each row adds up to 1
    intact: Sparse  # the part of those for which the community itself is there, and not split


def marginals(model: Model, labels: IntArray, modes: list[Description], team: Workers) -> Marginals:
    """Return the probabilities of the communities `labels`, given rivals from the shortest on."""
    shape = len(labels), int(labels.max()) + 1
    best = modes[0]
    clumping = model.likelihood.clumping(best.labels) if model.discount > 1 else 1.0
    chances = np.array([_chance_of_winning(model, mode, best, clumping) for mode in modes])
    for later, earlier in combinations(reversed(np.flatnonzero(chances > 1e-3)), 2):
        if (
            chances[later]
            and disputed(modes[later].labels, modes[earlier].labels) * clumping < _SURE
        ):
            chances[earlier], chances[later] = (
                chances[earlier] + chances[later],
                0,
            )  # one chain serves
    chances[chances < _LEAST_SHARE * chances.sum()] = 0
    chances /= chances.sum()

    def sample(number: int, state: Array) -> Marginals:
        mode, most = modes[number], math.ceil(_SAMPLES * chances[number])
        tied = is_tied(model.graph, mode.labels)
        chain = Chain(replace(model, discount=1), mode, state, tied=tied)
        rows, columns = [], []
        for count, drawn in enumerate(chain.samples(most, team.advance), 1):
            rows.append(np.flatnonzero(drawn != mode.labels))
            columns.append(drawn[rows[-1]])
            if 3 * count >= most and len(rows[-1]) < _SURE * len(labels):
                break
        visits = np.full(sum(map(len, rows)), 1 / len(rows))
        visits = np.append(visits, 1 - sums(np.concatenate(rows), None, len(labels)) / len(rows))
        row, column = (
            np.concatenate([*rows, np.arange(len(labels))]),
            np.concatenate([*columns, mode.labels]),
        )
        names, is_intact = matched(mode.labels, labels)
        return Marginals(
            *(
                sparse.csr_array((each * chances[number], (row, names[column])), shape=shape)
                for each in (visits, visits * is_intact[column])
            )
        )

    parts = team.map(sample, np.flatnonzero(chances).tolist())
    probabilities, intact = (sum(each[1:], each[0]) for each in zip(*parts, strict=True))
    # Clumps alone, as in a spatial graph, save a good part of `clumping` times the labels' cost.
    credibility = np.clip(2 * best.saving / (clumping * best.cost), 0, 1) if clumping > 1 else 1
    return Marginals(probabilities, intact * credibility**2)


def matched(labels: IntArray, others: IntArray) -> tuple[IntArray, BoolArray]:
    """Return the one of `others` that each community overlaps most, and if none does so more."""
    overlaps = sparse.csr_array((np.ones(len(labels)), (labels, others)))
    names = likeliest(overlaps)
    order = np.argsort(-overlaps[np.arange(len(names)), names], kind="stable")
    is_first = np.zeros(len(names), dtype=bool)
    is_first[order[np.unique(names[order], return_index=True)[1]]] = True
    return names, is_first


def disputed(labels: IntArray, others: IntArray) -> float:
    """Return the share of labels that differ, once communities are matched one to one."""
    names, is_intact = matched(labels, others)
    return float(np.mean((names[labels] != others) | ~is_intact[labels]))


def likeliest(probabilities: Sparse) -> IntArray:
    """Return the column of the largest entry in each row, none of which may be empty."""
    rows, starts = entry_rows(probabilities), probabilities.indptr[:-1]
    best = np.flatnonzero(
        probabilities.data == np.maximum.reduceat(probabilities.data, starts)[rows]
    )
    return np.asarray(probabilities.indices[best[np.searchsorted(best, starts)]])


def _chance_of_winning(
    model: Model, rival: Description, best: Description, clumping: float
) -> float:
    """Return about the chance that a rival would be the shorter with other data of this kind.

    The variance of a log-likelihood ratio is twice its mean, here that of the labels in dispute.
    """
    at_stake = disputed(rival.labels, best.labels) * max(model.saving(best), 0)
    spread = math.sqrt(1 + 2 * at_stake * clumping)
    return float(ndtr((model.length(best) - model.length(rival)) / spread))
