"""The trips of a route on a street map, whose legs are blocks that vehicles drive through."""

from collections import Counter
from dataclasses import replace

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.histories.history import History
from drspp_gui.histories.replayed_legs import ReplayedLegs
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem

_LATEST = 2_000  # drives


class DrivenStreets(ReplayedLegs):
    def longest_stay(self, driving: Floats) -> Floats:
        return np.full(len(driving), float(tuning.SECONDS_BETWEEN_STREETS))

    def usable(self, replayed: History, unknown: Ints) -> History:
        """An undriven street's max is modest, so any share of them will do."""
        if replayed.is_whole.sum() >= tuning.ENOUGH_WHOLE_DRIVES:
            return replayed.take(replayed.is_whole)
        assert self.network.figure is not None
        reserve = (self.network.support_max[unknown] - self.network.figure[unknown]).sum()
        return replace(replayed, reserve=replayed.reserve + reserve)


def commonest_drives(problem: Problem, source: int, target: int) -> list[tuple[int, ...]]:
    """The arcs by which several vehicles went all the way from one node to the other."""
    network = problem.network
    samples = problem.arc_samples
    starts = _rows_at(samples, network.tail == source, network.head == source)
    ends = _rows_at(samples, network.head == target, network.tail == target)
    if not len(starts):
        return []
    starts = starts[(np.searchsorted(starts, ends, side="right") - 1).clip(min=0)]
    is_one_drive = (samples.trip[starts] == samples.trip[ends]) & (samples.trip[ends] >= 0)
    rows = np.column_stack([starts, ends + 1])[is_one_drive & (starts <= ends)]
    drives = Counter(tuple(samples.subject[first:last].tolist()) for first, last in rows[-_LATEST:])
    return [arcs for arcs, n in drives.most_common() if n >= tuning.DRIVES_OF_A_KNOWN_ROUTE]


def _rows_at(samples: Samples, forwards: Bools, backwards: Bools) -> Ints:
    """The rows that go along an arc of the first kind, or against one of the second."""
    rows = np.flatnonzero((forwards | backwards)[samples.subject])
    arcs = samples.subject[rows]
    return rows[np.where(samples.direction[rows] < 0, backwards[arcs], forwards[arcs])]
