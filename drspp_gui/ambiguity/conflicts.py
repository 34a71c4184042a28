"""Name the rows that contradict each other: a set from which no row can be spared."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.arc_ranges import mean_range, single_arc_cuts
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.inner import allowing_for_rounding
from drspp_gui.evidence.bounds.estimates import Estimates
from drspp_gui.evidence.wording import mass_claim, mean_claim
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import MOST_ALIKE, FindingLog, Place
from drspp_gui.model.names import figure, span_text


def irreducible(rows: list[int], conflict: Callable[[Ints], bool]) -> list[int]:
    """Junker's QuickXplain, for rows that are known to conflict as a whole."""

    def needed(kept: list[int], candidates: list[int], kept_is_new: bool) -> list[int]:
        if kept_is_new and conflict(np.array(kept, np.int64)):
            return []
        if len(candidates) <= 1:
            return candidates
        first = candidates[: len(candidates) // 2]
        second = candidates[len(candidates) // 2 :]
        of_second = needed(kept + first, second, True)
        return needed(kept + of_second, first, bool(of_second)) + of_second

    return needed([], rows, True)


def report_interval_conflicts(estimates: Estimates, arcs: Ints, log: FindingLog) -> None:
    masses = estimates.masses
    network = estimates.problem.network
    for number, arc in enumerate(arcs[: MOST_ALIKE + 1].tolist()):
        rows = np.flatnonzero(masses.arc == arc).tolist()
        if number == MOST_ALIKE:
            more = f"… and {len(arcs) - number:,} more arcs whose rows contradict each other."
            log.add("error", Code.ROWS_CONTRADICT, _interval_place(estimates, rows[0]), more)
            return

        def conflict(some: Ints, arc: int = arc) -> bool:
            _, slack = single_arc_cuts(masses, some, network, arc, False).least_distribution()
            return bool(np.isinf(slack[0]))

        ends = f"{figure(network.support_min[arc])} to {figure(network.support_max[arc])}"
        alone = f"the arc's min and max in Arcs ({ends})"
        _report(estimates, irreducible(rows, conflict), [], alone, log)


def report_mean_conflicts(estimates: Estimates, polytope: Polytope, log: FindingLog) -> None:
    rows = list(range(len(polytope.low)))

    def conflict(some: Ints) -> bool:
        return allowing_for_rounding(polytope.only(some)) is None

    for _ in range(MOST_ALIKE):
        guilty = irreducible(rows, conflict)
        part = polytope.only(np.array(guilty))
        network = estimates.problem.network.as_stated()
        supports = replace(part, least=network.support_min, greatest=network.support_max)
        ends = span_text(*(end[0] for end in supports.reach())).removeprefix("from ")
        alone = f"its arcs' min and max in Arcs, which allow {ends}"
        _report(estimates, _intervals_behind(part, estimates), guilty, alone, log)
        rows = sorted(set(rows) - set(guilty))
        if not conflict(np.array(rows, np.int64)):
            return
    log.add(
        "error",
        Code.ROWS_CONTRADICT,
        Place(),
        "… and more rows contradict each other. Correct these first.",
    )


def _intervals_behind(part: Polytope, estimates: Estimates) -> list[int]:
    """The interval rows without which these bounds on means could hold."""
    masses = estimates.masses
    network = estimates.problem.network
    usable = ~np.isnan(mean_range(masses, network)[1])
    rows = np.flatnonzero(np.isin(masses.arc, part.weights.indices) & usable[masses.arc])

    def conflict(some: Ints) -> bool:
        least, greatest = mean_range(masses.take(some), network)
        return allowing_for_rounding(replace(part, least=least, greatest=greatest)) is None

    return irreducible(rows.tolist(), conflict)


def _interval_place(estimates: Estimates, row: int) -> Place:
    intervals = estimates.problem.intervals
    if not np.isnan(intervals.n[row]):
        return intervals.origins.place(row, "count")
    columns = ("p_min", "p") if intervals.p_min[row] > 0 else ("p_max", "p")
    return intervals.origins.place(row, *columns)


def _report(
    estimates: Estimates,
    interval_rows: list[int],
    mean_rows: list[int],
    alone: str,
    log: FindingLog,
) -> None:
    claims = [
        (_interval_place(estimates, row), mass_claim(estimates, row)) for row in interval_rows
    ] + [(estimates.means.place(row), mean_claim(estimates, row)) for row in mean_rows]
    observed = (~estimates.means.is_stated[mean_rows]).any()
    observed |= (~np.isnan(estimates.problem.intervals.n[interval_rows])).any()
    advice = "Correct one of them."
    if observed:
        advice = "Correct one of them, or check that they describe the same period."
    for index, (place, claim) in enumerate(claims):
        others = [other for number, (other, _) in enumerate(claims[:7]) if number != index][:6]
        named = ", ".join(other.seen_from(place) for other in others)
        if len(claims) - 1 > len(others):
            named += f" and {len(claims) - 1 - len(others)} more"
        log.add(
            "error",
            Code.ROWS_CONTRADICT,
            place,
            f"{claim}. This contradicts {named or alone}. {advice}",
        )
