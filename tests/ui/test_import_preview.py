"""Saying which column is which."""

from helpers import DELIVERY, FIXTURES
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLabel

from drspp_gui.ui.import_preview import ImportPreview

TABLE = "Honnét,Ahová,Gyors,Lassú,Sofőr\nA,B,1,{},7\nB,C,2,4,8\n"


def previews(app):
    return [dialog for dialog in app.window.findChildren(ImportPreview) if dialog.isVisible()]


def pick(box, text):
    assert box.findText(text) >= 0
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())


def trips_shown(preview):
    table = preview.trips
    return [[table.item(row, n).text() for n in range(4)] for row in range(table.rowCount())]


def test_it_opens_only_in_doubt_and_remembers_the_choice(app, tmp_path):
    app.open(DELIVERY)
    assert not previews(app)
    for name, most in (("march", 3), ("april", 5)):
        (tmp_path / f"{name}.csv").write_text(TABLE.format(most), encoding="utf-8")
    app.open(tmp_path / "march.csv")
    (preview,) = previews(app)
    for box, role in zip(preview.cells.roles, ("from", "to", "min", "max"), strict=False):
        pick(box, role)
    assert preview.main.boxes["At most"].currentText() == "Lassú"
    preview.buttons.button(QDialogButtonBox.StandardButton.Ok).click()
    app.settle()
    assert app.session.state.answer.result.worst_case == 7
    app.open(tmp_path / "april.csv")
    assert not previews(app) and app.session.state.answer.result.worst_case == 9


def test_a_guess_is_shown_without_the_advice_for_the_command_line(app, tmp_path):
    rows = "".join(f"A,B,2026-03-{day:02} 08:00,{20.5 + day * 7 % 9}\n" for day in range(1, 29))
    (tmp_path / "log.csv").write_text(f"From,To,Timestamp,Zork\n{rows}", encoding="utf-8")
    app.open(tmp_path / "log.csv")
    (preview,) = previews(app)
    shown = " ".join(label.text() for label in preview.findChildren(QLabel))
    assert "“Zork” is taken as the cost" in shown
    assert "--column" not in shown
    assert any("--column value=" in finding.message for finding in app.session.state.findings)


def test_a_choice_shows_its_trips_at_once_and_frees_the_column_that_it_replaces(app):
    app.open(FIXTURES / "reports" / "four_events_in_eight_columns.csv")
    app.choose_columns()
    (preview,) = previews(app)
    boxes = preview.main.boxes
    assert trips_shown(preview)[0] == ["2", "Depot → Market", "2026-02-02 07:00", "16 min"]
    pick(boxes["Left"], "PU_ARRIVE_DT")
    pick(preview.main.clocks["Left"], "PU_ARRIVE_TM")
    assert trips_shown(preview)[0] == ["2", "Depot → Market", "2026-02-02 06:10", "1 h 6 min"]
    pick(boxes["From"], "DEST")
    assert boxes["To"].currentText() == "(none)" and "To" in preview.outcome.text()
    pick(boxes["To"], "ORIG")
    pick(boxes["Group by"], "LOAD")
    assert preview.outcome.text() == "80 of 80 rows would be used."
    preview.buttons.button(QDialogButtonBox.StandardButton.Ok).click()
    app.settle()
    problem = app.session.state.files.problem
    assert (problem.nodes[0], problem.arc_samples.value[0]) == ("Market", 66)
    assert app.analyses["Lanes"].by.currentText() == "LOAD"


def test_one_button_goes_on_without_the_faulty_rows(app):
    app.open(FIXTURES / "reports" / "many_impossible_rows.csv")
    (preview,) = previews(app)
    assert preview.skip.text() == "Go on without the 10 faulty rows"
    assert "The arrival comes before the departure." in trips_shown(preview)[-1][1]
    preview.skip.click()
    app.settle()
    assert not previews(app) and app.session.state.files.problem.account.used == 70


def test_a_table_can_be_told_to_be_of_stops(app, tmp_path):
    calls = [f"{run},{stop},2026-03-0{run} 08:{stop}0\n" for run in (1, 2) for stop in (1, 3, 4)]
    (tmp_path / "log.csv").write_text("Zork,Blee,Mikor\n" + "".join(calls))
    app.open(tmp_path / "log.csv")
    app.choose_columns()
    (preview,) = previews(app)
    pick(preview.main.kind, "a stop of a trip")
    for need, header in (("Trip", "Zork"), ("Stop", "Blee"), ("Left", "Mikor")):
        pick(preview.main.boxes[need], header)
    assert preview.outcome.text() == "6 of 6 rows would be used, for 4 legs."


def test_a_saved_deadline_keeps_the_unit_that_was_fitted(app):
    app.open(FIXTURES / "reports" / "guard_two_dates.csv")
    assert app.session.state.files.problem.settings.unit == "days"
    app.session.choose_goal(deadline=14)
    app.settle()
    assert app.session.as_project().settings["unit"] == "days"


def test_accepting_a_reading_keeps_the_form_of_its_durations(app, tmp_path):
    rows = [f"A,B,2026-03-{day} 08:00,2026-03-{day} 09:{day},1:{day}\n" for day in range(10, 30)]
    (tmp_path / "log.csv").write_text("From,To,Start,End,Duration\n" + "".join(rows))
    app.open(tmp_path / "log.csv")
    app.choose_columns()
    (preview,) = previews(app)
    assert trips_shown(preview)[0][-1] == "1 h 10 min"
    preview.buttons.button(QDialogButtonBox.StandardButton.Ok).click()
    app.settle()
    assert app.session.state.files.problem.account.used == 20


def confirm_the_columns(app):
    if not previews(app):
        app.choose_columns()
    QApplication.activeModalWidget().buttons.accepted.emit()
    app.settle()


def test_confirming_the_columns_of_a_log_with_positions_changes_nothing(app, tmp_path):
    header = "Origin,Destination,Org_lat_lon,Departure,Arrival\n"
    row = 'A,B,"12.7{0},77.6",2026-03-{0} 08:00,2026-03-{0} 09:{0}\n'
    (tmp_path / "log.csv").write_text(header + "".join(map(row.format, range(10, 29))))
    app.open(tmp_path / "log.csv")
    confirm_the_columns(app)
    assert app.session.state.files.problem.sample_count == 19


def test_a_plan_that_stood_in_for_real_times_does_not_in_the_next_file(app, tmp_path):
    header = "From,To,Planned departure,Planned arrival,Actual departure,Actual arrival\n"
    planned = "A,B,2026-03-{0} 08:00,2026-03-{0} 09:00,"
    for name, real in (("plan", ","), ("log", "2026-03-{0} 08:00,2026-03-{0} 09:30")):
        rows = map(f"{planned}{real}\n".format, range(10, 29))
        (tmp_path / f"{name}.csv").write_text(header + "".join(rows))
    app.open(tmp_path / "plan.csv")
    confirm_the_columns(app)
    app.open(tmp_path / "log.csv")
    assert set(app.session.state.files.problem.arc_samples.value) == {90}
