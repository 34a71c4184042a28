"""Columns that hold only a part of a moment: its year, month, day, hour, minute or zone."""

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.sheets import DATE_PARTS
from drspp_gui.inputs.tables.roles.columns import Column, Side, with_role
from drspp_gui.inputs.tables.roles.times import TIME_ROLES, Moment
from drspp_gui.inputs.text.moments import month_of
from drspp_gui.inputs.text.zones import is_zone

_PARTS = {  # the headers of each, and its least and greatest value
    "year": ("year yr yyyy jahr annee ano anno", 1950, 2100),
    "month": ("month mon mo mnth monat mois mes mese", 1, 12),
    "day": ("day dayofmonth dom dd tag jour dia giorno", 1, 31),
    "hour": ("hour hr hh hourofday hod stunde heure hora ora", 0, 24),
    "minute": ("minute min minuteofhour", 0, 59),
}


def set_parts_aside(columns: list[Column]) -> dict[str, Column]:
    """The columns that hold a year, a month, a day, an hour or a minute. None is a cost."""
    parts = {column.role: column for column in columns if column.role in _PARTS}
    for part, (titles, _, _) in _PARTS.items():
        if part == "minute" and "hour" not in parts:
            break
        for column in columns:
            words = column.words - vocabulary.LEAVING - {"pickup", "trip"}
            is_named = column.header.compact in titles.split() or words == {part}
            if column.is_free and is_named and _holds_the_part(column, part):
                column.is_spent = True
                parts.setdefault(part, column)
    return parts


def _holds_the_part(column: Column, part: str) -> bool:
    _, least, greatest = _PARTS[part]
    if part == "month" and all(month_of(str(cell)) for cell in column.distinct):
        return True
    return column.lies_within(least, greatest) or (part == "year" and column.lies_within(0, 99))


def complete_from_parts(columns: list[Column], parts: dict[str, Column]) -> None:
    """A date or a time of day in several columns is used where no other column gives it."""
    timed = [Moment(c, form=c.form) for c in columns if c.role in TIME_ROLES]
    wanted: list[str] = []
    if not any(moment.has_own_date for moment in timed) and set(DATE_PARTS) <= parts.keys():
        wanted += DATE_PARTS
    if not any(moment.has_clock for moment in timed) and "hour" in parts:
        wanted += ["hour", "minute"]
    for part in set(wanted) & parts.keys():
        parts[part].role = part


def choose_zones(columns: list[Column]) -> None:
    for column in columns:
        is_named = column.says({"timezone", "tz", "zone", "zeitzone", "offset"})
        if column.is_free and is_named and column.distinct:
            role = "arrival_zone" if column.side is Side.END else "zone"
            names = [str(cell) for cell in column.distinct]
            is_of_time = column.says({"timezone", "tz", "time", "zeitzone", "utc", "gmt"})
            is_of_time |= all("/" in name for name in names)
            if is_of_time and all(map(is_zone, names)) and not with_role(columns, role):
                column.role = role
