"""What the route is to be best for, how often it is to be on time, and any deadline."""

from PySide6.QtWidgets import QComboBox, QLineEdit

from drspp_gui.content.sentences import deadline_text, share_in_words
from drspp_gui.inputs import read_cost, read_level
from drspp_gui.ui.session import Session
from drspp_gui.ui.widgets import tell, tooltip

_LEVELS = (0.8, 0.9, 0.95, 0.99)


class AimBox(QComboBox):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setAccessibleName("Best for")
        self.addItem("Being on time", "on-time")
        self.addItem("The average", "average")
        self.setToolTip(tooltip("The route that needs the least allowance, or the least average."))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(lambda: session.choose_goal(aim=self.currentData()))
        session.changed.connect(self._show_aim)

    def _show_aim(self) -> None:
        self.setCurrentIndex(self.findData(self._session.state.request.goal.aim))


class LevelBox(QComboBox):
    def __init__(self, session: Session) -> None:
        super().__init__(editable=True)
        self._session = session
        self._shown: float | None = None
        self.setAccessibleName("On time")
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCompleter(None)  # type: ignore[arg-type]  # or 9 would grow into 9 in 10
        self.addItems(list(map(share_in_words, _LEVELS)))
        self.setToolTip(tooltip("How many trips the allowance is to cover: 9 in 10, or 97%."))
        self.activated.connect(self._commit)
        editor = self.lineEdit()
        if editor:
            editor.editingFinished.connect(self._commit)
        session.changed.connect(self._show_level)

    def _commit(self) -> None:
        level = read_level(self.currentText())
        self._shown = None
        if level is not None:
            self._session.choose_goal(level=level)
        self._show_level()
        if level is None:
            tell(self, "Not a share of trips", "Give one such as 9 in 10, or 95%.")

    def _show_level(self) -> None:
        level = self._session.state.request.goal.level
        if level != self._shown:
            self._shown = level
            self.setEditText(share_in_words(level or 0))


class DeadlineBox(QLineEdit):
    """A bare number is in the log's unit. A time may name its own, as in 1 h 30 min."""

    def __init__(self, session: Session) -> None:
        super().__init__(placeholderText="None")
        self.setMaximumWidth(130)
        self.setAccessibleName("Deadline")
        self.setToolTip(tooltip("Gives the chance of staying within this, such as 45 min."))
        self._session = session
        self._shown: object = None
        self.editingFinished.connect(self._commit)
        session.changed.connect(self._show_deadline)

    @property
    def _unit(self) -> str:
        problem = self._session.state.files.problem
        return problem.settings.unit if problem else ""

    def _commit(self) -> None:
        if not self.isModified():
            return
        typed = self.text().strip()
        deadline = read_cost(typed, self._unit) if typed else None
        self._shown = None
        if deadline is not None or not typed:
            self._session.choose_goal(deadline=deadline)
        self._show_deadline()
        if typed and deadline is None:
            tell(self, "Not a deadline", f"Give a number, such as {f'45 {self._unit}'.strip()}.")

    def _show_deadline(self) -> None:
        deadline = self._session.state.request.goal.deadline
        if (deadline, self._unit) != self._shown:
            self._shown = deadline, self._unit
            self.setText("" if deadline is None else deadline_text(deadline, self._unit))
