"""What was understood of the input, in a few plain lines."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from drspp_gui.inputs import NUMERIC, Table, sheet_named
from drspp_gui.loading import Loaded
from drspp_gui.model.finding import Place
from drspp_gui.model.names import counted, name_key, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY, date_text
from drspp_gui.solvers.graph import Graph


def summary(loaded: Loaded) -> list[str]:
    """The network and its evidence; then each table whose headers are not simply the format's."""
    problem = loaded.problem
    if problem is None:
        return []
    columns = dict.fromkeys(map(_columns, loaded.tables))
    return [line for line in (_network(problem), _pieces(problem.network), *columns) if line]


def _network(problem: Problem) -> str:
    network = problem.network
    series = (problem.arc_samples, problem.path_samples)
    both = int(network.two_way.sum())
    message = f"{counted(len(network.nodes), 'place')} and {counted(network.arc_count, 'arc')}"
    parts = [f"Read {message} ({network.arc_count - both:,} one-way, {both:,} two-way)"]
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
        f". Costs are in {problem.settings.unit}." if problem.settings.unit else "."
    )


def _pieces(network: Network) -> str:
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


def _columns(table: Table) -> str:
    grid = table.grid
    where = (
        grid.file if grid.file and grid.file.startswith(grid.name) else Place(grid.file, grid.name)
    )
    if table.parent:
        return f"{where} is a table of costs, from the places down its side to those along its top."
    taken = []
    for role, index in sorted(table.columns.items(), key=lambda column: column[1]):
        title = table.titles[index]
        unit = table.headers[index].unit
        is_measured = unit and table.sheet.column(role).kind in NUMERIC
        if name_key(title) != role or is_measured:
            taken.append(f"{quoted(title)} is {role}" + (f" in {unit}" if is_measured else ""))
    if table.others:
        taken.append("further columns of numbers are observations")
    page = f", in code page {grid.encoding}" if grid.encoding else ""
    if not (taken or page) and sheet_named(grid.name):
        return ""
    return f"{where} is read as {table.sheet.name}{page}{': ' if taken else ''}{', '.join(taken)}."
