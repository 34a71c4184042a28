"""The paper's simulated test networks: full layers, with beta-distributed costs."""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.ambiguity.arc_ranges import greatest_cost
from drspp_gui.cleaning.cleaned import clean
from drspp_gui.evidence.bounds.estimates import estimate
from drspp_gui.evidence.preparation import prepare
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.observations import Intervals, ObservedPaths, Samples, Terms
from drspp_gui.model.origin import Origins
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.settings import Settings
from drspp_gui.model.window import UNSAID
from drspp_gui.questions.measure_next.forecast import with_samples

GENERATORS = ("text", "split")
_VARIANCE = 1 / 64  # of a cost scaled to [0, 1]


@dataclass(frozen=True)
class Design:
    layers: int = 20  # v
    width: int = 10  # r
    samples: int = 100  # n0
    intervals: int = 4  # n1
    kappa: float = 0.6
    confidence: float = 0.95
    generator: str = "text"  # l ~ U(0, 100), u = l + U(0, 100); or split: U(0, 50), U(50, 100)

    def __post_init__(self) -> None:
        if min(self.layers, self.width, self.samples, self.intervals) < 1:
            raise ValueError("Layers, width, samples and intervals are each at least 1.")
        if not (0 < self.kappa < 1 and 0 < self.confidence < 1):
            raise ValueError("Kappa and the confidence lie above 0 and below 1.")
        if self.generator not in GENERATORS:
            raise ValueError(f"The generator is {' or '.join(GENERATORS)}.")


class Instance:
    """One random network, its true means, and the evidence that the paper derives from it."""

    def __init__(self, design: Design, seed: int, number: int = 1) -> None:
        self.design = design
        self._random = np.random.default_rng([seed, number])
        self.network = _network(design, self._random)
        self.query = Query(0, len(self.network.nodes) - 1)
        margin = (1 - np.sqrt(1 - 4 * _VARIANCE)) / 2
        mean = self._random.uniform(margin, 1 - margin, self.network.arc_count)
        self._alpha = np.maximum(mean**2 * (1 - mean) / _VARIANCE - mean, 1e-12)
        self._beta = self._alpha * (1 / mean - 1)
        self._width = self.network.support_max - self.network.support_min
        self.true_mean = self.network.support_min + self._width * mean
        self.samples = self.draw(np.arange(self.network.arc_count), design.samples)
        self._offsets = self._random.uniform(0, 1 - design.kappa, (len(mean), design.intervals))

    def draw(self, arcs: Ints, count: int) -> Floats:
        shares = self._random.beta(
            self._alpha[arcs, None], self._beta[arcs, None], (len(arcs), count)
        )
        costs: Floats = self.network.support_min[arcs, None] + self._width[arcs, None] * shares
        return np.minimum(costs, self.network.support_max[arcs, None])

    def _problem(self, bounds: str) -> Problem:
        settings = Settings(confidence=self.design.confidence, bounds=bounds)
        return Problem(self.network, queries=(self.query,), settings=settings)

    @cached_property
    def sampled(self) -> Problem:
        """The raw samples, with tight bounds."""
        samples = with_samples(Samples(), np.arange(len(self.samples)), self.samples)
        period = np.tile(np.arange(1, self.design.samples + 1), len(self.samples))
        return replace(
            self._problem("tight"),
            arc_samples=replace(samples, period=period / self.design.samples),
        )

    @cached_property
    def counted(self) -> Problem:
        """Counts in random subintervals, and the means of near-optimal paths, by Hoeffding."""
        low = self.network.support_min[:, None] + self._width[:, None] * self._offsets
        high = low + self.design.kappa * self._width[:, None]
        inside = (low[:, :, None] <= self.samples[:, None]) & (
            self.samples[:, None] <= high[:, :, None]
        )
        blank = np.full(low.size, np.nan)
        intervals = Intervals(
            np.repeat(np.arange(len(low)), low.shape[1]),
            low.ravel(),
            high.ravel(),
            blank,
            blank,
            inside.sum(axis=2).ravel().astype(float),
            np.full(low.size, float(self.design.samples)),
            Origins.generated("Intervals", low.size),
            np.full(low.size, UNSAID),
        )
        problem = replace(self._problem("hoeffding"), intervals=intervals)
        cost = greatest_cost(
            estimate(
                prepare(clean(problem, FindingLog()), FindingLog()), self.design.layers + 2
            ).masses,
            self.network,
        )
        return replace(problem, paths=self._observed(self._near_optimal(cost)))

    def _near_optimal(self, cost: Floats) -> list[Walk]:
        graph = Graph.of(self.network)
        best = graph.tree(cost, 0).walk_to(self.query.target)
        assert best is not None
        others = (graph.only(graph.arc != arc).tree(cost, 0) for arc in best.arcs)
        walks = [best, *(tree.walk_to(self.query.target) for tree in others)]
        return list({walk.arcs.tobytes(): walk for walk in walks if walk}.values())

    def _observed(self, walks: list[Walk]) -> ObservedPaths:
        arcs = np.array([walk.arcs for walk in walks])
        path = np.repeat(np.arange(len(walks)), arcs.shape[1])
        blank = np.full(len(walks), np.nan)
        return ObservedPaths(
            names=tuple(f"Path {number + 1}" for number in range(len(walks))),
            labels=tuple(" > ".join(self.network.nodes[n] for n in walk.nodes) for walk in walks),
            terms=Terms.summed(path, arcs.ravel(), np.ones(arcs.size)),
            n=np.full(len(walks), float(self.design.samples)),
            mean=self.samples.mean(axis=1)[arcs].sum(axis=1),
            nodes=tuple(tuple(walk.nodes.tolist()) for walk in walks),
            stdev=blank,
            mean_min=blank,
            mean_max=blank,
            origins=Origins.generated("Paths", len(walks)),
            when=np.full(len(walks), UNSAID),
        )


def _network(design: Design, random: np.random.Generator) -> Network:
    inner = np.arange(design.layers * design.width).reshape(design.layers, -1) + 1
    layers = [np.array([0]), *inner, np.array([inner.size + 1])]
    pairs = list(itertools.pairwise(layers))
    tail = np.concatenate([np.repeat(first, len(second)) for first, second in pairs])
    head = np.concatenate([np.tile(second, len(first)) for first, second in pairs])
    first, second = random.uniform(0, 1, (2, len(tail)))
    least = (100 if design.generator == "text" else 50) * first
    greatest = least + 100 * second if design.generator == "text" else 50 + 50 * second
    never = np.zeros(len(tail), bool)
    names = ("s", *(f"n{node}" for node in inner.ravel()), "t")
    origins = Origins.generated("Arcs", len(tail))
    return Network(
        names, tail, head, never, ("",) * len(tail), least, greatest, never, never, origins
    )
