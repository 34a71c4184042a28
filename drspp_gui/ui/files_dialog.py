"""The files that are read together: add one, remove one, or find one that has moved."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from drspp_gui.ui import file_dialogs
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.session import Session
from drspp_gui.ui.widgets import button, label, named


class FilesDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(parent)
        self.setWindowTitle("Files")
        self.setMinimumWidth(560)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session = session
        self._preferences = preferences
        self.list = named(QListWidget(), "Files")
        self.lead = label()
        self.add_button = button(
            "&Add…", lambda: self._use([*session.state.files.paths, *self._ask("Add files")])
        )
        self.find_button = button("&Find…", self._find)
        self.remove_button = button("&Remove", self._remove)
        row = QHBoxLayout()
        column = QVBoxLayout(self)
        for each in (self.add_button, self.find_button, self.remove_button):
            row.addWidget(each)
        row.addStretch()
        row.addWidget(button("Close", self.accept))
        column.addWidget(self.lead)
        column.addWidget(self.list)
        column.addLayout(row)
        self._show()

    def _show(self) -> None:
        files = self._session.state.files.paths
        missing = [file for file in files if not file.exists()]
        self.list.clear()
        self.list.addItems([f"Missing: {file}" if file in missing else str(file) for file in files])
        self.list.setCurrentRow(files.index(missing[0]) if missing else 0)
        self.lead.setText(
            f"{missing[0].name} is not where it was. Find it, or remove it."
            if missing
            else "These files are read together. Removing one does not delete it."
        )

    def _ask(self, title: str) -> list[Path]:
        return file_dialogs.ask_to_open(self, self._preferences, title)

    def _use(self, files: list[Path]) -> None:
        self._session.use_files(files)
        self._show() if files else self.accept()

    def _remove(self) -> None:
        self._use(
            [
                f
                for row, f in enumerate(self._session.state.files.paths)
                if row != self.list.currentRow()
            ]
        )

    def _find(self) -> None:
        """Other missing files have probably moved with it."""
        lost = self._session.state.files.paths[self.list.currentRow()]
        for found in self._ask(f"Find {lost.name}")[:1]:
            files = [found if file == lost else file for file in self._session.state.files.paths]
            beside = [found.with_name(file.name) for file in files]
            pairs = zip(files, beside, strict=True)
            self._use([new if new.exists() and not old.exists() else old for old, new in pairs])
