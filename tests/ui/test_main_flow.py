"""From the start page to an exported report, and stopping on the way."""

import tempfile
import threading

import openpyxl
import pytest
from helpers import ARCS, DELIVERY, PAPER, hard_sheets, running_cbc, write
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QAbstractItemView, QAbstractSpinBox, QComboBox, QTextBrowser, QWidget

from drspp_gui.output.drawing.colours import DARK
from drspp_gui.planning.planner import Planner
from drspp_gui.ui import theme, unexpected
from drspp_gui.ui.main_window import MainWindow


def test_open_solve_export(app, tmp_path):
    app.open(PAPER)
    app.window.menus.solve.trigger()
    assert not app.session.state.is_fresh
    app.settle()
    assert (app.answer.headline.text(), app.answer.badge.text()) == ("1 → 2 → 4", "Proven best")
    assert app.answer.figures["Averages at most"] == "174"
    assert app.legs.table.cells.text(1, 6) == "174.00"
    for suffix in (".xlsx", ".pdf", ".png", ".svg"):
        app.export(tmp_path / f"report{suffix}")
        assert app.window.status.message.text() == f"Saved {tmp_path / f'report{suffix}'}"
    assert openpyxl.load_workbook(tmp_path / "report.xlsx")["Routes"]["C2"].value == 174


def test_a_failed_export_keeps_the_result(app):
    app.open(PAPER)
    app.export(PAPER)
    assert "is an input" in app.dialog_text()
    assert app.session.state.is_fresh


def test_an_example_is_one_click_and_is_copied_before_editing(app, tmp_path):
    app.window.start_page.jobs["The safest route from ranges"].click()
    app.settle()
    assert "with 95% confidence" in app.answer.grounds.text()
    assert app.query_panel.queries.cells.text(3, 1) != ""
    app.save_as(tmp_path / "mine.xlsx")
    app.window.menus.edit.trigger()
    assert app.launched == list(app.session.state.files.paths) == [tmp_path / "mine.xlsx"]


def test_a_new_workbook_is_saved_launched_and_watched(app, tmp_path):
    app.save_as(path := tmp_path / "new.xlsx")
    app.window.start_page.new_workbook.emit()
    app.settle()
    assert app.launched == [path]
    assert app.answer.headline.text() == "Fill in the Arcs sheet"
    assert not app.problems.isVisible() and not app.answer.badge.isVisible()
    write(path, Arcs=ARCS)
    app.until(lambda: app.session.state.is_fresh)
    assert app.answer.headline.text() == "A → B → C"


def test_dropped_files_open_and_are_remembered(app, qtbot):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(PAPER))])
    none = Qt.KeyboardModifier.NoModifier
    app.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, none)
    )
    app.settle()
    assert app.session.state.answer.result.worst_case == 174
    app.window.choose_theme("Dark")
    app.window.resize(700, 600)
    app.window.close()
    qtbot.addWidget(again := MainWindow())
    assert again.preferences.recent() == [[PAPER]]
    assert again.preferences.folder("open") == PAPER.parent
    assert (theme.colours(), again.height()) == (DARK, app.window.height())


@pytest.fixture
def solving(app, tmp_path, monkeypatch):
    """CBC is running, with its files in a folder of their own."""
    (scratch := tmp_path / "scratch").mkdir()
    path = write(tmp_path / "hard.xlsx", **hard_sheets())
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    app.open(path, wait=False)
    app.until(running_cbc)
    assert list(scratch.iterdir())
    yield
    assert not running_cbc()
    assert not list(scratch.iterdir())


def test_cancel_stops_cbc_and_keeps_the_best_route(app, solving):
    app.qtbot.mouseClick(app.window.status.cancel_button, Qt.MouseButton.LeftButton)
    app.settle()
    assert (app.answer.badge.text(), app.session.state.answer.result.nodes[-1]) == (
        "Stopped early",
        "23_23",
    )
    assert app.window.menus.exports[".xlsx"].isEnabled()


def test_closing_while_solving_leaves_nothing_behind(app, solving):
    assert app.window.close()


def test_a_late_result_never_replaces_a_newer_one(app, monkeypatch):
    app.open(PAPER)
    release, solve = threading.Event(), Planner.solve

    def slow_for_node_3(planner, query, control=None):
        if planner.problem.nodes[query.target] == "3":
            release.wait(60)
        return solve(planner, query, control)

    monkeypatch.setattr(Planner, "solve", slow_for_node_3)
    for name in ("3", "2"):
        app.query_panel.set_end("target", app.session.state.files.problem.network.node(name))
    app.settle()
    release.set()
    app.until(lambda: all(thread.name != "solve" for thread in threading.enumerate()))
    app.qtbot.wait(20)
    assert app.answer.headline.text() == "1 → 2"


def test_an_unexpected_error_is_logged_and_the_window_lives_on(app, monkeypatch):
    app.open(PAPER)
    with monkeypatch.context() as patch:
        patch.setattr(Planner, "solve", lambda *_: {}["surprise"])
        app.session.solve()
        app.settle()
    assert str(unexpected.log_path()) in app.dialog_text()
    assert "KeyError: 'surprise'" in unexpected.log_path().read_text()
    unexpected.log_path().unlink()
    app.session.solve()
    app.settle()
    assert app.session.state.is_fresh


def test_controls_have_names_and_the_tab_key_follows_the_layout(app):
    app.open(DELIVERY)
    named = QComboBox | QAbstractSpinBox
    for widget in app.window.findChildren(QWidget):
        is_table = isinstance(widget, QAbstractItemView) and hasattr(widget, "cells")
        assert widget.accessibleName() or not (isinstance(widget, named) or is_table)
    panel, order, widget = app.query_panel, [], app.query_panel.source
    while (widget := widget.nextInFocusChain()) is not panel.source:
        order.append(widget)
    wanted = [
        panel.via,
        panel.target,
        panel.options.advanced,
        panel.solve_button,
        panel.queries,
        app.map,
        app.legs.table,
        app.places.bar,
    ]
    assert [widget for widget in order if widget in wanted] == wanted


def test_help_covers_the_format(app):
    app.window.show_help()
    assert "shared_endpoint" in app.window.findChild(QTextBrowser).toPlainText()
