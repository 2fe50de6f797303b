"""How the file beside this one was made, with commit c24560c installed. Never run it again."""

import pickle
import tempfile
from pathlib import Path

import igraph as ig
import networkx as nx

import igraph_adapter as ia
import nx_multislice as ms

if __name__ == "__main__":
    B = nx.barbell_graph(5, 0)
    M, layers = ms.temporal([B, B]), ms.multiplex([B, B, B])
    inferred = ms.infer_communities(M, seed=0)
    used = ms.infer_communities(layers, seed=0)
    used.confidence, used.evidence, used.landscape.best()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "ties.csv").write_text("from,to,year\na,b,2020\nb,a,2020\n")
        report = ms.read_report(Path(folder, "ties.csv"))
    objects = {
        "inferred": inferred,
        "inferred and used": used,
        "clustering": ia.community_infer([ig.Graph(list(B.edges))] * 2, seed=0),
        "map": ms.explore(M, resolution=(0.5, 2), omega=(0.5, 1), seed=0),
        "ensemble": ms.sweep(M, resolution=[0.01, 1], seed=0),
        "hierarchy": ms.lart_hierarchy(layers),
        "cover": ms.k_clique_communities(layers, 3, 2),
        "significance": ms.significance(M, n_samples=3, seed=0),
        "fixed point": ms.iterate_parameters(M, seed=0),
        "report": report,
    }
    Path(__file__).with_name("results.pickle").write_bytes(pickle.dumps(objects))
