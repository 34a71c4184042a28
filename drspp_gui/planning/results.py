"""From a solution to the result that users get, with what it assumes."""

from dataclasses import replace

from drspp_gui.evidence.bounds.bands import sampled_trips
from drspp_gui.model.arrays import no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import counted
from drspp_gui.model.problem import Query
from drspp_gui.model.result import SILENT_TAIL, Result, is_sum_of_maxima, unanswered
from drspp_gui.planning.viewpoint import Viewpoint
from drspp_gui.solvers.router import Solution


def result_of(view: Viewpoint, query: Query, solution: Solution | None) -> Result:
    blank = blank_result(view, query)
    if solution is None:
        return replace(blank, status="unreachable")
    found = [(solution.walk, solution.route), *solution.alternatives]
    best, *others = (view.with_history(route, walk, query.via) for walk, route in found)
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


def blank_result(view: Viewpoint, query: Query) -> Result:
    """The parts of a result that do not depend on the route."""
    problem = view.problem
    options = view.options
    ambiguity = view.ambiguity
    assumptions = list(ambiguity.assumptions)
    # Where there is only one set, its notices are the problem's own.
    findings = list(ambiguity.notices if view.whole.varies_with_time else ())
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
        unanswered(query, problem),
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
