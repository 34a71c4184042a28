"""Where a log times each end on its own local clock, its jobs are taken to be timed so too."""

from collections import defaultdict
from statistics import mode

import numpy as np

from drspp_gui.model.arrays import Floats
from drspp_gui.model.job_list import JobList
from drspp_gui.model.problem import Problem

_Ahead = dict[int, dict[int, float]]  # by a lane's start, and then by its end


def clocks_ahead(problem: Problem, jobs: JobList) -> Floats:
    """For each job, the seconds by which the clock at its end is ahead of that at its start."""
    lanes = _of_lanes(problem)
    ends = zip(jobs.source.tolist(), jobs.target.tolist(), strict=True)
    ahead = np.array([_between(source, target, lanes) for source, target in ends], float)
    return np.where(jobs.due.has_clock, ahead, 0)


def _of_lanes(problem: Problem) -> _Ahead:
    """In both directions."""
    trips = problem.arc_samples
    ahead = problem.columns.schedule(trips).ahead
    lanes: _Ahead = defaultdict(dict)
    if not np.nan_to_num(ahead).any():
        return lanes
    is_known = ~np.isnan(ahead)
    along_the_arc = np.where(trips.direction < 0, -ahead, ahead)
    for arc in np.unique(trips.subject[is_known]).tolist():
        rows = trips.rows_of(arc)
        all_seconds = along_the_arc[rows[is_known[rows]]].tolist()
        tail = int(problem.network.tail[arc])
        head = int(problem.network.head[arc])
        lanes[tail][head] = mode(all_seconds)
        lanes[head][tail] = -lanes[tail][head]
    return lanes


def _between(source: int, target: int, lanes: _Ahead) -> float:
    """A new lane goes by the places that have lanes to both its ends."""
    if target in lanes[source]:
        return lanes[source][target]
    shared = sorted(lanes[source].keys() & lanes[target].keys())
    return mode([lanes[source][place] + lanes[place][target] for place in shared] or [0])
