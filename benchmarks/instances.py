"""Simulated workbooks to time."""

import networkx as nx
import numpy as np
import xlsxwriter

import drspp_gui
from drspp_gui.study.layered import Design, Instance
from drspp_gui.study.workbook import instance_sheets

HOEFFDING = {"Settings": [{"setting": "bounds", "value": "hoeffding"}]}


def save(sheets, path):
    with xlsxwriter.Workbook(path) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.write_row(0, 0, list(rows[0]))
            for number, row in enumerate(rows, 1):
                sheet.write_row(
                    number, 0, [round(v, 4) if type(v) is float else v for v in row.values()]
                )


def layered(layers):
    return instance_sheets(Instance(Design(layers=layers), seed=1)) | HOEFFDING


def city(side=100):
    """A street grid with two counts an arc, and ten queries with four observed trips each."""
    random = np.random.default_rng(1)
    streets = nx.DiGraph(nx.grid_2d_graph(side, side))
    streets = nx.convert_node_labels_to_integers(streets)
    sheets = {"Arcs": [], "Intervals": [], "Paths": [], "Queries": []}
    for tail, head, street in streets.edges(data=True):
        least = random.uniform(0.3, 2)
        ends = {"from": tail, "to": head}
        width = least * random.uniform(0.5, 3)
        times = least + width * random.beta(1.5, random.uniform(2, 8), 100)
        street["mean"] = float(times.mean())
        sheets["Arcs"].append(ends | {"min": least, "max": least + width})
        for low in (least + 0.3 * width, least + 0.6 * width):
            counted = {
                "low": low,
                "high": least + width,
                "count": int((times >= low).sum()),
                "n": 100,
            }
            sheets["Intervals"].append(ends | counted)
    for source, target in random.choice(side * side, (10, 2), replace=False).tolist():
        sheets["Queries"].append({"source": source, "target": target})
        for _ in range(4):
            nodes = nx.shortest_path(
                streets, source, target, lambda *edge: edge[2]["mean"] * random.uniform(0.7, 1.3)
            )
            mean = nx.path_weight(streets, nodes, "mean")
            sheets["Paths"].append({"path": " > ".join(map(str, nodes)), "n": 100, "mean": mean})
    return sheets | HOEFFDING


def budgets(side, groups, size):
    """A grid under overlapping budgets on random groups of arcs: a hard MIP."""
    random = np.random.default_rng(1)
    arcs = []
    paths = []
    terms = []
    for number, ends in enumerate(nx.grid_2d_graph(side, side).edges):
        tail, head = (f"{x}_{y}" for x, y in ends)
        least = random.uniform(1, 20)
        arcs.append(
            {
                "arc": f"a{number}",
                "from": tail,
                "to": head,
                "min": least,
                "max": least + random.uniform(50, 100),
            }
        )
    for group in range(groups):
        members = [arcs[index] for index in random.choice(len(arcs), size, replace=False)]
        budget = sum(arc["min"] + 0.08 * (arc["max"] - arc["min"]) for arc in members)
        paths.append({"name": f"g{group}", "mean_max": budget})
        terms += [{"name": f"g{group}", "arc": arc["arc"]} for arc in members]
    query = {"source": "0_0", "target": f"{side - 1}_{side - 1}"}
    return {"Arcs": arcs, "Paths": paths, "Terms": terms, "Queries": [query]}


def fleet(lanes, side=30, seed=1):
    """A street grid with only a range for each arc, and the average of 400 trips for each lane."""
    random = np.random.default_rng(seed)
    streets = nx.DiGraph(nx.grid_2d_graph(side, side))
    streets = nx.convert_node_labels_to_integers(streets)
    for _, _, street in streets.edges(data=True):
        least = random.uniform(1, 5)
        street.update(min=least, max=3 * least, mean=least * random.uniform(1.1, 1.9))
    return _with_lanes(streets, lanes, random)


def with_paths(workbook, lanes, seed=1):
    """The same on the arcs of a workbook."""
    random = np.random.default_rng(seed)
    network = drspp_gui.load(workbook).network
    streets = nx.DiGraph()
    columns = network.tail, network.head, network.support_min, network.support_max
    for tail, head, least, most in zip(*(column.tolist() for column in columns), strict=True):
        mean = least + (most - least) * random.uniform(0.05, 0.45)
        streets.add_edge(tail, head, min=least, max=most, mean=mean)
    return _with_lanes(streets, lanes, random)


def _with_lanes(streets, lanes, random):
    arcs = [
        {"from": tail, "to": head, "min": street["min"], "max": street["max"]}
        for tail, head, street in streets.edges(data=True)
    ]
    paths = []
    while len(paths) < lanes:
        routes = nx.shortest_path(
            streets,
            int(random.integers(len(streets))),
            weight=lambda *edge: edge[2]["mean"] * random.uniform(0.7, 1.3),
        )
        for target in random.choice(len(streets), max(lanes // 1000, 5)).tolist():
            nodes = routes[target]
            if len(nodes) > 2:
                mean = nx.path_weight(streets, nodes, "mean")
                seen = {"mean": mean * random.normal(1, 0.005), "stdev": 0.1 * mean}
                paths.append({"path": " > ".join(map(str, nodes)), "n": 400} | seen)
    ends = random.choice(len(streets), (5, 2), replace=False).tolist()
    queries = [{"source": source, "target": target} for source, target in ends]
    return {"Arcs": arcs, "Paths": paths[:lanes], "Queries": queries}


MAKERS = {
    "fleet_5000": lambda: fleet(5000),
    "fleet_50000": lambda: fleet(50_000),
    "layered_100": lambda: layered(100),
    "layered_1000": lambda: layered(1000),
    "city": city,
    "budgets_12": lambda: budgets(12, 30, 30),
    "budgets_30": lambda: budgets(30, 120, 60),
}
