"""The window: the start page or the workspace, and everything that touches files."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget

from drspp_gui import assets
from drspp_gui.output.drawing.fonts import own_font
from drspp_gui.ui import desktop, file_dialogs
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.start_page import StartPage
from drspp_gui.ui.status_bar import StatusBar
from drspp_gui.ui.theme import apply_theme
from drspp_gui.ui.unexpected import report_unexpected
from drspp_gui.ui.widgets import scrolling, tell

if TYPE_CHECKING:
    from drspp_gui.ui.workspace import Workspace


class FileWindow(QMainWindow):
    """The numerical libraries load with the first workbook, so that the start page is quick."""

    changed = Signal()
    recent_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        own_font()  # for a system that has none
        self.preferences = Preferences()
        self.theme = self.preferences.text("theme", "System")
        apply_theme(self.theme)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._workspace: Workspace | None = None
        self.start_page = StartPage()
        self._pages = QStackedWidget()
        self.status = StatusBar()
        self._pages.addWidget(scrolling(self.start_page))
        self.setCentralWidget(self._pages)
        self.setStatusBar(self.status)
        self.start_page.browse.connect(self.browse)
        self.start_page.new_workbook.connect(self.new_workbook)
        self.start_page.example_chosen.connect(self.open_example)
        self.start_page.recent_chosen.connect(self.open_files)
        self.status.opened.connect(self._launch)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.preferences.state("geometry")):
            room = self.screen().availableSize()
            self.resize(min(1366, room.width() - 16), min(800, room.height() - 30))

    @property
    def workspace(self) -> "Workspace":
        if self._workspace is None:
            from drspp_gui.ui.workspace import Workspace

            self._workspace = workspace = Workspace(self.preferences)
            self._pages.addWidget(workspace)
            workspace.session.changed.connect(self.changed)
            workspace.session.jobs.changed.connect(self.changed)
            workspace.session.jobs.crashed.connect(lambda error: report_unexpected(error, self))
            workspace.places.changed.connect(self.changed)
            workspace.exporter.saved.connect(self._saved)
        return self._workspace

    def browse(self, adding: bool = False) -> None:
        title = "Add files" if adding else "Open"
        files = file_dialogs.ask_to_open(self, self.preferences, title)
        if files:
            self.open_files(files, adding)

    def browse_for_folder(self) -> None:
        folder = file_dialogs.ask_for_folder(self, self.preferences)
        if folder:
            self.open_files([folder])

    def save_project(self, ask_where: bool = False) -> bool:
        return self.workspace.exporter.save_project(ask_where)

    def _unless_work_is_lost(self, go_on: Callable[[], object]) -> None:
        """Asks first, if there are choices that no project holds."""
        if not (self._workspace and self._workspace.session.state.is_unsaved):
            go_on()
            return
        kinds = QMessageBox.StandardButton
        text = "Your queries and choices are not saved. Save them in a project?"
        box = QMessageBox(
            QMessageBox.Icon.Question,
            "Not saved yet",
            text,
            kinds.Save | kinds.Discard | kinds.Cancel,
            self,
        )
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def answered(choice: int) -> None:
            if choice == kinds.Discard or (choice == kinds.Save and self.save_project()):
                go_on()

        box.finished.connect(answered)
        box.open()

    def open_files(self, files: Sequence[Path], adding: bool = False) -> None:
        if adding and all(file.suffix.lower() != ".drspp" for file in files):
            self._open_files(files, adding)
        else:
            self._unless_work_is_lost(lambda: self._open_files(files, adding))

    def _open_files(self, files: Sequence[Path], adding: bool) -> None:
        from drspp_gui.inputs import is_project, read_project
        from drspp_gui.model.finding import InputError

        session = self.workspace.session
        whole = [file.absolute() for file in files]
        projects = list(filter(is_project, whole))[:1]
        if projects:
            try:
                session.open_project(read_project(projects[0]), projects[0])
            except InputError as error:
                tell(self, "Not opened", f"{projects[0].name}: {error.findings[0].message}")
                return
            if not all(file.exists() for file in session.state.files.paths):
                self.show_files()
        elif adding:
            session.use_files([*session.state.files.paths, *whole])
        else:
            session.open(whole)
        self._remember(projects or session.state.files.paths)

    def _remember(self, files: Sequence[Path]) -> None:
        self.preferences.add_recent(files)
        self.recent_changed.emit()

    def _saved(self, path: Path) -> None:
        is_project = path == self.workspace.session.state.files.project_path
        self.status.show_saved(path, can_be_opened=not is_project)
        if is_project:
            self._remember([path])
        self.changed.emit()

    def show_files(self) -> None:
        from drspp_gui.ui.files_dialog import FilesDialog

        FilesDialog(self, self.workspace.session, self.preferences).open()

    def open_example(self, name: str, page: str = "") -> None:
        def go_on() -> None:
            self.workspace.session.open([assets.template(name)])
            self.workspace.open_once_read(page)

        self._unless_work_is_lost(go_on)

    def close_files(self) -> None:
        self._unless_work_is_lost(self.workspace.session.close)

    def new_workbook(self, example: str | None = None) -> None:
        from drspp_gui.output.saving import ExportError, save

        name = assets.template(example).name if example else "routes.xlsx"
        path = file_dialogs.ask_to_save(self, self.preferences, "Save your workbook as", name)
        if path:
            problem = self._workspace.session.state.files.problem if self._workspace else None
            try:
                save(path, assets.template(example).read_bytes(), problem.inputs if problem else ())
            except ExportError as error:
                tell(self, "Not saved", str(error))
            else:
                self.open_files([path])
                self._launch(path)

    def edit(self) -> None:
        """Open the file with the first error, or the first file. An example is copied first."""
        state = self.workspace.session.state
        faulty = {finding.file for finding in state.findings if finding.severity == "error"}
        path = next(
            (f for f in state.files.paths if faulty & {f.name, str(f)}), state.files.paths[0]
        )
        if path == assets.template(path.stem):
            self.new_workbook(path.stem)
        else:
            self._launch(path)

    def _launch(self, path: Path) -> None:
        try:
            desktop.launch(path)
        except OSError:
            tell(self, "Not opened", f"No program is set up to open this file. It is at {path}.")

    def export(self, suffix: str) -> None:
        self.workspace.exporter.export_report(suffix)

    def choose_theme(self, name: str) -> None:
        self.theme = name
        self.preferences.remember("theme", name)
        apply_theme(name)

    def _follow_system(self) -> None:
        apply_theme(self.theme)

    def show_help(self) -> None:
        from drspp_gui.ui.help import show_help

        show_help(self)

    def show_solver_log(self) -> None:
        from drspp_gui.content.proof import solver_log_of
        from drspp_gui.ui.help import show_solver_log

        best = self.workspace.session.state.answer.best
        if best:
            show_solver_log(self, solver_log_of(best))

    def show_about(self) -> None:
        from drspp_gui.ui.help import show_about

        show_about(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        files = [Path(url.toLocalFile()) for url in urls if url.isLocalFile()]
        is_one_table = len(files) == 1 and files[0].suffix.lower() != ".drspp"
        if is_one_table and self._workspace and self._workspace.takes_jobs:
            self._workspace.add_jobs(files[0])
        elif files:
            self.open_files(files)

    def _close_anyway(self) -> None:
        self.workspace.session.close()
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._workspace and self._workspace.exporter.is_writing:
            event.ignore()
            tell(self, "Still writing", "A file is being written. Wait for it, or press Cancel.")
            return
        if self._workspace and self._workspace.session.state.is_unsaved:
            event.ignore()
            self._unless_work_is_lost(self._close_anyway)
            return
        self.preferences.remember("geometry", self.saveGeometry())
        if self._workspace:
            self._workspace.shut_down()
        event.accept()
