"""Screen every arc cheaply, then solve again for the best candidates."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Annotated

import numpy as np

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, in_unit, text, upper
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.sentences import promise, promised_average
from drspp_gui.model.finding import InputError
from drspp_gui.model.frames import Tabular
from drspp_gui.model.names import at_most, counted
from drspp_gui.model.numbers import Numbers
from drspp_gui.model.problem import Problem, Subject
from drspp_gui.model.result import Basis, Result, arcs_of, query_of, walk_of
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.measure_next.forecast import (
    ASSUMPTION,
    Forecaster,
    likely_means,
    with_path,
)
from drspp_gui.questions.measure_next.screening import promising_arcs, promising_paths
from drspp_gui.questions.question import Ask, Case, Parameter, Question

_HOW_MANY = Numbers("a whole number from 1 to 10000", "whole", 1, 10_000)
_HELP = "forecast where N more observations help most"
_LISTED = 10


@dataclass(frozen=True)
class AskMeasure(Ask):
    observations: Annotated[
        int, Parameter("--measure", "N", "More observations", _HELP, _HOW_MANY)
    ] = 100


@dataclass(frozen=True, kw_only=True)
class Measurement:
    label: str
    kind: str  # arc or path
    source: str | None = None  # None for a sum of Terms
    target: str | None = None
    worst_case: float  # the forecast guarantee, had only this been measured
    gain: float
    changes_route: bool
    _subject: Subject = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class MeasurementPlan(Tabular):
    """The measurements that would lower the guarantee of the average, best first."""

    observations: int
    worst_case: float | None
    measurements: list[Measurement]
    assumption: str = ASSUMPTION
    unit: str = ""
    basis: Basis = "stated"
    when: str | None = None
    enough: int | None = None  # if this many observations gain nothing, a larger number that would

    def _rows(self) -> Iterable[object]:
        return self.measurements


def answer(case: Case, ask: AskMeasure) -> MeasurementPlan:
    case = case.in_order()
    method = "auto" if case.planner.options.with_paths else "polynomial"
    planner = case.planner.using(replace(case.planner.for_the_average().options, method=method))
    now = planner.solve_all([case.query])[0]
    enough = None
    found = _forecasts(planner, now, ask.observations) if now.worst_case else []
    if now.worst_case and not found:  # a few observations can cost more in risk than they bring
        larger = {
            min(factor * ask.observations, int(_HOW_MANY.most)) for factor in (10, 100, 10_000)
        }
        enough = next(
            (n for n in sorted(larger - {ask.observations}) if _forecasts(planner, now, n)), None
        )
    planner.control.check()
    return MeasurementPlan(
        observations=ask.observations,
        worst_case=now.worst_case,
        measurements=sorted(found, key=lambda measurement: -measurement.gain)[:_LISTED],
        unit=now.unit,
        basis=now.basis,
        when=now.when,
        enough=enough,
    )


def _forecasts(planner: Planner, now: Result, observations: int) -> list[Measurement]:
    """Of the promising measurements, those that gain something."""
    assert now.worst_case is not None
    network = planner.problem.network
    query = query_of(now)
    found = []
    walk = walk_of(now, network)
    forecaster = Forecaster(
        planner.ambiguity, likely_means(planner.ambiguity, planner.router.costs), observations
    )
    arcs = promising_arcs(planner, query, walk, forecaster)[:_LISTED].tolist()
    subjects = [Subject(label=network.arc_label(arc), arc=arc) for arc in arcs]
    subjects += promising_paths(planner, query, walk, forecaster.means)
    for number, subject in enumerate(subjects, 1):
        planner.control.step(f"Forecasting measurement {number} of {len(subjects)}")
        try:
            then = planner.with_problem(_after(subject, forecaster)).solve_all([query])[0]
        except InputError:  # such observations would contradict other rows
            continue
        assert then.worst_case is not None
        source, target = _ends(subject, planner.problem)
        measurement = Measurement(
            label=subject.label,
            source=source,
            target=target,
            kind="path" if subject.arc is None else "arc",
            worst_case=then.worst_case,
            gain=now.worst_case - then.worst_case,
            changes_route=arcs_of(then) != arcs_of(now),
            _subject=subject,
        )
        if measurement.gain > 1e-6 * now.worst_case:
            found.append(measurement)
    return found


def _ends(subject: Subject, problem: Problem) -> tuple[str | None, str | None]:
    if subject.arc is not None:
        return problem.network.ends_of(subject.arc)
    if subject.walk is not None:
        nodes = problem.network.nodes
        return nodes[subject.walk.nodes[0]], nodes[subject.walk.nodes[-1]]
    assert subject.path is not None
    return problem.ends_of_path(subject.path)


def _after(subject: Subject, forecaster: Forecaster) -> Problem:
    paths = forecaster.problem.paths
    if subject.arc is not None:
        return forecaster.after_arcs(np.array([subject.arc]))
    if subject.walk is not None:
        return forecaster.after_trips(len(paths), with_path(paths, subject.walk.arcs))
    assert subject.path is not None
    return forecaster.after_trips(subject.path, paths)


def section(plan: MeasurementPlan) -> Section:
    more = counted(plan.observations, "more observation")
    if plan.worst_case is None:
        return Section("What to measure next", ["There is no route to measure."])
    if not plan.measurements:
        nothing = (
            f"Forecast: of the arcs and trips tried, none lowers the {promise(plan.basis)} with "
            f"{more}."
        )
        otherwise = "Real observations still may, if they turn out lower than is assumed here."
        further = f"With {plan.enough:,}, some do." if plan.enough else otherwise
        return Section("What to measure next", [f"{nothing} {further}", plan.assumption])
    best = plan.measurements[0]
    lead = (
        f"Forecast: {more} of {best.label} would lower the {promised_average(plan.basis)} from "
        f"{at_most(plan.worst_case)} to {at_most(best.worst_case, plan.unit)}."
    )
    columns: dict[Column, Iterable[Value]] = {
        text("Measure"): (m.label for m in plan.measurements),
        Column("Forecast gain"): (m.gain for m in plan.measurements),
        upper(f"Forecast {promise(plan.basis)}"): (m.worst_case for m in plan.measurements),
        text("Route"): ("changes" if m.changes_route else "stays" for m in plan.measurements),
    }
    chart = Chart("bars", in_unit("Forecast gain, each on its own", plan.unit), 0, (1,))
    ends = ((m.source, m.target) for m in plan.measurements)
    table = Table.of("Measure next", columns, chart).with_ends(ends)
    return Section("What to measure next", [lead, plan.assumption], [table])


def as_json(plan: MeasurementPlan) -> Json:
    keys = "label kind source target worst_case gain changes_route"
    listed = [pick(m, keys) for m in plan.measurements]
    about = pick(plan, "observations worst_case assumption basis enough")
    return {"measure_next": about | {"measurements": listed}}


QUESTION = Question(
    "--measure",
    "Measure next",
    AskMeasure,
    MeasurementPlan,
    answer,
    section,
    as_json,
    is_of_the_average=True,
)
