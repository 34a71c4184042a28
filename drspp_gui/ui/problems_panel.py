"""The findings, below everything else."""

from collections import Counter
from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from drspp_gui.content.input_tables import SEVERITIES, notes_table
from drspp_gui.content.parts import text
from drspp_gui.content.ranking import by_kind, is_about_the_reading, may_change_the_answer
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import counted
from drspp_gui.ui.fixes import Fix
from drspp_gui.ui.views.table_view import SearchBox, TableView
from drspp_gui.ui.widgets import FittedLabel, button, fold_button

_FIX_COLUMN = 3
_MOST_WITH_BUTTONS = 50


class ProblemsPanel(QWidget):
    """It opens by itself for an error or a guess. Else its heading tells the gravest warning."""

    chosen = Signal(object)

    def __init__(self, fixes_for: Callable[[Finding], list[Fix]]) -> None:
        super().__init__()
        self._fixes_for = fixes_for
        self._findings: Sequence[Finding] = ()
        self._listed: Sequence[Finding] = ()  # the first of each line
        self.header = fold_button("Problems")
        self.gravest = FittedLabel(1, role="quiet")
        self.each = QCheckBox("List each")
        self.table = TableView("Problems", wrap=True)
        self.table.row_chosen.connect(lambda row: self.chosen.emit(self._listed[row]))
        self.table.cells.modelReset.connect(self._place_buttons)
        self._search = SearchBox(self.table)
        self.each.toggled.connect(lambda: self._list())
        self.header.toggled.connect(lambda: self._list())
        top = QHBoxLayout()
        top.addWidget(self.header)
        top.addWidget(self.each)
        top.addWidget(self.gravest, 1)
        top.addWidget(self._search)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self.table)
        self.hide()

    def show_findings(self, findings: Sequence[Finding]) -> None:
        if findings == self._findings:
            return
        is_news = any(_needs_a_look(each) and each not in self._findings for each in findings)
        stays_open = self.header.isChecked() and any(map(may_change_the_answer, findings))
        self._findings = findings
        counts = Counter(SEVERITIES[alike[0].severity].lower() for alike in self._kinds)
        self.setVisible(bool(findings))
        self.header.setText(
            "Problems: " + ", ".join(counted(n, kind) for kind, n in counts.items())
        )
        self.header.setChecked(is_news or stays_open)
        self._list()

    @property
    def _kinds(self) -> list[list[Finding]]:
        return by_kind(finding for finding in self._findings if not finding.cause)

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
        is_open = self.header.isChecked()
        kinds = self._kinds
        lines = [[finding] for finding in self._findings] if self.each.isChecked() else kinds
        self._listed = [alike[0] for alike in lines]
        several = len({finding.file for finding in self._findings} - {None}) > 1
        notes = notes_table(lines, several)
        # The buttons lie over these words, which give their column its width.
        titles = [self._room_for_fixes(finding) for finding in self._listed[:_MOST_WITH_BUTTONS]]
        blanks = [""] * (len(lines) - len(titles))
        self.table.show_table(notes.beside({text("Fix"): [*titles, *blanks]}))
        self.table.hide_columns([] if any(titles) else [_FIX_COLUMN])
        most = 5 if any(finding.severity == "error" for finding in self._listed) else 2
        height = self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight((min(len(lines), most) + 1) * height + 18)
        self.table.setVisible(is_open)
        self._search.setVisible(is_open and self._search.is_needed)
        self.each.setVisible(is_open and len(kinds) < len(self._findings))
        is_grave = bool(lines) and may_change_the_answer(self._listed[0])
        self.gravest.setText(str(notes.rows[0][-1]) if is_grave and not is_open else "")

    def _room_for_fixes(self, finding: Finding) -> str:
        return "".join(f"{fix.title}      " for fix in self._fixes_for(finding))


def _needs_a_look(finding: Finding) -> bool:
    has_failed = finding.severity == "error" or finding.code == Code.SOLVER_FAILED
    return has_failed or is_about_the_reading(finding)
