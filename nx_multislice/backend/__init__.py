"""The NetworkX backend ``multislice``. NetworkX imports this on its own import: keep it empty."""
