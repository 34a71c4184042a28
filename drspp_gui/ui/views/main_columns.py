"""The few things that an import has to know, each as a choice among the table's columns."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QWidget

from drspp_gui.model.units import SECONDS_IN
from drspp_gui.ui.widgets import named

NO_UNIT = "(no unit)"


class _Need(NamedTuple):
    title: str
    roles: tuple[str, ...]  # any of which meets it. A chosen column gets the first


_FROM = _Need("From", ("from",))
_TO = _Need("To", ("to",))
_WHEN = _Need("When", ("timestamp", "departure", "clock", "date"))
_HOW_LONG = _Need("How long", ("value", "cost", "arrival", "speed"))
_OF_A_LOG = (_FROM, _TO, _WHEN, _HOW_LONG)
_OTHER_KINDS = {  # by the role that tells each
    "lat": (
        _Need("Vehicle", ("vehicle", "trip")),
        _WHEN,
        _Need("Latitude", ("lat",)),
        _Need("Longitude", ("lon",)),
    ),
    "node": (
        _Need("Trip", ("trip",)),
        _Need("Stop", ("node",)),
        _WHEN,
        _Need("Arrival", ("arrival",)),
    ),
    "max": (_FROM, _TO, _Need("At least", ("min",)), _Need("At most", ("max",))),
}


class MainColumns(QWidget):
    chosen = Signal(object)  # the new roles of some columns; None for those that lose theirs
    unit_chosen = Signal(object, str)  # the columns, and their unit

    def __init__(self) -> None:
        super().__init__()
        self._needs: Sequence[_Need] = _OF_A_LOG
        self._roles: Mapping[int, str] = {}
        self._moments: Collection[int] = ()
        self._captions = [QLabel() for _ in _OF_A_LOG]
        self._boxes = [QComboBox() for _ in _OF_A_LOG]
        self.unit = named(QComboBox(), "Unit")
        self.unit.addItems([NO_UNIT, *SECONDS_IN])
        self.unit.activated.connect(
            lambda: self.unit_chosen.emit(self._costs, self.unit.currentText())
        )
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, (caption, box) in enumerate(zip(self._captions, self._boxes, strict=True)):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.activated.connect(
                lambda row, place=place: self._choose(self._needs[place], row - 1)
            )
            caption.setBuddy(box)
            grid.addWidget(caption, 0, place)
            grid.addWidget(box, 1, place)
            grid.setColumnStretch(place, 1)
        grid.addWidget(QLabel("Unit"), 0, len(self._boxes))
        grid.addWidget(self.unit, 1, len(self._boxes))

    @property
    def boxes(self) -> dict[str, QComboBox]:
        return {need.title: box for need, box in zip(self._needs, self._boxes, strict=True)}

    @property
    def _costs(self) -> list[int]:
        return [i for i, role in self._roles.items() if role in ("value", "cost", "min", "max")]

    def offer(self, titles: Sequence[str], moments: Collection[int]) -> None:
        self._moments = moments
        for box in self._boxes:
            box.clear()
            box.addItems(["(none)", *titles])

    def show_roles(self, roles: Mapping[int, str], units: Sequence[str]) -> None:
        self._roles = roles
        kinds = (needs for role, needs in _OTHER_KINDS.items() if role in roles.values())
        self._needs = next(kinds, _OF_A_LOG)
        for need, caption, box in zip(self._needs, self._captions, self._boxes, strict=True):
            column = self._column_for(need)
            is_an_end = need is _HOW_LONG and roles.get(column) == "arrival"
            caption.setText("Arrival" if is_an_end else need.title)
            box.setAccessibleName(need.title)
            box.setCurrentIndex(column + 1)
        self.unit.setEnabled(bool(self._costs))
        self.unit.setCurrentIndex(
            max(self.unit.findText(units[self._costs[0]]), 0) if self._costs else 0
        )

    def _column_for(self, need: _Need) -> int:
        return next((i for role in need.roles for i, own in self._roles.items() if own == role), -1)

    def _choose(self, need: _Need, column: int) -> None:
        role = need.roles[0]
        if need is _HOW_LONG and column in self._moments:
            role = "arrival"
        elif need is _HOW_LONG and "cost" in self._roles.values():
            role = "cost"
        before = self._column_for(need)
        if column != before:
            self.chosen.emit({i: own for i, own in {before: None, column: role}.items() if i >= 0})
