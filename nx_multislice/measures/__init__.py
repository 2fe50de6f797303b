"""Measures of partitions: of their nodes, of their communities, and of how alike they are."""

from ._information import ami, nmi, pairwise_ami, variation_of_information

__all__ = ["ami", "nmi", "pairwise_ami", "variation_of_information"]
