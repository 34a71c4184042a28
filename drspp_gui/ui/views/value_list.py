"""Tick some of a column's values, as in Excel's filter."""

from collections.abc import Callable, Collection, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from drspp_gui.model.bidi import isolated
from drspp_gui.model.names import name_key
from drspp_gui.ui.views.form import Form
from drspp_gui.ui.widgets import named

_MOST_LISTED = 500
_VALUE = Qt.ItemDataRole.UserRole


class ValueList(Form):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        counts: Mapping[str, int],
        ticked: Collection[str],
        use: Callable[[list[str]], None],
    ) -> None:
        """`counts` has each value's number of rows. `use` gets the values that are ticked."""
        super().__init__(parent, "Filter", f"Only the rows whose {title} is")
        self._counts = counts
        keys = set(map(name_key, ticked))
        self._ticked = {value for value in counts if name_key(value) in keys}
        self.search = named(QLineEdit(placeholderText="Search", clearButtonEnabled=True), "Search")
        self.values = named(QListWidget(), title)
        self.values.setMinimumHeight(260)
        self.search.textChanged.connect(self._list)
        self.values.itemChanged.connect(self._note)
        self.values.itemDoubleClicked.connect(self._take_only)
        self.form.addRow(self.search)
        self.form.addRow(self.values)
        self.add_buttons()
        self._list()
        self.accepted.connect(lambda: use([value for value in counts if value in self._ticked]))

    def _list(self) -> None:
        needle = name_key(self.search.text())
        found = [value for value in self._counts if needle in name_key(value)]
        self.values.clear()
        for value in found[:_MOST_LISTED]:
            item = QListWidgetItem(f"{isolated(value) or '(blank)'}  ({self._counts[value]:,})")
            item.setData(_VALUE, value)
            is_ticked = value in self._ticked
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
            self.values.addItem(item)
        cut = f"These are the first {_MOST_LISTED} of {len(found):,}. Search for others. "
        self.note.setText(f"{cut * (len(found) > _MOST_LISTED)}With none ticked, all rows count.")

    def _note(self, item: QListWidgetItem) -> None:
        if item.checkState() == Qt.CheckState.Checked:
            self._ticked.add(item.data(_VALUE))
        else:
            self._ticked.discard(item.data(_VALUE))

    def _take_only(self, item: QListWidgetItem) -> None:
        self._ticked = {item.data(_VALUE)}
        self.accept()
