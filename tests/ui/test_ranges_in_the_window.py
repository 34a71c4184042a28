"""The proof, the choice of independence, and exports after Cancel."""

import openpyxl
import pytest
from helpers import ARCS, COMMUTE, DELIVERY, LOG, PAPER, hard_sheets, write
from PySide6.QtWidgets import QApplication, QPlainTextEdit

from drspp_gui.solvers import finder


@pytest.fixture
def searches(monkeypatch):
    """One entry for each search that begins."""
    begun = []
    search = finder.best_route

    def noting(*arguments):
        begun.append(arguments)
        return search(*arguments)

    monkeypatch.setattr(finder, "best_route", noting)
    return begun


def test_the_card_says_how_it_was_proven_and_the_log_opens(app):
    app.open(PAPER)
    assert app.answer.proof.text() == "Proven best, by the polynomial method."
    app.query_panel.options.method.setCurrentText("MIP")
    app.query_panel.solve()
    app.settle()
    assert app.answer.proof.text() == "Proven best, by the MIP method on CBC."
    app.window.menus.solver_log.trigger()
    assert "CBC MILP Solver" in app.window.findChild(QPlainTextEdit).toPlainText()


def test_independence_gives_the_figure_that_the_card_offered_without_a_new_search(app, searches):
    app.open(COMMUTE)
    offered = app.answer.grounds.text()
    searches.clear()
    app.query_panel.options.independent.click()
    app.settle()
    assert f"{app.answer.figures['Allow, for 9 trips in 10']} will do" in offered
    assert "one bad leg says nothing" in app.answer.grounds.text() and not searches
    assert app.session.state.document.settings == {"dependence": "independent"}


def test_a_log_is_not_asked_about_independence(app):
    app.open(LOG)
    assert not app.query_panel.options.independent.isVisible()


def test_an_export_after_cancel_reports_the_screen_and_searches_no_more(app, tmp_path, searches):
    sheets = hard_sheets()
    sheets["Queries"].append(["0_1", "23_23"])
    app.open(write(tmp_path / "hard.xlsx", **sheets), wait=False)
    app.until(lambda: "Gap" in app.answer.figures)
    app.window.menus.cancel.trigger()
    app.settle()
    searches.clear()
    app.export(tmp_path / "r.xlsx")
    app.export(tmp_path / "r.pdf")
    app.export(tmp_path / "r.lp")
    _, row = openpyxl.load_workbook(tmp_path / "r.xlsx")["Routes"].values
    assert row[1:3] == ("Stopped early", pytest.approx(app.session.state.answer.result.worst_case))
    assert not searches and (tmp_path / "r.pdf").exists() and (tmp_path / "r.lp").exists()


def test_a_page_that_was_stopped_cannot_be_ticked(app, tmp_path, monkeypatch):
    app.open(DELIVERY)
    monkeypatch.setattr(app.analyses["Alternatives"], "work", lambda: wait_for_cancel)
    app.open_tab("Alternatives")
    app.window.menus.cancel.trigger()
    app.settle()
    app.window.menus.exports[".xlsx"].trigger()
    checklist = QApplication.activeModalWidget()
    assert not checklist.boxes["Alternatives"].isEnabled() and "On time" in checklist.ticked
    checklist.reject()


def wait_for_cancel(control):
    control.cancel.wait(30)
    control.check()


def test_a_stopped_export_says_that_there_is_no_file(app, tmp_path, monkeypatch):
    app.open(write(tmp_path / "a.xlsx", Arcs=ARCS))
    monkeypatch.setattr(app.analyses["Alternatives"], "work", lambda: wait_for_cancel)
    app.save_as(tmp_path / "r.xlsx")
    app.window.menus.exports[".xlsx"].trigger()
    QApplication.activeModalWidget().accept()
    app.window.close()
    assert "being written" in app.dialog_text() and app.window.isVisible()
    app.window.menus.cancel.trigger()
    app.settle()
    assert "r.xlsx was not written" in app.dialog_text() and not (tmp_path / "r.xlsx").exists()
