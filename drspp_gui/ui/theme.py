"""Light and dark themes."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from drspp_gui.output.drawing.colours import DARK, LIGHT, Colours

THEMES = ("System", "Light", "Dark")
_STYLE = """
QLabel[role="quiet"] {{ color: {quiet}; }}
QLabel[role="stale"] {{ color: {quiet}; }}
QLabel[role="good"], QLabel[role="doubt"], QLabel[role="neutral"] {{
    border-radius: 9px; padding: 3px 10px; }}
QLabel[role="good"] {{ background: {ink}; color: {paper}; }}
QLabel[role="doubt"] {{ background: {warning}; color: {paper}; }}
QLabel[role="neutral"] {{ background: {faint}; color: {ink}; }}
QFrame[role="card"] {{ background: {paper}; border: 1px solid {faint}; border-radius: 6px; }}
QPushButton[role="primary"] {{
    background: {accent}; color: {paper}; border: 2px solid {accent}; border-radius: 4px;
    padding: 5px 14px; font-weight: bold; }}
QPushButton[role="primary"]:focus {{ border-color: {ink}; }}
QCheckBox::indicator:unchecked {{ border: 1px solid {network}; background: {paper}; }}
QTableView {{ gridline-color: {faint}; }}
QTableView::item {{ padding: 0 2px; }}
QPushButton[role="primary"]:disabled {{
    background: {faint}; color: {quiet}; border-color: {faint}; }}
QTabBar[role="places"]::tab {{
    padding: 6px 16px; border: none; border-bottom: 3px solid transparent; font-weight: bold;
    color: {quiet}; }}
QTabBar[role="places"]::tab:selected {{ color: {ink}; border-bottom-color: {accent}; }}
QTabBar[role="places"]::tab:selected:focus {{ background: {faint}; }}
QPushButton[role="page"], QPushButton[role="chip"] {{
    border: 1px solid transparent; border-radius: 9px; padding: 3px 9px; color: {ink}; }}
QPushButton[role="chip"] {{ background: {faint}; text-align: left; }}
QPushButton[role="page"]:checked {{ background: {quiet}; color: {paper}; }}
QPushButton[role="page"]:hover, QPushButton[role="page"]:focus, QPushButton[role="chip"]:hover,
QPushButton[role="chip"]:focus {{ border-color: {ink}; }}
QPushButton[role="link"] {{
    border: 1px solid transparent; border-radius: 4px; color: {accent}; text-align: left;
    padding: 3px; }}
QPushButton[role="link"]:hover, QPushButton[role="link"]:focus {{ border-color: {accent}; }}
"""


def colours() -> Colours:
    return DARK if QApplication.palette().base().color().lightness() < 128 else LIGHT


def apply_theme(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if name == "Dark" or (name == "System" and system_is_dark) else LIGHT
    if not application.styleSheet():
        application.setStyle("Fusion")
    window, control = ("#262b34", "#333a45") if chosen is DARK else ("#f3f5f8", "#f8f9fb")
    palette = QPalette(QColor(control), QColor(window))
    role = QPalette.ColorRole
    for roles, colour in (
        ((role.Base, role.ToolTipBase, role.HighlightedText), chosen.paper),
        ((role.AlternateBase,), window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), chosen.ink),
        ((role.Highlight, role.Link, role.Accent), chosen.series[0]),
        ((role.PlaceholderText,), chosen.quiet),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.network))
    application.setPalette(palette)
    style = _STYLE.format(accent=chosen.series[0], **vars(chosen))
    if style != application.styleSheet():  # setting it restyles every widget
        application.setStyleSheet(style)
