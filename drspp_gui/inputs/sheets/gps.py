"""What GPS logs give: the times of streets if there is a map, and else legs between places."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from drspp_gui.inputs.formats.grid import Coded, Objects
from drspp_gui.inputs.logs.ends import NEEDS_A_MAP
from drspp_gui.inputs.logs.pings import PingLog
from drspp_gui.inputs.logs.rows import Context, Observations
from drspp_gui.inputs.networks.nodes import listed_places
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import in_cost_unit
from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Floats, constant, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.longitudes import around, middle_of, unbroken
from drspp_gui.model.memory import fingerprint
from drspp_gui.model.names import counted
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples
from drspp_gui.model.streets import Streets, length_text
from drspp_gui.model.units import METRES_A_DEGREE
from drspp_gui.streets.matching import match
from drspp_gui.streets.pings import jumps
from drspp_gui.streets.visits import runs_between

_LONGEST_STRAIGHT_STREET = 400  # metres
_TOWN_SPEED = 8  # metres a second, for a street with no figure


@dataclass(frozen=True, eq=False)
class Driven:
    network: Network | None
    samples: list[Samples] = field(default_factory=list)  # of streets
    visits: list[Observations] = field(default_factory=list)


def read_gps(tables: list[Table], node_sheets: list[Cells], context: Context) -> Driven:
    network = context.network
    if network and network.coordinates is not None and network.degree_of_longitude:
        degrees = network.coordinates / (network.degree_of_longitude, 1)
        names = network.nodes
    else:
        names, degrees = listed_places(node_sheets)
    if not names:
        place = tables[0].place(-1, tables[0].columns["lat"])
        context.log.add("error", Code.NO_ARCS, place, NEEDS_A_MAP)
        return Driven(network)
    degrees = unbroken(degrees)
    log = PingLog(tables, degrees, context)
    if network and _has_the_shape_of_streets(network):
        network = _as_streets(network, context)
        return Driven(network, samples=[_matched(log, network)])
    is_placed = ~np.isnan(degrees[:, 0])
    return Driven(
        network, visits=_visits(log, np.array(names, object)[is_placed], degrees[is_placed])
    )


def _straight_metres(network: Network) -> Floats:
    assert network.coordinates is not None
    along = network.coordinates[network.head] - network.coordinates[network.tail]
    metres: Floats = np.hypot(*along.T) * METRES_A_DEGREE
    return metres


def _has_the_shape_of_streets(network: Network) -> bool:
    """A long straight line between two depots is not where anyone drives."""
    if not network.degree_of_longitude:
        return False
    if network.streets or network.shapes:
        return True
    return bool((_straight_metres(network) < _LONGEST_STRAIGHT_STREET).mean() > 0.5)


def _as_streets(network: Network, context: Context) -> Network:
    """Of a network from another program. Its arcs get a length and a figure where they lack one."""
    if network.streets:
        return network
    network = _joined_at_the_date_line(network)
    assert network.coordinates is not None
    ends = network.coordinates[network.tail], network.coordinates[network.head]
    arc, start, end = network.shapes.segments(np.arange(network.arc_count), *ends)
    metres = total_by(arc, np.hypot(*(end - start).T)) * METRES_A_DEGREE
    if network.metres is not None:
        metres = np.where(np.isnan(network.metres), metres, network.metres)
    figure = in_cost_unit(metres / _TOWN_SPEED, context.units, network.origins.place(0))
    if network.figure is not None:
        figure = np.where(np.isnan(network.figure), figure, network.figure)
    streets = Streets(np.zeros(network.arc_count, np.int8))
    return replace(network, metres=metres, figure=figure, streets=streets)


def _joined_at_the_date_line(network: Network) -> Network:
    width = network.degree_of_longitude
    assert network.coordinates is not None and width
    middle = middle_of(network.coordinates[:, 0] / width)
    if not middle:
        return network
    coordinates, bends = (
        np.column_stack([around(middle, points[:, 0] / width) * width, points[:, 1]])
        for points in (network.coordinates, network.shapes.bends)
    )
    return replace(network, coordinates=coordinates, shapes=replace(network.shapes, bends=bends))


def _matched(log: PingLog, network: Network) -> Samples:
    context = log.context
    assert network.degree_of_longitude and network.metres is not None
    pings = log.pings(network.degree_of_longitude)
    key = fingerprint(
        *vars(pings).values(),
        *network.directions,
        network.coordinates,
        network.shapes.bends,
    )
    found = context.memory.recall("match", key, partial(match, pings, network, context.control))
    for fate, numbers in found.unused.items():
        log.leave_out(fate, numbers)
    legs = found.legs
    count = len(legs.arc)
    driven = length_text(float(network.metres[legs.arc].sum()))
    drives = counted(int(np.count_nonzero(np.diff(legs.drive, prepend=-1))), "drive")
    outcome = (
        f"They are matched to {drives} of {driven} in all." if count else "None shows a drive."
    )
    log.report(outcome, count > 0)
    origins, column = log.origins(legs.ping)
    return Samples(
        subject=legs.arc.astype(np.int32),
        value=in_cost_unit(legs.seconds, context.units, log.rows[0].place(-1, "lat")),
        period=constant(1, count, float),
        direction=np.where(legs.is_forwards, 1, -1).astype(np.int8),
        column=column,
        origins=origins,
        time=legs.time + (log.fixes.local[legs.ping] - log.fixes.time[legs.ping]),
        when=constant(log.precision, count, np.int64),
        trip=legs.drive.astype(np.int32),
    )


def _visits(log: PingLog, names: Objects, degrees: Floats) -> list[Observations]:
    context = log.context
    radius = context.settings.radius
    widths = np.cos(np.radians(degrees[:, 1].clip(-85, 85)))
    width = float(widths.mean())
    pings = log.pings(width)
    is_jump = jumps(pings)
    log.leave_out(Fate.JUMP, pings.number[is_jump])
    places = degrees * (width, 1) * METRES_A_DEGREE
    runs, unseen = runs_between(places, radius, pings.take(~is_jump), widths / width)
    visited = len(np.union1d(runs.start, runs.end))
    outcome = (
        f"They give {counted(len(runs.ping), 'leg')} between {visited:,} of "
        f"{counted(len(names), 'place')}, with a radius of {radius:g} m."
    )
    log.report(outcome, len(runs.ping) > 0)
    if unseen:
        _report_unseen(unseen, log)
    observations = []
    file = log.file_of(runs.ping)
    for number in np.unique(file).tolist():
        rows = log.rows[number]
        own = runs.take(file == number)
        numbers = rows.numbers[own.ping - log.starts[number]]
        ends = {"from": ("lat", Coded(names, own.start)), "to": ("lat", Coded(names, own.end))}
        subjects, subject = rows.subjects(ends, numbers)
        observations.append(
            Observations(
                subjects,
                subject,
                in_cost_unit(own.seconds, context.units, rows.place(-1, "lat")),
                log.fixes.local[own.ping] + own.delay,
                log.precision,
                numbers,
                constant(rows.column_number("lat"), len(numbers), np.int16),
                own.vehicle,
                are_journeys=True,
            )
        )
    return observations


def _report_unseen(count: int, log: PingLog) -> None:
    message = (
        f"{counted(count, 'leg')} {'is' if count == 1 else 'are'} left out, as the logger was "
        "silent when the vehicle left or arrived."
    )
    log.context.log.add("info", Code.LEGS_NOT_TIMED, log.place, message)
