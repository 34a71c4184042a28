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
            self._typical_histories(logged.routes),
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

    def promise_from(self, history: History) -> Promise:
        promise = self._kept.get(history)
        if promise is None:
            horizon = horizon_after(
                self._days_unseen(history), self._evidence.problem.settings.horizon
            )
            promise = self._promises.for_route(history, float(horizon))
            self._kept = dict([*self._kept.items(), (history, promise)][-_MOST_KEPT:])
        return promise

    def promise(self, walk: Walk, via: Sequence[int] = ()) -> Promise | None:
        """None if the route has no history."""
        history = self.archive.history(walk, via)
        return self.promise_from(history) if len(history) else None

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
