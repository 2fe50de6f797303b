"""Telling what kind of object a user holds, without importing its library."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np


def is_instance(value: object, module: str, name: str) -> bool:
    """Test for a class of another library without importing that library."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def is_frame(value: object) -> bool:
    """Tell whether `value` is a data frame of any library, eager or lazy."""
    if is_instance(value, "pandas", "DataFrame") or is_instance(value, "pyarrow", "RecordBatch"):
        return True
    if isinstance(value, list | tuple | Mapping | np.ndarray) or not any(
        hasattr(type(value), name) for name in ("columns", "schema", "__narwhals_dataframe__")
    ):
        return False
    import narwhals.stable.v2 as nw

    return isinstance(nw.from_native(value, pass_through=True), nw.DataFrame | nw.LazyFrame)


def is_single_graph(value: object) -> bool:
    """Tell whether `value` is one graph or matrix, as opposed to a collection of them."""
    return (
        is_instance(value, "networkx", "Graph")
        or is_instance(value, "igraph", "Graph")
        or is_frame(value)
        or (getattr(value, "ndim", None) == 2 and getattr(value, "dtype", None) != np.dtype(object))
    )


def plain_list(values: Iterable[Any]) -> list[Any]:
    """Return the items of an array or column as Python's objects, with None for masked ones."""
    if is_instance(values, "xarray", "DataArray"):
        values = values.to_pandas()  # type: ignore[attr-defined]
    if isinstance(values, np.ndarray) and values.dtype.kind in "mM":
        import pandas as pd

        values = pd.Series(values)  # NumPy would turn nanoseconds into plain integers
    for method in ("to_pylist", "tolist", "to_list"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    return list(values)
