"""Check a log's reading as a whole. If it loses most rows, look for one that does not.

Another reading is what the same rules give once a column that they chose is taken from them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.logs.trial import Trial, try_out
from drspp_gui.inputs.schema.choices import column_flag
from drspp_gui.inputs.schema.headers import CHOSEN
from drspp_gui.inputs.schema.sheets import PLANNED_ROLES, SAMPLES
from drspp_gui.inputs.tables.find_table import TOP_ROWS, find_table, top_of
from drspp_gui.inputs.tables.log_roles import is_timed, names_its_rows
from drspp_gui.inputs.tables.roles.columns import LOOKED_AT
from drspp_gui.inputs.tables.table import Table
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import percent, quoted
from drspp_gui.model.settings import Settings
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import UNSAID

_POOR = 0.5  # of the rows give a trip
_SOUND = 0.8
_ALIKE = 0.1  # the share by which two readings' usual costs may differ
_MOST_TRIED = 24


class _Reading(NamedTuple):
    barred: frozenset[int]
    table: Table
    trial: Trial


def find_log(grid: Grid, settings: Settings, log: FindingLog) -> Table | None:
    remarks = FindingLog()
    table = find_table(grid, SAMPLES, remarks)
    trial = table and is_timed(table.columns) and try_out(table, settings, LOOKED_AT)
    if not table or not trial or trial.share >= _POOR:
        log.extend(remarks)
        return table
    first = _Reading(frozenset(), table, trial)
    sound = list(_sound_readings(first, settings))
    if not trial.rows.has_too_many_faults:  # blanks alone are no reason for a guess
        sound = [reading for reading in sound if not reading.table.guesses]
    if not sound:
        log.extend(remarks)
        return table
    better = find_table(grid, SAMPLES, log, sound[0].barred)
    assert better is not None
    rival = next((other for other in sound[1:] if _differ(sound[0], other)), None)
    _explain(first, better, rival, log)
    return better


def _sound_readings(first: _Reading, settings: Settings) -> Iterator[_Reading]:
    """Those with the fewest columns barred."""
    top = top_of(first.table.grid, TOP_ROWS)
    waiting = list(_one_more_barred(first))
    fewest = np.inf
    for number, barred in enumerate(waiting):
        if number >= _MOST_TRIED or len(barred) > fewest:
            return
        remarks = FindingLog()
        table = find_table(top, SAMPLES, remarks, barred)
        trial = table and not remarks.error_count and try_out(table, settings, LOOKED_AT)
        if not table or not trial:
            continue
        reading = _Reading(barred, table, trial)
        if _is_sound(reading, first, settings):
            fewest = len(barred)
            yield reading
        waiting += [more for more in _one_more_barred(reading) if more not in waiting]


def _one_more_barred(reading: _Reading) -> Iterator[frozenset[int]]:
    """The columns at which rows were lost come first. The user's choices stand."""
    table = reading.table
    losses = reading.trial.rows.losses
    for role in sorted(table.columns, key=lambda role: -losses[role]):
        index = table.columns[role]
        if table.headers[index].rank != CHOSEN and role not in PLANNED_ROLES:
            yield reading.barred | {index}


def _is_sound(reading: _Reading, first: _Reading, settings: Settings) -> bool:
    """It must not get by with less: no dates, no places, or a fare in place of the times."""
    roles = reading.table.columns
    own_roles = first.table.columns
    if reading.trial.share < _SOUND or not (reading.trial.trips.value > 0).any():
        return False
    if reading.trial.trips.precision != first.trial.trips.precision and not _has_clock(reading):
        return False
    if not is_timed(roles) or names_its_rows(roles) < names_its_rows(own_roles):
        return False
    if {"to", "node"} & own_roles.keys() and not {"to", "node"} & roles.keys():
        return False
    return bool(settings.unit or seconds_in(reading.trial.unit) or not seconds_in(first.trial.unit))


def _has_clock(reading: _Reading) -> bool:
    return reading.trial.trips.precision == UNSAID


def _differ(one: _Reading, other: _Reading) -> bool:
    if len(one.trial.trips.subjects) != len(other.trial.trips.subjects):
        return True
    usual = [np.nanmedian(reading.trial.trips.value) for reading in (one, other)]
    return bool(np.ptp(usual) > _ALIKE * max(usual))


def _explain(first: _Reading, better: Table, rival: _Reading | None, log: FindingLog) -> None:
    dropped = _changes(first.table, better) or list(first.table.columns)
    place = better.place(-1, first.table.columns[dropped[0]])
    share = percent(round(first.trial.share, 2))
    seen = f"With {_told(first.table, dropped)}, only {share} of the first rows give a trip."
    taken = _changes(better, first.table)
    if rival is None:
        guess = f"{seen} So the log is read with {_told(better, taken)} instead."
        if not taken:
            guess = f"{seen} So the log is read without that."
        better.guesses.append(guess)
        advice = f"To have it the first way, give {_flags(first.table, dropped)}."
        log.add("warning", Code.COLUMN_GUESSED, place, f"{guess} {advice}")
        return
    options = (
        _flags(table, _changes(table, other) or list(table.columns))
        for table, other in ((better, rival.table), (rival.table, better))
    )
    message = f"{seen} Two other readings fit, and differ. Give {', or else '.join(options)}."
    log.add("error", Code.COLUMN_IN_DOUBT, place, message)


def _changes(table: Table, other: Table) -> list[str]:
    """The roles that have another column here, or that only this table has."""
    changed = (role for role, index in table.columns.items() if other.columns.get(role) != index)
    return [role for role in changed if role not in PLANNED_ROLES]


def _told(table: Table, roles: list[str]) -> str:
    return " and ".join(f"{quoted(table.titles[table.columns[role]])} as {role}" for role in roles)


def _flags(table: Table, roles: list[str]) -> str:
    return " ".join(column_flag(role, [table.titles[table.columns[role]]]) for role in roles)
