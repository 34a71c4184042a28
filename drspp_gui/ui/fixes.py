"""What a click can do about a finding."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QTimeZone

from drspp_gui.inputs import HIDDEN_ROWS, Use, checked_settings, signature
from drspp_gui.model.codes import DOUBTS_ABOUT_COLUMNS, Code
from drspp_gui.model.finding import Finding
from drspp_gui.ui.session import Session

_ABOUT_COLUMNS = {
    *DOUBTS_ABOUT_COLUMNS,
    Code.COLUMN_GUESSED,
    Code.COLUMN_MISSPELT,
    Code.UNIT_ASSUMED,
    Code.NO_PROMISES,
}


class Fix(NamedTuple):
    title: str
    action: Callable[[], None]


class Dialogs(NamedTuple):
    """What the window can do about one finding, beyond a setting."""

    choose_columns: Callable[[], None]
    choose_hours: Callable[[], None]
    choose_use: Callable[[Use], None]


def fixes_for(finding: Finding, session: Session, dialogs: Dialogs) -> list[Fix]:
    choose_columns, choose_hours, choose_use = dialogs

    def setting(title: str, name: str, value: str) -> Fix:
        return Fix(title, partial(session.choose_settings, **{name: value}))

    files = session.state.files
    code = finding.code
    if code == Code.TOO_MANY_FAULTY_ROWS:
        return [
            setting("Go on without them", "bad_rows", "skip"),
            Fix("Choose columns", choose_columns),
        ]
    if code == Code.JOBS_OR_HISTORY:
        return [
            Fix("Jobs to plan", partial(choose_use, "jobs")),
            Fix("Past trips", partial(choose_use, "history")),
        ]
    if code in _ABOUT_COLUMNS:
        return [Fix("Choose columns", choose_columns)]
    if code == Code.COLUMNS_REMEMBERED and files.loaded:
        own = (g for g in files.loaded.grids if (g.file, g.name) == (finding.file, finding.sheet))
        forget = [Fix("Forget", partial(session.choose_columns, signature(g), None)) for g in own]
        return [Fix("Choose columns", choose_columns), *forget[:1]]
    if code == Code.SUSPECT_ROW and files.problem and files.problem.settings.suspect_rows != "keep":
        return [setting("Keep them", "suspect_rows", "keep")]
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
