"""The map, the tables and the analysis tabs."""

import numpy as np
import openpyxl
import pytest
from helpers import ARCS, COMMUTE, DELIVERY, LOG, hard_sheets, problem_of, write
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QGuiApplication, QHelpEvent, QTextDocumentFragment
from PySide6.QtWidgets import QLabel, QToolTip

from drspp_gui.content.layout import lay_out

LEFT = Qt.MouseButton.LeftButton


def at_arc(app, arc):
    return QPoint(*app.map.view.of_arcs()[1][arc].round().astype(int).tolist())


def test_clicks_on_the_map_set_ends_and_avoid_arcs(app):
    app.open(DELIVERY)
    app.qtbot.mouseClick(app.map, LEFT, pos=app.at_node("East quay"))
    app.choose("End here")
    assert (app.query_panel.target.currentText(), app.session.state.answer.result.legs[-1].arc) == (
        "East quay",
        "Bridge",
    )
    app.qtbot.mouseClick(
        app.map, LEFT, pos=at_arc(app, app.session.state.answer.result.legs[-1]._index)
    )
    assert app.legs.title.text().startswith("Bridge")
    app.choose("Close this arc")
    assert app.session.state.answer.result.legs[-1].arc == "Tunnel"
    app.query_panel.chips.buttons[0].click()
    app.settle()
    assert app.session.state.answer.result.legs[-1].arc == "Bridge"


def test_pan_zoom_and_fit(app):
    app.open(DELIVERY)
    before = app.at_node("Port")
    app.qtbot.keyClick(app.map, Qt.Key.Key_Left)
    assert app.at_node("Port") == before + QPoint(60, 0)
    app.map.zoom(2)
    app.qtbot.keyClick(app.map, Qt.Key.Key_Home)
    assert app.at_node("Port") == before


def test_a_leg_is_linked_to_the_map_and_its_evidence(app):
    app.open(DELIVERY)
    app.legs.table.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    app.legs.table.selectRow(0)
    assert app.map.overlay.selected == app.session.state.files.problem.network.arc_by_key["bridge"]
    assert "160 samples" in app.legs.evidence.cells.text(1, 1)
    assert app.legs.distribution.isVisible()
    app.map_panel.observed.setChecked(True)
    assert len(app.map.overlay.observed) > 5


def test_the_chosen_leg_stays_in_view_when_its_evidence_opens(app):
    app.window.resize(1200, 760)
    app.open(DELIVERY)
    table = app.legs.table
    app.until(lambda: table.height() > 200)
    table.selectRow(4)
    app.until(lambda: table.height() < 200)
    assert table.viewport().rect().contains(table.visualRect(table.currentIndex()))
    assert table.viewport().height() >= 3 * table.rowHeight(0)


def test_ends_are_found_by_part_of_their_name_and_queries_by_a_click(app):
    app.open(DELIVERY)
    editor = app.query_panel.target.lineEdit()
    editor.setText("refin")
    editor.editingFinished.emit()
    app.settle()
    assert app.session.state.answer.result.target == "Refinery"
    app.query_panel.queries.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    app.query_panel.queries.selectRow(0)
    assert (app.session.state.answer.result.name, app.session.state.is_fresh) == ("Quay shut", True)


def test_names_stay_as_typed_in_labels_tooltips_and_the_clipboard(app, tmp_path):
    (tmp_path / "arcs.csv").write_text("from,to,min,max\n=1+1,<b>Port</b>,1,2.5\n")
    app.open(tmp_path / "arcs.csv")
    line = "=1+1 → <b>Port</b>"
    assert app.answer.headline.text() == line
    showing = [label for label in app.window.findChildren(QLabel) if "<b>" in label.text()]
    assert {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}
    app.map.event(QHelpEvent(QEvent.Type.ToolTip, at_arc(app, 0), QPoint()))
    tip = QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    assert tip.splitlines()[:2] == [line, "A single trip costs 1 to 2.5"]
    app.legs.table.copy()
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text().splitlines()[1].split("\t")[:2] == [f"'{line}", "1"]
    assert "&lt;b&gt;Port" in copied.html()
    QGuiApplication.clipboard().clear()


def test_data_sorts_and_filters_under_its_header(app, tmp_path):
    app.open(write(tmp_path / "a.xlsx", Arcs=ARCS))
    app.open_tab("Data")
    app.data.view.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    assert [app.data.model.index(row, 3).data() for row in range(4)] == ["max", "200", "100", "50"]
    app.data.filter.setText("c")
    app.until(lambda: app.data.model.body_count == 2)
    assert app.data.model.headerData(1, Qt.Orientation.Vertical) == "4"


def test_every_tab_answers_is_drawn_and_is_exported(app, tmp_path):
    app.open(LOG)
    for title, tab in app.analyses.items():
        assert tab.section is None
        if title in ("Review", "Scenarios", "Trade-off"):  # the example has no data for them
            assert not tab.applies
            continue
        if title == "Plan":  # which has no jobs yet
            continue
        app.open_tab(title)
        app.settle()
        assert tab.table.cells.rowCount()
        chart = tab.charts[0] if title in ("Lanes", "Changes") else tab.chart
        assert chart.isVisible() or title in ("All pairs", "Backup", "Backtest")
        assert not app.window.grab().isNull()
    app.open_tab("Alternatives")
    assert len(app.map.overlay.routes) == 4
    app.export(tmp_path / "r.xlsx", also=["Backtest", "Compare", "Why"])
    app.save_as(tmp_path / "form.xlsx")
    app.analyses["Measure next"].save_button.click()
    app.settle()
    assert {"Backtest", "Comparison", "Reasons"} <= set(
        openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames
    )
    assert openpyxl.load_workbook(tmp_path / "form.xlsx")["Samples"].max_row > 1
    app.query_panel.swap()
    kept = [title for title, tab in app.analyses.items() if tab.section]
    assert kept == ["Lanes", "Changes"]  # which do not depend on the pair


def test_a_typed_route_is_certified_or_corrected(app):
    app.open(COMMUTE)
    app.open_tab("Compare")
    tab = app.analyses["Compare"]
    for typed, words in (
        ("Home > Staton > Office", "Did you mean “Station”"),
        ("Home, Station, Old town, Office", "Your route has"),
    ):
        tab.route.setText(typed)
        app.qtbot.keyClick(tab.route, Qt.Key.Key_Return)
        app.settle()
        assert words in tab.lead.text()


def test_acyclic_networks_run_left_to_right():
    network = problem_of(Arcs=hard_sheets(6)["Arcs"][:1] + hard_sheets(6)["Arcs"][:0:-1]).network
    x = lay_out(network).points[:, 0]
    assert (x[network.tail] < x[network.head]).all()


@pytest.mark.parametrize("size", [1, 2, 12, 500])
@pytest.mark.parametrize("placed", [False, True])
def test_no_two_nodes_of_a_ring_share_a_spot(size, placed):
    ring = [ARCS[0], *([node, (node + 1) % size, 1, 2] for node in range(size))]
    points = lay_out(
        problem_of(Arcs=ring, Nodes=[["node", "x", "y"], [0, 3, 4]][: 1 + placed]).network
    ).points
    assert np.isfinite(points).all()
    assert len(np.unique(points.round(9), axis=0)) == size


def test_a_new_window_is_solved_without_reading_again(app, monkeypatch):
    app.open(COMMUTE)
    assert not app.rows.when.isVisible()
    app.open(LOG)
    monkeypatch.setattr("drspp_gui.ui.session.load_files", None)
    for typed, words in (
        ("Sun 9-11", "Of 16 replayed trips"),
        ("3-4", "No row is for"),
        ("Any time", "replayed trips"),
    ):
        app.rows.when.setCurrentText(typed)
        app.qtbot.keyClick(app.rows.when.lineEdit(), Qt.Key.Key_Return)
        app.settle()
        assert words in app.answer.grounds.text()


def test_samples_without_timestamps_are_backtested_though_no_allowance_can_be(app):
    app.open(COMMUTE)
    app.open_tab("Backtest")
    app.settle()
    tab = app.analyses["Backtest"]
    assert "held" in tab.lead.text() and "No allowance could be judged" in tab.more.text()
