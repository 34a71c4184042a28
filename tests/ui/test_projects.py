"""Saving the work, and coming back to it."""

import json

import pytest
from helpers import ARCS, write
from PySide6.QtWidgets import QApplication, QFileDialog

import drspp_gui as drspp
from drspp_gui.inputs import signature
from drspp_gui.inputs.schema.choices import Role


@pytest.fixture
def project(app, tmp_path):
    (folder := tmp_path / "work").mkdir()
    (folder / "roads.csv").write_text("P,Q,min,max\nA,B,0,10\nB,C,0,10\nA,C,0,15\n")
    app.open(folder / "roads.csv")
    QApplication.activeModalWidget().reject()
    roles = {"p": Role("from"), "q": Role("to")}
    app.session.choose_columns(signature(app.session.state.files.loaded.grids[0]), roles)
    app.settle()
    app.type_into(app.query_panel.target, "C")
    app.type_into(app.query_panel.via, "B")
    app.query_panel.options.confidence.setValue(99)
    app.query_panel.solve()
    app.settle()
    app.save_as(folder / "work.drspp")
    app.window.menus.save.trigger()
    app.window.close_files()
    app.window.preferences.remember("columns", "{}")
    return folder.rename(tmp_path / "moved") / "work.drspp"


def test_a_project_restores_the_work_after_its_folder_has_moved(app, project):
    app.open(project)
    assert (app.session.state.answer.result.via, app.session.state.answer.result.worst_case) == (
        ["B"],
        20,
    )
    assert app.query_panel.options.confidence.value() == 99
    assert json.loads(project.read_text())["files"] == ["roads.csv"]
    assert [result.nodes for result in drspp.solve_all(drspp.load(project))] == [list("ABC")]


def test_a_missing_input_is_named_and_can_be_found(app, project, monkeypatch, tmp_path):
    elsewhere = project.with_name("roads.csv").rename(tmp_path / "streets.csv")
    assert "roads.csv" in drspp.check(project)[0].message
    app.open(project)
    dialog = QApplication.activeModalWidget()
    assert dialog.lead.text().startswith("roads.csv is not where")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(elsewhere)], ""))
    dialog.find_button.click()
    app.settle()
    assert app.session.state.answer.result.via == ["B"]
    dialog.accept()


def test_a_file_can_be_removed(app, tmp_path):
    paths = write(tmp_path / "b.xlsx", Paths=[["path", "mean_max"], ["A > C", 99]])
    app.open(write(tmp_path / "a.xlsx", Arcs=ARCS), paths)
    app.window.menus.files.trigger()
    (dialog := QApplication.activeModalWidget()).list.setCurrentRow(1)
    dialog.remove_button.click()
    app.settle()
    assert app.session.state.answer.result.worst_case == 150 and paths.exists()
    dialog.accept()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[1", "cannot be read"),
        ("[]", "cannot be read"),
        ('{"drspp_project": 2}', "later DRSPP"),
        ('{"drspp_project": 1}', "'files' is missing"),
        ('{"drspp_project": 1, "files": "a.xlsx"}', "should be a list"),
        ('{"drspp_project": 1, "files": ["a.xlsx"], "settings": {"confidnce": 1}}', "confidence"),
        (
            '{"drspp_project": 1, "files": ["a.xlsx"], '
            '"queries": [{"source": "A", "target": "Z"}]}',
            "left out",
        ),
    ],
)
def test_a_faulty_project_is_explained(tmp_path, content, words):
    write(tmp_path / "a.xlsx", Arcs=ARCS)
    (tmp_path / "p.drspp").write_text(content)
    assert words in drspp.check(tmp_path / "p.drspp")[0].message
