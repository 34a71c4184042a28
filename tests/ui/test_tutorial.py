"""The tutorial, step by step."""

import re

from helpers import ROOT
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

TEXT = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")


def go_to(app, place, page):
    assert f"**{place}**" in TEXT
    bar = app.places.bar
    bar.setCurrentIndex([bar.tabText(index) for index in range(bar.count())].index(place))
    if app.places.title != page:
        buttons = app.window.findChildren(QPushButton)
        next(b for b in buttons if b.text() == page and b.isVisible()).click()
    app.settle()
    return app.places.current


def test_its_steps_go_as_written(app, tmp_path):
    (allowance,) = re.findall(r"allow (\d+ min)", TEXT)
    app.window.start_page.jobs["How long to allow"].click()
    app.settle()
    assert app.answer.figures["Allow, for 9 trips in 10"] == allowance
    app.type_into(app.query_panel.level, "19 in 20")
    assert app.answer.figures["Allow, for 19 trips in 20"] > allowance
    app.type_into(app.query_panel.level, "9 in 10")

    app.type_into(app.rows.when, "weekends")
    assert "Sat,Sun" in go_to(app, "When to leave", "By hour").lead.text()
    app.qtbot.keyClicks(app.query_panel.arrive_by, "09:00\r")
    app.settle()
    assert "Leave by, for 9 trips in 10" in app.answer.figures
    app.query_panel.queries.selectRow(0)
    app.settle()
    assert app.session.state.answer.result.name == "Morning rush"

    page = go_to(app, "Route", "On time")
    assert allowance in page.lead.text()
    app.qtbot.mouseClick(page.deadline, Qt.MouseButton.LeftButton)
    app.qtbot.keyClicks(page.deadline, "45\r")
    app.settle()
    assert "chance of arriving within 45 min" in page.lead.text()

    app.click_node("Old town")
    app.choose("Go via here")
    assert "Old town" in app.answer.headline.text()
    app.query_panel.chips.buttons[0].click()
    app.settle()
    assert app.session.state.answer.result.name == "Morning rush"

    assert "plain percentile" in go_to(app, "Evidence", "Backtest").more.text()

    go_to(app, "Route", "Legs")
    app.save_as(tmp_path / "mine.drspp")
    app.window.menus.save.trigger()
    app.export(tmp_path / "report.pdf")
    assert allowance in " ".join(PdfReader(tmp_path / "report.pdf").pages[0].extract_text().split())
    app.open(tmp_path / "mine.drspp")
    assert app.answer.figures["Allow, for 9 trips in 10"] == allowance
