"""Measures of partitions: of their nodes, of their communities, and of how alike they are."""

from .attributes import enrichment
from .carrying import carry_labels
from .communities import community_sizes, events, lifespan, stationarity
from .information import ami, nmi, pairwise_ami, variation_of_information
from .nodes import flexibility, omega_table, persistence, promiscuity
from .pair_counting import z_rand
from .roles import participation, within_community_degree
from .togetherness import allegiance, integration, recruitment

__all__ = [
    "allegiance",
    "ami",
    "carry_labels",
    "community_sizes",
    "enrichment",
    "events",
    "flexibility",
    "integration",
    "lifespan",
    "nmi",
    "omega_table",
    "pairwise_ami",
    "participation",
    "persistence",
    "promiscuity",
    "recruitment",
    "stationarity",
    "variation_of_information",
    "within_community_degree",
    "z_rand",
]
