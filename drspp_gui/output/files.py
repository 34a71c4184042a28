"""Write a report in the format that its file name asks for."""

from pathlib import Path

from drspp_gui.content.report import Report
from drspp_gui.model.arrays import without_garbage_collection
from drspp_gui.model.control import Control
from drspp_gui.output.geojson import geojson_bytes
from drspp_gui.output.grid_csv import csv_bytes
from drspp_gui.output.model_file import model_bytes
from drspp_gui.output.saving import ExportError, check_target, explaining_failure, save

MODEL_SUFFIXES = (".mps", ".lp")
SUFFIXES = (".xlsx", ".pdf", ".png", ".svg", ".geojson", ".csv", *MODEL_SUFFIXES)


def export_report(report: Report, path: Path, control: Control) -> str:
    """Returns a warning, or nothing."""
    suffix = path.suffix.lower()
    inputs = report.inputs
    if suffix not in SUFFIXES:
        raise ExportError(f"{path.name} has to end in one of {', '.join(SUFFIXES)}.")
    check_target(path, inputs)
    control.step(f"Writing {path.name}")
    with explaining_failure(path), without_garbage_collection():
        content = _render(report, path, control)
    control.check()
    save(path, content, inputs)
    if suffix in (".pdf", ".png") and report.problem:
        from drspp_gui.output.drawing.fonts import undrawable

        network = report.problem.network
        streets = tuple(street for result in report.results for street in result.streets)
        return undrawable(network.nodes + network.arc_names + streets)
    return ""


def _render(report: Report, path: Path, control: Control) -> bytes:
    suffix = path.suffix.lower()
    if suffix in MODEL_SUFFIXES:
        return model_bytes(report, suffix, control)
    if suffix == ".geojson":
        return geojson_bytes(report)
    if suffix == ".csv":
        return csv_bytes(report, path.stem)
    if suffix == ".xlsx":
        from drspp_gui.output.excel import workbook_bytes

        return workbook_bytes(report, control)
    from drspp_gui.output.qt_setup import start_for_drawing

    start_for_drawing()
    from drspp_gui.output.drawing import map_image, pdf

    if suffix == ".pdf":
        return pdf.pdf_bytes(report, control)
    return map_image.image_bytes(report, suffix)
