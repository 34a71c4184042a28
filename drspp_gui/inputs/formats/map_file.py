"""Tell an OpenStreetMap extract by its first bytes. It is read once the travel mode is known."""

import bz2
import re
import zlib
from contextlib import suppress
from pathlib import Path

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.grid import Grid, MapFile
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.model.codes import Code

_XML = re.compile(rb"(\xef\xbb\xbf)?\s*(<[?!].*?)?<osm[\s>]", re.DOTALL)
_LOOKED_AT = 8192


def map_format(start: bytes, path: Path) -> str:
    """As osmium names it. Blank for any other file."""
    if start[4:15] == b"\n\tOSMHeader" or path.suffix.lower() == ".pbf":
        return "pbf"
    packing = ""
    with suppress(OSError, EOFError, zlib.error):
        if start.startswith(b"\x1f\x8b"):
            packing = ".gz"
            start = zlib.decompressobj(wbits=31).decompress(start, _LOOKED_AT)
        elif start.startswith(b"BZh"):
            packing = ".bz2"
            start = bz2.BZ2Decompressor().decompress(start, _LOOKED_AT)
    is_named = path.name.lower().endswith(f".osm{packing}")
    return f"osm{packing}" if is_named or _XML.match(start[:_LOOKED_AT]) else ""


def too_large(what: str) -> UnreadableFileError:
    return UnreadableFileError(
        Code.TOO_LARGE,
        f"This map is beyond the limit of {what}. Cut out the area that you drive in: download a "
        "city's extract, or run osmium extract --bbox WEST,SOUTH,EAST,NORTH on this one.",
    )


def check_map_size(size: int, format: str) -> None:
    most = limits.MOST_UNPACKED_BYTES if format == "osm" else limits.MOST_MAP_BYTES
    if size > most:
        raise too_large(f"{most / 1e6:,.0f} MB")


def map_grid(map_file: MapFile) -> Grid:
    """What is shown of it among the tables."""
    grid = Grid.from_rows([["Street map"], ["An OpenStreetMap extract"]])
    grid.map_file = map_file
    return grid
