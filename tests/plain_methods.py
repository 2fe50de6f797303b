"""LART and clique percolation, straight from their definitions, to test and time against."""

from collections import defaultdict
from itertools import combinations, product

import networkx as nx
import numpy as np
from scipy.spatial.distance import cdist

from tests.oracles import dense_adjacency


class PlainLart:
    """LART on dense matrices, with a row and a column for every node in every layer."""

    def __init__(self, graphs, steps=None, epsilon=1, omega=None):
        nodes = {node: i for i, node in enumerate({node for graph in graphs for node in graph})}
        n, layers = len(nodes), range(len(graphs))
        A, present = np.zeros((len(graphs), n, n)), np.zeros((len(graphs), n))
        places = [np.array([nodes[node] for node in graph], dtype=int) for graph in graphs]
        for s, graph in enumerate(graphs):
            A[s][np.ix_(places[s], places[s])] = dense_adjacency(graph)
            present[s, places[s]] = 1
        kept = np.concatenate([s * n + places[s] for s in layers])

        def block(s, r):
            shared = np.minimum(A[s], A[r]).sum(axis=1) if omega is None else omega
            return A[s] if s == r else np.diag(shared * present[s] * present[r])

        supra = np.block([[block(s, r) for r in layers] for s in layers])
        walk = supra + epsilon * np.block([[np.diag(a * b) for b in present] for a in present])
        kappa = np.where(present.ravel(), walk.sum(axis=1), 1)
        X = np.linalg.matrix_power(walk / kappa[:, None], steps or 3 * len(graphs)) / np.sqrt(kappa)
        X = X.reshape(len(graphs), n, len(graphs), n)

        def between(s, r):
            swap = [{s: r, r: s}.get(layer, layer) for layer in layers]
            return cdist(X[s].reshape(n, -1), X[r][:, swap].reshape(n, -1))

        upper = {(s, r): between(s, r) for s, r in product(layers, layers) if s <= r}
        distances = np.block(
            [[upper[s, r] if s <= r else upper[r, s].T for r in layers] for s in layers]
        )
        cells = np.ix_(kept, kept)
        self.distances, self.supra, self.walk = distances[cells], supra[cells], walk[cells]
        self.layer, self.degrees = kept // n, A.sum(axis=2).ravel()[kept]
        self.cuts, self.heights = self._merge()

    def _merge(self):
        means, linked = self.distances.copy(), self.walk > 0
        np.fill_diagonal(linked, False)
        cuts, heights = [np.arange(len(means))], []
        while linked.any():
            a, b = np.unravel_index(np.where(linked, means, np.inf).argmin(), means.shape)
            heights.append(means[a, b])
            sizes = [np.sum(cuts[-1] == a), np.sum(cuts[-1] == b)]
            means[a] = means[:, a] = np.average(means[[a, b]], axis=0, weights=sizes)
            linked[a] = linked[:, a] = linked[a] | linked[b]
            linked[b] = linked[:, b] = linked[a, a] = False
            cuts.append(np.where(cuts[-1] == b, a, cuts[-1]))
        return cuts, heights

    def modularities(self, resolution=1):
        totals = np.bincount(self.layer, self.degrees)[self.layer]
        gamma = resolution if np.isscalar(resolution) else np.array(resolution)[self.layer]
        null = np.outer(gamma * self.degrees / np.where(totals, totals, 1), self.degrees)
        B = self.supra - null * (self.layer[:, None] == self.layer)
        gains = [B.trace()]
        for before, after in zip(self.cuts, self.cuts[1:], strict=False):
            moved = before != after
            gains.append(2 * B[np.ix_(moved, before == after[moved][0])].sum())
        return np.cumsum(gains) / self.supra.sum()

    def best(self, resolution=1):
        return self.cuts[self.modularities(resolution).round(12).argmax()]


def layers_of_edges(graphs):
    layers = defaultdict(set)
    for s, graph in enumerate(graphs):
        for u, v in graph.edges():
            if u != v:
                layers[frozenset((u, v))].add(s)
    return layers


def common_layers(layers, nodes):
    return frozenset(set.intersection(*(layers[frozenset(e)] for e in combinations(nodes, 2))))


def percolate_with_networkx(graphs, k, m):
    """Percolate the common edges of each set of layers that occurs as an intersection."""
    layers = layers_of_edges(graphs)
    edges_with = defaultdict(list)
    for edge, held in layers.items():
        edges_with[frozenset(held)].append(tuple(edge))
    sets = set(edges_with)
    while new := {a & b for a in sets for b in edges_with} - sets:
        sets |= new

    communities = []
    for S in (S for S in sets if len(S) >= m):
        common = nx.Graph(edge for held in edges_with if held >= S for edge in edges_with[held])
        cliques = [frozenset(clique) for clique in nx.find_cliques(common) if len(clique) >= k]
        cliques_at = defaultdict(list)
        for clique in cliques:
            for node in clique:
                cliques_at[node].append(clique)
        adjacent = nx.Graph()
        for a in cliques:
            near = {b for node in a for b in cliques_at[node]}
            adjacent.add_edges_from((a, b) for b in near if len(a & b) >= k - 1)
        for part in nx.connected_components(adjacent):
            if frozenset.intersection(*(common_layers(layers, clique) for clique in part)) == S:
                communities.append((frozenset.union(*part), S))
    return communities
