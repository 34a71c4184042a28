"""The findings, below everything else."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from drspp_gui.content.parts import Table, text
from drspp_gui.model.finding import Finding, Place
from drspp_gui.model.names import counted
from drspp_gui.ui.views.table_view import TableView
from drspp_gui.ui.widgets import fold_button

_NAMES = {"error": "error", "warning": "warning", "info": "notice"}


class ProblemsPanel(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._findings: Sequence[Finding] = ()
        self.header = fold_button("Problems")
        self.table = TableView("Problems", wrap=True)
        self.table.row_chosen.connect(lambda row: self.chosen.emit(self._findings[row]))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.header)
        column.addWidget(self.table)
        self.header.toggled.connect(self.table.setVisible)
        self.table.hide()
        self.hide()

    def show_findings(self, findings: Sequence[Finding]) -> None:
        if findings == self._findings:
            return
        self._findings, counts = findings, Counter(_NAMES[f.severity] for f in findings)
        self.setVisible(bool(findings))
        self.header.setText(
            "Problems: " + ", ".join(counted(n, kind) for kind, n in counts.items())
        )
        self.header.setChecked(bool(counts["error"] or counts["warning"]))
        several = len({finding.file for finding in findings} - {None}) > 1
        rows = [
            (
                _NAMES[f.severity].capitalize(),
                str(Place(f.file if several or not f.sheet else None, f.sheet, f.cell)),
                f.message,
            )
            for f in findings
        ]
        self.table.show_table(
            Table("Problems", [text("Kind"), text("Where"), text("What to do")], rows)
        )
        lines = min(len(rows) + 1, 8 if counts["error"] else 3) + 1
        self.table.setFixedHeight(lines * self.table.verticalHeader().defaultSectionSize() + 4)
