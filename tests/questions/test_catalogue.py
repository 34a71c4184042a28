"""What every question has in common."""

import json
import pkgutil
import threading
from dataclasses import dataclass
from typing import Annotated

import pytest
from helpers import DELIVERY, PAPER

import drspp_gui as drspp
from drspp_gui.cli import answering, arguments, main
from drspp_gui.content.parts import Section
from drspp_gui.model.numbers import COUNT
from drspp_gui.questions import catalogue
from drspp_gui.questions.question import Ask, Parameter, Question
from drspp_gui.ui.column_memory import ColumnMemory
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs import special_tabs


@pytest.mark.parametrize("name", ["bad_days", "compare", "measure_next", "sweep"])
def test_analyses_can_be_cancelled(name):
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(drspp.CancelledError):
        getattr(drspp, name)(drspp.load(DELIVERY), "Depot", "Port", cancel=cancel)


def test_a_new_question_gets_its_flag_json_tab_and_section(monkeypatch, capsys, qtbot):
    @dataclass(frozen=True)
    class AskFleet(Ask):
        vans: Annotated[int, Parameter("--fleet", "N", "Vans", "the cost of N vans", COUNT)] = 2

    def answer(case, ask):
        return ask.vans * case.best(case.planner.options).worst_case

    def section(total):
        return Section("Fleet", [f"In all {total:g}."])

    fleet = Question("--fleet", "Fleet", AskFleet, float, answer, section, lambda t: {"fleet": t})
    for module in (catalogue, arguments, answering, special_tabs):
        monkeypatch.setattr(module, "QUESTIONS", (fleet,))
    main(["solve", str(PAPER), "--fleet", "3", "--json"])
    assert json.loads(capsys.readouterr().out)["routes"][0]["fleet"] == 3 * 174
    main(["solve", str(PAPER), "--fleet", "3"])
    assert "In all 522." in capsys.readouterr().out

    session = Session(None, ColumnMemory(Preferences()))
    qtbot.addWidget(tab := special_tabs.question_tabs(session)["Fleet"])
    tab.show()
    session.open([PAPER])
    qtbot.waitUntil(lambda: tab.lead.text() == "In all 348.")
    tab.inputs["vans"].widget.setValue(5)
    qtbot.waitUntil(lambda: tab.lead.text() == "In all 870.")
    session.close()


def test_no_module_hides_a_public_function():
    modules = {module.name for module in pkgutil.iter_modules(drspp.__path__)}
    assert modules.isdisjoint(drspp.__all__)
