"""The window's state changes only by events, and no job fails in silence."""

import dataclasses

import pytest
from helpers import DELIVERY, LOG, write
from simulated import HEADER, stamp

from drspp_gui.content.advice import Advice
from drspp_gui.loading import load_files
from drspp_gui.model.control import Control
from drspp_gui.ui import events
from drspp_gui.ui.state import State


def test_events_lead_to_a_fresh_answer_and_leave_earlier_states_alone():
    opened = events.files_opened(State(), [DELIVERY])
    read = events.files_read(opened, load_files([DELIVERY], {}, Control()), None)
    started = events.solving_started(read)
    result = started.setup.planner().solve(started.request.query)
    solved = events.advised(events.solved(started, result), result, Advice(result))
    edited = events.files_changed(solved)
    assert [each.can_solve for each in (opened, read, edited)] == [False, True, False]
    assert [each.is_fresh for each in (started, solved, edited)] == [False, True, False]
    assert started.setup.results == {} and edited.answer.result is solved.answer.result
    with pytest.raises(dataclasses.FrozenInstanceError):
        solved.request.query = None


def warnings_of(app):
    return [f.message for f in app.session.state.findings if f.severity == "warning"]


def test_an_allowance_that_fails_is_reported(app, monkeypatch):
    def fail(planner, result, goal):
        raise ArithmeticError("HiGHS gave no answer.")

    monkeypatch.setattr("drspp_gui.ui.session.advise", fail)
    app.open(DELIVERY)
    assert app.session.state.is_fresh and app.problems.table.isVisible()
    assert warnings_of(app) == ["There is no allowance. HiGHS gave no answer."]


def test_another_query_that_fails_is_reported(app, tmp_path):
    rows = [[stamp(480 + 1440 * day), "A", "B", 10 + day % 3] for day in range(20)]
    queries = [["source", "target", "when"], ["A", "B", "8-9"], ["A", "B", "2-3"]]
    app.open(write(tmp_path / "log.xlsx", Samples=[HEADER, *rows], Queries=queries))
    assert app.session.state.is_fresh and "No row is for “2-3”" in warnings_of(app)[0]


def test_a_time_to_arrive_by_is_answered_and_kept_in_the_project(app, tmp_path):
    app.open(LOG)
    app.qtbot.keyClicks(app.query_panel.arrive_by, "9:00\r")
    app.settle()
    leave_by = app.answer.figures["Leave by, for 9 trips in 10"]
    assert "07:50" < leave_by < "08:30" and app.rows.when.currentText() == "Mon-Fri"
    app.save_as(tmp_path / "mine.drspp")
    app.window.menus.save.trigger()
    app.open(tmp_path / "mine.drspp")
    assert app.query_panel.arrive_by.text() == "09:00"
    assert app.answer.figures["Leave by, for 9 trips in 10"] == leave_by

    app.query_panel.arrive_by.selectAll()
    app.qtbot.keyClicks(app.query_panel.arrive_by, "noonish\r")
    assert "no time of day" in app.dialog_text() and app.session.state.is_fresh
