"""The rows that a question is about."""

from dataclasses import dataclass, field, replace

import numpy as np

from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, FindingLog, InputError, Place
from drspp_gui.model.names import counted, quoted
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result, query_of, shifts_of, window_of
from drspp_gui.model.rules import Rules
from drspp_gui.model.scenarios import Supposition
from drspp_gui.model.spans import EVERY_DATE
from drspp_gui.model.window import (
    ALWAYS,
    CLOCK_ONLY,
    DATE_ONLY,
    DAY,
    UNSAID,
    Shifts,
    Window,
    date_text,
    days_text,
    runs_of,
    weekday_of,
)

Group = tuple[tuple[str, str], ...]  # what a log is split by, and the label of one part
_NAME_THE_HOLIDAYS = "Set holidays to a code such as DE, or list them on a sheet Holidays."


@dataclass(frozen=True)
class Selection:
    window: Window | None = None
    group: Group = ()
    shifts: Shifts = ()
    where: Rules = ()
    scenario: Supposition = field(default_factory=Supposition)

    @classmethod
    def of(cls, query: Query) -> "Selection":
        return cls(query.when, where=query.where, scenario=query.scenario)

    @classmethod
    def behind(cls, result: Result) -> "Selection":
        rows = cls.of(query_of(result))
        return replace(rows, window=window_of(result), shifts=shifts_of(result))

    @property
    def text(self) -> str:
        """Blank for all rows."""
        parts = (self.window.text if self.window else "", *(rule.text for rule in self.where))
        return ", ".join(filter(None, [*parts, self.scenario.text]))

    @property
    def ungrouped(self) -> "Selection":
        return replace(self, group=(), shifts=())

    @property
    def unshifted(self) -> "Selection":
        return replace(self, shifts=())

    @property
    def dates(self) -> Window | None:
        """Its estimates may lean on rows of other hours, but only within these."""
        if self.window is None or self.window.dates == EVERY_DATE:
            return None
        dates = Window(dates=self.window.dates)
        return replace(dates, text=dates.spelt())


class NothingSelectedError(InputError):
    pass


def rows_for(
    problem: Problem, window: Window | None, log: FindingLog, shifts: Shifts = ()
) -> Problem:
    """Raises InputError if the window selects nothing."""
    if window is None:
        return _for_any_time(problem, log)
    if window.needs_dates:
        problem.require_clear_dates()
    _doubt_holidays(window, problem, log)
    own = problem.periods.index(window) if window in problem.periods else len(problem.periods)

    intervals = problem.intervals
    paths = problem.paths
    series = (problem.arc_samples, problem.path_samples)
    says_something = ~np.isnan([paths.mean, paths.mean_min, paths.mean_max]).all(axis=0)
    of_arcs = _rows_inside(problem.arc_samples, problem.network.arc_count, window, own, shifts)
    of_paths = _rows_inside(problem.path_samples, len(paths), window, own)
    is_stated = (intervals.when == own).any() or (says_something & (paths.when == own)).any()
    if not (len(of_arcs) or len(of_paths) or is_stated):
        raise NothingSelectedError(
            [Finding.of("error", Code.WINDOW_EMPTY, _nothing_for(window, problem))]
        )
    undated = (intervals.when == UNSAID).sum() + (says_something & (paths.when == UNSAID)).sum()
    undated += sum(each.untimed_count for each in series)
    if undated:
        message = (
            f"Left out for {window.text}: {counted(int(undated), 'undated row')}, which "
            f"{'describes' if undated == 1 else 'describe'} all hours together."
        )
        log.add(
            "info",
            Code.ROWS_OUTSIDE_WINDOW,
            Place(),
            f"{message} Put always under when for a row that holds at any time.",
        )
    return replace(
        problem,
        intervals=intervals.take(np.isin(intervals.when, (own, ALWAYS))),
        paths=paths.blanked(~np.isin(paths.when, (own, ALWAYS))),
        arc_samples=_with_rows_for_always(problem.arc_samples, of_arcs),
        path_samples=_with_rows_for_always(problem.path_samples, of_paths),
        open_trips=problem.open_trips.take(window.holds(problem.open_trips.time)),
    )


def _doubt_holidays(window: Window, problem: Problem, log: FindingLog) -> None:
    if "holidays" in window.dates_text and not problem.almanac.holidays:
        message = f"No holidays are known, so none is left out. {_NAME_THE_HOLIDAYS}"
        log.add("warning", Code.NEEDS_MORE_DATA, Place(), message)


def _rows_inside(
    samples: Samples, subject_count: int, window: Window, period: int, shifts: Shifts = ()
) -> Ints:
    """Those that a trip meets if it leaves in the window, and those of the window's own period."""
    others = samples.rows_with_a_when
    parts = [others[samples.when[others] == period]]
    shift_of = np.zeros(subject_count, np.int64)
    for subject, shift in shifts:
        shift_of[subject] = shift
    for shift in {0, *dict(shifts).values()}:
        rows = samples.rows_within(window, shift)
        if shifts:
            is_own = (shift_of == shift)[samples.subjects_within(window, shift)]
            if len(others):  # a row with only a date does not move
                is_own = np.where(samples.when[rows] == DATE_ONLY, shift == 0, is_own)
            rows = rows[is_own]
        if len(others):
            unfit = [DATE_ONLY] * bool(window.hours) + [CLOCK_ONLY] * window.needs_dates
            rows = rows[~np.isin(samples.when[rows], [*unfit, period])]
        parts.append(rows)
    return np.concatenate(parts)


def _with_rows_for_always(samples: Samples, rows: Ints) -> Samples:
    others = samples.rows_with_a_when
    for_always = others[samples.when[others] == ALWAYS]
    is_taken = np.zeros(len(samples.value), bool)
    is_taken[rows] = True
    is_taken[for_always] = True
    return samples.take(is_taken)


def _for_any_time(problem: Problem, log: FindingLog) -> Problem:
    """A range stated for the night says nothing of the day. Observations of the night do."""
    if not problem.periods:
        return problem
    intervals = problem.intervals
    paths = problem.paths
    of_intervals = (intervals.when >= 0) & np.isnan(intervals.n)
    of_paths = (paths.when >= 0) & ~np.isnan([paths.mean_min, paths.mean_max]).all(axis=0)
    count = int(of_intervals.sum() + of_paths.sum())
    if count:
        message = f"Left out: {counted(count, 'range')} stated for {_periods_text(problem)}."
        log.add(
            "info",
            Code.ROWS_OUTSIDE_WINDOW,
            Place(),
            f"{message} Name the period with when to use {'them' if count > 1 else 'it'}.",
        )
    return replace(problem, intervals=intervals.take(~of_intervals), paths=paths.blanked(of_paths))


def _periods_text(problem: Problem) -> str:
    return ", ".join(quoted(period.text) for period in problem.periods[:12]) + (
        ", …" if len(problem.periods) > 12 else ""
    )


def _nothing_for(window: Window, problem: Problem) -> str:
    message = f"No row is for {quoted(window.text)}."
    if window.name:
        message = (
            f"{quoted(window.text)} is neither a period in the files nor a window such as Mon-Fri "
            "07:00-09:00, April, last 4 weeks, or weekdays except 2026-03-16..2026-03-20."
        )
    if "holidays" in window.dates_text and not problem.almanac.holidays:
        message += f" {_NAME_THE_HOLIDAYS}"
    covers = [
        text
        for text in (coverage(problem), problem.periods and f"the periods {_periods_text(problem)}")
        if text
    ]
    if not covers:
        return f"{message} The files have no timestamps, and no column when."
    return f"{message} The files cover {'; and '.join(covers)}."


def coverage(problem: Problem) -> str:
    """The dates, days and hours that the timestamps fall on."""
    series = [
        each.take(~np.isnan(each.time)) for each in (problem.arc_samples, problem.path_samples)
    ]
    dated = np.concatenate([np.unique(each.time[each.is_dated] // DAY) for each in series])
    clocks = [each.time[each.when != DATE_ONLY] for each in series]
    hours = {hour % 24 for time in clocks for hour in np.unique(time // 3600).astype(int).tolist()}
    parts = []
    if len(dated):
        parts += [
            f"{date_text(dated.min())} to {date_text(dated.max())}",
            days_text(set(weekday_of(dated * DAY).tolist())),
        ]
    if hours:
        parts.append(",".join(f"{first:02}:00-{last + 1:02}:00" for first, last in runs_of(hours)))
    elif parts:
        parts.append("with no times of day")
    return ", ".join(parts)
