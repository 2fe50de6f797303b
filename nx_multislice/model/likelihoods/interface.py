"""What the score, the refinement and the sampler ask of any kind of data."""

from typing import NamedTuple, Protocol, Self

from ...graph.multislice import MultisliceGraph
from ...support.types import FloatArray, IntArray
from ..pieces import Pieces


class Terms(NamedTuple):
    """The log-likelihood of a node-slice's joining a piece, with the parameters held fixed.

    It is the sum of three parts, of which a likelihood leaves zero those that it does not need:
    ``rewards[piece] + values[entry]`` for each link to a member, less ``tolls[piece]`` times
    ``x[i] * y[j] + x[j] * y[i]`` for each member j, plus ``field[i, label]``.
    """

    indptr: IntArray  # the links, in compressed rows: symmetric, and within slices
    indices: IntArray
    values: FloatArray
    charges: FloatArray  # node-slices × 2: x and y
    rewards: FloatArray
    tolls: FloatArray
    field: FloatArray  # node-slices × labels, or 0 × 0


class Saving(NamedTuple):
    """The nats that communities save in describing the data, less the cost of the parameters."""

    total: float
    by_slice: FloatArray  # what each slice would save if it were the only one
    between: float = 0.0  # the part of the total that comes from some communities being close


class Fit(Protocol):
    """The data on the node-slices of `graph`, and how well communities explain them."""

    graph: MultisliceGraph

    def saving(self, pieces: Pieces, piece: IntArray) -> Saving:
        """Fit the parameters, given the piece of each node-slice. Pieces may be empty."""

    def terms(self, pieces: Pieces, piece: IntArray) -> Terms:
        """Return the same fit in the form that moves node-slices."""


class Likelihood(Fit, Protocol):
    """A fit, and what the search for its communities needs."""

    in_guide: IntArray  # per node-slice: the one of `guide` that stands for it

    @property
    def guide(self) -> MultisliceGraph:
        """A graph whose modularity proposes communities, and whose weights say which are close.

        It has the node-slices of `graph`, or one slice of its nodes. Its weights are positive, and
        about as noisy as counts.
        """

    @property
    def steady(self) -> Fit | None:
        """A quicker fit for labels that never change, on a guide of one slice, if there is one."""

    def given(self, labels: IntArray) -> Self:
        """Return the likelihood in which what repeats, beyond these communities, counts once."""

    def repetition(self) -> float:
        """Return how many times the guide holds an observation, on average over its slices."""

    def clumping(self, finest: IntArray) -> float:
        """Return how many observations are worth one, since they clump within communities.

        It is 1 if the finest communities explain all dependence. Levels are chosen with the saving
        divided by it.
        """
