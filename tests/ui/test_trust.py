"""Ways in which the window could mislead."""

import openpyxl
import pytest
from helpers import ARCS, DELIVERY, LOG, PAPER, hard_sheets, settings, write
from PySide6.QtGui import QTextLayout
from PySide6.QtWidgets import QApplication, QLineEdit

from drspp_gui.output.drawing.colours import DARK, LIGHT
from drspp_gui.ui.views.table_view import SearchBox


def test_a_name_that_is_not_applied_makes_the_answer_stale(app):
    app.open(DELIVERY)
    for box, typed in ((app.query_panel.target, "Nowhere"), (app.query_panel.via, "quay")):
        app.type_into(box, typed)
        assert (app.answer.badge.text(), box.currentText()) == ("Out of date", typed)
        assert not app.window.menus.exports[".pdf"].isEnabled()
    app.query_panel.via.clearEditText()
    app.type_into(app.query_panel.target, "Airport", enter=False)
    assert "Press Enter" in app.answer.grounds.text()
    app.window.menus.solve.trigger()
    app.settle()
    assert (app.answer.badge.text(), app.session.state.answer.result.target) == (
        "Proven best",
        "Airport",
    )


def test_export_works_out_what_is_ticked(app, tmp_path):
    app.open(DELIVERY)
    app.export(tmp_path / "r.xlsx", also=["Why", "All pairs"])
    report = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert {"Reasons", "Matrix"} <= set(report.sheetnames) and "Comparison" not in report
    assert report["Routes"].max_row == 1 + len(app.session.state.queries)


@pytest.mark.parametrize(("sheet_row", "slip"), [(1, "Hospitl"), (2, "Airprot")])
def test_a_slip_in_arcs_comes_first_with_its_consequences_folded(app, tmp_path, sheet_row, slip):
    arcs = [
        ARCS[0],
        ["Depot", "Hospital", 0, 9],
        ["Hospital", "Airport", 0, 9],
        ["Hospital", "Port", 0, 9],
    ]
    rows = [
        ["from", "to", "high", "p_max"],
        *([*arcs[sheet_row][:2], n / 10, 1] for n in range(23)),
    ]
    arcs[sheet_row][1] = slip
    app.open(write(tmp_path / "a.xlsx", Arcs=arcs, Intervals=rows))
    cells = app.problems.table.cells
    assert (cells.rowCount(), cells.text(0, 1)) == (1, f"Arcs!B{sheet_row + 1}")
    assert slip in cells.text(0, 2) and app.answer.badge.text() == "1 error"
    app.problems.each.click()
    assert cells.rowCount() > 20


def test_arrows_between_right_to_left_names_point_along_the_route(app, tmp_path):
    app.open(write(tmp_path / "a.xlsx", Arcs=[ARCS[0], ["חיפה", "תל אביב", 0, 1]]))
    for shown in (app.answer.headline.text(), app.legs.table.cells.text(0, 0)):
        (layout := QTextLayout(shown)).beginLayout()
        line = layout.createLine()
        layout.endLayout()
        assert line.cursorToX(shown.index("י"))[0] < line.cursorToX(shown.index("ל"))[0]
    assert app.session.state.answer.result.nodes == ["חיפה", "תל אביב"]


def test_invented_positions_and_inferred_ranges_are_labelled(app, tmp_path):
    app.open(DELIVERY)
    assert app.map.view.layout.caption == ""
    app.open(
        write(tmp_path / "a.xlsx", Samples=[["from", "to", "value"], ["A", "B", 1], ["A", "B", 2]])
    )
    assert app.map.view.layout.caption.startswith("Schematic")
    assert "Max, inferred" in app.legs.table.cells.titles


def test_no_colour_has_two_meanings():
    for colours in (LIGHT, DARK):
        used = [*colours.series, colours.selection, colours.observed, colours.warning]
        used += [colours.of_figure(index).name() for index in (0, 1)]
        assert len(set(used)) == len(used)


def test_a_route_is_picked_on_the_map_and_stays_with_its_query(app):
    app.open(DELIVERY)
    app.open_tab("Compare")
    (tab := app.analyses["Compare"]).picking.click()
    for name in ("Market", "Refinery"):
        app.click_node(name)
        app.settle()
    assert "Market" in tab.route.text() and tab.route.text().endswith("Refinery > Port")
    assert "Your route" in [label for label, _ in app.map.overlay.routes]
    app.query_panel.swap()
    app.settle()
    assert tab.route.text() == "" and tab.section


def test_a_reload_that_changes_nothing_says_nothing(app):
    app.open(PAPER)
    app.window.menus.reload.trigger()
    app.settle()
    assert app.session.state.is_fresh and app.answer.news.text() == ""


def test_going_nowhere_is_no_proven_route_but_a_round_trip_is(app):
    app.open(DELIVERY)
    app.type_into(app.query_panel.target, "Depot")
    assert (app.answer.badge.text(), app.answer.figures) == ("Same place", {})
    app.click_node("Airport")
    app.choose("Go via here")
    assert app.answer.badge.text() == "Proven best" and "Airport" in app.answer.headline.text()
    assert [chip.accessibleName() for chip in app.query_panel.chips.buttons] == [
        "Remove: Via Airport"
    ]


def test_the_headline_is_explained_by_its_sum(app):
    app.open(LOG)
    figures = app.answer.figures
    assert list(figures) == ["Allow, for 9 trips in 10", "Usually"]
    allowance, usual = figures.values()
    assert app.answer.grounds.text().startswith(f"{allowance} = usually {usual} ")


def test_every_page_fits_a_small_screen_at_double_scale(app):
    app.open(LOG)
    for title in app.places.offered:
        app.open_tab(title)
        app.settle()
        least = app.window.minimumSizeHint()
        assert least.width() <= 683 and least.height() <= 480, title


def test_a_figure_of_the_matrix_shows_its_route(app, tmp_path):
    app.open(DELIVERY)
    app.open_tab("All pairs")
    app.settle()
    table = (tab := app.analyses["All pairs"]).table
    table.setCurrentIndex(table.cells.index(1, 3))
    ends = app.map.overlay.routes[0][1].nodes[[0, -1]]
    assert [app.session.state.files.problem.nodes[end] for end in ends] == ["Port", "Airport"]
    app.save_as(tmp_path / "m.csv")
    tab.save_button.click()
    app.settle()
    assert (tmp_path / "m.csv").read_text().startswith(",Depot,Port")


def test_a_large_map_opens_on_the_route_and_its_legs_can_be_searched(app, tmp_path):
    chain = [ARCS[0], *([n, n + 1, 1, 2] for n in range(600))]
    nodes = [["node", "x", "y"], *([n, n, n % 2] for n in range(601))]
    app.open(write(tmp_path / "a.xlsx", Arcs=chain, Nodes=nodes, Queries=[["from", "to"], [0, 30]]))
    assert app.at_node(30).x() - app.at_node(0).x() > app.map.width() / 2
    app.qtbot.keyClicks(app.legs.findChild(SearchBox), "58.00")
    assert app.legs.table.cells.rowCount() == 1


@pytest.mark.parametrize("solver", ["CBC", "HiGHS"])
def test_a_hard_solve_shows_its_best_route_and_the_gap_closing(app, tmp_path, solver):
    sheets = hard_sheets() | {"Settings": settings(solver=solver)}
    app.open(write(tmp_path / "hard.xlsx", **sheets), wait=False)
    app.until(lambda: "Gap" in app.answer.figures)
    first = app.session.state.answer.best_so_far
    assert app.map.overlay.routes[0][0] == "So far"
    app.until(lambda: app.session.state.answer.best_so_far is not first)
    if solver == "HiGHS":  # CBC searches depth first, so its bound rises late
        app.until(
            lambda: app.session.state.answer.best_so_far.lower_bound > first.lower_bound * 1.0001
        )


def test_an_arc_is_closed_without_the_mouse(app):
    app.open(DELIVERY)
    app.query_panel.ask_what_to_avoid()
    dialog = QApplication.activeModalWidget()
    app.qtbot.keyClicks(dialog.findChild(QLineEdit), "bridge\r")
    app.settle()
    assert [avoided.split()[0] for avoided in app.session.state.answer.result.avoid] == ["Bridge"]
