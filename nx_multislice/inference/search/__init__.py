"""Finding the partitions of least description length: runs, refinement, mergers and levels."""
