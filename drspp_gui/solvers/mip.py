"""Close the gap that the presolve leaves, on CBC or HiGHS."""

from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.result import OPTIMALITY_GAP, is_proven
from drspp_gui.solvers import cbc, highs
from drspp_gui.solvers.contraction import contract
from drspp_gui.solvers.formulation import formulate
from drspp_gui.solvers.search import Search

SOLVER_NAMES = {"cbc": "CBC", "highs": "HiGHS"}
_BACK_ENDS = {"cbc": cbc, "highs": highs}


def solve_mip(search: Search, solver: str, control: Control) -> None:
    links = contract(search)
    formulation = formulate(search, links)
    fallback = "cbc" if solver == "highs" else "highs"
    for attempt in (solver, fallback):
        start = links.along(search.best)
        try:
            outcome = _BACK_ENDS[attempt].solve(
                formulation.program, None if start is None else start.astype(float), control
            )
        except cbc.CbcUnavailableError as error:
            trouble = f"CBC could not be used ({error})"
        else:
            search.solver = attempt
            if outcome.x is not None:
                # The flow may hold cycles too. Any simple path within it is at least as good.
                chosen = links.edges_of(outcome.x[: len(links.tail)] > 0.5)
                search.offer_cheapest(search.costs.ceiling, chosen)
            bound = outcome.bound * formulation.unit
            if bound <= search.worst_case * (1 + OPTIMALITY_GAP):  # else the solver is wrong
                search.lower_bound = max(search.lower_bound, bound)
            if control.seconds_left < 0.5 or control.must_stop:
                return
            if is_proven(search.worst_case, search.lower_bound):
                return
            trouble = f"{SOLVER_NAMES[attempt]} ended without a proof"
        if attempt == solver:
            other = SOLVER_NAMES[fallback]
            search.findings.append(Finding("warning", f"{trouble}, so {other} was used instead."))
        else:
            advice = "Check Arcs for a max that is far larger than all the others."
            search.findings.append(Finding("warning", f"{trouble}. {advice}"))
