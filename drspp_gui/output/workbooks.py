"""A workbook that is written row by row. openpyxl keeps its sheets in temporary files."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from openpyxl import Workbook

from drspp_gui.output.saving import using_temporary_files


@contextmanager
def new_workbook() -> Iterator[Workbook]:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "DRSPP"
    with using_temporary_files("The workbook"):
        try:
            yield workbook
        except BaseException as error:
            for sheet in workbook.worksheets:
                _discard(sheet)
            if type(error).__name__ == "SerialisationError":  # lxml's, where that is installed
                raise OSError(str(error)) from error
            raise


def bytes_of(workbook: Workbook) -> bytes:
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _discard(sheet: Any) -> None:
    """Left alone, it would keep its file, and fail again when it is collected."""
    rows = sheet._rows  # noqa: SLF001
    writer = sheet._writer  # noqa: SLF001
    steps = [*([rows.close] if rows else []), *([writer.close, writer.cleanup] if writer else [])]
    for step in steps:
        with suppress(Exception):
            step()
