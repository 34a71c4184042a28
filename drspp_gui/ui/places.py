"""The window's places, and the pages in each."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from drspp_gui.ui.widgets import button, named, scrolling

PLACES = ("Route", "When to leave", "Lanes", "What if", "Evidence")
_NARROWEST_BUTTON = 40  # or a long row of them would outgrow a small screen


class Places(QStackedWidget):
    """The caller lays out `bar`, and under it the `choice` among a place's pages."""

    changed = Signal()

    def __init__(self, pages: Sequence[tuple[str, str, QWidget]]) -> None:
        """Each page comes with its place and its title."""
        super().__init__()
        self.pages = {title: page for _, title, page in pages}
        self._titles = [[t for own, t, _ in pages if own == place] for place in PLACES]
        self._withheld: set[str] = set()
        self._last = [titles[0] for titles in self._titles]
        self.bar = named(QTabBar(expanding=False, documentMode=True), "Places")
        self.bar.setProperty("role", "places")
        for place in PLACES:
            self.bar.addTab(place)
        self._buttons: dict[str, QPushButton] = {}
        row = QHBoxLayout()
        for title, page in self.pages.items():
            self._buttons[title] = button(title, partial(self.open, title), "page")
            self._buttons[title].setCheckable(True)
            self._buttons[title].setMinimumWidth(_NARROWEST_BUTTON)
            row.addWidget(self._buttons[title])
            self.addWidget(scrolling(page))
        row.addStretch()
        row.setSpacing(2)
        self.choice = row
        self.bar.currentChanged.connect(lambda place: self.open(self._last[place]))
        self.open(self._last[0])

    @property
    def current(self) -> QWidget:
        return self.pages[self._last[self.bar.currentIndex()]]

    def open(self, title: str) -> None:
        place = next(index for index, titles in enumerate(self._titles) if title in titles)
        self._last[place] = title
        with QSignalBlocker(self.bar):
            self.bar.setCurrentIndex(place)
        self.setCurrentIndex(list(self.pages).index(title))
        offered = [other for other in self._titles[place] if other not in self._withheld]
        for other, choice in self._buttons.items():
            choice.setChecked(other == title)
            choice.setVisible(other in offered and offered != [PLACES[place]])
        self.changed.emit()

    def offer(self, place: str, is_offered: bool) -> None:
        index = PLACES.index(place)
        if not is_offered and self.bar.currentIndex() == index:
            self.open(self._last[0])
        self.bar.setTabVisible(index, is_offered)

    def withhold(self, titles: set[str]) -> None:
        """These pages have nothing to say of the open data."""
        self._withheld = titles
        firsts = (next((t for t in own if t not in titles), own[0]) for own in self._titles)
        self._last = [
            first if last in titles else last
            for first, last in zip(firsts, self._last, strict=True)
        ]
        self.open(self._last[self.bar.currentIndex()])

    def step(self, step: int) -> None:
        offered = (own for place, own in enumerate(self._titles) if self.bar.isTabVisible(place))
        order = [title for titles in offered for title in titles if title not in self._withheld]
        self.open(order[(order.index(self._last[self.bar.currentIndex()]) + step) % len(order)])
