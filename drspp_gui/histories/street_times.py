"""What the driven streets of a map say of the others, and of how blocks add up.

A street that nobody drove is expected to take

    figure · (its class's seconds + k · r) / (its class's figures + k),

where r is that ratio over all classes. It may be slow for a reason that the map does not show. So
its max is as far above that expectation as the slowest few blocks of real drives are, on average.

A red light falls on one block or on its neighbour, so errors cancel along a route. What is left is

    Σ over stretches of |Σ (cost − the block's mean)|  /  Σ |cost − the block's mean|.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.model.arrays import Bools, Floats, Ints, total_by
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.units import seconds_in


@dataclass(frozen=True, eq=False)
class StreetTimes:
    """Each array has an entry for every arc, as if it had not been driven."""

    expected: Floats
    least: Floats
    most: Floats
    uncancelled: float  # the share of a block's error that is left in a route's
    walks: list[Walk]  # some of the stretches

    @classmethod
    def of(cls, problem: Problem) -> Self | None:
        """None unless this is a street map with a log."""
        network = problem.network
        samples = problem.arc_samples
        if network.streets is None or network.figure is None or not len(samples.value):
            return None
        samples = samples.take(np.arange(len(samples.value))[-tuning.ROWS_TO_CORRECT_FIGURES :])
        a_second = 1 / (seconds_in(problem.settings.unit) or 1)
        expected = _corrected(network.figure, network.streets.road_class, samples, a_second)
        means = samples.means(network.arc_count)[samples.subject]

        detour, is_long = _stretches(samples, expected / a_second, tuning.DETOUR_SECONDS)
        ratios = (
            total_by(detour, means)[is_long] / total_by(detour, expected[samples.subject])[is_long]
        )
        most = expected * _quantile(ratios, tuning.UNDRIVEN_QUANTILE)
        least = expected * _quantile(ratios, 1 - tuning.UNDRIVEN_QUANTILE)

        stretch, is_long = _stretches(samples, expected / a_second, tuning.STRETCH_SECONDS)
        uncancelled = _uncancelled(stretch, (samples.value - means) * is_long[stretch])
        chosen = np.random.default_rng(0).permutation(np.flatnonzero(is_long))[
            : tuning.ROUTES_TO_TRY
        ]
        bounds = np.searchsorted(stretch, [chosen, chosen + 1]).T
        walks = [_walk(samples.take(np.arange(first, last)), network) for first, last in bounds]
        return cls(expected, least, most, uncancelled, walks)


def _corrected(figure: Floats, road_class: Ints, samples: Samples, a_second: float) -> Floats:
    classes = int(road_class.max()) + 1
    taken = total_by(road_class[samples.subject], samples.value, classes)
    figured = total_by(road_class[samples.subject], figure[samples.subject], classes)
    imagined = tuning.IMAGINED_SECONDS_A_CLASS * a_second
    ratio = (taken + imagined * taken.sum() / figured.sum()) / (figured + imagined)
    corrected: Floats = figure * ratio[road_class]
    return corrected


def _stretches(samples: Samples, seconds: Floats, length: float) -> tuple[Ints, Bools]:
    """Cuts the drives into lengths. Returns each row's, and which are not mere remainders."""
    own = seconds[samples.subject]
    is_new = np.diff(np.cumsum(own) // length, prepend=-1) != 0
    is_new |= (np.diff(samples.trip, prepend=-1) != 0) | (samples.trip < 0)
    stretch = np.cumsum(is_new) - 1
    return stretch, total_by(stretch, own) >= length / 2


def _quantile(ratios: Floats, level: float) -> float:
    """Drawn towards what is common, where there are few."""
    common = tuning.USUAL_OVERRUN ** (1 if level > 0.5 else -1)
    seen = float(np.quantile(ratios, level)) if len(ratios) else common
    trust = len(ratios) / (len(ratios) + tuning.IMAGINED_STRETCHES)
    ratio = trust * seen + (1 - trust) * common
    return float(max(ratio, 1) if level > 0.5 else min(ratio, 1))


def _uncancelled(stretch: Ints, error: Floats) -> float:
    of_stretches = np.abs(total_by(stretch, error))
    count = np.count_nonzero(of_stretches)
    seen = of_stretches.sum() / np.abs(error).sum() if count else 1
    return float((count * seen + tuning.IMAGINED_STRETCHES) / (count + tuning.IMAGINED_STRETCHES))


def _walk(legs: Samples, network: Network) -> Walk:
    tail, head = network.ends_as_driven(legs.subject, legs.direction)
    return Walk(np.append(tail, head[-1]), legs.subject.astype(np.int64))
