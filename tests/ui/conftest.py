import pytest
from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from drspp_gui.ui import desktop, unexpected
from drspp_gui.ui.main_window import MainWindow


class Driver:
    """The real window, with only the file dialogs and other programs stood in for."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self._monkeypatch, self.launched = qtbot, monkeypatch, []
        monkeypatch.setattr(desktop, "launch", self.launched.append)
        self.window = MainWindow()
        qtbot.addWidget(self.window, before_close_func=lambda _: self.session.close())
        self.window.resize(1366, 768)
        self.window.show()

    def __getattr__(self, name):
        return getattr(self.window.workspace, name)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)

    def settle(self):
        self.until(lambda: not self.session.jobs.message)

    def choose_files(self, *files):
        answer = [str(file) for file in files], ""
        self._monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: answer)

    def open(self, *files, wait=True):
        self.choose_files(*files)
        self.window.menus.open.trigger()
        if wait:
            self.settle()

    def save_as(self, path):
        self._monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))

    def export(self, path, also=()):
        """Through the checklist, with these ticked as well."""
        self.save_as(path)
        self.window.menus.exports[path.suffix].trigger()
        if checklist := QApplication.activeModalWidget():
            for title in also:
                checklist.boxes[title].setChecked(True)
            checklist.accept()
        self.settle()

    def type_into(self, box, text, enter=True):
        box.lineEdit().selectAll()
        self.qtbot.keyClicks(box.lineEdit(), text)
        if enter:
            box.lineEdit().editingFinished.emit()
            self.settle()

    def at_node(self, name):
        point = self.map.view.of_nodes()[self.session.state.files.problem.network.node(name)]
        return QPoint(*point.round().astype(int).tolist())

    def click_node(self, name):
        self.qtbot.mouseClick(self.map, Qt.MouseButton.LeftButton, pos=self.at_node(name))

    def choose(self, text):
        """Pick from the menu that has popped up."""
        menu = QApplication.activePopupWidget()
        next(a for a in menu.actions() if a.text().replace("&", "") == text).trigger()
        menu.close()
        self.settle()

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    def filter_by(self, choice):
        next(a for a in self.rows.filter.choices.actions() if a.text() == choice).trigger()
        self.settle()

    def tick(self, column, value):
        """In the list of that column's values."""
        self.filter_by(f"{column}…")
        (item,) = self.dialog.values.findItems(f"{value}  (", Qt.MatchFlag.MatchStartsWith)
        item.setCheckState(Qt.CheckState.Checked)
        self.dialog.accept()
        self.settle()

    def dialog_text(self):
        (box,) = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        text = box.text()
        box.close()
        return text


@pytest.fixture
def app(qtbot, monkeypatch, tmp_path):
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "config")
    )
    log = tmp_path / "config" / "errors.log"
    monkeypatch.setattr(unexpected, "log_path", lambda: log)
    yield Driver(qtbot, monkeypatch)
    assert not log.exists(), log.read_text()
