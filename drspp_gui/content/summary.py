"""What was understood of the input, in a few plain lines."""

from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
from scipy.sparse.csgraph import connected_components

from drspp_gui.content.accounts import account_text
from drspp_gui.inputs import NUMERIC, Table, names_its_rows, sheet_named
from drspp_gui.loading import Loaded
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Place
from drspp_gui.model.graph import Graph
from drspp_gui.model.names import counted, name_key, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY, date_text

_MOST_LISTED = 12


def summary(loaded: Loaded) -> list[str]:
    """The network, its evidence, and each table whose headers are not simply the format's."""
    problem = loaded.problem
    if problem is None:
        return []
    is_told = any(finding.code == Code.PINGS_MATCHED for finding in loaded.findings)
    lines = [_network(problem), "" if is_told else account_text(problem.account), _routing(problem)]
    lines += [_pieces(problem.network), *_readings(loaded.tables)]
    return list(filter(None, lines))


def _network(problem: Problem) -> str:
    network = problem.network
    series = (problem.arc_samples, problem.path_samples)
    both = int(network.two_way.sum())
    message = f"{counted(len(network.nodes), 'place')} and {counted(network.arc_count, 'arc')}"
    parts = [f"Read {message} ({network.arc_count - both:,} one-way, {both:,} two-way)"]
    if network.journeys is not None:
        parts = [
            f"Read {counted(len(network.nodes), 'place')} and {counted(network.arc_count, 'lane')}"
        ]
    if not network.has_places:
        parts = [f"Read {counted(network.arc_count, 'named route')}"]
    if network.streets and network.streets.credit:
        junctions = counted(len(network.nodes), "junction")
        parts = [f"Read a street map of {junctions}, for travel by {problem.settings.travel_mode}"]
    stated = ~np.isnan([problem.paths.mean, problem.paths.mean_min, problem.paths.mean_max]).all(
        axis=0
    )
    sizes = {"interval": len(problem.intervals.arc), "path average": int(stated.sum())}
    sizes["observation"] = sum(len(each.value) for each in series)
    parts += [counted(count, noun) for noun, count in sizes.items() if count]
    times = [each.time for each in series if len(each.time) and each.is_dated.any()]
    if times:
        first = min(np.min(time, where=time > 2 * DAY, initial=np.inf) for time in times)
        last = max(np.nanmax(time) for time in times)
        parts[-1] += f" from {date_text(min(first, last) // DAY)} to {date_text(last // DAY)}"
    return ", ".join(parts) + (
        f". Costs are read in {problem.settings.unit}." if problem.settings.unit else "."
    )


def _routing(problem: Problem) -> str:
    reason = problem.routing_reason
    if not reason:
        return ""
    if problem.network.journeys is None:
        return f"The rows are taken for legs, as {reason}. If not, set routing to direct."
    return f"The rows are taken for whole journeys, as {reason}. If not, set routing to chain."


def _pieces(network: Network) -> str:
    if network.journeys is not None or network.streets:  # every extract has its loose ends
        return ""
    links = Graph.of(network).matrix(np.ones(network.arc_count))
    count, piece = connected_components(links, connection="weak")
    if count == 1:
        return ""
    sizes = np.bincount(piece)
    apart = [quoted(network.nodes[node]) for node in np.flatnonzero(piece != sizes.argmax())[:3]]
    return (
        f"The network falls into {count:,} pieces that no arc joins. The largest has "
        f"{counted(int(sizes.max()), 'place')}, and lacks "
        f"{', '.join(apart)}{', …' if len(piece) - sizes.max() > 3 else ''}."
    )


def _readings(tables: Sequence[Table]) -> list[str]:
    """Monthly files that are read alike share a line."""
    names: dict[str, list[str]] = {}
    for table in tables:
        names.setdefault(_reading(table), []).append(_name(table))
    names.pop("", None)
    lines = []
    for reading, alike in names.items():
        first, *others = dict.fromkeys(alike)
        more = f", like {counted(len(others), 'more table')}," if others else ""
        lines.append(f"{first}{more} is {reading}.")
    return lines


def _name(table: Table) -> str:
    grid = table.grid
    if grid.file and PurePath(grid.file).name.startswith(grid.name):
        return grid.file
    return str(Place(grid.file, grid.name))


def _reading(table: Table) -> str:
    if table.parent:
        return "a table of costs, from the places down its side to those along its top"
    roles = {index: role for role, index in table.columns.items()}
    if "from" in table.columns and table.columns["from"] == table.columns.get("to"):
        roles[table.columns["from"]] = "from and to"
    roles |= dict.fromkeys(table.statuses, "status")
    taken = []
    for index, role in sorted(roles.items()):
        title = table.titles[index]
        unit = table.headers[index].unit
        is_measured = unit and table.sheet.column(role).kind in NUMERIC
        if name_key(title) != role or is_measured:
            taken.append(f"{quoted(title)} is {role}" + (f" in {unit}" if is_measured else ""))
    if table.others:
        kind = "observations" if names_its_rows(table.columns) else "routes"
        taken.append(f"further columns of numbers are {kind}")
    page = f", in code page {table.grid.encoding}" if table.grid.encoding else ""
    if not (taken or page or table.passed_over) and sheet_named(table.grid.name):
        return ""
    reading = f"read as {table.sheet.name}{page}{': ' if taken else ''}{', '.join(taken)}"
    titles = [quoted(title) for title in table.titles[table.passed_over[:_MOST_LISTED]]]
    if len(table.passed_over) > _MOST_LISTED:
        titles.append(f"and {len(table.passed_over) - _MOST_LISTED} more")
    return f"{reading}. Passed over: {', '.join(titles)}" if titles else reading
