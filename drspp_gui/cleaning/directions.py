"""A two-way arc has one cost. Where its samples say otherwise, the worse direction stands for both.

The directions differ if their means lie over 10% and over 4 standard errors apart (Welch's test).
"""

from dataclasses import replace

import numpy as np

from drspp_gui.cleaning import tuning
from drspp_gui.model.arrays import Bools, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import amount
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem


def worse_directions(problem: Problem, log: FindingLog) -> tuple[Problem, Bools]:
    """The problem without the better directions' samples, and the arcs that this applies to."""
    network = problem.network
    samples = problem.arc_samples
    count = problem.network.arc_count
    if not (samples.direction < 0).any():
        return problem, np.zeros(count, bool)
    along = samples.take(samples.direction == 1)
    against = samples.take(samples.direction == -1)
    n = np.array([way.counts(count) for way in (along, against)])
    mean = np.array([way.means(count) for way in (along, against)])
    squares = [
        total_by(w.subject, (w.value - m[w.subject]) ** 2, count)
        for w, m in zip((along, against), mean, strict=True)
    ]
    error = np.sqrt((np.array(squares) / np.maximum(n * (n - 1), 1)).sum(axis=0))
    gap = mean[0] - mean[1]
    differs = (n.min(axis=0) >= tuning.FEWEST_EACH_WAY) & (
        np.abs(gap) > tuning.DIRECTION_GAP * mean.max(axis=0)
    )
    differs &= np.abs(gap) > tuning.DIRECTION_STANDARD_ERRORS * error * (
        1 + 3 / np.maximum(n.min(axis=0), 1)
    )
    is_tight = problem.settings.bounds == "tight"
    unit = problem.settings.unit
    fate = (
        "The worse direction stands for both" if is_tight else "Under hoeffding they are averaged"
    )
    log.add_alike(
        "warning",
        Code.DIRECTIONS_DIFFER,
        np.flatnonzero(differs),
        lambda arc: network.origins.place(arc, "two_way"),
        lambda arc: (
            f"{network.arc_label(arc)} averages {amount(mean[0, arc], unit)} in that direction, "
            "and "
            f"{amount(mean[1, arc], unit)} in the other. {fate}. List the two directions as arcs "
            "of their own."
        ),
    )
    if not is_tight:
        return problem, differs
    is_worse = samples.direction == np.sign(gap)[samples.subject]
    void = problem.paths.touching(differs)  # a trip may have gone the better way
    return replace(
        problem,
        arc_samples=samples.take(is_worse | ~differs[samples.subject]),
        paths=problem.paths.blanked(void),
        path_samples=problem.path_samples.about(~void),
    ), differs


def dearer_trips(problem: Problem) -> Samples:
    """One series for each path. Of its two directions, a clearly dearer one stands for both."""
    paths = problem.paths
    trips = problem.path_samples
    if not len(trips.value):
        return trips
    ways: dict[tuple[int, tuple[int, ...]], int] = {}
    keys = zip(paths.first_alike.tolist(), paths.nodes, strict=True)
    way = np.array([ways.setdefault(key, path) for path, key in enumerate(keys)])
    by_way = replace(trips, subject=way[trips.subject])
    is_directed = np.array([bool(nodes) for nodes in paths.nodes])
    is_compared = is_directed & (by_way.counts(len(paths)) >= tuning.FEWEST_EACH_WAY)
    mean = by_way.means(len(paths))
    dearest = np.zeros(len(paths))
    np.maximum.at(dearest, paths.first_alike[is_compared], mean[is_compared])
    is_cheaper = is_directed & (mean < (1 - tuning.DIRECTION_GAP) * dearest[paths.first_alike])
    return replace(trips, subject=paths.first_alike[trips.subject]).take(
        ~is_cheaper[by_way.subject]
    )
