"""The ways in which a partition is changed: by single nodes, by parts, and by whole histories."""
