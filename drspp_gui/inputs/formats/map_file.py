"""Tell an OpenStreetMap extract by its first bytes. It is read once the travel mode is known."""

import bz2
import codecs
import re
import zlib
from contextlib import suppress
from pathlib import Path

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.grid import Grid, MapFile
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.sharing import GZIP_MARK
from drspp_gui.model.codes import Code

_XML = re.compile(rb"\s*(<[?!].*?)?<osm[\s>]", re.DOTALL)
_XML_LOOKED_AT = 8192
_JSON_LOOKED_AT = 500_000
_ELEMENTS = re.compile(rb'"elements"\s*:\s*\[')
_NODE = re.compile(rb'"type"\s*:\s*"node"')
_WAY = re.compile(rb'"type"\s*:\s*"way"')


def map_format(start: bytes, path: Path) -> str:
    """pbf, osm or json. The last two may end in .gz or .bz2. Blank for any other file."""
    if start[4:15] == b"\n\tOSMHeader" or path.suffix.lower() == ".pbf":
        return "pbf"
    packing = ""
    with suppress(OSError, EOFError, zlib.error):
        if start.startswith(GZIP_MARK):
            packing = ".gz"
            start = zlib.decompressobj(wbits=31).decompress(start, _JSON_LOOKED_AT)
        elif start.startswith(b"BZh"):
            packing = ".bz2"
            start = bz2.BZ2Decompressor().decompress(start, _JSON_LOOKED_AT)
    is_whole = len(start) < _JSON_LOOKED_AT
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        start = start.decode("utf-16", "ignore").encode()
    start = start[:_JSON_LOOKED_AT].removeprefix(codecs.BOM_UTF8).lstrip()
    if _is_overpass_json(start, is_whole):
        return f"json{packing}"
    is_named = path.name.lower().endswith(f".osm{packing}")
    return f"osm{packing}" if is_named or _XML.match(start[:_XML_LOOKED_AT]) else ""


def _is_overpass_json(start: bytes, is_whole: bool) -> bool:
    """Nodes without ways are a list of places. In a long file, the ways may come later."""
    if start.startswith(b"["):  # the elements, saved without their wrapping
        has_points = b'"nodes"' in start or (b'"geometry"' in start and b'"lat"' in start)
        return has_points and b'"highway"' in start and bool(_WAY.search(start))
    if not start.startswith(b"{") or not _ELEMENTS.search(start):
        return False
    if _WAY.search(start):
        return True
    if _NODE.search(start):
        return not is_whole and b'"lat"' in start
    return b'"osm3s"' in start


def too_large(what: str) -> UnreadableFileError:
    return UnreadableFileError(
        Code.TOO_LARGE,
        f"This map is beyond the limit of {what}. Cut out the area that you drive in: download a "
        "city's extract, or run osmium extract --bbox WEST,SOUTH,EAST,NORTH on this one.",
    )


def check_map_size(size: int, format: str) -> None:
    unpacked = {"osm": limits.MOST_UNPACKED_BYTES, "json": limits.MOST_JSON_BYTES}
    most = unpacked.get(format, limits.MOST_MAP_BYTES)
    if size > most:
        raise too_large(f"{most / 1e6:,.0f} MB")


def map_grid(map_file: MapFile) -> Grid:
    """What is shown of it among the tables."""
    grid = Grid.from_rows([["Street map"], ["An OpenStreetMap extract"]])
    grid.map_file = map_file
    return grid
