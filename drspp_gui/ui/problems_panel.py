"""The findings, below everything else."""

from collections import Counter
from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from drspp_gui.content.parts import Table, text
from drspp_gui.content.ranking import may_change_the_answer
from drspp_gui.model.finding import Finding, Place
from drspp_gui.model.names import counted
from drspp_gui.ui.fixes import Fix, without_flags
from drspp_gui.ui.views.table_view import SearchBox, TableView
from drspp_gui.ui.widgets import button, fold_button

_NAMES = {"error": "error", "warning": "warning", "info": "notice"}
_FIX_COLUMN = 3
_MOST_WITH_BUTTONS = 50


class ProblemsPanel(QWidget):
    chosen = Signal(object)

    def __init__(self, fixes_for: Callable[[Finding], list[Fix]]) -> None:
        super().__init__()
        self._fixes_for = fixes_for
        self._findings: Sequence[Finding] = ()
        self._listed: Sequence[Finding] = ()
        self.header = fold_button("Problems")
        self.table = TableView("Problems", wrap=True)
        self.table.row_chosen.connect(lambda row: self.chosen.emit(self._listed[row]))
        self.table.cells.modelReset.connect(self._place_buttons)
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
        self.header.setChecked(any(map(may_change_the_answer, findings)))
        count = sum(bool(f.cause) for f in findings)
        self.consequences.setVisible(bool(count))
        self.consequences.setText(f"Show the {count:,} that follow from these")
        self._list()

    @property
    def fixes(self) -> dict[str, QPushButton]:
        """The first button with each title."""
        buttons = [
            each for each in self.table.findChildren(QPushButton) if each.isVisibleTo(self.table)
        ]
        return {each.text(): each for each in reversed(buttons)}

    def _place_buttons(self) -> None:
        """Sorting and searching move the rows, and clear these."""
        cells = self.table.cells
        for place, row in enumerate(cells.order[:_MOST_WITH_BUTTONS]):
            fixes = self._fixes_for(self._listed[row])
            if fixes:
                holder = QWidget(autoFillBackground=True)
                line = QHBoxLayout(holder)
                line.setContentsMargins(2, 0, 2, 0)
                for fix in fixes:
                    line.addWidget(button(fix.title, fix.action, "link"))
                line.addStretch()
                self.table.setIndexWidget(cells.index(place, _FIX_COLUMN), holder)

    def _list(self) -> None:
        self._listed = findings = [
            f for f in self._findings if self.consequences.isChecked() or not f.cause
        ]
        several = len({finding.file for finding in findings} - {None}) > 1
        rows = [
            (
                "  follows" if f.cause else _NAMES[f.severity].capitalize(),
                str(Place(f.file if several or not f.sheet else None, f.sheet, f.cell)),
                without_flags(f.message),
                "      ".join(fix.title for fix in self._fixes_for(f)) + "   "
                if n < _MOST_WITH_BUTTONS
                else "",
            )
            for n, f in enumerate(findings)
        ]
        self.table.show_table(
            Table("Problems", [text("Kind"), text("Where"), text("What to do"), text("Fix")], rows)
        )
        self.table.hide_columns(
            [] if any(row[_FIX_COLUMN].strip() for row in rows) else [_FIX_COLUMN]
        )
        lines = min(len(rows), 5 if any(f.severity == "error" for f in findings) else 2) + 1
        self.table.setFixedHeight(lines * self.table.verticalHeader().defaultSectionSize() + 18)
