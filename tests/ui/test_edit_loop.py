"""Save in the spreadsheet, and the window follows."""

import pytest
from helpers import ARCS, DELIVERY, INTERVALS, write

QUERIES = [["source", "target"], ["A", "C"]]


@pytest.fixture
def path(app, tmp_path):
    app.open(path := write(tmp_path / "a.xlsx", Arcs=ARCS, Intervals=INTERVALS, Queries=QUERIES))
    return path


def cheaper(path):
    return write(
        path,
        Arcs=[*ARCS, ["A", "North gate", 0, 30], ["North gate", "C", 0, 38.2]],
        Queries=QUERIES,
    )


def test_a_save_by_rename_is_followed_again_and_again(app, path):
    for save, news in (
        (cheaper, "Changed: 123 → 68.2, now via North gate"),
        (lambda draft: write(draft, Arcs=ARCS, Queries=QUERIES), "Changed: 68.2 → 150, now via B"),
    ):
        path.with_name("~$a.xlsx").write_text("lock")
        draft = save(path.with_name("A1B2.tmp"))
        path.replace(path.with_name("backup.tmp"))
        app.until(lambda: app.answer.badge.text() == "Out of date")
        draft.replace(path)
        app.until(lambda: app.session.state.is_fresh)
        assert app.answer.news.text() == news


def test_a_half_written_file_is_waited_for(app, path, tmp_path):
    whole = cheaper(tmp_path / "b.xlsx").read_bytes()
    with app.qtbot.waitSignal(app.session._watcher.saved):
        path.write_bytes(whole[:900])
    app.settle()
    assert (app.session.state.is_fresh, app.session.state.findings) == (False, ())
    path.write_bytes(whole)
    app.until(lambda: app.session.state.is_fresh)
    assert app.session.state.answer.result.worst_case == 68.2


def test_an_error_leaves_a_stale_answer_and_leads_to_its_cell(app, path):
    write(path, Arcs=ARCS, Intervals=[*INTERVALS, ["B", "C", 20, 30, 10], ["A", "Z", 0, 1, 1]])
    app.until(lambda: app.session.state.findings)
    assert (app.answer.badge.text(), app.answer.headline.text()) == ("Out of date", "A → B → C")
    assert not app.window.menus.exports[".xlsx"].isEnabled()
    app.data.filter.setText("nothing like this")
    app.problems.table.selectRow(1)
    assert (app.data.isVisible(), app.data.sheet.currentText()) == (True, "Intervals")
    assert (app.problems.table.cells.text(1, 1), app.data.view.currentIndex().data()) == (
        "Intervals!E3",
        "10",
    )


def test_the_question_survives_rows_moving(app, path):
    app.query_panel.toggle_avoided("arcs", 1)
    app.settle()
    write(
        path, Arcs=[ARCS[0], ["X", "A", 0, 1], ["A", "C", 0, 190], *ARCS[2:0:-1]], Queries=QUERIES
    )
    app.until(lambda: app.session.state.is_fresh and app.session.state.answer.news)
    assert (app.session.state.answer.news, app.session.state.answer.result.avoid) == (
        "200 → 190, on the same route",
        ["B → C"],
    )


def test_added_files_are_read_together(app, path, tmp_path):
    app.window.open_files(
        [write(tmp_path / "b.xlsx", Paths=[["path", "mean_max"], ["A > C", 99]])], adding=True
    )
    app.settle()
    assert app.session.state.answer.result.worst_case == 99


def test_a_changed_option_makes_the_answer_stale(app):
    app.open(DELIVERY)
    before = app.session.state.answer.result.worst_case
    app.query_panel.options.confidence.setValue(99.9)
    assert app.answer.badge.text() == "Out of date"
    app.query_panel.options.method.setCurrentText("MIP")
    app.query_panel.options.solver.setCurrentText("HiGHS")
    app.window.menus.solve.trigger()
    app.settle()
    assert "99.9% confidence" in app.answer.grounds.text()
    assert (
        app.session.state.answer.result.worst_case > before,
        app.session.state.answer.result.solver,
    ) == (True, "highs")
