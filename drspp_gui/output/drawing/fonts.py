"""The font that we carry, so that a report has text wherever it is made."""

from collections.abc import Iterable
from functools import cache

from PySide6.QtGui import QFont, QFontDatabase, QTextLayout

from drspp_gui.assets import asset
from drspp_gui.model.names import counted, quoted


@cache
def own_font() -> str:
    """Its family. The system's fonts still stand in for letters that it lacks."""
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        QFontDatabase.addApplicationFontFromData(asset("resources", f"fonts/{name}").read_bytes())
    return "DejaVu Sans"


def undrawable(names: Iterable[str]) -> str:
    """A warning, if no font has the letters of some of these names."""
    foreign = [name for name in names if not name.isascii()]
    lacking = {letter for letter in set().union(*foreign) if letter.isalnum() and not _has(letter)}
    lost = [name for name in foreign if not lacking.isdisjoint(name)]
    if not lost:
        return ""
    return (
        f"No installed font can draw {counted(len(lost), 'name')}, such as {quoted(lost[0])}. "
        "Install a font for that script, or export to Excel."
    )


def _has(letter: str) -> bool:
    layout = QTextLayout(letter, QFont(own_font()))
    (layout).beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())
