"""The description length as the manual states it, with dense matrices and general optimisers."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import betaln, gammaln, xlogy


def highest(function, low, high):
    options = {"xatol": 1e-12}
    return -minimize_scalar(lambda x: -function(x), bounds=(low, high), options=options).fun


class Slice:
    """One slice's pairs: their edges, what is expected of them, and the scores of their weights."""

    def __init__(self, weights, nodes, labels, sides):
        self.nodes, self.labels, self.edges = nodes, labels, weights != 0
        self.upper = np.triu(np.ones(weights.shape, dtype=bool), 1)
        self.allowed = self.upper if sides is None else self.upper & (sides[:, None] != sides)
        self.alike = labels[:, None] == labels
        self.degrees, self.total = self.edges.sum(axis=1), self.edges.sum() / 2
        self.expected = np.outer(self.degrees, self.degrees) * self.allowed * 1.0
        self.expected *= self.total / self.expected.sum()
        pairs, squares = self.allowed.sum(), ((self.edges * self.upper - self.expected) ** 2).sum()
        self.worth = 0
        if self.total < pairs:
            self.worth = max(self.total / squares * (pairs - len(nodes)) / pairs, 1)
        self.listed = self.edges & self.upper
        self._score(weights[self.listed])

    def _score(self, weights):
        first, second = np.nonzero(self.listed)
        design = np.eye(len(self.nodes))[first] + np.eye(len(self.nodes))[second]

        def centred(values):
            values = values - values.mean()
            normal = design.T @ design + np.eye(len(self.nodes))
            return values - design @ np.linalg.solve(normal, design.T @ values)

        signed = weights.min() < 0
        left = centred(np.arcsinh(weights / abs(weights).mean() / 2) if signed else np.log(weights))
        scores = centred(2 * np.tanh(left / (np.sqrt(np.pi / 2) * abs(left).mean() + 0.01) / 2))
        self.scores, self.score_worth = np.zeros(self.edges.shape), 1
        self.scores[self.listed] = scores.clip(-2, 2)
        values = np.linalg.eigvalsh(self.scores + self.scores.T)
        if self.total > self.allowed.sum() / 4 and values.min() < 0:
            self.score_worth /= 1 + max(
                (values**3).sum() / (values @ values + 0.25) / -values[0], 0
            )
        self.free = self.total - (self.degrees / (self.degrees + 1)).sum()
        inner = (self.edges & self.alike).sum(axis=1)
        mean = inner.sum() / self.degrees.sum()
        levels = (inner - mean * self.degrees) / (self.degrees + 1) + mean / 2
        self.regressor = (self.alike - levels - levels[:, None]) * self.listed

    def pieces(self):
        return [self.labels == label for label in np.unique(self.labels)]

    def presence_residuals(self):
        chances = np.zeros(self.edges.shape)
        for cell in [np.outer(piece, piece) for piece in self.pieces()] + [~self.alike]:
            if mass := self.expected[cell].sum():
                chances[cell] = self.expected[cell] * self.listed[cell].sum() / mass
        return self.listed - np.minimum(chances, 1)


def repeats(slices, observed, residuals, ordinal):
    """Return how many times each slice's observations are made, and what lasting ties can fake."""
    rows = []
    for number, one in enumerate(slices):
        for a, b in zip(*np.nonzero(one.upper), strict=True):
            (u, c), (v, d) = sorted((one.nodes[end], one.labels[end]) for end in (a, b))
            rows.append(
                (
                    u * 1000 + v,
                    c * 1000 + d,
                    number,
                    one.edges[a, b],
                    observed[number][a, b],
                    residuals[number][a, b],
                )
            )
    table = pd.DataFrame(rows, columns=["pair", "labels", "slice", "edge", "seen", "left"])
    table = table[table.groupby("pair").edge.transform("any")]
    stays = table.groupby(["pair", "labels"]).left
    table = table.assign(
        again=table.seen * (stays.transform("sum") - table.left),
        own=table.seen * table.left,
        carried=table.seen * table.groupby("pair").left.shift(-1),
        length=stays.transform("size"),
    )
    if table.again.sum() <= 0:
        return np.ones(len(slices)), 0
    overall = table.again.sum() / table.own.sum()
    error = np.linalg.norm((table.again - overall * table.own).groupby(table.pair).sum())
    imagined, totals = 20 * table.own[table.seen != 0].mean(), table.groupby("slice").sum()
    excess = ((totals.again + imagined * overall) / (totals.own + imagined)).to_numpy()
    times = np.clip(1 + max(1 - 2 * error / table.again.sum(), 0) * excess, 1, len(slices))
    if not ordinal:
        return times, 0
    correlation = table.carried.sum() / table.own[table.carried.notna()].sum()
    in_a_row = np.minimum(times, 1 / (1 - np.clip(correlation, 0, 1 - 1 / len(slices))))
    weights = table.own.abs()
    return in_a_row, (times / in_a_row - 1)[table.slice] @ weights / (table.length @ weights)


def boosts(one, shape):
    """Return, for each pair, the rate of the edges that are placed within communities."""
    volumes = np.bincount(one.labels, one.degrees)[one.labels]
    lift = one.alike / (volumes if shape == "share" else 1)
    return lift * one.total / (lift * one.expected).sum()


def presence_saving(slices):
    def fitted(group, shape):
        cells = [(one.listed * one.worth, boosts(one, shape)) for one in group]
        gain = highest(lambda t: sum(xlogy(w, 1 - t + t * b).sum() for w, b in cells), 0, 1)
        return gain - np.log1p(sum(one.total * one.worth for one in group)) / 2

    groupings = [slices], [[one] for one in slices]
    return max(
        sum(fitted(g, shape) for g in groups)
        for groups in groupings
        for shape in ("equal", "share")
    )


def affinity_saving(slices):
    rows = []
    for one in slices:
        both = (one.edges * one.worth, one.expected + one.expected.T)
        pairs = list(combinations(one.pieces(), 2))
        if pairs:
            rows.append(np.array([[a @ matrix @ b for a, b in pairs] for matrix in both]))
    n_pieces, size = (sum(len(f(one)) for one in slices) for f in (Slice.pieces, lambda s: s.nodes))
    if all(row.shape[1] == 1 for row in rows) or 2 * n_pieces > size:
        return 0

    def gain(log_balls):
        total = 0
        for weights, expected in rows:
            balls, shares = np.exp(log_balls) * len(weights), expected / expected.sum()
            weights, shares = weights[weights > 0], shares[weights > 0]
            total += gammaln(balls) - gammaln(balls + weights.sum()) - weights @ np.log(shares)
            total += (gammaln(balls * shares + weights) - gammaln(balls * shares)).sum()
        return total

    return max(highest(gain, -3, 8) - np.log1p(sum(row[0].sum() for row in rows)) / 2, 0)


def regression(slices):
    """Return the saving on the weights, and the gap in each slice."""

    def fitted(group):
        x = np.concatenate([one.regressor.ravel() * one.score_worth**0.5 for one in group])
        y = np.concatenate([one.scores.ravel() * one.score_worth**0.5 for one in group])
        gap, free = max(x @ y / (x @ x), 0), sum(one.free * one.score_worth for one in group)
        before, after = (left @ left / free + 0.25 for left in (y, y - gap * x))
        return (free * np.log(before / after) - np.log1p(free)) / 2, gap

    saving, gap = fitted(slices)
    savings, gaps = zip(*(fitted([one]) for one in slices), strict=True)
    return max((saving, [gap] * len(slices)), (sum(savings), list(gaps)))


def label_cost(M, labels):
    earlier = np.tril(M.coupling_matrix().toarray())
    earlier /= earlier[earlier > 0].mean() if earlier.any() else 1
    where, count = M.slice_index, labels.max() + 1
    sizes = np.zeros((len(M.slices), count))
    np.add.at(sizes, (where, labels), 1)
    heights, is_open = sizes.sum(axis=1), sizes > 0

    def sequence(weights, with_heirs):
        shares = heirs = weights / weights.sum(axis=1, keepdims=True)
        agreeing = (earlier * (labels[:, None] == labels)).sum(axis=1)
        closed, totals = (
            (earlier * (weights[where][:, labels] == 0)).sum(axis=1),
            earlier.sum(axis=1),
        )
        extra = 0
        if with_heirs:
            orphans = np.zeros(sizes.shape)
            np.add.at(orphans, (where, labels), closed / np.where(totals > 0, totals, 1))
            heirs = (orphans + shares) / (orphans + shares).sum(axis=1, keepdims=True)
            extra = (widths - 1) @ np.log1p(orphans.sum(axis=1) / widths) / 2

        def likelihood(log_alpha):
            alpha = np.exp(log_alpha)
            top = agreeing + closed * heirs[where, labels] + alpha * shares[where, labels]
            return np.log(top / (totals + alpha)).sum()

        return extra - highest(likelihood, -16, 16)

    widths, common = is_open.sum(axis=1), (count - 1) * np.log1p(len(M.nodes) / count) / 2
    changes = is_open[1:] != is_open[:-1]
    lifetimes = -betaln(changes.sum() + 1, (~changes).sum() + 1)
    variants = [
        (is_open * sizes.sum(axis=0) / (heights @ is_open), common),
        (sizes, (widths - 1) @ np.log1p(heights / widths) / 2),
    ]
    return min(
        sequence(np.tile(sizes.sum(axis=0), (len(sizes), 1)), False) + common,
        *(sequence(w, heirs) + cost + lifetimes for w, cost in variants for heirs in (False, True)),
    )


def description_length(M, labels, *, bipartite=False):
    """Return the length on an undirected graph of several slices, without loops or lone nodes."""
    sides = np.array(M.node_attribute("bipartite")) if bipartite else None
    slices, ordinal = [], M.coupling.kind == "ordinal"
    for number, name in enumerate(M.slices):
        at, weights = M.slice_index == number, M.adjacency_matrix(name).toarray()
        slices.append(
            Slice(weights, M.node_index[at], labels[at], sides[at] if bipartite else None)
        )

    residuals = [one.presence_residuals() for one in slices]
    times, lasting = repeats(slices, [one.listed * 1.0 for one in slices], residuals, ordinal)
    for one, repeated in zip(slices, times, strict=True):
        one.worth /= repeated
    saving = presence_saving(slices) + affinity_saving(slices)

    if np.ptp(M.adjacency_matrix().data):
        gaps = regression(slices)[1]
        errors = [one.scores - gap * one.regressor for one, gap in zip(slices, gaps, strict=True)]
        times, more = repeats(slices, errors, errors, ordinal)
        for one, repeated in zip(slices, times, strict=True):
            one.score_worth /= repeated
        saving, lasting = saving + max(regression(slices)[0], 0), max(lasting, more)
    entropy = -sum(
        np.log(np.bincount(one.labels)[one.labels] / len(one.labels)).sum() for one in slices
    )
    return label_cost(M, labels) - saving + lasting * entropy
