"""What the window shows before a workbook is open."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from drspp_gui.assets import EXAMPLES
from drspp_gui.ui.widgets import button, label, menu_text, tooltip


def _card(title: str) -> tuple[QFrame, QVBoxLayout]:
    card = QFrame()
    card.setProperty("role", "card")
    column = QVBoxLayout(card)
    column.setContentsMargins(18, 14, 18, 14)
    column.setAlignment(Qt.AlignmentFlag.AlignTop)
    column.addWidget(label(title, 1.15, bold=True))
    return card, column


class StartPage(QWidget):
    browse = Signal()
    new_workbook = Signal()
    example_chosen = Signal(str)
    recent_chosen = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.open_button = button("&Open a log or a workbook…", self.browse.emit, "primary")
        actions = QHBoxLayout()
        actions.addWidget(self.open_button)
        new = button("&New from template…", self.new_workbook.emit)
        actions.addWidget(new)
        new.setMinimumHeight(self.open_button.sizeHint().height())
        actions.addSpacing(8)
        actions.addWidget(label("or drop files here", role="quiet"), 1)

        examples, column = _card("Try an example")
        self.examples = {}
        for name, description in EXAMPLES.items():
            self.examples[name] = button(
                name.capitalize(), partial(self.example_chosen.emit, name), "link"
            )
            self.examples[name].setAccessibleDescription(description)
            column.addWidget(self.examples[name])
            described = label(description, role="quiet")
            column.addWidget(described)
            described.setContentsMargins(4, 0, 0, 6)
        recent, self._recent = _card("Recent files")
        cards = QHBoxLayout()
        cards.addWidget(examples, 1)
        cards.addWidget(recent, 1)

        body = QWidget(maximumWidth=820)
        page = QVBoxLayout(body)
        page.setSpacing(14)
        page.addStretch(2)
        page.addWidget(label("Choose a route when costs are uncertain", 2, bold=True))
        purpose = (
            "Open a log of trips as it is, or keep ranges, counts and averages in Excel. DRSPP "
            "finds the route that is best in the worst case, and says how long to allow."
        )
        page.addWidget(label(purpose, 1.15, role="quiet"))
        page.addLayout(actions)
        page.addSpacing(8)
        page.addLayout(cards)
        page.addStretch(3)
        centred = QHBoxLayout(self)
        centred.addStretch(1)
        centred.addWidget(body, 100)
        centred.addStretch(1)

    def show_recent(self, groups: Sequence[list[Path]]) -> None:
        while (item := self._recent.takeAt(1)) and (widget := item.widget()):
            widget.hide()
            widget.deleteLater()
        for files in groups:
            names = ", ".join(file.name for file in files)
            text = self.fontMetrics().elidedText(names, Qt.TextElideMode.ElideMiddle, 330)
            link = button(menu_text(text), partial(self.recent_chosen.emit, files), "link")
            link.setToolTip(tooltip("\n".join(map(str, files))))
            self._recent.addWidget(link)
        if not groups:
            self._recent.addWidget(
                label("The workbooks that you open will be listed here.", role="quiet")
            )
