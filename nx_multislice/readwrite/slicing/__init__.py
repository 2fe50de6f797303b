"""From what several formats hold to slices: rows of edges, matrices, signals and spells."""
