"""The options of `ms.read`, as every reader receives them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from os import PathLike
from typing import Any

from ..support.checks import MAX_COUPLINGS, MAX_SLICES, check_choice, check_count, check_number

AUTO = "auto"
CONNECTIVITY = ("taper", "measure", "band", "sampling_rate", "density")  # of time series
# These apply to the network that any format gives.
OF_THE_RESULT = ("nodes", "node_type", "loops", "recode")
MAX_BYTES = 1_000_000_000
# What a node of a slice takes in memory, for files that declare their nodes without listing them.
_BYTES_PER_NODE = 200


@dataclass(frozen=True)
class Options:
    source: str | int = AUTO
    target: str | int = AUTO
    slice: str | int | None = AUTO
    time: str | int | None = AUTO
    until: str | int | None = AUTO
    weight: str | int | None = AUTO
    window: Any = None
    step: Any = None
    start: Any = None
    end: Any = None
    keep_empty: bool = False
    directed: bool | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    date_format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    variable: str | None = None
    keys: str | Sequence[str] | None = None
    node_id: str | None = None
    nodes: str | PathLike[str] | None = None
    node_type: str | None = None
    bipartite: bool | None = None
    loops: bool | None = None
    recode: str | Mapping[float, float] | None = None
    escape_formulas: bool = True
    max_bytes: float = MAX_BYTES
    max_slices: int = MAX_SLICES
    max_couplings: int = MAX_COUPLINGS
    max_memory: float | None = None
    nan_policy: str | None = None
    taper: str | tuple[Any, ...] | None = None
    measure: str = "correlation"
    band: tuple[float, float] | None = None
    sampling_rate: float = 1
    density: float | None = None

    def __post_init__(self) -> None:
        check_number("max_bytes", self.max_bytes, positive=True)
        check_count("max_slices", self.max_slices)
        check_choice("nan_policy", self.nan_policy, (None, "omit", "raise"))
        check_choice("node_type", self.node_type, (None, "text", "number"))
        for name in ("bipartite", "loops"):
            if getattr(self, name) not in (None, True, False):
                raise TypeError(f"{name} must be True, False or None, not {getattr(self, name)!r}")
        self.codes()
        check_choice("decimal", self.decimal, (None, ".", ","))
        if self.delimiter is not None and not (
            len(self.delimiter) == 1 and self.delimiter.isascii() and self.delimiter not in '"\r\n'
        ):
            raise ValueError(f"delimiter must be one character, not {self.delimiter!r}")
        for name in ("taper", "band"):
            if hasattr(value := getattr(self, name), "tolist"):  # an array compares by element
                object.__setattr__(self, name, tuple(value.tolist()))
        for name in ("step", "start", "end", "keep_empty", *CONNECTIVITY):
            if self.window is None and name in self.given():
                raise ValueError(f"{name}= applies to windows of time; pass window= too")

    def given(self) -> list[str]:
        """Return the options that differ from their defaults."""
        return [field.name for field in fields(self) if getattr(self, field.name) != field.default]

    def codes(self) -> dict[float, float]:
        """Return the weight that `recode` gives to each code."""
        try:
            pairs: Any = self.recode or {}
            if isinstance(pairs, str):
                pairs = [] if pairs == "none" else [pair.split(":") for pair in pairs.split(",")]
            codes = {float(code): float(weight) for code, weight in dict(pairs).items()}
        except (TypeError, ValueError):
            codes = {0: math.nan}
        if 0 in codes or not all(map(math.isfinite, codes.values())):
            raise ValueError(
                "recode must give a finite weight to codes other than 0, as {9: 0, 11: 1} or "
                f"'9:0,11:1' does, not {self.recode!r}"
            )
        return codes

    def names_columns(self) -> bool:
        """Tell whether the caller has said what some column of a table holds."""
        return not {"source", "target", "slice", "time", "until"}.isdisjoint(self.given())

    def check_nodes(self, count: float) -> None:
        """Refuse more node-slices than `max_bytes` allows, before any is made."""
        self.check_size(count * _BYTES_PER_NODE, f"its {count:,.0f} nodes")

    def check_size(self, n_bytes: float, what: str) -> None:
        """Refuse `what`, which would take `n_bytes`, if that is over the limit."""
        if n_bytes > self.max_bytes:
            raise ValueError(
                f"{what} would take {n_bytes:,.0f} bytes or more, over the limit of "
                f"{self.max_bytes:,.0f}; raise max_bytes= to read it"
            )
