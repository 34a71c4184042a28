"""Choose a window: pick a usual one or some dates, or type any."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox

from drspp_gui.inputs import read_window
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import Almanac, Window
from drspp_gui.ui.views.date_picker import DatePicker, Days
from drspp_gui.ui.widgets import tooltip

_ANY_TIME = "Any time"
_PICK = "Pick dates…"
_BY_DATE = "Last 4 weeks", "Last 8 weeks", "Last month"
_BY_DAY = "Workdays", "Weekdays", "Weekends"
_BY_HOUR = (
    "Weekday morning rush",
    "Weekday mornings",
    "Weekday afternoons",
    "Weekday evening rush",
    "Nights",
)
_HELP = (
    "Type words such as weekday mornings, April or last 4 weeks; or days, hours and dates: Mon-Fri "
    "07:00-09:00 2026-03-09..2026-03-29. After except comes what to leave out."
)


class WhenBox(QComboBox):
    chosen = Signal(object)
    typing = Signal(bool)

    def __init__(self) -> None:
        super().__init__(editable=True)
        self.setAccessibleName("When")
        self.setToolTip(tooltip(_HELP))
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setCompleter(None)  # type: ignore[arg-type]  # or Mon-Fri would grow hours
        self._window: Window | None = None
        self._almanac = Almanac()
        self._covered: Days | None = None
        self.setMinimumContentsLength(22)
        self.setMaxVisibleItems(20)
        self.activated.connect(self.commit)
        self.editTextChanged.connect(
            lambda text: self.typing.emit(read_window(text, self._almanac) != self._window)
        )
        editor = self.lineEdit()
        if editor:
            editor.editingFinished.connect(self.commit)

    def offer(self, problem: Problem | None) -> None:
        windows = [*problem.periods, *(query.when for query in problem.queries)] if problem else []
        self._covered = problem.days_covered if problem else None
        dates = (_PICK, *_BY_DATE, *_BY_DAY) if self._covered else ()
        usual = (*dates, *(_BY_HOUR if problem and problem.has_clock_times else ()))
        self._window = None
        self._almanac = problem.almanac if problem else Almanac()
        self.clear()
        self.addItems(list(dict.fromkeys([_ANY_TIME, *(w.text for w in windows if w), *usual])))

    def show_window(self, window: Window | None) -> None:
        if window != self._window:
            self._window = window
            self.setCurrentText(window.text if window else _ANY_TIME)

    def _pick_dates(self, covered: Days) -> None:
        """The days and hours that were chosen stay."""
        window = self._window if self._window and not self._window.name else Window()
        weekly = Window(window.days, window.hours).spelt()

        def use(dates: str) -> None:
            self.setEditText(f"{weekly} {dates}".strip())
            self.commit()

        self.setEditText(self._window.text if self._window else _ANY_TIME)
        start = (window.dates[0][0], window.dates[-1][1]) if window.dates else covered
        DatePicker(
            self.window(), "Only the trips that left on these dates", covered, start, use
        ).open()

    def commit(self) -> None:
        if self.currentText() == _PICK and self._covered:
            self._pick_dates(self._covered)
            return
        window = read_window(self.currentText(), self._almanac)
        if window != self._window:
            self._window = window
            self.setEditText(window.text if window else _ANY_TIME)  # shows what the words mean
            self.chosen.emit(window)
            self.typing.emit(False)
