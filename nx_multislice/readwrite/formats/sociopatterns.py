"""SocioPatterns' contact lists."""

from ..network import Network
from ..slicing.edge_tables import read_edges
from ..source import Source


def read(source: Source) -> Network:
    """Return the network of rows that are time, node, node and anything further."""
    if source.options.window is None:
        raise ValueError("a contact list is cut into windows of time; pass window='auto'")
    return read_edges(source.with_options(time=0, source=1, target=2))
