"""What we accept, so that an outsized file is refused before it fills the memory."""

from typing import Self

from drspp_gui.model.codes import Code
from drspp_gui.model.finding import TroubleError

MOST_ROWS = 4_000_000  # in the sheets of one name together, and so the most arcs
MOST_CELLS = 40_000_000  # in one sheet
MOST_UNPACKED_BYTES = 1_000_000_000  # in one file
MOST_LOG_ROWS = 60_000_000
MOST_LOG_BYTES = 8_000_000_000  # in one CSV or Parquet log, and in one zip when unpacked
MOST_MAP_BYTES = 300_000_000  # in a packed OpenStreetMap extract
MOST_MAP_POINTS = 15_000_000  # along its usable streets
MOST_JSON_BYTES = 250_000_000  # of records, which take about ten times that in memory
MOST_JSON_DEPTH = 20
MOST_MEMBERS = 10_000  # files in a folder or a zip
MOST_FOLDER_DEPTH = 6
MOST_ZIP_DEPTH = 2  # a year's zip may hold a zip for each month
MOST_INTERVALS_AN_ARC = 500
LARGEST_NUMBER = 1e15


class UnreadableFileError(TroubleError):
    """A whole file cannot be used. The message is for the user."""

    file: str | None = None  # where the reader of the whole input cannot tell

    def in_file(self, file: str | None) -> Self:
        self.file = self.file or file
        return self


def check_size(rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise UnreadableFileError(
            Code.TOO_LARGE,
            f"A sheet is beyond the limit of {MOST_ROWS:,} rows and {MOST_CELLS:,} cells. "
            "Leave out the parts of the network that routes cannot use.",
        )


def check_log_size(rows: float, size: float = 0) -> None:
    if rows > MOST_LOG_ROWS or size > MOST_LOG_BYTES:
        raise UnreadableFileError(
            Code.TOO_LARGE,
            f"This log is beyond the limit of {MOST_LOG_ROWS:,} rows and "
            f"{MOST_LOG_BYTES / 1e9:.0f} GB. Export a shorter period, or fewer links.",
        )


def check_bytes(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise UnreadableFileError(
            Code.TOO_LARGE,
            f"This file holds {size / 1e6:,.0f} MB when unpacked, and the limit is "
            f"{MOST_UNPACKED_BYTES / 1e6:,.0f} MB. Remove the sheets and rows that are not needed.",
        )


def out_of_memory() -> UnreadableFileError:
    return UnreadableFileError(
        Code.TOO_LARGE,
        "There is not enough free memory to read this. Close other programs, or export a shorter "
        "period.",
    )
