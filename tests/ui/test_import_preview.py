"""Saying which column is which."""

from helpers import DELIVERY
from PySide6.QtWidgets import QDialogButtonBox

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
