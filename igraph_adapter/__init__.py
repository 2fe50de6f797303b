"""Multislice communities for igraph users: igraph graphs in, igraph clusterings out."""
