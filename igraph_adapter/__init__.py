"""Multislice communities for igraph: igraph graphs in, igraph clusterings out."""

from leidenalg import CPMVertexPartition, ModularityVertexPartition, RBConfigurationVertexPartition

from ._clustering import MultisliceClustering
from ._community import community_multislice
from ._leidenalg import find_partition_multiplex, find_partition_temporal

__all__ = [
    "CPMVertexPartition",
    "ModularityVertexPartition",
    "MultisliceClustering",
    "RBConfigurationVertexPartition",
    "community_multislice",
    "find_partition_multiplex",
    "find_partition_temporal",
]
