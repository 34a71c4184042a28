"""Workbooks in the input format: a form for new observations, and a simulated instance."""

import itertools
from collections import defaultdict

from drspp_gui.analysis.layered import Instance
from drspp_gui.analysis.measurement import MeasurementPlan
from drspp_gui.model.names import counted, name_key
from drspp_gui.model.network import Network, UnknownNameError
from drspp_gui.model.problem import Problem
from drspp_gui.model.route_text import path_arcs, path_nodes
from drspp_gui.solvers.graph import Walk
from drspp_gui.workbook.writer import Record, input_workbook


def _reference(network: Network, arc: int) -> dict[str, object]:
    tail, head = int(network.tail[arc]), int(network.head[arc])
    if not network.arc_names[arc] and len(network.arcs_between(tail, head)) > 1:
        raise UnknownNameError(f"{network.arc_label(arc)} is left out: name it in Arcs first.")
    return {"arc": network.arc_names[arc], "from": network.nodes[tail], "to": network.nodes[head]}


def _new_path(network: Network, walk: Walk, name: str) -> tuple[Record, list[Record]]:
    """A Paths row, with Terms if its nodes alone leave doubt."""
    text = " > ".join(network.nodes[node] for node in walk.nodes)
    try:
        path_arcs(path_nodes(text, network), network)
    except UnknownNameError:
        return {"name": name}, [{"name": name, **_reference(network, arc)} for arc in walk.arcs]
    return {"name": name, "path": text}, []


def collection_workbook(problem: Problem, plan: MeasurementPlan) -> bytes:
    network, taken = problem.network, set(map(name_key, problem.paths.names))
    names = (name for n in itertools.count(1) if name_key(name := f"New trips {n}") not in taken)
    blanks = dict.fromkeys(map(str, range(1, plan.observations + 1)))
    sheets: dict[str, list[Record]] = defaultdict(list, Samples=[])
    lines = [
        f"Record up to {counted(plan.observations, 'observation')} in each row of Samples, oldest "
        "first. The rows that should help most come first, and cells may stay blank.",
        "Then open this workbook together with the original: File > Add files.",
    ]
    for subject in (measurement._subject for measurement in plan.measurements):
        try:
            if subject.arc is not None:
                which = _reference(network, subject.arc)
            elif subject.path is not None:
                which = {"name": problem.paths.names[subject.path]}
            elif subject.walk is not None:
                path, terms = _new_path(network, subject.walk, next(names))
                sheets["Paths"].append(path)
                sheets["Terms"] += terms
                which = {"name": path["name"]}
        except UnknownNameError as trouble:
            lines.append(str(trouble))
        else:
            sheets["Samples"].append({**which, **blanks})
    if problem.settings.unit:
        lines.append(f"Give the costs in {problem.settings.unit}.")
    filled = {name: rows for name, rows in sheets.items() if rows or name == "Samples"}
    return input_workbook("Observations to collect", lines, filled)


def instance_sheets(instance: Instance, raw_samples: bool = False) -> dict[str, list[Record]]:
    problem = instance.sampled if raw_samples else instance.counted
    network, intervals, paths = problem.network, problem.intervals, problem.paths
    ends: list[dict[str, object]] = [
        {"from": network.nodes[tail], "to": network.nodes[head]}
        for tail, head in zip(network.tail, network.head, strict=True)
    ]
    supports = zip(ends, network.support_min.tolist(), network.support_max.tolist(), strict=True)
    sheets: dict[str, list[Record]] = {
        "Arcs": [arc | {"min": least, "max": most} for arc, least, most in supports],
        "Queries": [{"source": network.nodes[0], "target": network.nodes[-1]}],
    }
    if raw_samples:
        sheets["Samples"] = [
            arc | {str(number): value for number, value in enumerate(values, 1)}
            for arc, values in zip(ends, instance.samples.tolist(), strict=True)
        ]
    else:
        columns = {key: getattr(intervals, key).tolist() for key in ("low", "high", "count", "n")}
        sheets["Intervals"] = [
            ends[arc] | {key: column[row] for key, column in columns.items()}
            for row, arc in enumerate(intervals.arc.tolist())
        ]
        observed = zip(
            paths.names, paths.labels, paths.n.tolist(), paths.mean.tolist(), strict=True
        )
        sheets["Paths"] = [
            dict(zip(("name", "path", "n", "mean"), row, strict=True)) for row in observed
        ]
    return sheets


def instance_workbook(instance: Instance, raw_samples: bool = False) -> bytes:
    lines = ["Simulated as in the study of Ketkov, Prokopyev and Burashnikov (2021)."]
    settings = vars((instance.sampled if raw_samples else instance.counted).settings)
    sheets = instance_sheets(instance, raw_samples)
    return input_workbook("A simulated layered network", lines, sheets, settings)
