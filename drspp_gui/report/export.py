"""Write a report in the format that its file name asks for."""

from pathlib import Path

from drspp_gui.model.control import Control
from drspp_gui.report.content import Report
from drspp_gui.report.saving import ExportError, check_target, explaining_failure, save

SUFFIXES = (".xlsx", ".pdf", ".png", ".svg")


def export_report(report: Report, path: Path, control: Control) -> None:
    suffix, inputs = path.suffix.lower(), report.problem.inputs if report.problem else ()
    if suffix not in SUFFIXES:
        raise ExportError(f"{path.name} has to end in one of {', '.join(SUFFIXES)}.")
    check_target(path, inputs)
    control.step(f"Writing {path.name}")
    with explaining_failure(path):
        content = _render(report, suffix, control)
    control.check()
    save(path, content, inputs)


def _render(report: Report, suffix: str, control: Control) -> bytes:
    if suffix == ".xlsx":
        from drspp_gui.report.excel import workbook_bytes

        return workbook_bytes(report, control)
    from drspp_gui.report.qt_setup import start_for_drawing

    start_for_drawing()
    from drspp_gui.report.drawing import map_image, pdf

    return (
        pdf.pdf_bytes(report, control)
        if suffix == ".pdf"
        else map_image.image_bytes(report, suffix)
    )
