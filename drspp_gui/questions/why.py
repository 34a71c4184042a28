"""Why: which observations carry a route's guarantee?

The prices are the duals λ of the inner problem of F2 (Theorem 2), and for the rows of Intervals
those of Lemma 2's linear program.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.arc_ranges import Cuts, single_arc_cuts, tail_mean
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.linear import LinearProgram, minimise
from drspp_gui.content.parts import (
    Chart,
    Column,
    Section,
    Table,
    Value,
    in_unit,
    lower,
    text,
    upper,
)
from drspp_gui.content.route_json import Json, leg_json
from drspp_gui.content.route_tables import ends_of, leg_label
from drspp_gui.content.sentences import promise, promised_average
from drspp_gui.evidence.bounds.estimates import Kind
from drspp_gui.evidence.wording import mass_claim, mean_claim, mean_ends
from drspp_gui.histories.selection import Selection
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Place, refusal
from drspp_gui.model.frames import Tabular
from drspp_gui.model.names import amount, at_most, figure
from drspp_gui.model.result import (
    Basis,
    Leg,
    Result,
    Route,
    shifts_of,
    walk_of,
)
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.question import Ask, Case, Question

_NEGLIGIBLE = 1e-9
_RISE = Column("Rise without it", help="How far this route's guarantee would rise without the row.")
_PRICE = Column(
    "Effect of a small change",
    "number",
    help="The shadow price: the change in the guarantee for a small rise in the bound.",
)
_PER = {
    "p_min": "point of p_min",
    "p_max": "point of p_max",
    "mean_min": "unit of its lowest average",
    "mean_max": "unit of its highest average",
    "max": "unit of max",
}


@dataclass(frozen=True, kw_only=True)
class Reason:
    """A bound that the guarantee rests on."""

    claim: str
    source: str | None = None  # of the arc or the path that it is about
    target: str | None = None
    file: str | None
    sheet: str | None
    cell: str | None
    bound: str  # p_min, p_max, mean_min, mean_max, or an arc's max
    price: float  # the guarantee's rise for each unit that the bound rises
    without: float | None  # the route's guarantee without this row; None for an arc's max


@dataclass(frozen=True, kw_only=True)
class Explanation(Tabular):
    worst_case: float  # of the route's average
    reasons: list[Reason]
    widest_legs: list[Leg] = field(repr=False)
    unit: str = ""
    basis: Basis = "stated"

    def _rows(self) -> Iterable[object]:
        return self.reasons


def answer(case: Case, ask: Ask) -> Explanation:
    if case.any_planner.whole.has_only_speed_limits:
        raise refusal(Code.NEEDS_MORE_DATA, "The figure rests on lengths and speed limits alone.")
    result = case.best(case.planner.options)
    if result.worst_case is None:
        raise refusal(Code.UNFIT_QUESTION, "There is no route to explain.")
    return explain(case.planner, result)


def explain(planner: Planner, route: Route) -> Explanation:
    walk = walk_of(route, planner.problem.network)
    is_own_result = (
        isinstance(route, Result)
        and Selection.behind(route).unshifted == planner.selection.unshifted
    )
    planner = (
        planner.shifted(shifts_of(route))
        if isinstance(route, Result) and is_own_result
        else planner.along(walk)
    )
    problem = planner.problem
    estimates = planner.ambiguity.estimates
    arcs = walk.arcs
    rows = planner.ambiguity.polytope.rows_around(arcs)
    if not planner.options.with_paths:
        rows = rows[estimates.means.kind[rows] < Kind.PATH_SAMPLES]
    polytope = planner.ambiguity.polytope.only(rows)
    model = CostModel.of_means(polytope)
    scenario = model.worst_for(model.usage(arcs))
    worst_case = float(scenario.cost[arcs].sum())
    reasons = []

    for index in np.flatnonzero(np.abs(scenario.row_prices) > _NEGLIGIBLE):
        planner.control.check()
        price = float(scenario.row_prices[index])
        row = int(rows[index])
        without = _worst_case(polytope.only(np.arange(len(rows)) != index), arcs)
        claim = mean_claim(estimates, row)
        bound = "mean_max" if price > 0 else "mean_min"
        reason = _reason(claim, estimates.means.place(row), bound, price, without)
        reasons.append(_about(reason, mean_ends(estimates, row)))
    # What the rows leave unexplained falls on the ends of each arc's own range.
    remainder = model.usage(arcs) - polytope.weights.T @ scenario.row_prices
    for arc in np.flatnonzero(np.abs(remainder) > _NEGLIGIBLE).tolist():
        planner.control.check()
        on_arc = _reasons_on_arc(planner, polytope, arcs, arc, float(remainder[arc]))
        reasons += [_about(reason, problem.network.ends_of(arc)) for reason in on_arc]

    reasons.sort(key=lambda reason: (-(reason.without or -np.inf), -abs(reason.price)))
    widest = sorted(route.legs, key=lambda leg: leg.mean_range[0] - leg.mean_range[1])
    return Explanation(
        worst_case=worst_case,
        reasons=reasons,
        widest_legs=widest,
        unit=problem.settings.unit,
        basis=planner.ambiguity.basis(arcs, planner.options.with_paths),
    )


def _reason(claim: str, place: Place, bound: str, price: float, without: float | None) -> Reason:
    return Reason(claim=claim, bound=bound, price=price, without=without, **place._asdict())


def _about(reason: Reason, ends: tuple[str | None, str | None]) -> Reason:
    return replace(reason, source=ends[0], target=ends[1])


def _worst_case(polytope: Polytope, arcs: Ints) -> float:
    return CostModel.of_means(polytope).worst_case(arcs)


def _reasons_on_arc(
    planner: Planner, polytope: Polytope, route: Ints, arc: int, weight: float
) -> Iterator[Reason]:
    """A negative `weight` means that the arc's least mean holds the route's cost down."""
    problem = planner.problem
    network = planner.problem.network
    estimates = planner.ambiguity.estimates
    masses = estimates.masses
    mirror = weight < 0
    rows = np.flatnonzero(masses.arc == arc)
    cuts = single_arc_cuts(masses, rows, network, arc, mirror)
    cumulative, slack = cuts.least_distribution()
    prices = abs(weight) * _interval_prices(cuts, float(slack[0]))
    for row, price in zip(rows.tolist(), prices.tolist(), strict=True):
        if abs(price) > min(_NEGLIGIBLE * network.support_max[arc], 1e-6 * polytope.greatest[arc]):
            least = polytope.least.copy()
            greatest = polytope.greatest.copy()
            for end, mirrored in ((least, True), (greatest, False)):
                rest = single_arc_cuts(masses, rows[rows != row], network, arc, mirrored)
                end[arc] = abs(tail_mean(rest.value, rest.least_distribution()[0])[0])
            without = _worst_case(replace(polytope, least=least, greatest=greatest), route)
            bound = "p_max" if price > 0 else "p_min"
            counted = not np.isnan(problem.intervals.n[row])
            place = problem.intervals.origins.place(row, *(["count"] if counted else [bound, "p"]))
            yield _reason(mass_claim(estimates, row), place, bound, price, without)
    at_max = 1 - cumulative[0][cuts.value[0] < cuts.value[0, -1]].max(initial=0)
    if not mirror and at_max > _NEGLIGIBLE:
        claim = f"{network.arc_label(arc)} never costs more than {figure(network.support_max[arc])}"
        if network.max_inferred[arc]:
            claim = (
                f"{network.arc_label(arc)} is taken to cost at most "
                f"{at_most(network.support_max[arc])}"
            )
        yield _reason(claim, network.origins.place(arc, "max"), "max", weight * float(at_max), None)


def _interval_prices(cuts: Cuts, slack: float) -> Floats:
    """The duals of Lemma 2's linear program, written in F."""
    if not cuts.start.size:
        return np.zeros(0)
    width = cuts.value.shape[1]
    span = max(float(np.ptp(cuts.value)), 1e-300)
    at = np.eye(width)
    p_min = np.where(cuts.p_min[0] > 0, cuts.p_min[0] - slack, -np.inf)
    p_max = np.where(cuts.p_max[0] < 1, cuts.p_max[0] + slack, np.inf)
    optimum = minimise(
        LinearProgram(
            cost=np.append(np.diff(cuts.value[0]), 0) / span,
            lower=(np.arange(width) >= cuts.top[0]).astype(float),
            upper=(np.arange(width) > 0).astype(float),
            matrix=sparse.csr_array(
                np.vstack([at[cuts.end[0]] - at[cuts.start[0]], at[1:] - at[:-1]])
            ),
            row_lower=np.append(p_min, np.zeros(width - 1)),
            row_upper=np.append(p_max, np.full(width - 1, np.inf)),
        )
    )
    assert optimum is not None  # the intervals are known to agree
    return -span * optimum.row_duals[: cuts.start.size]


def section(why: Explanation) -> Section:
    most = f"The {promised_average(why.basis)} of {at_most(why.worst_case, why.unit)}"
    lead = [f"{most} rests on the arcs' max alone."]
    top = why.reasons[0] if why.reasons else None
    if top and top.without is not None:
        where = Place(None, top.sheet, top.cell).address
        lead = [f"{most} rests on no one row: others bound it as well as {where} does."]
        if top.without > why.worst_case * (1 + 1e-9):
            lead = [f"{most} rests most on {where}: {top.claim}."]
            risen = at_most(top.without, why.unit)
            lead.append(
                f"Without that evidence, this route's {promise(why.basis)} would be {risen}."
            )
    several = len({reason.file for reason in why.reasons}) > 1
    reasons = why.reasons
    columns: dict[Column, Iterable[Value]] = {
        text("Cell"): (str(Place(r.file if several else None, r.sheet, r.cell)) for r in reasons),
        _RISE: (
            None if r.without is None else round(r.without - why.worst_case, 10) for r in reasons
        ),
        _PRICE: (r.price / (100 if r.bound.startswith("p_") else 1) for r in reasons),
        text("Per"): (_PER[r.bound] for r in reasons),
        text("What it says"): (r.claim for r in reasons),
    }
    legs = [
        (leg_label(g), g.mean_range[1] - g.mean_range[0], *g.mean_range) for g in why.widest_legs
    ]
    if legs and legs[0][1] > 0:
        lead.append(
            f"The least certain leg is {legs[0][0]}, with {amount(legs[0][1], why.unit)} between "
            "its lowest and highest average."
        )
    chart = Chart("bars", in_unit("Gap between lowest and highest average", why.unit), 0, (1,))
    gaps = Table(
        "Widest legs",
        [text("Leg"), Column("Gap"), lower("Lowest average"), upper("Highest average")],
        legs,
        chart,
    ).with_ends(ends_of(why.widest_legs))
    table = Table.of("Reasons", columns).with_ends((r.source, r.target) for r in reasons)
    return Section("Why this number", lead, [table, gaps])


def as_json(why: Explanation) -> Json:
    reasons = map(asdict, why.reasons)
    legs = map(leg_json, why.widest_legs)
    return {"explanation": {"reasons": list(reasons), "widest_legs": list(legs)}}


_HELP = "show which rows carry the guarantee"
QUESTION = Question(
    "--explain", "Why", Ask, Explanation, answer, section, as_json, _HELP, is_of_the_average=True
)
