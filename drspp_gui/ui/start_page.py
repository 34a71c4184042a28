"""What the window shows before a workbook is open."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from drspp_gui.ui.widgets import button, label, menu_text, tooltip


class _Job(NamedTuple):
    title: str
    needs: str
    example: str
    page: str = ""


_JOBS = (
    _Job(
        "The safest route from ranges",
        "From the least and the most that each road can cost, in Excel.",
        "delivery",
    ),
    _Job("How long to allow", "From a log of past trips, for any hour of the day.", "log"),
    _Job(
        "Review our promises",
        "Which lanes' promised times are wrong, and what to promise.",
        "freight",
        "Review",
    ),
    _Job(
        "Plan tomorrow's loads", "When each has to leave, and which are at risk.", "freight", "Plan"
    ),
    _Job("A route from GPS", "From a street map and a fleet's pings.", "town"),
)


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
    example_chosen = Signal(str, str)  # and the page to open it on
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

        examples, column = _card("See a job done, on simulated data")
        column.setSpacing(0)
        column.addSpacing(8)
        self.jobs: dict[str, QPushButton] = {}
        for job in _JOBS:
            link = button(
                job.title, partial(self.example_chosen.emit, job.example, job.page), "link"
            )
            link.setAccessibleDescription(job.needs)
            link.setFont(label(scale=1.1, bold=True).font())
            self.jobs[job.title] = link
            column.addWidget(link)
            described = label(job.needs, role="quiet")
            described.setContentsMargins(4, 0, 0, 10)
            column.addWidget(described)
        recent, self._recent = _card("Recent files")
        cards = QHBoxLayout()
        cards.addWidget(examples, 3)
        cards.addWidget(recent, 2)

        body = QWidget(maximumWidth=820)
        page = QVBoxLayout(body)
        page.setSpacing(14)
        page.addStretch(2)
        page.addWidget(label("Which route, and how long to allow", 2, bold=True))
        purpose = (
            "Open a log of trips as it is, or keep ranges, counts and averages in Excel. DRSPP "
            "gives a figure to plan on, and says how it came to it."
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
            text = self.fontMetrics().elidedText(names, Qt.TextElideMode.ElideMiddle, 270)
            link = button(menu_text(text), partial(self.recent_chosen.emit, files), "link")
            link.setToolTip(tooltip("\n".join(map(str, files))))
            self._recent.addWidget(link)
        if not groups:
            self._recent.addWidget(
                label("The files that you open will be listed here.", role="quiet")
            )
