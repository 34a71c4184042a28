"""The best route on average beside the best route on bad days, each with both figures."""

from dataclasses import dataclass

from drspp_gui.model.problem import Query
from drspp_gui.model.result import Result
from drspp_gui.solvers.router import Router, walk_of


@dataclass(frozen=True, kw_only=True)
class BadDays:
    level: float
    best_on_average: Result
    its_cvar: float | None
    best_on_bad_days: Result  # its average is the top of its `mean_range`


def bad_days(router: Router, query: Query, level: float, known: Result | None = None) -> BadDays:
    """`known` is the answer to the query at this level, if it has been found already."""
    usual, tail = (router.with_options(cvar=cvar, alternatives=0) for cvar in (None, level))
    on_average = usual.solve_all([query])[0]
    its_cvar = None
    if on_average.worst_case is not None:
        its_cvar = tail.costs.worst_case(walk_of(on_average, router.problem).arcs)
    on_bad_days = known or tail.solve_all([query])[0]
    return BadDays(
        level=level, best_on_average=on_average, its_cvar=its_cvar, best_on_bad_days=on_bad_days
    )
