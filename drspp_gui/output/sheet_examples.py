"""A few rows for each sheet of the blank template, and what they say."""

from collections.abc import Sequence
from typing import NamedTuple


class Example(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    meaning: Sequence[str]  # a sentence or two for each row

    def first_in(self, column: str) -> str:
        """Blank if it shows nothing in this column."""
        if column not in self.columns:
            return ""
        return next(filter(None, (row[self.columns.index(column)] for row in self.rows)), "")

    def table_lines(self) -> list[str]:
        """For a font of even width."""
        rows = [self.columns, *self.rows]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]

    def as_lines(self) -> list[str]:
        return ["For example:", *(f"    {line}" for line in self.table_lines()), *self.meaning]


SHEET_EXAMPLES = {
    "Arcs": Example(
        ("from", "to", "min", "max", "two_way", "mean_max"),
        [("Depot", "Ferry", "10", "25", "yes", ""), ("Ferry", "Port", "30", "200", "", "45")],
        [
            "Depot to Ferry always costs 10 to 25, in either direction.",
            "Ferry to Port costs 30 to 200, and averages at most 45.",
        ],
    ),
    "Intervals": Example(
        ("from", "to", "low", "high", "p_max", "count", "n"),
        [
            ("Ferry", "Port", "70", "", "10%", "", ""),
            ("Depot", "Ferry", "10", "15", "", "81", "120"),
        ],
        [
            "Ferry to Port: at most 10% of trips cost 70 or more.",
            "Depot to Ferry: 81 of 120 trips cost 10 to 15.",
        ],
    ),
    "Paths": Example(
        ("path", "n", "mean", "mean_max"),
        [("Depot > Ferry > Port", "40", "52.5", ""), ("Depot > Ferry > Port", "", "", "60")],
        [
            "40 whole trips averaged 52.5 each. Give the average, and not their total.",
            "Or you know that such trips average at most 60.",
        ],
    ),
    "Terms": Example(
        ("name", "from", "to", "weight"),
        [("Gap", "Ferry", "Port", "1"), ("Gap", "Depot", "Ferry", "-1")],
        [
            "Most workbooks leave this sheet empty.",
            "The Paths row named Gap is about the first arc's cost less the second's.",
        ],
    ),
    "Samples": Example(
        ("from", "to", "value", "timestamp"),
        [("Depot", "Ferry", "12.5", "2026-03-02 07:40"), ("Depot", "Ferry", "14", "")],
        ["Each row is one trip over the arc, and what it cost. The timestamp is optional."],
    ),
    "Queries": Example(
        ("source", "target", "avoid"),
        [("Depot", "Port", ""), ("Depot", "Port", "Ferry")],
        ["The best route from Depot to Port, and the best that keeps off Ferry."],
    ),
    "Nodes": Example(
        ("node", "x", "y"),
        [("Depot", "0", "5"), ("Ferry", "4", "6.5")],
        ["Where to draw each place. Without this sheet, DRSPP lays the map out."],
    ),
}
