"""The log of each leg, made when it is first needed and then kept."""

from drspp_gui.cleaning.suspects import credible_rows
from drspp_gui.histories.leg_log import LegLog
from drspp_gui.model.arrays import order_by
from drspp_gui.model.problem import Problem


class Legs:
    def __init__(self, problem: Problem, is_cleaned: bool = True) -> None:
        self._problem = problem
        self._is_cleaned = is_cleaned
        self._logs: dict[tuple[int, int], LegLog | None] = {}

    def log_of(self, tail: int, arc: int) -> LegLog | None:
        """Its dated rows in this direction, or else those in the other."""
        if (tail, arc) not in self._logs:
            self._logs[tail, arc] = self._made(tail, arc)
        return self._logs[tail, arc]

    def _made(self, tail: int, arc: int) -> LegLog | None:
        samples = self._problem.arc_samples
        rows = samples.rows_of(arc) if self._is_cleaned else credible_rows(self._problem, arc)
        rows = rows[samples.is_dated[rows]]
        other_way = -1 if self._problem.network.tail[arc] == tail else 1
        is_this_way = samples.direction[rows] != other_way
        rows = rows[is_this_way] if is_this_way.any() else rows
        time = samples.time[rows]
        cost = samples.value[rows]
        order = order_by(time, cost)
        return LegLog(time[order], cost[order], samples.trip[rows[order]]) if len(rows) else None
