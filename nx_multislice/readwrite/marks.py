"""The marks that stand for a missing value, and the error that they cause."""

MISSING = frozenset(("", "na", "nan", "n/a", "#n/a", "null", "none", "-", ".", ".."))


class MissingCellError(ValueError):
    """A row lacks a value, so that ``nan_policy="omit"`` would leave it out."""
