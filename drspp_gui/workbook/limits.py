"""What we accept, so that an outsized file is refused before it fills the memory."""

MOST_ROWS = 4_000_000  # in the sheets of one name together, and so the most arcs
MOST_CELLS = 40_000_000  # in one sheet
MOST_UNPACKED_BYTES = 1_000_000_000  # in one file
MOST_INTERVALS_AN_ARC = 500
LARGEST_NUMBER = 1e15


class UnreadableFileError(Exception):
    """A whole file cannot be used. The message is for the user."""


def check_size(rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise UnreadableFileError(
            f"A sheet is beyond the limit of {MOST_ROWS:,} rows and {MOST_CELLS:,} cells. "
            "Leave out the parts of the network that routes cannot use."
        )


def check_bytes(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise UnreadableFileError(
            f"This file holds {size / 1e6:,.0f} MB when unpacked, and the limit is "
            f"{MOST_UNPACKED_BYTES / 1e6:,.0f} MB. Remove the sheets and rows that are not needed."
        )
