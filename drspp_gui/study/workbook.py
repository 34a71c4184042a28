"""A simulated instance as a workbook in the input format."""

from drspp_gui.output.input_workbook import Record, input_workbook
from drspp_gui.study.layered import Instance


def instance_sheets(instance: Instance, raw_samples: bool = False) -> dict[str, list[Record]]:
    problem = instance.sampled if raw_samples else instance.counted
    network = problem.network
    intervals = problem.intervals
    paths = problem.paths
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
