"""The window's places, and the pages in each."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedWidget, QTabBar, QWidget

from drspp_gui.ui.widgets import button, named, scrolling

_NARROWEST_BUTTON = 40  # or a long row of them would outgrow a small screen


class Places(QStackedWidget):
    """The caller lays out `bar`, and under it the `choice` among a place's pages."""

    changed = Signal()

    def __init__(self, pages: Mapping[str, QWidget]) -> None:
        super().__init__()
        self.pages = pages
        self.title = next(iter(pages))  # of the open page
        self._places: dict[str, Sequence[str]] = {}
        self._last_opened: dict[str, str] = {}  # in each place
        self.bar = named(QTabBar(expanding=False, documentMode=True), "Places")
        self.bar.setProperty("role", "places")
        self.choice = QHBoxLayout()
        self.choice.setSpacing(2)
        self._buttons: dict[str, QPushButton] = {}
        for title, page in pages.items():
            self._buttons[title] = button(title, partial(self.open, title), "page")
            self._buttons[title].setCheckable(True)
            self._buttons[title].setMinimumWidth(_NARROWEST_BUTTON)
            self.choice.addWidget(self._buttons[title])
            self.addWidget(scrolling(page))
        self.choice.addStretch()
        self.bar.currentChanged.connect(self._go_to_place)

    @property
    def current(self) -> QWidget:
        return self.pages[self.title]

    @property
    def offered(self) -> list[str]:
        return [title for titles in self._places.values() for title in titles]

    def offer(self, places: Mapping[str, Sequence[str]], wanted: str) -> None:
        """The `wanted` page is opened if it is among them, and else the first."""
        self._places = {place: titles for place, titles in places.items() if titles}
        self._last_opened = {}
        with QSignalBlocker(self.bar):
            while self.bar.count():
                self.bar.removeTab(0)
            for place in self._places:
                self.bar.addTab(place)
        for position, title in enumerate(self.offered):
            self.choice.insertWidget(position, self._buttons[title])
        self.open(wanted if wanted in self.offered else self.offered[0])

    def open(self, title: str) -> None:
        place = next(place for place, titles in self._places.items() if title in titles)
        self.title = self._last_opened[place] = title
        with QSignalBlocker(self.bar):
            self.bar.setCurrentIndex(list(self._places).index(place))
        self.setCurrentIndex(list(self.pages).index(title))
        beside = self._places[place]
        for other, choice in self._buttons.items():
            choice.setChecked(other == title)
            choice.setVisible(other in beside and len(beside) > 1)
        self.changed.emit()

    def _go_to_place(self, index: int) -> None:
        place = list(self._places)[index]
        self.open(self._last_opened.get(place, self._places[place][0]))

    def step(self, step: int) -> None:
        order = self.offered
        self.open(order[(order.index(self.title) + step) % len(order)])
