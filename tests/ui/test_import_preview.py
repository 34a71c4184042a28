"""Saying which column is which."""

from helpers import DELIVERY
from PySide6.QtWidgets import QDialogButtonBox, QLabel

from drspp_gui.ui.import_preview import ImportPreview

TABLE = "Honnét,Ahová,Gyors,Lassú,Sofőr\nA,B,1,{},7\nB,C,2,4,8\n"


def previews(app):
    return [dialog for dialog in app.window.findChildren(ImportPreview) if dialog.isVisible()]


def test_it_opens_only_in_doubt_and_remembers_the_choice(app, tmp_path):
    app.open(DELIVERY)
    assert not previews(app)
    for name, most in (("march", 3), ("april", 5)):
        (tmp_path / f"{name}.csv").write_text(TABLE.format(most), encoding="utf-8")
    app.open(tmp_path / "march.csv")
    (preview,) = previews(app)
    for box, role in zip(preview.roles, ("from", "to", "min", "max"), strict=False):
        box.setCurrentText(role)
    assert "Ignored: “Sofőr”" in preview.ignored.text()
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
