"""A dialog with a subject, some rows, a note, and OK and Cancel."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from drspp_gui.ui.widgets import label


class Form(QDialog):
    def __init__(self, parent: QWidget, title: str, subject: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(380)
        self.form = QFormLayout(self)
        self.form.addRow(label(subject, bold=True))
        self.note = label(role="quiet")
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.ok = self.buttons.button(kinds.Ok)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def add_boxes(self, boxes: dict[str, QLineEdit], changed: Callable[[], None]) -> None:
        for title, box in boxes.items():
            self.form.addRow(title, box)
            box.textChanged.connect(lambda: changed())
        self.add_buttons()
        changed()

    def add_buttons(self) -> None:
        self.form.addRow(self.note)
        self.form.addRow(self.buttons)
