"""The menus, their shortcuts, and the toolbar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton

from drspp_gui.assets import EXAMPLES
from drspp_gui.ui.file_window import FileWindow
from drspp_gui.ui.theme import THEMES
from drspp_gui.ui.widgets import label, menu_text

if TYPE_CHECKING:
    from drspp_gui.ui.workspace import Workspace

_ALWAYS_LISTED = ".xlsx", ".pdf"
_EXPORTS = (
    (".xlsx", "&Excel report…", "Ctrl+E"),
    (".pdf", "&PDF report…", "Ctrl+P"),
    (".csv", "Table as &CSV…", ""),
    (".png", "Map as PN&G…", ""),
    (".svg", "Map as &SVG…", ""),
    (".geojson", "Routes as Geo&JSON…", ""),
    (".lp", "Solver model as &LP…", ""),
    (".mps", "Solver model as &MPS…", ""),
)


def _add(menu: QMenu, text: str, action: Callable[[], object], keys: str = "") -> QAction:
    item = menu.addAction(text)
    item.setShortcut(QKeySequence(keys))
    item.triggered.connect(lambda: action())
    return item


class Menus:
    def __init__(self, window: FileWindow) -> None:
        self._window = window
        bar = window.menuBar()
        self._add_file_menu(bar.addMenu("&File"))
        route = bar.addMenu("&Route")
        self.solve = _add(route, "&Solve", lambda: window.workspace.solve(), "Ctrl+Return")
        self.cancel = _add(route, "&Cancel", lambda: window.workspace.session.cancel(), "Esc")
        swap = _add(
            route, "S&wap From and To", lambda: window.workspace.query_panel.swap(), "Ctrl+T"
        )
        avoid = _add(route, "&Avoid…", lambda: window.workspace.query_panel.ask_what_to_avoid())
        self.solver_log = _add(route, "Solver's &log", window.show_solver_log)
        self._of_routes = [swap, avoid]
        self.with_files += self._add_view_menu(bar.addMenu("&View"))
        helping = bar.addMenu("&Help")
        _add(helping, "&How DRSPP works", window.show_help, "F1")
        _add(helping, "&About", window.show_about)
        self._add_toolbar()

    def _add_file_menu(self, menu: QMenu) -> None:
        window = self._window
        _add(menu, "&New from template…", window.new_workbook, "Ctrl+N")
        self.open = _add(menu, "&Open…", window.browse, "Ctrl+O")
        _add(menu, "O&pen a folder…", window.browse_for_folder)
        add = _add(menu, "&Add files…", partial(window.browse, adding=True), "Ctrl+Shift+O")
        self.jobs = _add(menu, "Add &jobs to plan…", lambda: window.workspace.browse_for_jobs())
        self.files = _add(menu, "&Files…", window.show_files)
        columns = _add(menu, "Col&umns…", lambda: window.workspace.choose_columns())
        self.settings = _add(menu, "Se&ttings…", lambda: window.workspace.choose_settings())
        self.save = _add(menu, "&Save project", window.save_project, "Ctrl+S")
        self.save_as = _add(
            menu, "Save project as…", partial(window.save_project, True), "Ctrl+Shift+S"
        )
        self._recent = menu.addMenu("Open &recent")
        examples = menu.addMenu("Open an e&xample")
        for name in EXAMPLES:
            _add(examples, name.capitalize(), partial(window.open_example, name))
        menu.addSeparator()
        self.edit = _add(menu, "E&dit in spreadsheet", window.edit, "Ctrl+D")
        self.reload = _add(menu, "Re&load", lambda: window.workspace.session.reload(), "F5")
        self.export = menu.addMenu("&Export")
        self.exports = {
            suffix: _add(self.export, text, partial(window.export, suffix), keys)
            for suffix, text, keys in _EXPORTS
        }
        menu.addSeparator()
        close = _add(menu, "&Close", window.close_files, "Ctrl+W")
        _add(menu, "&Quit", window.close, "Ctrl+Q")
        self.with_files = [add, self.files, columns, self.edit, self.reload, close]

    def _add_view_menu(self, menu: QMenu) -> list[QAction]:
        window = self._window
        of_map = [
            _add(menu, "&Fit the map", lambda: window.workspace.map.fit(), "Ctrl+0"),
            _add(menu, "Zoom to the &route", lambda: window.workspace.map.fit_route(), "Ctrl+9"),
            _add(menu, "Zoom &in", lambda: window.workspace.map.zoom(1.5), "Ctrl++"),
            _add(menu, "Zoom &out", lambda: window.workspace.map.zoom(1 / 1.5), "Ctrl+-"),
            _add(menu, "&Next page", lambda: window.workspace.places.step(1), "Ctrl+PgDown"),
            _add(menu, "&Previous page", lambda: window.workspace.places.step(-1), "Ctrl+PgUp"),
        ]
        menu.addSeparator()
        themes = menu.addMenu("&Theme")
        choice = QActionGroup(menu)
        for name in THEMES:
            item = choice.addAction(_add(themes, name, partial(window.choose_theme, name)))
            item.setCheckable(True)
            item.setChecked(name == window.theme)
        return of_map

    def _add_toolbar(self) -> None:
        self.toolbar = self._window.addToolBar("Toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.toggleViewAction().setVisible(False)
        self.toolbar.addActions([self.open, self.save, self.edit])
        self._tools = self.settings, self.edit
        self.export_button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.export_button.setText("Export  ")
        self.export_button.setMenu(self.export)
        self.toolbar.addWidget(self.export_button)
        self.watching = label(role="quiet")
        self.watching.setWordWrap(False)
        self.watching.setMinimumWidth(1)
        self.watching.setIndent(20)
        self.watching.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.toolbar.addWidget(self.watching)

    def show_recent(self) -> None:
        self._recent.clear()
        for files in self._window.preferences.recent():
            names = menu_text(", ".join(file.name for file in files))
            _add(self._recent, names, partial(self._window.open_files, files))
        self._recent.setEnabled(not self._recent.isEmpty())

    def enable(self, workspace: "Workspace | None") -> None:
        """None while no files are open."""
        state = workspace.session.state if workspace else None
        suffixes = workspace.exporter.suffixes if workspace else []
        can_solve = state is not None and state.can_solve
        for action in self.with_files:
            action.setEnabled(workspace is not None)
        for suffix, action in self.exports.items():
            action.setEnabled(suffix in suffixes)
            action.setVisible(suffix in suffixes or suffix in _ALWAYS_LISTED)
        self.export_button.setEnabled(bool(suffixes))
        self.solver_log.setEnabled(state is not None and state.is_fresh)
        for action in (self.solve, self.save, self.save_as, self.jobs, self.settings):
            action.setEnabled(can_solve)
        for action in self._of_routes:
            action.setEnabled(workspace is not None and workspace.is_about_the_route)
        self.cancel.setEnabled(workspace is not None and bool(workspace.session.jobs.message))
        self.toolbar.setVisible(workspace is not None)
        self._show_the_tool_for(is_a_log=workspace is not None and workspace.shows_a_log)

    def _show_the_tool_for(self, is_a_log: bool) -> None:
        """A workbook of ranges is edited, and holds its own settings. A log is neither."""
        wanted, other = self._tools if is_a_log else reversed(self._tools)
        if wanted not in self.toolbar.actions():
            self.toolbar.insertAction(other, wanted)
            self.toolbar.removeAction(other)
