"""A log of whole journeys opens on its lanes."""

import csv

from helpers import DELIVERY, FIXTURES, PAPER

RIDES = FIXTURES / "journeys" / "whole_rides.csv"


def test_it_opens_on_the_table_and_asks_about_the_busiest_lane(app):
    app.open(RIDES)
    tab = app.analyses["Lanes"]
    assert app.places.current is tab
    table = tab.answer
    result = app.session.state.answer.result
    busiest = max(table.lanes, key=lambda lane: lane.trips)
    assert (result.observations, len(result.nodes)) == (busiest.trips, 2)

    tab.table.selectRow(3)
    app.settle()
    lane = table.lanes[3]
    assert app.session.state.answer.result.nodes == [lane.source, lane.target]
    assert tab.answer is table
    assert lane.name in tab.trips.accessibleName()
    assert tab.weeks.isVisible()

    app.open(PAPER)
    assert app.places.current is app.legs
    assert not app.places.bar.isTabVisible(2)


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
