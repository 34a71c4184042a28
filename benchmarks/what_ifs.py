"""Time each what-if against reading the file, and limits on published instances.

    python benchmarks/what_ifs.py [CITY.xlsx] [--limited RCSP.txt...]

The city gains a simulated toll. Without a file, it is simulated too. RCSP files are those of
Beasley and Christofides, as the OR-Library has them.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

import instances
import networkx as nx
import numpy as np
from python_calamine import CalamineWorkbook
from speed import timed

import drspp_gui as drspp

LESS_TOLL = 0.9  # of the best route's


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {
        name: [dict(zip(header, row, strict=True)) for row in rows]
        for name, (header, *rows) in tables.items()
    }


def on_a_city(sheets, path):
    random = np.random.default_rng(0)
    for arc in sheets["Arcs"]:
        arc["toll"] = int(random.integers(10))
    instances.save(sheets, path)
    reading, problem = timed(drspp.load, path)
    added = {"A limit": [], "The backup": [], "The weak links": []}
    for query in sheets["Queries"]:
        trip = problem, query["source"], query["target"]
        toll = drspp.solve(*trip, limits="toll=1e9").totals["toll"]
        plain, _ = timed(drspp.solve, *trip)
        questions = (
            lambda *trip, most=LESS_TOLL * toll: drspp.solve(*trip, limits={"toll": most}),
            drspp.backup,
            drspp.weak_links,
        )
        for shares, question in zip(added.values(), questions, strict=True):
            shares.append((timed(question, *trip)[0] - plain) / reading)
    print(f"Reading took {reading:.1f} s.\n| Adds | Median | Slowest | All |\n|---|---|---|---|")
    for name, shares in added.items():
        figures = statistics.median(shares), max(shares), sum(shares)
        print(f"| {name} | {' | '.join(f'{share:.2f} ×' for share in figures)} |")


def on_a_published_instance(path):
    """Their lower limits, and the amounts at nodes, are all 0."""
    nodes, _, count, *rest = map(int, path.read_text().split())
    names = [f"r{number}" for number in range(count)]
    limits = dict(zip(names, rest[count : 2 * count], strict=True))
    graph = nx.MultiDiGraph()
    for tail, head, cost, *amounts in np.reshape(rest[(2 + nodes) * count :], (-1, 3 + count)):
        graph.add_edge(tail, head, min=cost, max=cost, **dict(zip(names, amounts, strict=True)))
    problem = drspp.from_networkx(graph)
    for how in ({}, {"method": "mip"}, {"method": "mip", "solver": "highs"}):
        seconds, result = timed(
            lambda how=how: drspp.solve(problem, 1, nodes, limits=limits, **how)
        )
        print(path.stem, how, result.status, result.worst_case, f"{seconds:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("city", nargs="?", type=Path)
    parser.add_argument("--limited", nargs="+", type=Path, default=[])
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        on_a_city(
            sheets_of(args.city) if args.city else instances.city(), Path(folder, "city.xlsx")
        )
    for path in args.limited:
        on_a_published_instance(path)
