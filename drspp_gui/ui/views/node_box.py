"""Choose a node by typing any part of its name."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QListView, QToolTip

from drspp_gui.model.network import Network, UnknownNameError
from drspp_gui.ui.widgets import tooltip


class NodeBox(QComboBox):
    chosen = Signal(int)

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
        self.activated.connect(self._commit)
        if editor := self.lineEdit():
            editor.editingFinished.connect(self._commit)

    def set_network(self, network: Network | None) -> None:
        self._network, self._node = network, -1
        names = network.nodes if network else ()
        # Shorter first among numbers puts 9 before 10.
        self._names.setStringList(sorted(names, key=lambda n: (n.isdigit() * len(n), n.casefold())))

    def show_node(self, node: int) -> None:
        if self._network and node != self._node:
            self._node, name = node, self._network.nodes[node]
            self.setCurrentIndex(self.findText(name))
            self.setEditText(name)

    def _commit(self) -> None:
        if self._network is None or self._node < 0:
            return
        typed = self.currentText()
        try:
            node = self._network.node(typed)
        except UnknownNameError as error:
            names = map(str.casefold, self._network.nodes)
            fitting = [node for node, name in enumerate(names) if typed.casefold() in name]
            node = fitting[0] if len(fitting) == 1 else self._node
            if not fitting:
                below = self.mapToGlobal(self.rect().bottomLeft())
                QToolTip.showText(below, tooltip(str(error)), self)
        self.setEditText(self._network.nodes[node])
        if node != self._node:
            self.chosen.emit(node)
