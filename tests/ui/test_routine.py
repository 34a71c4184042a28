"""The monthly routine in the window."""

import json
import threading

import openpyxl
from helpers import FIXTURES, write
from PySide6.QtWidgets import QInputDialog

from drspp_gui.cli import main
from drspp_gui.model.spoken import spoken

ROUTINE = FIXTURES / "routine"
CARRIERS = ROUTINE / "carriers.csv"


def choose(menu, text):
    (action,) = [action for action in menu.actions() if action.text() == text]
    action.trigger()
    return action


def type_into_the_dialog(app, choice, text):
    choose(app.rows.filter.choices, choice)
    (dialog,) = [each for each in app.window.findChildren(QInputDialog) if each.isVisible()]
    dialog.setTextValue(text)
    dialog.accept()
    app.settle()


def test_a_click_on_a_carrier_makes_it_the_headline_and_keeps_the_table(app):
    app.open(CARRIERS)
    app.open_tab("Lanes")
    tab = app.analyses["Lanes"]
    tab.by.setCurrentText("Carrier")
    app.settle()
    table = tab.answer
    for row, lane in enumerate(table.lanes):
        tab.table.selectRow(row)
        app.settle()
        assert tab.headline.text().startswith(f"{lane.name}, {lane.group['Carrier']} usually")
        assert f"Allow {spoken(lane.allowance, table.unit, 1)} " in tab.headline.text()
        assert tab.answer is table
        assert not app.rows.chips.buttons


def test_filters_show_as_chips_and_a_project_keeps_them(app, tmp_path, capsys):
    app.open(CARRIERS)
    app.open_tab("Lanes")
    for carrier in ("Alder", "Cedar"):
        app.tick("Carrier", carrier)
    assert app.rows.count.text().startswith("392 of ")
    assert app.analyses["Lanes"].answer.chosen.trips == 392
    type_into_the_dialog(app, "By a rule…", "Tonnes>=9")
    type_into_the_dialog(app, "Leave out…", "2026-03-02..2026-03-08")
    app.window.menus.settings.trigger()
    app.dialog.holidays.setCurrentText("Germany")
    app.dialog.accept()
    app.settle()
    app.type_into(app.rows.when, "workdays")
    chips = [chip.text().removeprefix("✕  ") for chip in app.rows.chips.buttons]
    assert chips[:2] == ["Carrier: Alder, Cedar", "Tonnes>=9"]
    assert chips[-1] == "Holidays: Germany"
    chosen = app.analyses["Lanes"].answer.chosen

    app.save_as(tmp_path / "p.drspp")
    assert app.exporter.save_project()
    assert main(["lanes", str(tmp_path / "p.drspp"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["chosen"] == vars(chosen)
    app.open(tmp_path / "p.drspp")
    app.open_tab("Lanes")
    app.settle()
    assert app.analyses["Lanes"].answer.chosen == chosen


def test_a_mistaken_filter_can_be_taken_back(app):
    app.open(CARRIERS)
    for choice in ("By a rule…", "Leave out…"):
        type_into_the_dialog(app, choice, "Carier=Alder")
        said = f"{app.session.state.findings} {app.analyses['Lanes'].lead.text()}"
        assert "Did you mean “Carrier”" in said
        app.rows.chips.buttons[0].click()
        app.settle()
        assert app.session.state.can_solve and not app.rows.chips.buttons


def test_the_sheets_own_filter_takes_one_click(app, tmp_path):
    def hide(workbook):
        workbook["Log"].row_dimensions[2].hidden = True

    rows = [line.split(",") for line in CARRIERS.read_text(encoding="utf-8").splitlines()]
    app.open(write(tmp_path / "l.xlsx", hide, Log=rows))
    (finding,) = [each for each in app.session.state.findings if each.code == "filter-is-on"]
    (fix,) = app._fixes_for(finding)
    fix.action()
    app.settle()
    assert app.session.state.files.problem.sample_count == len(rows) - 2


def test_a_log_with_promises_opens_on_its_review(app, tmp_path):
    app.open(ROUTINE / "planned_beside_actual.csv")
    tab = app.analyses["Review"]
    assert app.places.current is tab
    kept = tab.answer.overall.met
    assert all(chart.isVisible() for chart in tab.charts[:2])
    app.qtbot.keyClicks(tab.grace, "5 min")
    tab.grace.editingFinished.emit()
    app.settle()
    assert tab.answer.overall.met > kept
    app.export(tmp_path / "r.xlsx")
    assert {"Review", "Promises"} <= set(openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames)


def test_a_long_table_is_not_worded_on_the_windows_thread(app, monkeypatch):
    app.open(ROUTINE / "planned_beside_actual.csv")
    tab = app.analyses["Review"]
    section_of = tab.section_of
    threads = []

    def watched(answer):
        threads.append(threading.current_thread())
        return section_of(answer)

    monkeypatch.setattr(tab, "section_of", watched)
    tab.run()
    app.settle()
    tab.by_stop.toggle()
    assert tab.section.tables
    assert threads
    assert threading.main_thread() not in threads
