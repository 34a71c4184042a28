"""Scenarios, limits and changes on the map, as a user makes them."""

import shutil

import openpyxl
from helpers import DELIVERY
from PySide6.QtWidgets import QApplication
from pytest import approx

import drspp_gui as drspp


def result_of(app):
    return app.session.state.answer.result


def page(app, title):
    app.open_tab(title)
    app.settle()
    return app.analyses[title]


def test_a_chosen_scenario_is_the_subject_until_its_chip_is_clicked(app):
    app.open(DELIVERY)
    scenarios = page(app, "Scenarios")
    assert scenarios.lead.text().startswith("The safest route is Depot → North gate → Airport")
    scenarios.scenario.activated.emit(1)
    app.settle()
    assert result_of(app).scenario == "Flood"
    assert app.answer.news.text().startswith("Against the base: 46.31 min → 58.97 min")
    assert len(app.map.overlay.closed) == len(app.map.overlay.changed) == 1
    app.query_panel.chips.buttons[0].click()
    app.settle()
    assert (result_of(app).name, app.answer.news.text()) == ("Port run", "")


def test_taking_a_route_of_the_trade_off_sets_its_limit(app):
    app.open(DELIVERY)
    tolls = page(app, "Trade-off")
    wanted = tolls.answer.routes[2]
    tolls.table.selectRow(2)
    tolls.take_button.click()
    app.settle()
    assert (result_of(app).nodes, tolls.most.text()) == (wanted.nodes, "4")
    assert tolls.answer.routes[0].totals == {"toll": 7.5}
    tolls.most.selectAll()
    app.qtbot.keyClicks(tolls.most, "0")
    tolls.most.editingFinished.emit()
    app.settle()
    assert result_of(app).totals == {"toll": 0}


def test_a_weak_link_is_crossed_out_beside_its_way_round(app):
    app.open(DELIVERY)
    links = page(app, "Weak links")
    links.table.selectRow(4)
    network = app.session.state.files.problem.network
    assert [network.arc_names[arc] for arc in app.map.overlay.query.avoided_arcs] == ["Bridge"]
    _, way_round = app.map.overlay.routes[1]
    assert "Tunnel" in [network.arc_names[arc] for arc in way_round.arcs]


def test_the_map_numbers_stops_in_the_best_order(app):
    app.open(DELIVERY)
    assert not app.query_panel.any_order.isVisible()
    for name in ("East quay", "Hospital"):
        app.type_into(app.query_panel.via, name)
    app.query_panel.any_order.click()
    app.settle()
    nodes = app.session.state.files.problem.nodes
    assert [nodes[stop] for stop in app.map.overlay.query.via] == ["Hospital", "East quay"]
    assert "over all orders" in app.answer.proof.text()


def change_two_roads(app):
    app.query_panel.toggle_avoided("arcs", 1)
    app.settle()
    app.query_panel.ask_for_a_range(0)
    dialog = QApplication.activeModalWidget()
    dialog.greatest.setText("3")
    assert not dialog.ok.isEnabled()
    dialog.greatest.setText("15")
    dialog.ok.click()
    app.settle()
    return result_of(app)


def test_copied_changes_give_the_same_answer_once_they_are_pasted(app, tmp_path):
    app.open(DELIVERY)
    changed = change_two_roads(app)
    assert changed.legs[0].support == (7, 15)
    app.query_panel.copy_button.click()
    dialog = QApplication.activeModalWidget()
    dialog.name.setText("Works")
    assert dialog.note.text() == "Paste the 2 rows at A29 of Arcs."
    dialog.ok.click()
    book = openpyxl.load_workbook(DELIVERY)
    for line in QApplication.clipboard().text().splitlines():
        book["Arcs"].append(line.split("\t"))
    book.save(tmp_path / "pasted.xlsx")
    pasted = drspp.solve(drspp.load(tmp_path / "pasted.xlsx"), "Depot", "Port", scenario="Works")
    assert (pasted.nodes, pasted.worst_case) == (changed.nodes, approx(changed.worst_case))


def test_a_project_and_a_reload_keep_the_what_ifs(app, tmp_path):
    app.open(shutil.copy(DELIVERY, tmp_path))
    page(app, "Scenarios").scenario.activated.emit(2)
    app.settle()
    page(app, "Trade-off").table.selectRow(1)
    app.analyses["Trade-off"].take_button.click()
    app.settle()
    changed = change_two_roads(app)
    query = app.session.state.request.query
    app.session.reload()
    app.settle()
    assert app.session.state.request.query == query
    app.save_as(tmp_path / "what if.drspp")
    app.window.menus.save.trigger()
    saved = drspp.solve_all(drspp.load(tmp_path / "what if.drspp"))[-1]
    assert (saved.scenario, saved.limits) == ("Match day", changed.limits)
    assert saved.worst_case == approx(changed.worst_case)
