"""Ask for a report's title, and for what it is to hold beside the open page."""

from collections.abc import Collection, Mapping

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from drspp_gui.ui.views.form import Form

_LEFT_OUT = "Grey parts need a search that you stopped. To include one, work it out first."
_ACROSS = 3


class ReportDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        subject: str,
        title: str,
        further: Mapping[str, bool],
        stopped: Collection[str],
    ) -> None:
        """`further` says which parts are ticked. Those that were `stopped` cannot be."""
        super().__init__(parent, "Export", f"A report on {subject}")
        self.setMinimumWidth(480)
        self.title = QLineEdit(title)
        self.title.selectAll()
        self.form.addRow("&Title", self.title)
        self.boxes = {part: QCheckBox(part) for part in further}
        grid = QGridLayout()
        for number, (part, box) in enumerate(self.boxes.items()):
            box.setChecked(further[part] and part not in stopped)
            box.setEnabled(part not in stopped)
            grid.addWidget(box, *divmod(number, _ACROSS))
        if further:
            self.form.addRow("Also", grid)
        self.note.setText(_LEFT_OUT if stopped else "")
        self.add_buttons()

    @property
    def ticked(self) -> list[str]:
        return [part for part, box in self.boxes.items() if box.isChecked()]
