"""The window with its menus, kept in step with the open files."""

from drspp_gui.ui.file_window import FileWindow
from drspp_gui.ui.menus import Menus


class MainWindow(FileWindow):
    def __init__(self) -> None:
        super().__init__()
        self.menus = Menus(self)
        self.status.cancelled.connect(self.menus.cancel.trigger)
        for signal, show in (
            (self.recent_changed, self._show_recent),
            (self.changed, self._refresh),
        ):
            signal.connect(show)
            show()

    def _refresh(self) -> None:
        session = self._workspace.session if self._workspace else None
        files = session.state.files.paths if session else []
        names = ", ".join(file.name for file in files[:3]) + (", …" if len(files) > 3 else "")
        project = session.state.files.project_path if session else None
        mark = "*" if session and session.state.is_unsaved else ""
        self.setWindowTitle(
            f"{project.name if project else names}{mark} – DRSPP" if files else "DRSPP"
        )
        self.menus.watching.setText(f"{names}: watching for changes")
        busy = session.jobs.message if session else ""
        self.status.show_progress(
            busy, self._workspace.data.summary.text().partition("\n")[0] if self._workspace else ""
        )
        self.menus.enable(self._workspace if files else None)
        self._pages.setCurrentIndex(1 if files else 0)

    def _show_recent(self) -> None:
        self.start_page.show_recent(self.preferences.recent())
        self.menus.show_recent()
