"""Pick a first and a last date on two calendars."""

from collections.abc import Callable

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QGridLayout, QWidget

from drspp_gui.model.names import counted
from drspp_gui.ui.views.form import Form
from drspp_gui.ui.widgets import label, named

Days = tuple[float, float]  # the first and the last, since 1970
_EPOCH = QDate(1970, 1, 1)


class DatePicker(Form):
    def __init__(
        self, parent: QWidget, subject: str, covered: Days, start: Days, use: Callable[[str], None]
    ) -> None:
        """Only days that are `covered` can be picked. `use` gets them as a window spells them."""
        super().__init__(parent, "Dates", subject)
        self.first = _calendar("First date", covered, start[0])
        self.last = _calendar("Last date", covered, start[1])
        grid = QGridLayout()
        for column, calendar in enumerate((self.first, self.last)):
            grid.addWidget(label(calendar.accessibleName()), 0, column)
            grid.addWidget(calendar, 1, column)
            calendar.selectionChanged.connect(self._check)
        self.form.addRow(grid)
        self.add_buttons()
        self._check()
        self.accepted.connect(lambda: use("..".join(self._dates)))

    @property
    def _dates(self) -> list[str]:
        return [
            each.selectedDate().toString(Qt.DateFormat.ISODate) for each in (self.first, self.last)
        ]

    def _check(self) -> None:
        days = self.first.selectedDate().daysTo(self.last.selectedDate()) + 1
        self.ok.setEnabled(days > 0)
        span = f"{' to '.join(self._dates)}: {counted(days, 'day')}."
        self.note.setText(span if days > 0 else "The first date lies after the last.")


def _calendar(name: str, covered: Days, day: float) -> QCalendarWidget:
    calendar = named(QCalendarWidget(), name)
    calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
    calendar.setMinimumWidth(300)
    calendar.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
    for weekday in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
        calendar.setWeekdayTextFormat(weekday, QTextCharFormat())  # red is for what needs action
    first, last = covered
    calendar.setDateRange(_EPOCH.addDays(int(first)), _EPOCH.addDays(int(last)))
    calendar.setSelectedDate(_EPOCH.addDays(int(min(max(day, first), last))))
    return calendar
