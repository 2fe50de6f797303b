"""How good a partition is: null models, modularity and stability."""
