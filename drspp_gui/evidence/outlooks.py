"""One window's histories and promises, each worked out when it is first asked for."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.promises import Promise, Promises
from drspp_gui.evidence.forecast.rolling import horizon_after
from drspp_gui.evidence.preparation import Evidence
from drspp_gui.evidence.trips.archive import Archive
from drspp_gui.evidence.trips.history import History
from drspp_gui.evidence.trips.legs import Legs
from drspp_gui.model.arrays import Floats, total_by
from drspp_gui.model.control import Control
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY, Window

_MOST_KEPT = 200


class Outlooks:
    def __init__(
        self, evidence: Evidence, whole: Problem, window: Window | None, all_hours: Legs
    ) -> None:
        self._evidence = evidence
        self._whole = whole
        self._window = window
        self._kept: dict[History, Promise] = {}
        self._means: dict[int, Floats] = {}
        self.archive = Archive(
            evidence.cleaned,
            evidence.problem.network,
            window,
            all_hours,
        )

    @cached_property
    def _promises(self) -> Promises:
        logged = self._evidence.logged
        if logged is None:
            return Promises([], 0, 0)
        return Promises(
            self._typical_histories(logged.routes()),
            int(logged.daily.day.min()),
            int(logged.daily.day.max()),
        )

    def _typical_histories(self, routes: list[Walk]) -> list[History]:
        """They use the window's own rows alone."""
        problem = self._evidence.cleaned
        archive = Archive(problem, self._evidence.problem.network)
        walks = {
            walk.key: walk for walk in [*archive.driven_walks[: tuning.ROUTES_TO_TRY], *routes]
        }
        rows_of_arc = problem.arc_samples.counts(problem.network.arc_count)
        rows = np.cumsum([rows_of_arc[walk.arcs].sum() for walk in walks.values()])
        legs = np.cumsum([len(walk.arcs) for walk in walks.values()])
        is_affordable = (rows < tuning.MOST_ROWS_TO_REPLAY) & (legs < tuning.MOST_LEGS_TO_REPLAY)
        affordable = int(is_affordable.sum()) + 1
        histories = map(archive.history, list(walks.values())[:affordable])
        return [history for history in histories if history.is_dated]

    def _days_unseen(self, history: History) -> float:
        logged = self._evidence.logged
        if logged is None or not history.is_dated:
            return 0
        return float(logged.daily.day.max() - np.nanmax(history.time) // DAY)

    def _promises_from(
        self, histories: Sequence[History], control: Control
    ) -> dict[History, Promise]:
        """Several are worked out in little more time than one."""
        found = {history: self._kept[history] for history in histories if history in self._kept}
        new = [history for history in histories if len(history) and history not in found]
        if new:
            promises = self._promises
            control.check()
            unseen_days = np.array([self._days_unseen(history) for history in new])
            horizons = horizon_after(unseen_days, self._evidence.problem.settings.horizon)
            found |= zip(new, promises.for_routes(new, horizons), strict=True)
            self._kept = dict([*self._kept.items(), *found.items()][-_MOST_KEPT:])
        return found

    def promise_from(self, history: History) -> Promise:
        return self._promises_from([history], Control())[history]

    def promises(
        self, walks: Sequence[Walk], via: Sequence[int], control: Control
    ) -> list[Promise | None]:
        """None for a route that has no history."""
        histories = []
        for walk in walks:
            histories.append(self.archive.history(walk, via))
            control.check()
        return list(map(self._promises_from(histories, control).get, histories))

    def means_after(self, shift: int) -> Floats:
        """Each arc's average for trips that reach it this many seconds late. NaN without rows."""
        if shift not in self._means:
            assert self._window is not None
            samples = self._whole.arc_samples
            rows = samples.rows_within(Window(self._window.days, self._window.hours), shift)
            arc = samples.subject.take(rows)
            count = np.bincount(arc, minlength=self._whole.network.arc_count)
            total = total_by(arc, samples.value.take(rows), len(count))
            self._means[shift] = total / np.where(count > 0, count, np.nan)
        return self._means[shift]
