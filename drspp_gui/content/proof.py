"""How an answer was proven, or why it was not."""

from drspp_gui.content.sentences import has_an_unproven_order
from drspp_gui.model.names import percent
from drspp_gui.model.options import SOLVERS
from drspp_gui.model.result import Result, is_for_being_on_time, options_of

_STOPPED = {
    "time_limit": "ended early",
    "cancelled": "was stopped",
    "gap": "stopped within the gap that you allow",
}


def proof(result: Result) -> str:
    """Blank where there is no route, or its allowance chose it."""
    if not result.legs or is_for_being_on_time(result):
        return ""
    if result.status != "optimal":
        is_a_search = result.limits or result.any_order
        unsolved = "the search" if is_a_search else "the MIP method"
        method = _method(result) if result.solver else unsolved
        return f"Not proven best: {method} {_STOPPED[result.status]}. {_room(result)}"
    if result.proven:
        claim = "The best for these estimates" if result.basis == "estimated" else "Proven best"
        among = " over all orders of the stops" if result.any_order else ""
        within = " within the limits" if result.limits else ""
        return f"{claim}{among}{within}, by {_method(result)}."
    if has_an_unproven_order(result):
        return "Not proven best: the order of the stops was chosen by their averages on leaving."
    if result.cvar and not result.lower_bound:
        return "Not proven best: only the likeliest routes were tried."
    return "Not proven best: the polynomial method ignores Paths. The MIP method uses them."


def _method(result: Result) -> str:
    if result.solver:
        return f"the MIP method on {SOLVERS[result.solver]}"
    if result.method == "polynomial":
        return "an exact search" if result.limits or result.any_order else "the polynomial method"
    return "the MIP method, before its solver had to run"


def _room(result: Result) -> str:
    gap = 1 - (result.lower_bound or 0) / (result.worst_case or 1)
    return f"Another route may be up to {percent(gap, 1)} better."


def solver_log_of(result: Result) -> str:
    """With a last line that says so, if there is nothing of a solver's to show."""
    if result.solver:
        return result.solver_log
    solver = SOLVERS[options_of(result).solver]
    unneeded = f"{solver} did not have to run. The method mip always runs it."
    if result.status not in ("optimal", "gap"):
        unneeded = f"{solver} did not run."
    return "\n".join(filter(None, [result.solver_log, proof(result), unneeded]))
