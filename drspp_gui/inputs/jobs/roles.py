"""Which column of a list of jobs is which. Places are told as in a log, and times by their side."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from drspp_gui.inputs.formats.grid import Grid, Objects
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.headers import CHOSEN, read_headers
from drspp_gui.inputs.schema.sheets import DATE_PARTS, SAMPLES
from drspp_gui.inputs.tables.find_table import says_total
from drspp_gui.inputs.tables.header_rows import header_titles
from drspp_gui.inputs.tables.roles.columns import (
    Column,
    Content,
    Doubt,
    Side,
    columns_of,
    with_role,
)
from drspp_gui.inputs.tables.roles.parts import set_parts_aside
from drspp_gui.inputs.tables.roles.places import choose_places
from drspp_gui.inputs.tables.roles.times import Moment, find_moments, form_of
from drspp_gui.inputs.text.routes import ARROW
from drspp_gui.model.names import compact, name_key
from drspp_gui.model.network import Network

JOB_ROLES = ("name", "from", "to", "lane", "leave_at", "due")
JOBS = "Jobs"
_ROWS_WITH_TOTALS = 200
_READY = {"leave", "ready", "collect", "collection", "available", "earliest"}
_DUE = {"due", "deadline", "appointment", "appt", "deliver", "promised", "required", "latest"}
_DUE |= {"needed", "wanted"}
_ORDER_OF_SIDES = {Side.START: 0, None: 1, Side.END: 2}
_CLOSING = {"end", "to", "until", "latest", "close", "closes", "by"}
_NAMING = {
    "name",
    "id",
    "job",
    "load",
    "order",
    "shipment",
    "ref",
    "reference",
    "no",
    "nr",
    "number",
}


def columns_in(grid: Grid, chosen: Collection[str] = ()) -> tuple[int, list[Column]]:
    """With the last row of the header, which is the one that has the `chosen` headers, if any."""
    top, titles = header_titles(grid, SAMPLES)
    keys = set(map(name_key, chosen))
    is_a_job = any(isinstance(title, datetime.date) for title in titles)
    if is_a_job and not keys:
        top = grid.title_row
        titles = grid.cells[top]
    elif keys.difference(map(name_key, titles)):
        rows = (n for n, row in enumerate(grid.cells[: top + 1]) if keys <= set(map(name_key, row)))
        top = next(rows, grid.title_row)
        titles = grid.cells[top]
    cells = grid.cells[top + 1 :].copy()
    cells[total_rows(cells)] = ""
    return top, columns_of(read_headers(titles.tolist(), SAMPLES), titles, cells)


def total_rows(cells: Objects) -> list[int]:
    """Those near the end with Total as their only word. A customer of that name has places too."""
    last = range(len(cells))[-_ROWS_WITH_TOTALS:]
    words = {row: [cell for cell in cells[row] if any(map(str.isalpha, str(cell)))] for row in last}
    return [row for row, own in words.items() if len(own) == 1 and says_total(own[0])]


def is_list_of_jobs(grid: Grid) -> bool:
    """A sheet Jobs may also be a log of jobs that were done."""
    if grid.is_empty:
        return False
    _, columns = columns_in(grid)
    moments = find_moments(columns)
    ends = [moment.column for moment in moments if _side(moment) is Side.END]
    has_arrived = any(not (column.is_planned or column.says(_DUE)) for column in ends)
    costs = [column for column in columns if column.header.column in ("value", "speed")]
    has_cost = any(column.distinct and not column.is_planned for column in costs)
    return not (has_arrived or has_cost) and bool(moments)


def has_a_due_time(grid: Grid) -> bool:
    return any(_side(moment) is Side.END for moment in find_moments(columns_in(grid)[1]))


@dataclass(eq=False)
class JobRoles:
    columns: list[Column]
    times: dict[str, Moment] = field(default_factory=dict)  # leave_at and due
    date_parts: list[Column] = field(default_factory=list)  # year, month and day
    doubts: list[Doubt] = field(default_factory=list)

    def __getitem__(self, role: str) -> Column | None:
        return with_role(self.columns, role)

    @property
    def of_times(self) -> list[Column]:
        """The columns that the times are read from."""
        both = (column for time in self.times.values() for column in (time.column, time.date))
        return [*filter(None, both), *self.date_parts]

    @property
    def is_due_on_the_day_of_leaving(self) -> bool:
        """Whether it has a clock, and no date of its own."""
        due = self.times["due"]
        if due.date is None:
            return bool(self.date_parts) and not due.has_own_date
        return _side(Moment(due.date)) is not Side.END


def job_roles(
    columns: list[Column], chosen: Mapping[str, str], network: Network, unwanted: Collection[str]
) -> JobRoles:
    """`chosen` gives a role to some headers, by their keys. The `unwanted` roles get none."""
    roles = JobRoles(columns)
    for column in columns:
        column.role = chosen.get(name_key(column.title))
        if column.role:
            column.header = replace(column.header, column=None, rank=CHOSEN)
    _choose_places(roles, network)
    _choose_times(roles, unwanted)
    return roles


def _choose_places(roles: JobRoles, network: Network) -> None:
    if roles["lane"]:
        return
    columns = roles.columns
    if network.has_places:
        roles.doubts += [doubt._replace(advice="") for doubt in choose_places(columns)]
    for column in columns:
        column.role = column.role if column.is_chosen or column.role in ("from", "to") else None
        column.is_spent = False
    if network.has_places and not (roles["from"] and roles["to"]):
        _choose_known_places(roles, network)
    if roles["from"] and roles["to"]:
        return
    texts = [column for column in columns if not column.is_chosen and not column.holds_times]
    known = [sum(len(lanes_named(str(cell), network)) for cell in c.distinct) for c in texts]
    if any(known):
        for column in texts:
            column.role = None
        texts[int(np.argmax(known))].role = "lane"


def _choose_known_places(roles: JobRoles, network: Network) -> None:
    """Where the headers do not say, the cells do."""

    def holds_places(column: Column) -> bool:
        known = sum(network.node_by_key.get(name_key(cell)) >= 0 for cell in column.distinct)
        return column.content is Content.TEXT and 2 * known > len(column.distinct)

    places = list(filter(holds_places, roles.columns))
    if len(places) != 2 or any(column.is_chosen for column in places):
        return
    start, end = sorted(places, key=lambda column: _ORDER_OF_SIDES[_side(Moment(column))])
    start.role = "from"
    end.role = "to"
    if _side(Moment(start)) is _side(Moment(end)):
        guess = f"Each job is taken to run from {start} to {end}."
        advice = "If not, give --job-column from=HEADER --job-column to=HEADER."
        roles.doubts.append(Doubt(start.index, guess, advice))


def lanes_named(text: str, network: Network) -> list[int]:
    """The arc with this name, or with these ends around an arrow."""
    arc = network.arc_by_key.get(name_key(text.removesuffix(".0")))
    if arc >= 0:
        return [arc]
    ends = [network.node_by_key.get(name_key(end)) for end in ARROW.split(text)]
    return network.arcs_between(*ends)[:1] if len(ends) == 2 and min(ends) >= 0 else []


def _side(moment: Moment) -> Side | None:
    column = moment.column
    if column.place_side and not column.words & (
        vocabulary.AT_THE_START | vocabulary.AT_THE_END
    ) <= {"from", "to"}:
        return column.place_side
    if column.says(_READY | vocabulary.LEAVING - {"start"}):
        return Side.START
    return Side.END if column.says(_DUE) else moment.side


def _moments(columns: list[Column]) -> list[Moment]:
    """Jobs have no costs, so 09:30 under Due time is a clock, where a log might mean a duration."""
    found = find_moments(columns)
    taken = [moment.column for moment in found]
    first_date = next((moment.column for moment in found if moment.has_own_date), None)
    clocks = [
        Moment(column, first_date)
        for column in columns
        if column.content is Content.CLOCKS and column.is_free and column not in taken
    ]
    found += [moment for moment in clocks if _side(moment)]
    of_records = vocabulary.BOOKKEEPING - {"requested", "request"}
    return [moment for moment in found if not moment.column.says(of_records)]


def _choose_times(roles: JobRoles, unwanted: Collection[str]) -> None:
    moments = _moments(roles.columns)
    dates = [moment.column for moment in moments if moment.has_own_date]
    parts = {} if dates else set_parts_aside(roles.columns)
    if set(DATE_PARTS) <= parts.keys():
        roles.date_parts = [parts[part] for part in DATE_PARTS]
    for role, side in (("leave_at", Side.START), ("due", Side.END)):
        column = roles[role]
        if column:
            form = form_of(column)
            is_a_clock = form or column.content is Content.CLOCKS
            roles.times[role] = Moment(column, dates[0] if dates and is_a_clock else None, form)
            continue
        own = [moment for moment in moments if _side(moment) is side]
        if not own and side is Side.START:
            spent = [moment.date for moment in moments if _side(moment)]
            own = [moment for moment in moments if not _side(moment) and moment.column not in spent]
        if own and role not in unwanted:
            _take_the_best(roles, role, own)


def _take_the_best(roles: JobRoles, role: str, moments: list[Moment]) -> None:
    """A clock goes with the date of its own side. Of a window for delivery, the end counts."""

    def merit(moment: Moment) -> tuple[bool, ...]:
        column = moment.column
        is_closing = column.says(_CLOSING) and role == "due"
        return compact(column.title) == compact(role), moment.has_clock, is_closing

    best = max(moments, key=merit)
    dates = [moment.column for moment in moments if moment.has_own_date]
    if dates and not best.has_own_date:
        best = replace(best, date=dates[0])
    best.column.role = role
    roles.times[role] = best
    rivals = [each for each in moments if each.column not in (best.column, best.date)]
    if rivals and compact(best.column.title) != compact(role):
        guess = f"{best} is taken as {role}, though {rivals[0]} could be it too."
        roles.doubts.append(
            Doubt(best.column.index, guess, f"To choose, give --job-column {role}=HEADER.")
        )


def naming_column(roles: JobRoles, in_the_log: list[Column]) -> Column | None:
    """The first that names the rows. A carrier that happens not to repeat does not."""
    for column in roles.columns:
        is_unique = len(column.distinct) == column.filled.sum() > 0
        is_named = column.says(_NAMING) or column.header.column == "trip"
        is_a_word = column.content is Content.TEXT and column not in in_the_log
        if column.role == "name" or (
            not roles["name"]
            and column.is_free
            and is_unique
            and column.holds_names
            and (is_named or is_a_word)
        ):
            return column
    return None
