"""Choose a node by typing any part of its name."""

import itertools

from PySide6.QtCore import QSignalBlocker, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QListView, QToolTip

from drspp_gui.model.network import Network, UnknownNameError
from drspp_gui.ui.widgets import tooltip

_MOST_LISTED = 50_000  # any other can still be typed


class NodeBox(QComboBox):
    chosen = Signal(int)
    typing = Signal(bool)  # whether its text names something other than the node in use

    def __init__(self, name: str) -> None:
        super().__init__(editable=True, maxVisibleItems=16)
        self.setAccessibleName(name)
        self._network: Network | None = None
        self._node = -1
        self._names = QStringListModel(self)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setView(QListView(uniformItemSizes=True))
        self.setModel(self._names)
        completer = QCompleter(self._names, self)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setCompleter(completer)
        self.activated.connect(self.commit)
        self.editTextChanged.connect(lambda text: self.typing.emit(text != self._name))
        editor = self.lineEdit()
        if editor:
            editor.editingFinished.connect(self.commit)

    @property
    def _name(self) -> str:
        return self._network.node_label(self._node) if self._network and self._node >= 0 else ""

    def set_network(self, network: Network | None) -> None:
        self._network = network
        self._node = -1
        names = itertools.islice(network.landmarks, _MOST_LISTED) if network else iter(())
        # Shorter first among numbers puts 9 before 10.
        with QSignalBlocker(self):
            self._names.setStringList(
                sorted(names, key=lambda n: (n.isdigit() * len(n), n.casefold()))
            )
            self.setCurrentIndex(-1)
        self.typing.emit(False)

    def show_node(self, node: int) -> None:
        if self._network and node != self._node:
            self._node = node
            name = self._name
            self.setCurrentIndex(self.findText(name))
            self.setEditText(name)
            self.typing.emit(False)

    def commit(self) -> None:
        """Text that fits no one node stays, so that it can be corrected."""
        typed = self.currentText()
        if self._network is None or not typed.strip() or typed == self._name:
            self.setEditText(self._name)
            return
        try:
            node = self._network.node(typed)
        except UnknownNameError as error:
            places = self._network.landmarks.items()
            fitting = [node for name, node in places if typed.casefold() in name.casefold()]
            if len(fitting) != 1:
                message = (
                    f"{len(fitting):,} places fit. Type more of the name." if fitting else error
                )
                QToolTip.showText(
                    self.mapToGlobal(self.rect().bottomLeft()), tooltip(str(message)), self
                )
                return
            node = fitting[0]
        remark = self._network.remark_on(typed)
        if remark:
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tooltip(remark), self)
        if node != self._node:
            self.chosen.emit(node)
        self.setEditText(self._name)
        self.typing.emit(False)
