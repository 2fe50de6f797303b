"""Numbers that stand for dates: Unix times in any unit, and days such as 20240131."""

import numpy as np
import pandas as pd

from ...support.types import Array

# Unix times in each unit, from 1973 on, are at least this large.
UNIX_UNITS = {"ns": 1e17, "us": 1e14, "ms": 1e11, "s": 1e8}


def are_stamps(numbers: Array) -> bool:
    """Tell whether numbers look like Unix times from 1973 to 2106, or like 20240131."""
    low, high = np.quantile(numbers, [0.02, 0.98], method="nearest")
    if are_unix_times(low, high):
        return True
    days, months = numbers % 100, numbers // 100 % 100
    return bool(18000101 <= low <= high <= 22001231 and days.max() <= 31 and months.max() <= 12)


def are_unix_times(low: float, high: float) -> bool:
    """Tell whether two numbers are Unix times in one unit, from 1973 to 2106."""
    return any(least <= low and high < 43 * least for least in UNIX_UNITS.values())


def numbers_as_dates(numbers: Array) -> pd.DatetimeIndex | None:
    """Return the dates of Unix times or of numbers such as 20240131, and None for any others."""
    largest = max(float(numbers.max()), -float(numbers.min()))
    if not np.isfinite(largest):
        return None
    for unit, least in UNIX_UNITS.items():
        if largest >= least and numbers.dtype == np.int64:
            return pd.DatetimeIndex(numbers.view(f"datetime64[{unit}]"), copy=False)
        if largest >= least:
            try:
                return pd.to_datetime(numbers, unit=unit)
            except (OverflowError, pd.errors.OutOfBoundsDatetime):
                raise ValueError(
                    f"the time {largest:g} is too large for a date; pass window= as a number"
                ) from None
    if numbers.min() >= 18000101 and largest <= 22001231:
        dates = pd.to_datetime(numbers.astype(str), format="%Y%m%d", errors="coerce")
        return None if dates.isna().any() else dates
    return None
