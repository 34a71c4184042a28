"""Type a time of day to arrive by, or leave it blank."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from drspp_gui.inputs import read_clock
from drspp_gui.model.window import clock_text
from drspp_gui.ui.widgets import tell, tooltip

_HELP = "A time of day such as 09:00. The answer says when to leave, and When gives only the days."


class ArrivalBox(QLineEdit):
    chosen = Signal(object)
    typing = Signal(bool)

    def __init__(self) -> None:
        super().__init__(placeholderText="Such as 09:00")
        self.setAccessibleName("Arrive by")
        self.setToolTip(tooltip(_HELP))
        self._minute: int | None = None
        self.textChanged.connect(lambda text: self.typing.emit(text.strip() != self._applied_text))
        self.editingFinished.connect(self.commit)

    @property
    def _applied_text(self) -> str:
        return "" if self._minute is None else clock_text(self._minute)

    def show_minute(self, minute: int | None) -> None:
        if minute != self._minute:
            self._minute = minute
            self.setText(self._applied_text)

    def commit(self) -> None:
        try:
            minute = read_clock(self.text()) if self.text().strip() else None
        except ValueError as error:
            self.setText(self._applied_text)
            tell(self, "Not a time of day", str(error))
            return
        is_new = minute != self._minute
        self._minute = minute
        self.setText(self._applied_text)
        if is_new:
            self.chosen.emit(minute)
        self.typing.emit(False)
