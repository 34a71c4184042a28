"""The menus, their shortcuts, and the toolbar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton

from drspp_gui.assets import EXAMPLES
from drspp_gui.ui.file_window import FileWindow
from drspp_gui.ui.theme import THEMES
from drspp_gui.ui.widgets import label, menu_text

_EXPORTS = (
    (".xlsx", "&Excel report…", "Ctrl+E"),
    (".pdf", "&PDF report…", "Ctrl+P"),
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
        self.solve = _add(
            route, "&Solve", lambda: window.workspace.query_panel.solve(), "Ctrl+Return"
        )
        self.cancel = _add(route, "&Cancel", lambda: window.workspace.session.cancel(), "Esc")
        swap = _add(
            route, "S&wap From and To", lambda: window.workspace.query_panel.swap(), "Ctrl+T"
        )
        avoid = _add(route, "&Avoid…", lambda: window.workspace.query_panel.ask_what_to_avoid())
        self.solver_log = _add(route, "Solver's &log", window.show_solver_log)
        self.with_files += [swap, avoid, *self._add_view_menu(bar.addMenu("&View"))]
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
        self.files = _add(menu, "&Files…", window.show_files)
        columns = _add(menu, "Col&umns…", lambda: window.workspace.choose_columns())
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

    def enable(self, has_files: bool, can_solve: bool, can_export: bool, is_busy: bool) -> None:
        for action in self.with_files:
            action.setEnabled(has_files)
        for action in (*self.exports.values(), self.solver_log):
            action.setEnabled(can_export)
        self.export_button.setEnabled(can_export)
        self.solve.setEnabled(can_solve)
        self.save.setEnabled(can_solve)
        self.save_as.setEnabled(can_solve)
        self.cancel.setEnabled(is_busy)
        self.toolbar.setVisible(has_files)
