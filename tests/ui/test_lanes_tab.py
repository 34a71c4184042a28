"""A log of whole journeys opens on its lanes."""

import csv

from helpers import DELIVERY, FIXTURES, PAPER

RIDES = FIXTURES / "journeys" / "whole_rides.csv"


def test_it_opens_on_the_table_and_the_selected_lane_is_the_subject(app):
    app.open(RIDES)
    tab = app.analyses["Lanes"]
    assert app.places.current is tab
    table = tab.answer
    assert tab.headline.text().startswith(table.lanes[0].name)
    assert not (app.answer.isVisible() or app.query_panel.isVisible() or app.map.isVisible())
    assert app.session.state.answer.result is None  # no route was searched for

    tab.table.selectRow(3)
    app.settle()
    lane = table.lanes[3]
    assert tab.answer is table
    assert tab.headline.text().startswith(lane.name)
    assert all(chart.isVisible() for chart in tab.charts[:2])

    app.open_tab("On time")
    app.settle()
    assert app.session.state.answer.result.nodes == [lane.source, lane.target]
    assert app.session.state.answer.advice.allowance == lane.allowance
    assert (app.answer.badge.text(), app.answer.proof.text()) == ("Estimate", "")
    assert not app.query_panel.via.isVisible()

    app.open(PAPER)
    assert app.places.current is app.legs


def test_a_column_of_the_log_splits_named_routes(app, tmp_path):
    rows = [["Route", "Date", "Minutes", "Driver"]]
    rows += [[f"R{day % 2}", f"2026-03-{day:02}", 20 + day, f"D{day % 3}"] for day in range(1, 31)]
    with (tmp_path / "log.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    app.open(tmp_path / "log.csv")
    tab = app.analyses["Lanes"]
    assert not app.query_panel.source.isVisible()
    tab.by.setCurrentText("Driver")
    app.settle()
    assert len(tab.answer.lanes) == 6
    app.open(DELIVERY)
    assert app.query_panel.source.isVisible()
