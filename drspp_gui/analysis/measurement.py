"""What to measure next: screen every arc cheaply, then solve again for the best candidates."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.estimates import Kind, estimate
from drspp_gui.analysis.forecast import ASSUMPTION, Forecaster, likely_means, with_path
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.finding import InputError
from drspp_gui.model.problem import Problem, Query
from drspp_gui.solvers.graph import Walk
from drspp_gui.solvers.router import Router, walk_of

MOST_OBSERVATIONS = 10_000
_SCREENED, _OBSERVED_PATHS = 200, 3


@dataclass(frozen=True, kw_only=True)
class Subject:
    """An arc, a row of Paths, or a route that Paths does not have yet."""

    label: str
    arc: int | None = None
    path: int | None = None
    walk: Walk | None = None

    @property
    def key(self) -> tuple[int | None, int | None, bytes | None]:
        return self.arc, self.path, self.walk.arcs.tobytes() if self.walk else None


@dataclass(frozen=True, kw_only=True)
class Measurement:
    label: str
    kind: str  # arc or path
    worst_case: float  # the forecast guarantee, had only this been measured
    gain: float
    changes_route: bool
    _subject: Subject = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class MeasurementPlan:
    """The measurements that would lower the guarantee of the average, best first."""

    observations: int
    worst_case: float | None
    measurements: list[Measurement]
    assumption: str = ASSUMPTION
    unit: str = ""


def measure_next(router: Router, query: Query, observations: int, top: int = 10) -> MeasurementPlan:
    if not 1 <= observations <= MOST_OBSERVATIONS:
        raise ValueError(f"The number of new observations is from 1 to {MOST_OBSERVATIONS:,}.")
    problem, control = router.problem, router.control
    method = "auto" if router.options.with_paths else "polynomial"
    router = router.with_options(method=method, cvar=None, alternatives=0)
    now, found = router.solve_all([query])[0], []
    if now.worst_case:
        walk = walk_of(now, problem)
        forecaster = Forecaster(problem, likely_means(problem, router.costs), observations)
        arcs = _promising_arcs(router, query, walk, forecaster)[:top].tolist()
        subjects = [Subject(label=problem.network.arc_label(arc), arc=arc) for arc in arcs]
        subjects += _promising_paths(router, query, walk, forecaster.means)
        for number, subject in enumerate(subjects, 1):
            control.step(f"Forecasting measurement {number} of {len(subjects)}")
            try:
                informed = Router(_after(subject, forecaster), router.options, control.quiet())
                then = informed.solve_all([query])[0]
            except InputError:  # such observations would contradict other rows
                continue
            assert then.worst_case is not None
            measurement = Measurement(
                label=subject.label,
                kind="path" if subject.arc is None else "arc",
                worst_case=then.worst_case,
                gain=now.worst_case - then.worst_case,
                changes_route=[leg._index for leg in then.legs] != walk.arcs.tolist(),
                _subject=subject,
            )
            if measurement.gain > 1e-6 * now.worst_case:
                found.append(measurement)
    control.check()
    return MeasurementPlan(
        observations=observations,
        worst_case=now.worst_case,
        measurements=sorted(found, key=lambda measurement: -measurement.gain)[:top],
        unit=problem.settings.unit,
    )


def _after(subject: Subject, forecaster: Forecaster) -> Problem:
    paths = forecaster.problem.paths
    if subject.arc is not None:
        return forecaster.after_arcs(np.array([subject.arc]))
    if subject.walk is not None:
        return forecaster.after_trips(len(paths), with_path(paths, subject.walk.arcs))
    assert subject.path is not None
    return forecaster.after_trips(subject.path, paths)


def _promising_arcs(router: Router, query: Query, walk: Walk, forecaster: Forecaster) -> Ints:
    """Arcs on the route or off it, by how far the best route through them could come down."""
    costs, graph = router.costs, router.graph(query)
    cost = costs.worst_for(costs.usage(walk.arcs) + 1e-3).cost
    present = float(cost[walk.arcs].sum())
    detour = np.full(len(cost), np.inf)
    np.minimum.at(detour, graph.arc, graph.tree(cost, query.source).through(query.target) - present)
    hope = cost - forecaster.means - np.maximum(detour, 0)
    arcs = np.sort(np.argsort(-hope)[: min(_SCREENED, int((hope > 0).sum()))])
    if not len(arcs):
        return arcs
    means = estimate(forecaster.after_arcs(arcs)).means
    capped = costs.ceiling.copy()
    sampled = means.take(means.kind == Kind.ARC_SAMPLES)
    capped[sampled.subject] = np.clip(
        sampled.high, costs.base[sampled.subject], capped[sampled.subject]
    )
    gain = (cost - capped - np.maximum(detour, 0))[arcs]

    # Under a binding row the worst case may just move to another arc, so evaluate the route.
    for index in np.flatnonzero(np.isin(arcs, costs.segments.arc) & (gain > 0)):
        router.control.check()
        arc = arcs[index]
        cheaper, greatest = cost.copy(), costs.ceiling.copy()
        cheaper[arc], greatest[arc] = capped[arc], max(capped[arc], forecaster.means[arc])
        model = CostModel.of_means(replace(costs.means, greatest=greatest))
        route = graph.tree(cheaper, query.source).walk_to(query.target) or walk
        gain[index] = present - min(model.worst_case(route.arcs), model.worst_case(walk.arcs))
    order = np.argsort(-gain, kind="stable")
    promising: Ints = arcs[order[gain[order] > 1e-9 * present]]
    return promising


def _promising_paths(router: Router, query: Query, walk: Walk, means: Floats) -> Iterator[Subject]:
    """Observed paths that share most with the route, the route itself, and the likely best one."""
    if not router.options.with_paths:
        return
    paths, nodes = router.problem.paths, router.problem.network.nodes
    terms = paths.terms
    excess = router.costs.usage(walk.arcs) * (router.costs.ceiling - means)
    shared = np.bincount(terms.path, excess[terms.arc] * (terms.weight > 0), len(paths))
    seen = set()
    for path in np.argsort(-shared, kind="stable")[:_OBSERVED_PATHS].tolist():
        if shared[path] > 0 and paths.names[path]:
            seen.add(tuple(terms.arc[terms.path == path].tolist()))
            yield Subject(label=f"Trips: {paths.labels[path]}", path=path)
    likely = router.graph(query).tree(means, query.source).walk_to(query.target) or walk
    for route, kind in ((walk, "the present route"), (likely, "the likely cheapest route")):
        if len(route.arcs) > 1 and (key := tuple(sorted(route.arcs.tolist()))) not in seen:
            seen.add(key)
            stops = " → ".join(nodes[node] for node in route.nodes)
            label = stops if len(route.nodes) < 7 else kind
            yield Subject(label=f"Trips: {label}", walk=route)
