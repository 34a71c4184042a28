"""TNTP, the format of the Transportation Networks collection: a file of links, and one of nodes."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.markup import whole_number
from drspp_gui.inputs.schema.choices import IGNORE, Role
from drspp_gui.model.codes import Code
from drspp_gui.model.names import counted

_LINK = ("from", "to", "capacity", "length (as given)", "cost")
_TOLL = 8  # its place; between them stand BPR's figures, which we do not use
_METADATA = re.compile(r"^\s*<([A-Z ]+)>[ \t]*(.*)$", re.MULTILINE)


def is_tntp(text: str, suffix: str) -> bool:
    return suffix == ".tntp" or bool(re.match(r"\s*<NUMBER OF ", text))


def open_book(text: str) -> dict[str, Any]:
    metadata = {key: value.strip() for key, value in _METADATA.findall(text[:5000])}
    lines = enumerate((line.replace(";", " ").split() for line in text.splitlines()), 1)
    rows = {
        number: cells for number, cells in lines if cells and not cells[0].startswith(("~", "<"))
    }
    if "NUMBER OF LINKS" in metadata:
        return _links(rows, metadata)
    if rows and [cell.lower() for cell in rows.pop(min(rows))][1:3] == ["x", "y"]:
        return {"Nodes": partial(_grid, ("node", "x", "y"), rows)}
    raise UnreadableFileError(
        Code.FILE_UNSUPPORTED,
        "This TNTP file holds neither links nor nodes. Open the one whose name ends in _net, and "
        "that in _node.",
    )


def _links(rows: dict[int, list[str]], metadata: dict[str, str]) -> dict[str, Any]:
    for number, cells in rows.items():
        if len(cells) < len(_LINK):
            raise UnreadableFileError(
                Code.FILE_DAMAGED,
                f"Line {number} has {counted(len(cells), 'value')}, and a link has at least "
                f"{len(_LINK)}.",
            )
    stated = whole_number(metadata["NUMBER OF LINKS"], 0, 10**9)
    if len(rows) < (stated):
        raise UnreadableFileError(
            Code.FILE_DAMAGED,
            f"This file announces {stated:,} links and holds {len(rows):,}, so it was not saved "
            "completely.",
        )
    links = {n: [*cells[: len(_LINK)], *cells[_TOLL : _TOLL + 1]] for n, cells in rows.items()}
    book = {"Links": partial(_grid, (*_LINK, "toll"), links)}
    first_through = whole_number(metadata.get("FIRST THRU NODE"), 1, 10**9)
    zones = {
        end: number
        for number, cells in rows.items()
        for end in cells[:2]
        if whole_number(end, first_through, 10**9) < first_through
    }
    if zones:
        book["Nodes"] = partial(
            _grid, ("node", "through"), dict(enumerate(([zone, "no"] for zone in zones), 1))
        )
    return book


def _grid(titles: Sequence[str], rows: dict[int, list[str]]) -> Grid:
    grid = Grid.from_records(
        [dict(zip(titles, cells, strict=False)) for cells in rows.values()], list(rows)
    )
    grid.is_export = True
    grid.roles = {"length (as given)": Role(IGNORE)}
    return grid
