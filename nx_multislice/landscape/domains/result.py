"""A map of parameter space: the domains of a collection of partitions."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ...graph.multislice import MultisliceGraph
from ...measures import pairwise_ami
from ...partition import Partition
from ...quality.planted import Estimator
from ...support.checks import check_count, check_number
from ...support.display import counted, html_view
from ...support.types import Communities, FloatArray, IntArray
from ..runs.box import Box
from ..runs.ensemble import Ensemble, ensemble_of, table_of
from . import summaries
from .domain import Domain
from .tiling import NO_PARTITIONS, Tiling

if TYPE_CHECKING:
    import pandas as pd


class ChampResult(Sequence[Domain]):
    """A map of the parameters, as a sequence of domains in each of which one partition is best.

    :func:`champ`, :func:`champ_coefficients` and :func:`explore` return it. If one parameter
    varies, the domains are in order from left to right, and otherwise the largest comes first. A
    map of raw coefficients has no partitions, so methods that need them raise ``ValueError``.

    Examples
    --------
    >>> G = nx.barbell_graph(3, 0)
    >>> R = ms.champ(G, [[0] * 6, [0, 0, 0, 1, 1, 1], range(6)], resolution=(0, 4))
    >>> R
    <ChampResult: 3 domains of 3 partitions, resolution 0 to 4>
    >>> R.at(1)
    <Partition: 2 communities of 6 node-slices (sizes 3, 3), modularity 0.3571>
    >>> R.stable()
    (<Domain 0.1: resolution 0.2857 to 2.625>,)
    """

    def __init__(
        self, source: Ensemble | FloatArray, box: Box, places: IntArray, min_size: int
    ) -> None:
        self._source = source
        rows = table_of(source) if isinstance(source, Ensemble) else source
        self._tiling = tiling = Tiling(rows, box, places, min_size)
        self._domains = tuple(Domain(self, tiling, number) for number in range(len(tiling.cells)))

    @property
    def parameters(self) -> dict[str, Any]:
        """Each parameter by name: a pair (low, high) if it is an axis, and otherwise its value."""
        return self._tiling.box.spans

    @property
    def axes(self) -> tuple[str, ...]:
        """The names of the parameters that vary, in the order of all coordinates."""
        return self._tiling.axes

    @property
    def bounds(self) -> FloatArray:
        """A row (low, high) for each of the :attr:`axes`."""
        return self._tiling.box.limits[self._tiling.box.spanned]

    @property
    def ensemble(self) -> Ensemble:
        """All the partitions that were compared, with or without a domain."""
        if not isinstance(self._source, Ensemble):
            raise ValueError(NO_PARTITIONS)
        return self._source

    @property
    def graph(self) -> MultisliceGraph:
        """The graph that is partitioned."""
        return self.ensemble.graph

    @property
    def partitions(self) -> tuple[Partition, ...]:
        """The partition of each domain."""
        return tuple(domain.partition for domain in self)

    def at(
        self,
        resolution: float | None = None,
        omega: float | None = None,
        negative_resolution: float | None = None,
    ) -> Partition:
        """Return the best partition at a point of the box, carrying those settings.

        Parameters that are held fixed may be left out.
        """
        point = {"resolution": resolution, "omega": omega}
        coordinates = self._tiling.box.locate(
            (), point | {"negative_resolution": negative_resolution}
        )
        row = self._tiling.rows[self._tiling.number_at(coordinates)][0]
        return self._tiling.partition(row, coordinates)

    def domain_at(self, *values: float, **named: float) -> Domain:
        """Return the domain of a point, given in the order of :attr:`parameters` or by name."""
        return self[self._tiling.number_at(self._tiling.box.locate(values, named))]

    def description_lengths(self) -> FloatArray:
        """Return each domain's :func:`description_length`, in nats."""
        return np.array([domain.description_length for domain in self])

    def best(self) -> Domain:
        """Return the domain of least :func:`description_length`, whoever made the partitions.

        If even that length is above 0, one community describes the network better.

        Examples
        --------
        >>> R = ms.explore(nx.ring_of_cliques(4, 6), resolution=(0, 12), n_runs=30, seed=0)
        >>> R.best().n_communities
        4
        """
        return self[int(self.description_lengths().argmin())]

    def filter(self, n_communities: int | tuple[int, int], *, min_size: int = 1) -> "ChampResult":
        """Return the map of only those partitions that have a given number of communities.

        The new domains tile the box, and may belong to partitions that had none before.

        Parameters
        ----------
        n_communities : int or (int, int)
            The number, or the least and the most.
        min_size : int
            Communities of fewer node-slices are not counted.
        """
        pair = n_communities if isinstance(n_communities, tuple | list) else [n_communities] * 2
        if len(pair) != 2:
            raise ValueError(f"n_communities must be a number or (least, most), not {pair!r}")
        least, most = (check_count("n_communities", count, least=0) for count in pair)
        counts = self._tiling.table.community_counts(check_count("min_size", min_size))
        kept = np.flatnonzero((least <= counts) & (counts <= most))
        if not len(kept):
            raise ValueError(
                f"no partition has n_communities={n_communities}; "
                f"the counts are {np.unique(counts).tolist()}"
            )
        subset = ensemble_of(self._tiling.table.subset(kept))
        return ChampResult(
            subset, self._tiling.box, self._tiling.places[kept], self._tiling.min_size
        )

    def near_optimal(self, max_gap: float | None = None) -> "pd.DataFrame":
        """Return the partitions without a domain, by rising gap, up to `max_gap` if given.

        The gap is the least amount by which a partition's modularity falls short of the best,
        anywhere in the box. The table is indexed by place in the collection that was given.
        """
        import pandas as pd

        gaps = self._tiling.envelope.gaps(self._tiling.units(self._tiling.envelope.corners))
        listed = gaps <= (math.inf if max_gap is None else check_number("max_gap", max_gap))
        listed[[row for rows in self._tiling.rows for row in rows]] = False
        rows = np.flatnonzero(listed)
        table = pd.DataFrame(
            {"gap": gaps[rows]}, index=pd.Index(self._tiling.places[rows], name="index")
        )
        if isinstance(self._source, Ensemble):
            table["communities"] = self._tiling.table.subset(rows).community_counts()
        return table.sort_values("gap", kind="stable")

    def stable(self, *, model: str | None = None) -> tuple[Domain, ...]:
        """Return the domains that hold their own partition's :func:`estimate_parameters`.

        Only the axes are compared. An infinite estimate of omega counts as the top of the box,
        since a partition that breaks no coupling stays the best from there on.

        References
        ----------
        R. A. Gibson and P. J. Mucha, Sci. Rep. 12, 15928 (2022).
        """
        estimator = Estimator(self.graph, self.ensemble.null_model, model)
        top = self._tiling.box.limits[1, 1]

        def is_stable(number: int, domain: Domain) -> bool:
            resolution, omega = estimator(domain.coefficients, domain.n_communities)
            point = np.array([resolution, omega, resolution])[: len(self._tiling.box.names)]
            if omega == math.inf or not self.graph.number_of_couplings():
                point[1] = top
            return self._tiling.holds(number, point[self._tiling.box.spanned])

        return tuple(domain for number, domain in enumerate(self) if is_stable(number, domain))

    def ami(self, known: Communities) -> FloatArray:
        """Return each domain's AMI with known groups, averaged over the slices.

        `known` is the name of a node attribute, a dict by node, or a partition in any form.
        """
        return summaries.known_ami(self.partitions, known)

    def neighbor_ami(self) -> FloatArray:
        """Return each domain's mean AMI with its neighbours, weighted by border; NaN if alone."""
        return summaries.neighbor_ami(self._tiling, self.partitions)

    def pairwise_ami(self, *, max_memory: float | None = None, progress: bool = True) -> FloatArray:
        """Return the matrix of AMI between the partitions of all domains."""
        return pairwise_ami(self.partitions, max_memory=max_memory, progress=progress)

    @cached_property
    def improvement(self) -> float:
        """The most that the last tenth of the runs raised modularity, anywhere in the box."""
        return float(summaries.growth(self._tiling, summaries.tenths(self._tiling)[-2:])[-1][2])

    def history(self) -> "pd.DataFrame":
        """Return, after each tenth of the runs, the domains so far and the :attr:`improvement`."""
        import pandas as pd

        rows = summaries.growth(self._tiling, summaries.tenths(self._tiling))
        return pd.DataFrame(rows, columns=["runs", "domains", "improvement"])

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each domain, with its label, size, extent and coefficients."""
        return summaries.table(self._tiling, self)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        tiling = self._tiling
        return ChampResult, (self._source, tiling.box, tiling.places, tiling.min_size)

    def __len__(self) -> int:
        return len(self._domains)

    @overload
    def __getitem__(self, index: int) -> Domain: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Domain, ...]: ...
    def __getitem__(self, index: Any) -> Any:
        return self._domains[index]

    def __iter__(self) -> Iterator[Domain]:
        return iter(self._domains)

    def _ranges(self) -> dict[str, str]:
        bounds = zip(self.axes, self.bounds, strict=True)
        return {name: f"{low:g} to {high:g}" for name, (low, high) in bounds}

    def __repr__(self) -> str:
        noun = "partition" if isinstance(self._source, Ensemble) else "plane"
        ranges = ", ".join(f"{name} {extent}" for name, extent in self._ranges().items())
        compared = counted(len(self._source), noun)
        return f"<ChampResult: {counted(len(self), 'domain')} of {compared}, {ranges}>"

    def _repr_html_(self) -> str:
        facts = {"domains": f"{len(self):,}", "compared": f"{len(self._source):,}"} | self._ranges()
        tiling = self._tiling
        rows = (
            (tiling.labels[number], f"{tiling.sizes[number]:.4g}", tiling.extent(number))
            for number in np.argsort(-tiling.sizes, kind="stable").tolist()
        )
        return html_view("ChampResult", facts, ("domain", "size", "extent"), rows)


def tiling_of(result: ChampResult) -> Tiling:
    """Return the geometry behind a result."""
    return result._tiling  # noqa: SLF001
