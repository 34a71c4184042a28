"""GPS logs: from their rows to pings in order, and the account of those that are not used."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drspp_gui.inputs.logs.combinations import combined
from drspp_gui.inputs.logs.rows import Context, Rows
from drspp_gui.inputs.logs.timing import read_times
from drspp_gui.inputs.tables.roles.statuses import is_without_a_fix
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.text.degrees import DEGREE_FORMS, DegreeForm, read_degrees, read_pairs
from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Floats, Ints, row_codes
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Place, Severity
from drspp_gui.model.longitudes import around
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.origin import Columnar, Origins
from drspp_gui.model.places import Position
from drspp_gui.model.units import METRES_A_DEGREE
from drspp_gui.model.window import DATE_ONLY, UNSAID
from drspp_gui.streets.pings import Pings, farthest_in

_MARGIN = 0.05  # degrees around the map
_LOOKED_AT = 5_000
_SOME_LEAPS = 0.05  # of the steps from ping to ping
_FEW_LEAPS = 0.005
_MANY_LEAPS = 0.2
_REASONS = {
    Fate.REPEAT: "repeated",
    Fate.WITHOUT_AN_END: "without a time",
    Fate.IMPOSSIBLE: "with a time that cannot be read",
    Fate.WITHOUT_A_POSITION: "without a position",
    Fate.JUMP: "jumps",
    Fate.PARKED: "while parked",
    Fate.OFF_THE_MAP: "far from any street",
    Fate.UNMATCHED: "alone, or in no order that streets allow",
}


@dataclass(frozen=True, eq=False)
class _Fixes(Columnar):
    vehicle: Ints
    time: Floats  # that runs evenly
    local: Floats
    lat: Floats
    lon: Floats


class PingLog:
    """All the GPS logs of one input. A ping's number is its place among their rows."""

    def __init__(self, tables: Sequence[Table], known: Floats, context: Context) -> None:
        """`known` holds the longitude and latitude of the places that the pings should be near."""
        self.context = context
        self.rows = [Rows(table, context) for table in tables]
        self.precision = UNSAID
        self._known = known[~np.isnan(known[:, 0])]
        self._middle = float(self._known[:, 0].min() + self._known[:, 0].max()) / 2
        self._vehicles: dict[object, int] = {}
        self._unused = Counter[Fate]()
        self.starts = np.cumsum([0, *map(len, self.rows)])
        self.fixes = _Fixes.joined(list(map(self._read, self.rows)))

    def _read(self, rows: Rows) -> _Fixes:
        times = read_times(rows)
        if times.start is None or times.precision == DATE_ONLY:
            message = (
                "A GPS log needs each ping's time of day. Say which: --column timestamp=HEADER."
            )
            rows.say("error", Code.COLUMN_MISSING, "lat", message)
            rows.is_out[:] = True
        local = time = times.start.local if times.start else np.zeros(len(rows))
        if times.start and (
            self.context.settings.timezone or not np.isnan(times.start.offset).all()
        ):
            time = times.start.in_utc(self.context.settings.timezone)
        self.precision = times.precision
        role = rows.first_of("timestamp", "departure", "clock", "date") or "lat"
        rows.lack_an_end(np.isnan(time), role, "")
        lat, lon = self._degrees(rows)
        is_placed = (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))
        rows.leave_out(Fate.WITHOUT_A_POSITION, Code.CELL_BLANK, ~is_placed, "lat", "")
        for status in rows.statuses:
            reason = f"{quoted(rows.title(status))} says that they have no fix."
            is_stale = rows.where(status, is_without_a_fix)
            rows.leave_out(Fate.WITHOUT_A_POSITION, Code.ROW_IGNORED, is_stale, status, reason)
        fixes = _Fixes(self._vehicle_numbers(rows), time, local, lat, lon)
        rows.columns.clear()  # they may be large
        return fixes

    def _vehicle_numbers(self, rows: Rows) -> Ints:
        """A vehicle is the same in every file. A trip's number may come again in the next."""
        columns = [rows.columns[role] for role in ("vehicle", "trip") if role in rows]
        code, first = combined([np.zeros(len(rows), np.int32), *(each.code for each in columns)])
        names = [map(name_key, column.objects(column.code[first])) for column in columns]
        file = [None if "vehicle" in rows else id(rows)] * len(first)
        keys = zip(file, *names, strict=True)
        numbers = [self._vehicles.setdefault(key, len(self._vehicles)) for key in keys]
        return np.array(numbers, np.int32)[code]

    def _degrees(self, rows: Rows) -> Floats:
        """Read in the way that puts the most pings near the known places."""
        columns = [rows.columns[role] for role in ("lat", "lon") if role in rows]
        if len(columns) == 1:
            degrees = read_pairs(columns[0].values)[:, columns[0].code]
        else:
            degrees = np.array([read_degrees(column.values)[column.code] for column in columns])
        sample = degrees[:, :: 1 + len(rows) // _LOOKED_AT]
        low = self._known.min(axis=0) - _MARGIN
        high = self._known.max(axis=0) + _MARGIN

        def fit(reading: DegreeForm) -> int:
            points = self._beside_the_known(*reading.of(sample))
            return int(((points >= low) & (points <= high) & (points != 0)).all(axis=1).sum())

        best = max(DEGREE_FORMS, key=fit)
        if fit(best) <= 2 * fit(DEGREE_FORMS[0]):
            return degrees
        message = f"Latitude and longitude are {best}, as only then do they fit the map."
        rows.say("warning" if best.is_swapped else "info", Code.POSITIONS_CONVERTED, "lat", message)
        return best.of(degrees)

    def _beside_the_known(self, lat: Floats, lon: Floats) -> Floats:
        """Pairs of longitude and latitude, on the known places' side of the date line."""
        return np.column_stack([np.where(np.abs(lon) <= 180, around(self._middle, lon), lon), lat])

    def pings(self, degree_of_longitude: float) -> Pings:
        """Those that have a time and a position, each once."""
        fixes = self.fixes
        number = np.flatnonzero(~np.concatenate([rows.is_out for rows in self.rows]))
        number = number[np.lexsort((fixes.time[number], fixes.vehicle[number]))]
        is_repeat = np.diff(fixes.time[number], prepend=np.nan) == 0
        is_repeat &= np.diff(fixes.vehicle[number], prepend=-1) == 0
        if len(self.rows) > 1:  # exports overlap
            codes = row_codes([each[number] for each in (fixes.time, fixes.lat, fixes.lon)])
            file = self.file_of(number)
            _, first, same = np.unique(codes, return_index=True, return_inverse=True)
            is_repeat |= file != file[first][same]
        self._say_if_mixed(number)
        self.leave_out(Fate.REPEAT, number[is_repeat])
        number = number[~is_repeat]
        points = self._beside_the_known(fixes.lat[number], fixes.lon[number])
        points[:, 0] *= degree_of_longitude
        return Pings(number, fixes.vehicle[number], fixes.time[number], points * METRES_A_DEGREE)

    def _say_if_mixed(self, number: Ints) -> None:
        """Pings that keep leaping further than anything drives are several vehicles'."""
        metres_north = np.abs(np.diff(self.fixes.lat[number])) * METRES_A_DEGREE
        within_reach = farthest_in(np.diff(self.fixes.time[number]))
        leaps = (metres_north > within_reach) & (np.diff(self.fixes.vehicle[number]) == 0)
        has_owners = all(rows.first_of("vehicle", "trip") for rows in self.rows)
        if leaps.sum() > max((_SOME_LEAPS if has_owners else _FEW_LEAPS) * len(number), 10):
            message = (
                "These pings leap about as if they were several vehicles'. Say which column tells "
                "them apart, with --column vehicle=HEADER."
            )
            severity: Severity = "error" if leaps.mean() > _MANY_LEAPS else "warning"
            self.rows[0].say(severity, Code.COLUMN_MISSING, "lat", message)

    def file_of(self, numbers: Ints) -> Ints:
        return np.searchsorted(self.starts, numbers, side="right") - 1

    def origins(self, numbers: Ints) -> tuple[Origins, Ints]:
        """And the column of each one's cell."""
        file = self.file_of(numbers).astype(np.int32)
        sources = tuple(rows.table.origins.sources[0] for rows in self.rows)
        row = np.concatenate([rows.numbers for rows in self.rows])[numbers]
        columns = np.array([rows.column_number("lat") for rows in self.rows], np.int16)
        return Origins(sources, file, row), columns[file]

    def leave_out(self, fate: Fate, numbers: Ints) -> None:
        is_out = np.zeros(self.starts[-1], bool)
        is_out[numbers] = True
        for rows, own in zip(self.rows, np.split(is_out, self.starts[1:-1]), strict=True):
            rows.leave_out(fate, Code.PINGS_MATCHED, own, "lat", "")

    def report(self, outcome: str, has_legs: bool) -> None:
        """`outcome` says what the pings that were used have given."""
        for rows in self.rows:
            rows.report()
            self._unused += rows.fates
        total = int(self.starts[-1])
        used = total - self._unused.total()
        message = f"Used {used:,} of {total:,} pings. {outcome}"
        if self._unused:
            reasons = (f"{count:,} {_REASONS[fate]}" for fate, count in self._unused.most_common())
            message += f" Not used: {'; '.join(reasons)}."
        lost = total - used - self._unused[Fate.PARKED] - self._unused[Fate.REPEAT]
        severity: Severity = "error" if not has_legs else "warning" if lost > used / 4 else "info"
        if severity != "info":
            message += self._whereabouts()
        self.context.log.add(severity, Code.PINGS_MATCHED, self.place, message)

    @property
    def place(self) -> Place:
        return Place(self.rows[0].table.grid.file if len(self.rows) == 1 else None)

    def _whereabouts(self) -> str:
        """Blank if the pings lie among the known places."""
        fixes = self.fixes
        is_placed = np.isfinite(fixes.lat + fixes.lon) & (fixes.lat != 0)
        if not is_placed.any():
            return ""
        middle = np.median(self._beside_the_known(fixes.lat, fixes.lon)[is_placed], axis=0)
        if ((middle >= self._known.min(axis=0)) & (middle <= self._known.max(axis=0))).all():
            return ""
        if np.median(np.abs([fixes.lon[is_placed], fixes.lat[is_placed]]), axis=1).max() > 180:
            return (
                " These positions are no degrees. Export them as latitude and longitude (WGS 84)."
            )
        middles = middle, np.median(self._known, axis=0)
        pings, known = (Position(lat, around(0, lon)) for lon, lat in middles)
        return f" The pings lie around {pings}, and the map around {known}."
