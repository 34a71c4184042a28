"""The study's tables, beside the figures that the paper prints."""

from dataclasses import replace

from drspp_gui.content.parts import Chart, Column, Section, Table, text
from drspp_gui.model.names import counted
from drspp_gui.study.layered import Design
from drspp_gui.study.run import VARIED, Row, Study

# Ketkov, Prokopyev and Burashnikov (2021): mean relative loss, and mean seconds on their machine.
_PRINTED_COMPARISON = {
    "polynomial": 1.29,
    "mip": 1.22,
    "moments": 1.59,
    "budget_0": 2.23,
    "budget_7": 1.86,
    "budget_14": 1.88,
    "budget_21": 2.19,
}
_PRINTED: dict[str, dict[str, tuple[float, ...]]] = {
    "n1": {"polynomial": (1.59, 1.40, 1.31, 1.29), "moments": (1.82, 1.65, 1.61, 1.59)},
    "kappa": {"polynomial": (1.87, 1.39, 1.29, 1.32), "moments": (2.02, 1.75, 1.59, 1.62)},
    "time": {"bounds": (0.6, 1.21, 1.9, 2.64, 3.56), "solve": (0.06, 0.12, 0.17, 0.3, 0.5)},
}
_TITLES = {"comparison": "Comparison", "n1": "Intervals", "kappa": "Kappa", "time": "Running time"}
_COLUMNS = {
    "intervals": Column("Intervals", "whole"),
    "kappa": Column("Kappa", "number"),
    "layers": Column("Layers", "whole"),
    "method": text("Method"),
    "stage": text("Stage"),
    "loss": Column("Loss", "ratio"),
    "loss_sd": Column("SD", "ratio"),
    "held": Column("Bound held", "percent"),
    "guarantee": Column("Stated bound", "ratio"),
    "instances": Column("Instances", "whole"),
    "mean_seconds": Column("Mean seconds", "number"),
    "max_seconds": Column("Max seconds", "number"),
}


def _printed(table: str, row: Row) -> float | None:
    name = str(row.get("method") or row["stage"])
    if table == "comparison":
        return _PRINTED_COMPARISON.get(name)
    parameter, values = VARIED[table]
    series = _PRINTED[table].get(name)
    return series[values.index(row[parameter])] if series else None


def study_section(study: Study) -> Section:
    comparable = replace(study.design, generator="text") == Design()
    tables = []
    for name, rows in study.tables.items():
        columns = [_COLUMNS[key] for key in (rows[0] if rows else ("method", "loss"))]
        values = [list(row.values()) for row in rows]
        if comparable:
            columns.append(Column("Paper", "ratio"))
            values = [[*own, _printed(name, row)] for own, row in zip(values, rows, strict=True)]
        chart = Chart("bars", "Relative expected loss", 0, (1,)) if name == "comparison" else None
        tables.append(Table(_TITLES[name], columns, values, chart))
    design = study.design
    lead = [
        f"{counted(study.instances, 'simulated network')} of {design.layers} layers by "
        f"{design.width} nodes, seed {study.seed}, {design.generator} generator.",
        "Loss and stated bound are multiples of the best route's true mean cost.",
    ]
    return Section("Study", lead, tables)
