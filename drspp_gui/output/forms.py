"""A workbook in the input format, in which to record new observations."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

from drspp_gui.inputs import path_arcs, path_nodes
from drspp_gui.model.codes import Code
from drspp_gui.model.names import counted, name_key
from drspp_gui.model.network import Network, UnknownNameError, Walk
from drspp_gui.model.problem import Problem, Subject
from drspp_gui.output.input_workbook import Record, input_workbook
from drspp_gui.questions.measure_next.question import MeasurementPlan


def _reference(network: Network, arc: int) -> dict[str, object]:
    tail = int(network.tail[arc])
    head = int(network.head[arc])
    if not network.arc_names[arc] and len(network.arcs_between(tail, head)) > 1:
        raise UnknownNameError(
            Code.NAME_IN_DOUBT, f"{network.arc_label(arc)} is left out: name it in Arcs first."
        )
    return {"arc": network.arc_names[arc], "from": network.nodes[tail], "to": network.nodes[head]}


def _new_path(network: Network, walk: Walk, name: str) -> tuple[Record, list[Record]]:
    """A Paths row, with Terms if its nodes alone leave doubt."""
    text = " > ".join(network.nodes[node] for node in walk.nodes)
    try:
        path_arcs(path_nodes(text, network), network)
    except UnknownNameError:
        return {"name": name}, [{"name": name, **_reference(network, arc)} for arc in walk.arcs]
    return {"name": name, "path": text}, []


def collection_form(problem: Problem, plans: Sequence[MeasurementPlan]) -> bytes:
    """A workbook in which to record the plans' observations."""
    best_first = sorted(
        ((m, plan.when) for plan in plans for m in plan.measurements),
        key=lambda pair: -pair[0].gain,
    )
    subjects = {(m._subject.key, when): (m._subject, when) for m, when in best_first}  # noqa: SLF001
    return _workbook(problem, list(subjects.values()), plans[0].observations)


def _workbook(
    problem: Problem, subjects: Sequence[tuple[Subject, str | None]], observations: int
) -> bytes:
    """Each subject comes with the window that it is to be observed in."""
    network = problem.network
    taken = set(map(name_key, problem.paths.names))
    names = (name for n in itertools.count(1) if name_key(name := f"New trips {n}") not in taken)
    blanks = dict.fromkeys(map(str, range(1, observations + 1)))
    sheets: dict[str, list[Record]] = defaultdict(list, Samples=[])
    lines = [
        f"Record up to {counted(observations, 'observation')} in each row of Samples, oldest "
        "first. The rows that should help most come first, and cells may stay blank.",
        "Then open this workbook together with the original: File > Add files.",
    ]
    for subject, when in subjects:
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
            sheets["Samples"].append(which | ({"when": when} if when else {}) | blanks)
    if problem.settings.unit:
        lines.append(f"Give the costs in {problem.settings.unit}.")
    filled = {name: rows for name, rows in sheets.items() if rows or name == "Samples"}
    return input_workbook("Observations to collect", lines, filled)
