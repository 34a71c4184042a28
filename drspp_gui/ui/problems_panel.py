"""The findings, below everything else."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from drspp_gui.content.parts import Table, text
from drspp_gui.model.finding import Finding, Place
from drspp_gui.model.names import counted
from drspp_gui.ui.views.table_view import SearchBox, TableView
from drspp_gui.ui.widgets import fold_button

_NAMES = {"error": "error", "warning": "warning", "info": "notice"}


class ProblemsPanel(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._findings: Sequence[Finding] = ()
        self._listed: Sequence[Finding] = ()
        self.header = fold_button("Problems")
        self.table = TableView("Problems", wrap=True)
        self.table.row_chosen.connect(lambda row: self.chosen.emit(self._listed[row]))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        self.consequences = QCheckBox()
        top = QHBoxLayout()
        self.consequences.toggled.connect(lambda: self._list())
        top.addWidget(self.header)
        top.addWidget(self.consequences)
        top.addStretch(1)
        top.addWidget(SearchBox(self.table))
        column.addLayout(top)
        column.addWidget(self.table)
        self.header.toggled.connect(self.table.setVisible)
        self.table.hide()
        self.hide()

    def show_findings(self, findings: Sequence[Finding]) -> None:
        if findings == self._findings:
            return
        self._findings = findings
        counts = Counter(_NAMES[f.severity] for f in findings if not f.cause)
        self.setVisible(bool(findings))
        self.header.setText(
            "Problems: " + ", ".join(counted(n, kind) for kind, n in counts.items())
        )
        self.header.setChecked(bool(counts["error"] or counts["warning"]))
        count = sum(bool(f.cause) for f in findings)
        self.consequences.setVisible(bool(count))
        self.consequences.setText(f"Show the {count:,} that follow from these")
        self._list()

    def _list(self) -> None:
        self._listed = findings = [
            f for f in self._findings if self.consequences.isChecked() or not f.cause
        ]
        several = len({finding.file for finding in findings} - {None}) > 1
        rows = [
            (
                "  follows" if f.cause else _NAMES[f.severity].capitalize(),
                str(Place(f.file if several or not f.sheet else None, f.sheet, f.cell)),
                f.message,
            )
            for f in findings
        ]
        self.table.show_table(
            Table("Problems", [text("Kind"), text("Where"), text("What to do")], rows)
        )
        lines = min(len(rows), 5 if any(f.severity == "error" for f in findings) else 2) + 1
        self.table.setFixedHeight(lines * self.table.verticalHeader().defaultSectionSize() + 18)
