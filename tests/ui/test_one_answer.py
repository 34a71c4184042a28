"""One run gives one recommendation, and a project keeps what led to it."""

import shutil

import openpyxl
import pytest
from helpers import DELIVERY, LOG
from pypdf import PdfReader
from PySide6.QtWidgets import QAbstractButton, QApplication, QMessageBox

from drspp_gui.cli import main
from drspp_gui.model.goal import Goal

ROUTES = {
    "on-time": "Home → Station → Riverside → Office",
    "average": "Home → Ring road → Business park → Office",
}


def answer_the_prompt(app, button):
    (box,) = [box for box in app.window.findChildren(QMessageBox) if box.isVisible()]
    box.button(button).click()
    app.settle()


@pytest.mark.parametrize("aim", ROUTES)
def test_the_card_the_map_the_terminal_and_both_reports_agree(app, tmp_path, capsys, aim):
    app.open(LOG)
    app.session.choose_goal(aim=aim, level=0.95)
    app.settle()
    figure = next(iter(app.answer.figures.values()))
    app.export(tmp_path / "report.pdf")
    app.export(tmp_path / "report.xlsx")
    app.save_as(tmp_path / "work.drspp")
    app.window.save_project()
    main(["solve", str(tmp_path / "work.drspp")])
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx").worksheets[0]
    names = app.session.state.files.problem.network.nodes
    ((_, drawn),) = app.map.overlay.routes
    assert " → ".join(names[node] for node in drawn.nodes) == ROUTES[aim]
    assert app.answer.headline.text() == ROUTES[aim]
    (other,) = set(ROUTES.values()) - {ROUTES[aim]}
    for text in (
        capsys.readouterr().out.split("\n\n")[0],
        PdfReader(tmp_path / "report.pdf").pages[0].extract_text(),
        " ".join(str(cell) for row in sheet.iter_rows(values_only=True) for cell in row),
    ):
        words = " ".join(text.split())
        assert ROUTES[aim] in words and figure in words and "19 trips in 20" in words
        assert other not in words


def test_a_project_keeps_every_choice_and_another_file_gets_none(app, tmp_path):
    app.open(LOG)
    goal = Goal("average", 0.8, 45)
    app.session.choose_goal(aim=goal.aim, level=goal.level)
    app.query_panel.options.time_limit.setValue(7)
    app.query_panel.solve()
    app.settle()
    app.save_as(tmp_path / "work.drspp")
    app.window.save_project()
    app.session.choose_goal(deadline=goal.deadline)
    app.settle()
    assert app.window.windowTitle() == "work.drspp* – DRSPP"
    app.open(DELIVERY)
    answer_the_prompt(app, QMessageBox.StandardButton.Save)
    assert app.session.state.request.goal.deadline is None
    app.open(tmp_path / "work.drspp")
    request = app.session.state.request
    assert (request.goal, app.session.state.setup.options.time_limit) == (goal, 7)
    assert app.window.windowTitle() == "work.drspp – DRSPP"


def test_quitting_asks_before_a_kept_query_is_lost(app):
    app.open(LOG)
    app.type_into(app.query_panel.target, "Station")
    keep = app.query_panel.findChildren(QAbstractButton)
    next(button for button in keep if button.text() == "Keep in the list").click()
    app.window.close()
    answer_the_prompt(app, QMessageBox.StandardButton.Cancel)
    assert app.window.isVisible() and len(app.session.state.queries) == 4


def test_a_chosen_unit_holds_for_its_own_file_alone(app, tmp_path):
    rows = "".join(f"A,B,2026-03-{day:02} 08:00,{90 + day % 9}\n" for day in range(1, 29))
    (tmp_path / "march.csv").write_text(f"from,to,timestamp,cost\n{rows}")
    shutil.copy(tmp_path / "march.csv", tmp_path / "april.csv")
    app.open(tmp_path / "march.csv")
    app.choose_columns()
    dialog = QApplication.activeModalWidget()
    shown = [box.currentText() for box in dialog.main.boxes.values()]
    assert shown[:5] == ["from", "to", "timestamp", "(none)", "cost"]
    dialog.main.unit.setCurrentText("min")
    dialog.main.unit.activated.emit(dialog.main.unit.currentIndex())
    dialog.buttons.accepted.emit()
    app.settle()
    assert app.answer.figures["Usually"] == "1 h 34 min"
    app.open(tmp_path / "april.csv")
    assert app.answer.figures["Usually"] == "94"
    assert "is not assumed for this one" in app.session.state.findings[0].message


def test_a_button_keeps_a_suspect_row(app, tmp_path):
    rows = "".join(f"A,B,2026-03-{day:02} 08:00,{20 + day % 5}\n" for day in range(1, 29))
    (tmp_path / "log.csv").write_text(f"from,to,timestamp,minutes\n{rows}A,B,2026-03-29 08:00,9999")
    app.open(tmp_path / "log.csv")
    assert app.session.state.answer.result.observations == 28
    assert "9,999" in app.problems.gravest.text() or "9999" in app.problems.gravest.text()
    app.problems.header.click()
    app.problems.fixes["Keep them"].click()
    app.settle()
    assert app.session.state.answer.result.observations == 29


def test_a_button_forgets_remembered_columns(app, tmp_path):
    for name in ("march.csv", "april.csv"):
        (tmp_path / name).write_text("from,to,min,max\nA,B,1,2\nB,C,1,2\n")
    app.open(tmp_path / "march.csv")
    app.choose_columns()
    QApplication.activeModalWidget().buttons.accepted.emit()
    app.settle()
    app.open(tmp_path / "april.csv")
    assert [finding.code for finding in app.session.state.findings] == ["columns-remembered"]
    app.problems.fixes["Forget"].click()
    app.settle()
    assert not app.session.state.findings
