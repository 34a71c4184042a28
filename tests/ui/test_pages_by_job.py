"""The pages that each kind of data gets, and the jobs of the start page."""

import datetime
import re

import openpyxl
import pytest
from helpers import ARCS, DELIVERY, FIXTURES, LOG, write
from pypdf import PdfReader
from PySide6.QtCore import QDate
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QTabBar,
    QWidget,
)

from drspp_gui import assets

FREIGHT = assets.template("freight")
CONTROL = QAbstractButton | QComboBox | QLineEdit | QAbstractSpinBox | QTabBar


def places_of(app):
    bar = app.places.bar
    return [bar.tabText(index) for index in range(bar.count())]


def controls_of(app):
    widgets = app.window.findChildren(QWidget)
    shown = [each for each in widgets if isinstance(each, CONTROL) and each.isVisible()]
    return [each for each in shown if each.width() and not isinstance(each.parent(), CONTROL)]


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


@pytest.mark.parametrize(
    ("job", "page", "places"),
    [
        ("The safest route from ranges", "Legs", "Route, What if, Evidence"),
        ("How long to allow", "Legs", "Route, When to leave, Lanes, What if, Plan, Evidence"),
        ("Review our promises", "Review", "Lanes, When to leave, Changes, Plan, Evidence"),
        ("Plan tomorrow's loads", "Plan", "Lanes, When to leave, Changes, Plan, Evidence"),
        ("A route from GPS", "Legs", "Route, When to leave, Lanes, What if, Plan, Evidence"),
    ],
)
def test_each_job_opens_on_an_answer_with_few_controls(app, job, page, places):
    app.window.start_page.jobs[job].click()
    app.settle()
    assert (app.places.title, places_of(app)) == (page, places.split(", "))
    assert app.places.current.table.cells.rowCount()
    assert len(controls_of(app)) <= 17


def test_solve_shows_only_while_there_is_something_to_solve(app):
    app.open(DELIVERY)
    assert not app.query_panel.solve_button.isVisible()
    app.query_panel.options.confidence.setValue(90)
    assert app.query_panel.solve_button.isVisible()
    app.query_panel.solve_button.click()
    app.settle()
    assert app.session.state.is_fresh and not app.query_panel.solve_button.isVisible()


def test_one_carrier_without_holidays_goes_into_a_report_with_the_users_title(app, tmp_path):
    app.open(FREIGHT)
    app.tick("Carrier", "Cedar")
    with_holidays = app.places.current.answer.overall.judged
    app.filter_by("Leave out holidays")
    app.dialog.region.setCurrentText("United Kingdom")
    app.dialog.accept()
    app.settle()
    review = app.places.current.answer
    assert 0 < with_holidays - review.overall.judged < 40
    chips = [chip.accessibleName() for chip in app.rows.chips.buttons]
    assert {"Remove: Carrier: Cedar", "Remove: Without holidays"} <= set(chips)

    app.save_as(tmp_path / "r.pdf")
    app.window.menus.exports[".pdf"].trigger()
    app.dialog.title.setText("<b>Cedar</b> in spring")
    app.dialog.accept()
    app.settle()
    first, *others = pages_of(tmp_path / "r.pdf")
    assert first.count("<b>Cedar</b> in spring") == 2  # the heading, and the footer
    for words in ("Carrier=Cedar", "Excluded: holidays", "2026-01-05", "Promises kept, week by"):
        assert words in first
    assert app.places.current.lead.text() in first
    assert review.lanes[0].name in first.partition("to act on first")[2]
    assert all(lane.name in " ".join([first, *others]) for lane in review.lanes)
    assert "Take " not in first  # no route


def test_a_filter_with_no_trips_on_the_busiest_lane_still_has_its_table(app):
    app.open(FREIGHT)
    further = next(a for a in app.rows.filter.choices.actions() if a.text() == "Other columns")
    next(a for a in further.menu().actions() if a.text() == "Origin…").trigger()
    app.settle()
    app.dialog.search.setText("swin")
    app.dialog.values.itemDoubleClicked.emit(app.dialog.values.item(0))
    app.settle()
    assert {lane.source for lane in app.places.current.answer.lanes} == {"Swindon"}


def test_picked_dates_keep_the_days_and_hours(app):
    app.open(FREIGHT)
    when = app.rows.when
    app.type_into(when, "Fri")
    when.setCurrentText("Pick dates…")
    when.commit()
    app.dialog.first.setSelectedDate(QDate(2026, 3, 1))
    app.dialog.last.setSelectedDate(QDate(2026, 2, 1))
    assert not app.dialog.ok.isEnabled()
    app.dialog.last.setSelectedDate(QDate(2026, 3, 31))
    app.dialog.accept()
    app.settle()
    chosen = app.places.current.answer.chosen
    assert (chosen.first, chosen.last) == ("2026-03-06", "2026-03-27")
    assert app.rows.count.text().startswith(f"{chosen.trips} of {chosen.of:,} trips")


def test_the_unit_and_the_horizon_are_set_in_the_window(app):
    app.open(FREIGHT)
    minutes = app.places.current.answer.lanes[0].planned
    app.window.menus.settings.trigger()
    app.dialog.unit.setCurrentText("h")
    app.dialog.horizon.setValue(90)
    app.dialog.holidays.setCurrentText("Atlantis")
    app.dialog.accept()
    assert "Atlantis" in app.dialog.note.text()
    app.dialog.holidays.setCurrentText("")
    app.dialog.accept()
    app.settle()
    review = app.places.current.answer
    assert (review.lanes[0].planned, review.valid_until) == (minutes / 60, "2026-09-24")


def test_last_months_suggestions_are_checked_from_the_review(app, tmp_path):
    app.open(FREIGHT)
    app.type_into(app.rows.when, "..2026-03-31")
    app.export(tmp_path / "march.xlsx")
    app.type_into(app.rows.when, "April")
    app.choose_files(tmp_path / "march.xlsx")
    app.places.current.check_button.click()
    app.settle()
    scorecard = app.analyses["Review"].answer
    assert scorecard.since == "2026-04-01" and scorecard.overall.met > 0.88


def test_a_street_lane_has_a_name_and_is_on_the_map(app):
    app.open(assets.template("town"))
    app.open_tab("Lanes")
    app.settle()
    tab = app.analyses["Lanes"]
    tab.table.selectRow(2)
    names = [tab.table.cells.text(row, 0) for row in range(tab.table.cells.rowCount())]
    assert not [name for name in names if re.search(r"\d+ → \d+", name)]
    assert len(set(names)) == len(names)
    ((_, walk),) = app.map.overlay.routes
    nodes = app.session.state.files.problem.nodes
    lane = tab.answer.lanes[2]
    assert app.map.isVisible() and [nodes[n] for n in walk.nodes] == [lane.source, lane.target]


def test_problems_of_one_kind_share_a_line(app, tmp_path):
    app.open(write(tmp_path / "a.xlsx", Arcs=[ARCS[0], *([n, n + 1, 5, 2] for n in range(9))]))
    cells = app.problems.table.cells
    assert cells.rowCount() == 1 and re.fullmatch(r"Arcs!(\w\d, ){3}…", cells.text(0, 1))
    app.problems.each.click()
    assert cells.rowCount() == 9


def test_no_page_names_a_flag(app):
    for path in (DELIVERY, LOG, FIXTURES / "routine" / "loads.xlsx"):
        app.open(path)
        if app.dialog:
            app.dialog.reject()
        for title in app.places.offered:
            app.open_tab(title)
            app.settle()
            words = [each.text() for each in app.window.findChildren(QLabel)]
            words += [str(row) for row in app.problems.table.cells.rows]
            assert not [each for each in words if re.search(r"\s--\w", each)]


HISTORY = FIXTURES / "routine" / "history.csv"
LOADS = FIXTURES / "routine" / "loads.xlsx"


def test_added_jobs_are_planned_watched_saved_and_kept_in_the_project(app, tmp_path):
    header = ["Load", "Origin", "Destination", "Ready at", "Due"]
    ready = datetime.datetime(2026, 4, 27, 13)
    roomy = ["A", "Depot", "Port", ready, ready + datetime.timedelta(hours=3)]
    tight = ["B", "Depot", "Port", ready, ready + datetime.timedelta(minutes=30)]
    jobs = write(tmp_path / "tomorrow.xlsx", Loads=[header, roomy])
    app.open(HISTORY)
    problem = app.session.state.files.problem
    app.open_tab("Plan")
    tab = app.analyses["Plan"]
    app.choose_files(jobs)
    tab.add_button.click()
    app.settle()
    assert tab.lead.text() == "Of 1 job, none is at risk."
    assert app.session.state.files.problem is problem  # the log was not read again

    write(jobs, Loads=[header, roomy, tight])
    app.until(lambda: tab.answer and len(tab.answer.jobs) == 2)
    assert [tab.table.cells.text(row, 0) for row in (0, 1)] == ["B", "A"]

    app.save_as(jobs)
    tab.save_button.click()
    app.settle()
    assert "is an input" in app.dialog_text()
    app.save_as(tmp_path / "plan.xlsx")
    tab.save_button.click()
    app.settle()
    rows = list(openpyxl.load_workbook(tmp_path / "plan.xlsx").active.values)
    assert [list(row[:5]) for row in rows] == [header, roomy, tight]

    tab.columns_button.click()
    app.settle()
    app.dialog.boxes["leave_at"].setCurrentIndex(0)
    app.dialog.accept()
    app.settle()
    assert [job.leave_at for job in tab.answer.jobs] == [None, None]
    app.save_as(tmp_path / "p.drspp")
    assert app.exporter.save_project()
    app.open(tmp_path / "p.drspp")
    app.open_tab("Plan")
    app.settle()
    assert [(job.name, job.leave_at) for job in tab.answer.jobs] == [("A", None), ("B", None)]


@pytest.mark.parametrize(("answer", "trips"), [("Jobs to plan", 1128), ("Past trips", 1130)])
def test_a_file_that_could_be_jobs_or_history_is_asked_about(app, answer, trips):
    app.open(HISTORY, LOADS)
    assert "loads.xlsx" in app.dialog.text()
    next(each for each in app.dialog.buttons() if each.text() == answer).click()
    app.settle()
    assert app.session.state.files.problem.sample_count == trips
    assert "jobs-or-history" not in [finding.code for finding in app.session.state.findings]
    if answer == "Jobs to plan":
        assert len(app.places.current.answer.jobs) == 5
