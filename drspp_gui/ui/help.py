"""Windows that only show a text: the help, the credits, and a solver's log."""

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QPlainTextEdit,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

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


def _page(markdown: str) -> QWidget:
    text = QTextBrowser()
    text.document().setDocumentMargin(16)
    text.setMarkdown(markdown)
    return text


def _show(parent: QWidget, title: str, text: QWidget, width: int, height: int) -> QDialog:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    dialog.finished.connect(dialog.deleteLater)
    column = QVBoxLayout(dialog)
    column.addWidget(named(text, title))
    column.addWidget(buttons)
    dialog.resize(width, height)
    dialog.show()
    return dialog


def show_help(parent: QWidget) -> QDialog:
    guide = asset("resources", "help.md").read_text(encoding="utf-8")
    return _show(parent, "DRSPP help", _page(f"{guide}\n{format_reference()}"), 760, 620)


def show_about(parent: QWidget) -> QDialog:
    return _show(parent, "About DRSPP", _page(_ABOUT), 480, 300)


def show_solver_log(parent: QWidget, log: str) -> QDialog:
    text = QPlainTextEdit(log, readOnly=True)
    text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    return _show(parent, "Solver's log", text, 900, 560)
