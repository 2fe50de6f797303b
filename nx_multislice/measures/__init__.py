"""Measures of partitions: of their nodes, of their communities, and of how alike they are."""

from ._allegiance import allegiance, integration, recruitment
from ._communities import community_sizes, events, lifespan, stationarity
from ._information import ami, nmi, pairwise_ami, variation_of_information
from ._nodes import flexibility, omega_table, persistence, promiscuity

__all__ = [
    "allegiance",
    "ami",
    "community_sizes",
    "events",
    "flexibility",
    "integration",
    "lifespan",
    "nmi",
    "omega_table",
    "pairwise_ami",
    "persistence",
    "promiscuity",
    "recruitment",
    "stationarity",
    "variation_of_information",
]
