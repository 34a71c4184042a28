"""From a solution to the result that users get, with what it assumes."""

from collections.abc import Sequence
from dataclasses import replace

from drspp_gui.evidence.bounds.bands import sampled_trips
from drspp_gui.model.arrays import no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import at_most, counted
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import Query
from drspp_gui.model.result import SILENT_TAIL, Result, Route, is_sum_of_maxima, unanswered
from drspp_gui.planning.viewpoint import Viewpoint
from drspp_gui.solvers.router import Solution
from drspp_gui.solvers.what_ifs import limits_to_blame


def result_of(view: Viewpoint, query: Query, solution: Solution | None, control: Control) -> Result:
    if solution is None:
        return unreachable(view, query, control)
    blank = blank_result(view, query, solution.order)
    network = view.problem.network
    best, *others = (
        with_totals(view.with_history(route, walk, solution.order), walk, query, network)
        for walk, route in [(solution.walk, solution.route), *solution.alternatives]
    )
    assumptions = [*blank.assumptions, *solution.assumptions]
    if view.options.cvar and not view.rests_on_forecasts and is_sum_of_maxima(best):
        assumptions.append(SILENT_TAIL)
    return replace(
        blank,
        status=solution.status,
        solver=solution.solver,
        solver_log=solution.log,
        lower_bound=solution.lower_bound,
        proven=solution.proven,
        alternatives=others,
        assumptions=assumptions,
        findings=[*blank.findings, *solution.findings],
        **vars(best),
    )


def with_totals(route: Route, walk: Walk, query: Query, network: Network) -> Route:
    columns = (limit.column for limit in query.limits)
    return replace(route, totals=network.totals(columns, walk.arcs))


def unreachable(view: Viewpoint, query: Query, control: Control) -> Result:
    result = replace(blank_result(view, query), status="unreachable")
    if not query.limits:
        return result
    unmet, clashing = limits_to_blame(
        view.router.finder, query, control.within(view.options.time_limit)
    )
    reasons = [
        f"No route keeps {limit.in_words}: the least that any has is {at_most(least)}."
        for limit, least in unmet.items()
    ]
    if clashing:
        together = " and ".join(limit.in_words for limit in clashing)
        reasons.append(f"No route keeps {together} at once. Raise one of these limits.")
    findings = [Finding.of("warning", Code.LIMIT_UNMET, reason) for reason in reasons]
    return replace(result, findings=[*result.findings, *findings])


def with_order_unproven(ordered: Result, query: Query) -> Result:
    """The answer for one order of the stops, as that of a query that allows any."""
    caveat = (
        "The order of the stops is the best on average at the hours of leaving. The figures then "
        "follow the trip in that order, so a better order is not ruled out."
    )
    assumptions = [*ordered.assumptions, caveat]
    result = replace(ordered, _query=query, any_order=True, assumptions=assumptions)
    return replace(result, proven=False, lower_bound=0.0) if result.nodes else result


def blank_result(view: Viewpoint, query: Query, order: Sequence[int] | None = None) -> Result:
    """The parts of a result that do not depend on the route."""
    problem = view.problem
    options = view.options
    ambiguity = view.ambiguity
    assumptions = list(ambiguity.assumptions)
    # Where there is only one set, its notices are the problem's own.
    findings = list(ambiguity.notices if view.whole.varies_with_time or query.scenario else ())
    findings += [Finding.of("warning", Code.FAR_FROM_THE_MAP, text) for text in query.remarks]
    if view.router.ignores_paths:
        ignored = (
            f"The polynomial method ignores Paths ({counted(len(problem.paths), 'row')}). "
            "The MIP method uses them, and may find a lower figure or a better route."
        )
        assumptions.append(ignored)
        findings.append(Finding.of("info", Code.PATHS_IGNORED, ignored))
    if view.selection.shifts:
        assumptions.append(
            "A leg that is reached over half an hour after leaving counts at the hours when a "
            "trip usually reaches it. The route is the best for those hours."
        )
    has_samples = len(problem.arc_samples.value) + len(sampled_trips(problem).value) > 0
    if options.cvar and has_samples and not view.rests_on_forecasts:
        assumptions.append("Samples also bound the tails, within the same confidence.")
    method = "polynomial" if view.router.costs.is_separable else "mip"
    return replace(
        unanswered(query, problem, order),
        method=method if options.method == "auto" else options.method,
        basis=ambiguity.basis(no_ints(), options.with_paths),
        cvar=options.cvar,
        confidence=problem.settings.confidence if ambiguity.estimates.shares else None,
        assumptions=assumptions,
        findings=findings,
        leaving=view.when.text if view.when and view.when != query.when else None,
        _options=options,
        _window=view.when,
        _shifts=view.selection.shifts,
    )
