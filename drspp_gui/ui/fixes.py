"""What a click can do about a finding, and its message without advice for the command line."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QTimeZone

from drspp_gui.inputs import HIDDEN_ROWS, checked_settings, signature
from drspp_gui.model.codes import DOUBTS_ABOUT_COLUMNS, Code
from drspp_gui.model.finding import Finding
from drspp_gui.ui.session import Session

_ABOUT_COLUMNS = {
    *DOUBTS_ABOUT_COLUMNS,
    Code.COLUMN_GUESSED,
    Code.COLUMN_MISSPELT,
    Code.UNIT_ASSUMED,
}
_WITH_A_FLAG = re.compile(r"(?<=\. )[^.“”]*--(column|set) [^.]*\.\s*")


class Fix(NamedTuple):
    title: str
    action: Callable[[], None]


def without_flags(message: str) -> str:
    """The window has a button for what they do."""
    return _WITH_A_FLAG.sub("", message).strip()


def fixes_for(
    finding: Finding,
    session: Session,
    choose_columns: Callable[[], None],
    choose_hours: Callable[[], None],
) -> list[Fix]:
    def setting(title: str, name: str, value: str) -> Fix:
        return Fix(title, partial(session.choose_setting, name, value))

    files = session.state.files
    code = finding.code
    if code == Code.TOO_MANY_FAULTY_ROWS:
        return [
            setting("Go on without them", "bad_rows", "skip"),
            Fix("Choose columns", choose_columns),
        ]
    if code in _ABOUT_COLUMNS:
        return [Fix("Choose columns", choose_columns)]
    if code == Code.COLUMNS_REMEMBERED and files.loaded:
        own = (g for g in files.loaded.grids if (g.file, g.name) == (finding.file, finding.sheet))
        forget = [Fix("Forget", partial(session.choose_columns, signature(g), None)) for g in own]
        return [Fix("Choose columns", choose_columns), *forget[:1]]
    if code == Code.SUSPECT_ROW and files.problem and files.problem.settings.suspect_rows != "keep":
        return [setting("Keep it", "suspect_rows", "keep")]
    if code == Code.FILTER_IS_ON:
        return [Fix("Use the filter", partial(session.exclude, HIDDEN_ROWS))]
    if code == Code.DATES_IN_DOUBT:
        return [
            setting("Day first", "date_order", "dmy"),
            setting("Month first", "date_order", "mdy"),
        ]
    if code == Code.TIMES_IN_UTC and _own_zone():
        return [setting(f"Use {_own_zone()}", "timezone", _own_zone())]
    if code in (Code.HOURS_DIFFER, Code.WINDOW_EMPTY):
        return [Fix("Choose when", choose_hours)]
    return []


def _own_zone() -> str:
    """This computer's. Blank if that is UTC, or is not known."""
    name = bytes(QTimeZone.systemTimeZoneId().data()).decode()
    try:
        return checked_settings({"timezone": name})["timezone"] if "UTC" not in name else ""
    except ValueError:
        return ""
