"""Changes that are made on the map: a new range for an arc, and copying them all as rows."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from drspp_gui.content.change_rows import ChangeRows, change_rows
from drspp_gui.inputs import read_cost
from drspp_gui.model.names import amount, name_key
from drspp_gui.model.network import Network
from drspp_gui.model.scenarios import BASE, NewRange
from drspp_gui.model.street_names import arc_name
from drspp_gui.ui.state import State
from drspp_gui.ui.views.clipboard import copy_cells
from drspp_gui.ui.views.form import Form

_NAME = "What if"


class RangeDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        network: Network,
        arc: int,
        unit: str,
        chosen: Callable[[NewRange], None],
    ) -> None:
        super().__init__(parent, "Change a range", arc_name(network, arc))
        self._arc = arc
        self._unit = unit
        self.least = QLineEdit(_typed(network.support_min[arc]))
        self.greatest = QLineEdit(_typed(network.support_max[arc]))
        in_unit = f" ({unit.replace('&', '&&')})" if unit else ""
        self.add_boxes({f"&Min{in_unit}": self.least, f"Ma&x{in_unit}": self.greatest}, self._check)

        def hand_over() -> None:
            new = self._range()
            if new:
                chosen(new)

        self.accepted.connect(hand_over)

    def _range(self) -> NewRange | None:
        least, greatest = (read_cost(box.text(), self._unit) for box in (self.least, self.greatest))
        if least is None or greatest is None or not 0 <= least <= greatest:
            return None
        return NewRange(self._arc, least, greatest)

    def _check(self) -> None:
        is_a_range = self._range() is not None
        self.ok.setEnabled(is_a_range)
        effect = "This replaces all else that is known of the arc. Your files stay as they are."
        self.note.setText(
            effect if is_a_range else "Give two numbers, the min no higher than the max."
        )


def _typed(cost: float) -> str:
    return amount(cost).replace(",", "")


class CopyDialog(Form):
    """It says where to paste the rows."""

    def __init__(self, parent: QWidget, state: State) -> None:
        super().__init__(parent, "Copy as rows", "Keep these changes as a scenario")
        assert state.request.query is not None
        self._state = state
        self.name = QLineEdit(state.request.query.scenario.name or _NAME)
        self.ok.setText("&Copy")
        self.add_boxes({"&Name": self.name}, self._check)
        self.accepted.connect(lambda: copy_cells(self._rows().cells))

    def _rows(self) -> ChangeRows:
        files = self._state.files
        query = self._state.request.query
        assert files.problem and files.loaded and query
        return change_rows(files.problem, files.loaded.tables, query, self.name.text().strip())

    def _check(self) -> None:
        self.ok.setEnabled(name_key(self.name.text()) not in ("", name_key(BASE)))
        self.note.setText(self._rows().advice)
