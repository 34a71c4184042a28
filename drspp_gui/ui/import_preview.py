"""Ask which column is which, and show what the answer would give."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from drspp_gui.content.trials import TRIAL_HEADERS, trial_rows, trial_text
from drspp_gui.inputs import Draft, Grid, Trial
from drspp_gui.model.accounts import Fate
from drspp_gui.model.finding import Place
from drspp_gui.model.names import counted
from drspp_gui.model.settings import Settings
from drspp_gui.ui.views.first_rows import FirstRows, make_read_only
from drspp_gui.ui.views.main_columns import MainColumns
from drspp_gui.ui.widgets import fold_button, label, named

_REMEMBERED = "Your choice is remembered for files with these headers."


class ImportPreview(QDialog):
    chosen = Signal(object, object)  # the grid, and its columns' roles
    faulty_rows_given_up = Signal()

    def __init__(
        self,
        parent: QWidget,
        grids: Sequence[Grid],
        first: Grid,
        draft_of: Callable[[Grid], Draft],
        settings: Settings,
        doubt: str,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Which column is which?")
        self._grids = grids
        self._draft_of = draft_of
        self._settings = settings
        self.sheet = named(QComboBox(), "Table")
        self.sheet.addItems([str(Place(grid.file, grid.name)) for grid in grids])
        self.sheet.setCurrentIndex(grids.index(first))
        self.sheet.setVisible(len(grids) > 1)
        self.more = fold_button("More: any role for any column")
        self.outcome = label(bold=True)
        self.trips = named(QTableWidget(0, len(TRIAL_HEADERS)), "Rows as they would be understood")
        self._set_up_trips()
        self._set_up_buttons()
        self._asking = QVBoxLayout()
        page = QVBoxLayout(self)
        page.addWidget(label(doubt or "This is how the table is read.", bold=True))
        page.addWidget(self.sheet)
        page.addLayout(self._asking, 1)
        for widget in (self.outcome, self.trips, label(_REMEMBERED, role="quiet"), self.buttons):
            page.addWidget(widget)
        self.more.toggled.connect(lambda is_open: self.cells.offer_choices(is_open))
        self.sheet.currentIndexChanged.connect(self._show_another_grid)
        self.finished.connect(self.deleteLater)
        self._show_grid()
        self.resize(QSize(940, 680).boundedTo(parent.window().size()))

    def _set_up_trips(self) -> None:
        make_read_only(self.trips)
        self.trips.setHorizontalHeaderLabels(list(TRIAL_HEADERS))
        self.trips.verticalHeader().hide()
        self.trips.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.trips.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)

    def _set_up_buttons(self) -> None:
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.skip = self.buttons.addButton("", QDialogButtonBox.ButtonRole.ActionRole)
        self.skip.clicked.connect(self._go_on_without_faulty_rows)
        self.buttons.accepted.connect(self._accept)
        self.buttons.rejected.connect(self.reject)

    def _show_another_grid(self) -> None:
        for widget in (self.main, self.cells):
            widget.hide()
            widget.deleteLater()
        self._show_grid()

    def _show_grid(self) -> None:
        self._draft = self._draft_of(self._grids[self.sheet.currentIndex()])
        self.main: MainColumns = MainColumns(self._draft)
        self.cells: FirstRows = FirstRows(self._draft)
        self._asking.addWidget(self.cells, 1)
        self._asking.addWidget(self.more)
        self._asking.addWidget(self.main)
        self.main.setVisible(self._draft.is_plain)
        self.more.setChecked(self.more.isChecked() or not self._draft.is_plain)
        self.cells.offer_choices(self.more.isChecked())
        self.main.changed.connect(self._review)
        self.cells.changed.connect(self._review)
        self._review()

    def _review(self) -> None:
        self.main.show_roles()
        self.cells.show_roles()
        missing = self.main.what_is_missing()
        trial = None if missing else self._draft.trial(self._settings)
        self.outcome.setText(trial_text(trial) if trial else missing)
        self.outcome.setVisible(bool(self.outcome.text()))
        self._show_trips(trial_rows(trial) if trial else [])
        self._offer_to_skip(trial)

    def _show_trips(self, rows: list[tuple[str, ...]]) -> None:
        self.trips.setVisible(bool(rows))
        self.trips.setRowCount(len(rows))
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                self.trips.setItem(row, column, QTableWidgetItem(text))
        header = self.trips.horizontalHeader().sizeHint().height()
        self.trips.setFixedHeight(header + self.trips.verticalHeader().length() + 4)

    def _offer_to_skip(self, trial: Trial | None) -> None:
        is_refusing = self._settings.bad_rows == "refuse"
        self.skip.setVisible(
            bool(trial and is_refusing and trial.used and trial.rows.has_too_many_faults)
        )
        if trial:
            rows = counted(trial.rows.fates[Fate.IMPOSSIBLE], "faulty row")
            self.skip.setText(f"Go on without the {'faulty rows' if trial.is_partial else rows}")

    def _go_on_without_faulty_rows(self) -> None:
        self.faulty_rows_given_up.emit()
        self._accept()

    def _accept(self) -> None:
        self.chosen.emit(self._draft.grid, self._draft.choices)
        self.accept()
