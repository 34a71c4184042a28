"""The few things that an import has to know, each as a choice among the table's columns."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QWidget

from drspp_gui.inputs import DATE_OF, Draft
from drspp_gui.model.names import name_text
from drspp_gui.model.units import SECONDS_IN
from drspp_gui.ui.widgets import named

NO_UNIT = "(no unit)"
_NO_COLUMN = "(none)"
_NO_CLOCK = "(no separate clock)"
_COSTS = ("value", "cost", "min", "max")
_OF_ANY_LOG = {"status", "zone", "arrival_zone", "unit", "when", "year", "month", "day"}
_OF_ANY_LOG |= {"hour", "minute", "passing", "sequence"}


class _Need(NamedTuple):
    title: str
    roles: tuple[str, ...]  # any of which meets it. A chosen column gets the first
    rivals: tuple[str, ...] = ()  # that give way to it
    is_needed: bool = True

    @property
    def role_of_date(self) -> str:
        """Blank unless it is a moment."""
        return DATE_OF.get(self.roles[0], "")


_FROM = _Need("From", ("from",))
_TO = _Need("To", ("to",))
_LEFT = _Need("Left", ("departure", "timestamp", "clock"))
_ARRIVED = _Need("Arrived", ("arrival",), rivals=("value", "cost", "speed"))
_TOOK = _Need("or took", ("value", "cost", "speed"), rivals=("arrival", "arrival_date"))
_TIMES = (_LEFT, _ARRIVED, _TOOK)
_OPTIONAL = (
    _Need("Due to leave", ("planned_departure",)),
    _Need("Due to arrive", ("planned_arrival",)),
    _Need("Due to take", ("planned",)),
    _Need("Group by", ("group",)),
)


class _Kind(NamedTuple):
    title: str
    told_by: str  # a role
    needs: tuple[_Need, ...]
    optional: tuple[_Need, ...] = ()


_KINDS = (  # the first that a role tells is taken
    _Kind(
        "a GPS ping",
        "lat",
        (
            _Need("Vehicle", ("vehicle", "trip"), is_needed=False),
            _Need("When", ("timestamp", "departure", "clock")),
            _Need("Latitude", ("lat",)),
            _Need("Longitude", ("lon",), is_needed=False),
        ),
    ),
    _Kind(
        "a stop of a trip",
        "node",
        (_Need("Trip", ("trip",)), _Need("Stop", ("node",)), _ARRIVED, _LEFT),
        (*_OPTIONAL[:2], _OPTIONAL[3]),
    ),
    _Kind(
        "a link with a range of costs",
        "max",
        (_FROM, _TO, _Need("At least", ("min",)), _Need("At most", ("max",))),
    ),
    _Kind("a trip between two places", "from", (_FROM, _TO, *_TIMES), _OPTIONAL),
    _Kind("a trip on a named route", "arc", (_Need("Route", ("arc",)), *_TIMES), _OPTIONAL),
    _Kind("a trip on one and the same route", "value", _TIMES, _OPTIONAL),
)
_USUAL = _KINDS[3]


class MainColumns(QWidget):
    changed = Signal()

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self.boxes: dict[str, QComboBox] = {}
        self.clocks: dict[str, QComboBox] = {}
        self.kind = named(QComboBox(), "Each row is")
        self.kind.addItems([kind.title for kind in _KINDS])
        self.kind.activated.connect(self._choose_kind)
        self.unit = named(QComboBox(), "Unit")
        self.unit.addItems([NO_UNIT, *SECONDS_IN])
        self.unit.activated.connect(self._choose_unit)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._widgets: list[QWidget] = []
        self._kind = self._kind_told() or _USUAL
        self._lay_out()

    def _kind_told(self) -> _Kind | None:
        return next((kind for kind in _KINDS if kind.told_by in self._draft.roles.values()), None)

    def _lay_out(self) -> None:
        for widget in self._widgets:
            widget.hide()
            widget.deleteLater()
        self._widgets.clear()
        self.boxes.clear()
        self.clocks.clear()
        self.kind.setCurrentIndex(_KINDS.index(self._kind))
        self._add_caption("Each row is", self.kind, 0, 0)
        self._grid.addWidget(self.kind, 0, 1)
        for row, need in enumerate(self._kind.needs, 1):
            self._add(need, row, 0)
        self._grid.addWidget(self.unit, len(self._kind.needs), 2)
        if self._kind.optional:
            self._add_caption("Optional", None, 0, 4)
        for row, need in enumerate(self._kind.optional, 1):
            self._add(need, row, 4)
        self._grid.setColumnMinimumWidth(3, 16)
        for column in (1, 2, 5, 6):
            self._grid.setColumnStretch(column, 1)
        self.show_roles()

    def _add_caption(self, text: str, buddy: QWidget | None, row: int, column: int) -> None:
        caption = QLabel(text)
        if buddy:
            caption.setBuddy(buddy)
        self._widgets.append(caption)
        self._grid.addWidget(caption, row, column)

    def _add(self, need: _Need, row: int, column: int) -> None:
        self.boxes[need.title] = self._add_box(need, need.title, _NO_COLUMN, row, column + 1)
        self._add_caption(need.title, self.boxes[need.title], row, column)
        if need.role_of_date:
            name = f"{need.title}: time of day"
            self.clocks[need.title] = self._add_box(need, name, _NO_CLOCK, row, column + 2)

    def _add_box(self, need: _Need, name: str, nothing: str, row: int, column: int) -> QComboBox:
        box = named(QComboBox(), name)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItems([nothing, *map(name_text, self._draft.titles)])
        box.activated.connect(lambda: self._choose(need))
        self._widgets.append(box)
        self._grid.addWidget(box, row, column)
        return box

    def show_roles(self) -> None:
        told = self._kind_told()
        if told and told is not self._kind and _KINDS.index(told) < _KINDS.index(self._kind):
            self._kind = told
            self._lay_out()
        for need in (*self._kind.needs, *self._kind.optional):
            first, clock = [*self._columns_for(need), -1, -1][:2]
            self.boxes[need.title].setCurrentIndex(first + 1)
            if need.role_of_date:
                self.clocks[need.title].setCurrentIndex(clock + 1)
                self.clocks[need.title].setVisible(first >= 0 and self._draft.is_a_date(first))
        units = [self._draft.units[index] or NO_UNIT for index in self._costs]
        self.unit.setVisible(bool(units))
        self.unit.setCurrentIndex(max(self.unit.findText(units[0]), 0) if units else 0)

    def what_is_missing(self) -> str:
        """Blank if nothing is. Which times it takes depends on which others there are."""
        missing = [need for need in self._kind.needs if not self._columns_for(need)]
        titles = [need.title for need in missing if need not in _TIMES and need.is_needed]
        times = [need for need in _TIMES if need in self._kind.needs]
        if times and set(times[-2:]) <= set(missing):
            titles.append("Arrived or took" if _TOOK in times else "Arrived or Left")
        elif _TOOK in missing and _LEFT in missing:
            titles.append(_LEFT.title)
        return f"Choose a column for: {', '.join(titles)}." if titles else ""

    def _columns_for(self, need: _Need) -> list[int]:
        """A date comes before its clock."""
        own = self._draft.column_of(*need.roles)
        date = self._draft.column_of(need.role_of_date)
        if date is None and own is not None and need is _ARRIVED and self._draft.is_a_clock(own):
            date = self._draft.column_of("date")
        if own is not None and not self._draft.is_a_clock(own):
            date = None
        return [column for column in (date, own) if column is not None]

    @property
    def _costs(self) -> list[int]:
        return [index for index, role in self._draft.roles.items() if role in _COSTS]

    def _choose(self, need: _Need) -> None:
        draft = self._draft
        first = self.boxes[need.title].currentIndex() - 1
        clock = self.clocks[need.title].currentIndex() - 1 if need.role_of_date else -1
        role = "cost" if need is _TOOK and draft.column_of("cost") is not None else need.roles[0]
        draft.free([*need.roles, need.role_of_date])
        if first >= 0:
            draft.free(need.rivals)
            if clock in (-1, first) or not draft.is_a_date(first):
                draft.give(role, first)
            else:
                draft.give_date_and_clock(role, first, clock)
        self.changed.emit()

    def _choose_kind(self, place: int) -> None:
        self._kind = _KINDS[place]
        needs = (*self._kind.needs, *self._kind.optional)
        kept = {role for need in needs for role in (*need.roles, need.role_of_date)}
        kept |= _OF_ANY_LOG if any(need.role_of_date for need in needs) else set()
        self._draft.free(set(self._draft.roles.values()) - kept)
        self._lay_out()
        self.changed.emit()

    def _choose_unit(self, place: int) -> None:
        for index in self._costs:
            self._draft.units[index] = self.unit.currentText() if place else None
        self.changed.emit()
