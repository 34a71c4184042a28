"""A scenario's problem: the base, less what its own rows make void, and with those rows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.model.arrays import Bools
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import counted, quoted
from drspp_gui.model.observations import Intervals
from drspp_gui.model.problem import Problem
from drspp_gui.model.scenarios import ArcChanges, ScenarioRows, Supposition

_MOST_NAMED = 5


def supposing(base: Problem, supposition: Supposition) -> Problem:
    """Its findings say only what was added and dropped."""
    problem = replace(base, supposed=supposition, findings=())
    for rows in base.scenarios:
        if rows.name == supposition.name:
            problem = _with_rows(problem, rows, f"The scenario {quoted(rows.name)}")
    if supposition.ranges:
        changes = ScenarioRows("", ArcChanges.of(supposition.ranges))
        problem = _with_rows(problem, changes, "Changing a range")
    return problem


def _with_rows(problem: Problem, rows: ScenarioRows, subject: str) -> Problem:
    all_arcs = np.arange(problem.network.arc_count)
    has_new_range = np.isin(all_arcs, rows.arcs.with_a_range.arc)
    is_changed = has_new_range | np.isin(all_arcs, rows.intervals.arc)
    notices = (*_added(problem, rows, subject), *_dropped(problem, is_changed, subject))
    notices += tuple(_one_direction_only(problem, rows, subject))
    rest = problem.without_evidence_on(is_changed)
    return replace(
        rest,
        network=rows.network_from(rest.network),
        intervals=Intervals.joined([rest.intervals, rows.intervals]),
        paths=rest.paths.followed_by(rows.paths),
        findings=(*problem.findings, *notices),
    )


def _added(problem: Problem, rows: ScenarioRows, subject: str) -> Iterator[Finding]:
    network = problem.network
    changes = rows.arcs.with_a_range
    new = np.flatnonzero(np.isin(changes.arc, list(network.absent)))
    if len(new):
        labels = _some_of([network.arc_label(arc) for arc in changes.arc[new].tolist()])
        message = f"{subject} adds {counted(len(new), 'arc')} that the base lacks: {labels}."
        yield Finding.of("info", Code.SCENARIO_READ, message, changes.origins.place(new[0]))


def _one_direction_only(problem: Problem, rows: ScenarioRows, subject: str) -> Iterator[Finding]:
    network = problem.network
    arcs = rows.arcs.arc
    back, _ = network.match_ends(network.head[arcs], network.tail[arcs])
    one_way = np.flatnonzero((back >= 0) & ~np.isin(back, arcs) & ~network.two_way[arcs])
    one_way = one_way[~np.isin(arcs[one_way], list(network.absent))]
    if len(one_way) and not network.streets:  # whose blocks are all one-way
        labels = _some_of([network.arc_label(arc) for arc in arcs[one_way].tolist()])
        message = f"{subject} changes {labels} in that direction only. The way back is another arc."
        yield Finding.of("info", Code.SCENARIO_READ, message)


def _dropped(problem: Problem, arcs: Bools, subject: str) -> Iterator[Finding]:
    network = problem.network
    paths = problem.paths
    is_void = paths.touching(arcs)
    means = network.stated_means
    trips = problem.path_samples.counts(len(paths))
    states_a_mean = ~np.isnan([paths.mean, paths.mean_min, paths.mean_max]).all(axis=0)
    void = np.flatnonzero(is_void & (states_a_mean | (trips > 0))).tolist()
    counts = {
        "interval": arcs[problem.intervals.arc].sum(),
        "sample": problem.arc_samples.counts(len(arcs))[arcs].sum() + trips[is_void].sum(),
        "stated average": 0 if means is None else (~np.isnan(means[arcs])).any(axis=1).sum(),
    }
    parts = [counted(int(count), noun) for noun, count in counts.items() if count]
    if void:
        cells = _some_of([paths.origins.place(row).address for row in void])
        parts.append(f"{counted(len(void), 'row')} of Paths ({cells})")
    if parts:
        labels = _some_of([network.arc_label(arc) for arc in np.flatnonzero(arcs).tolist()])
        message = f"{subject} drops what else is known of {labels}: {', '.join(parts)}."
        yield Finding.of("info", Code.SCENARIO_READ, message)


def _some_of(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", …" if len(names) > _MOST_NAMED else "")
