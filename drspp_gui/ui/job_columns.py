"""Say which column of a list of jobs is which."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QComboBox, QWidget

from drspp_gui.ui.views.form import Form
from drspp_gui.ui.widgets import named

_ROLES = {
    "name": "Name",
    "from": "From",
    "to": "To",
    "lane": "or Lane",
    "leave_at": "Ready to leave",
    "due": "Due",
}
_NO_COLUMN = "(none)"


class JobColumns(Form):
    def __init__(
        self,
        parent: QWidget,
        file: str,
        titles: Sequence[str],
        taken: Mapping[str, str],
        use: Callable[[dict[str, str]], None],
    ) -> None:
        """`taken` has the header for each role. `use` gets the same, with a blank for none."""
        super().__init__(parent, "Columns of the jobs", f"Which column of {file} is which?")
        self.boxes: dict[str, QComboBox] = {}
        for role, words in _ROLES.items():
            box = self.boxes[role] = named(QComboBox(), words)
            box.addItem(_NO_COLUMN, "")
            for title in titles:
                box.addItem(title, title)
            box.setCurrentIndex(box.findData(taken.get(role, "")))
            box.currentIndexChanged.connect(self._check)
            self.form.addRow(words, box)
        self.add_buttons()
        self._check()
        self.accepted.connect(lambda: use(self._chosen))

    @property
    def _chosen(self) -> dict[str, str]:
        return {role: box.currentData() for role, box in self.boxes.items()}

    def _check(self) -> None:
        chosen = self._chosen
        headers = list(filter(None, chosen.values()))
        trouble = ""
        if len(set(headers)) < len(headers):
            trouble = "Each column can have only one use."
        elif not (chosen["lane"] or (chosen["from"] and chosen["to"])):
            trouble = "Choose From and To, or a column that names the lane."
        self.ok.setEnabled(not trouble)
        self.note.setText(trouble or "Where a date and a time stand apart, choose the time.")
