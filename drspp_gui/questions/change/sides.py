"""The windows of before and after."""

import math
from typing import NamedTuple

from drspp_gui.histories.matching import lies_in
from drspp_gui.histories.selection import coverage
from drspp_gui.inputs import read_window
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.names import quoted
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import Window, date_text


class Sides(NamedTuple):
    before: Window
    after: Window
    since: str | None = None


def sides_of(rows: Problem, at: str | None, before: str | None, after: str | None) -> Sides | None:
    """None if the dates are to be searched for. One window alone is held against all the rest."""
    if at and (before or after):
        raise refusal(Code.UNFIT_QUESTION, "Give either a date, or the windows before and after.")
    if at:
        sides = _at(_first_day(at, rows))
    elif before and after:
        sides = Sides(_window(before, rows), _window(after, rows))
    elif after:
        window = _window(after, rows)
        sides = Sides(_all_but(window), window)
    elif before:
        window = _window(before, rows)
        sides = Sides(window, _all_but(window))
    else:
        return None
    series = rows.arc_samples, rows.path_samples
    for name, window in (("before", sides.before), ("after", sides.after)):
        if not any(lies_in(window, samples).any() for samples in series):
            which = f"{name} {sides.since}" if at else f"in {quoted(window.text)}"
            message = f"No trip left {which}. The chosen rows cover {coverage(rows)}."
            raise refusal(Code.WINDOW_EMPTY, message)
    if any((lies_in(sides.before, each) & lies_in(sides.after, each)).any() for each in series):
        message = f"{quoted(before)} and {quoted(after)} share some trips. Keep them apart."
        raise refusal(Code.UNFIT_QUESTION, message)
    return sides


def _window(text: str, rows: Problem) -> Window:
    window = read_window(text, rows.almanac)
    if window is None or window.name:
        message = (
            f"{quoted(text)} is no window such as May, last 4 weeks or 2026-03-02..2026-03-29. "
            f"The chosen rows cover {coverage(rows)}."
        )
        raise refusal(Code.UNFIT_QUESTION, message)
    return window


def _first_day(text: str, rows: Problem) -> float:
    window = read_window(f"since {text}", rows.almanac)
    if window is None or len(window.dates) != 1 or not math.isfinite(window.dates[0][0]):
        message = f"{quoted(text)} is no date such as 2026-04-06. The chosen rows cover "
        raise refusal(Code.UNFIT_QUESTION, f"{message}{coverage(rows)}.")
    return window.dates[0][0]


def _at(day: float) -> Sides:
    before = Window(dates=((-math.inf, day - 1),), text=f"until {date_text(day - 1)}")
    after = Window(dates=((day, math.inf),), text=f"since {date_text(day)}")
    return Sides(before, after, date_text(day))


def _all_but(window: Window) -> Window:
    return Window(exceptions=(window,), text=f"except {window.text}")
