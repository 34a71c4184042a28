"""The help window."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from drspp_gui.assets import asset
from drspp_gui.output.reference import format_reference
from drspp_gui.ui.widgets import named
from drspp_gui.version import __version__

_ABOUT = f"""# DRSPP {__version__}

Finds the route with the least worst-case expected cost. MIT licence.

The method is from Ketkov, Prokopyev and Burashnikov, *An approach to the distributionally robust
shortest path problem* (2021).

It runs on Qt and PySide6 (LGPL 3), CBC (EPL), HiGHS, NumPy, SciPy and other open-source libraries.
The desktop program lists their licences in THIRD-PARTY-NOTICES.txt.
"""


def _show(parent: QWidget, title: str, markdown: str, width: int, height: int) -> QDialog:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    text = named(QTextBrowser(), title)
    text.document().setDocumentMargin(16)
    text.setMarkdown(markdown)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    dialog.finished.connect(dialog.deleteLater)
    column = QVBoxLayout(dialog)
    column.addWidget(text)
    column.addWidget(buttons)
    dialog.resize(width, height)
    dialog.show()
    return dialog


def show_help(parent: QWidget) -> QDialog:
    guide = asset("resources", "help.md").read_text(encoding="utf-8")
    return _show(parent, "DRSPP help", f"{guide}\n{format_reference()}", 760, 620)


def show_about(parent: QWidget) -> QDialog:
    return _show(parent, "About DRSPP", _ABOUT, 480, 300)
