"""Tell the files that DRSPP wrote as answers. Read back, they would pass for roads or trips.

Programs depend on their form, so they carry no mark. What tidy writes and the templates are data.
"""

import csv
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from drspp_gui.inputs.formats.encodings import ascii_of
from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.model.job_list import ends_with_added_columns

_LOOKED_AT = 1 << 16
_LONGEST_LINE = 1 << 22
_ROWS_OF_PAIRS = 10
_LARGEST_INDEX = 1 << 20
_OF_A_COMMAND = re.compile(r'"seconds"\s*:\s*\{\s*"(read|bounds|solve)"\s*:')
_OF_ROUTES = re.compile(r'"basis"\s*:[^{}]*"worst_case"\s*:|"p90_over_usual"\s*:')
_OF_LANES = (
    {"Lane", "Trips", "Usually", "95% / usual"},
    {"Lane", "Trips", "Kept", "Verdict"},
    {"Lane", "Trips before", "Trips after", "Verdict"},
)
_COST_OF_A_PAIR = re.compile(r"\d+\.\d+|[\d.]+e[-+]\d+|inf|.*\*|[a-z][a-z ]+")


def is_an_answer(path: Path) -> bool:
    """A file that cannot be read is none."""
    unreadable = (OSError, ValueError, KeyError, EOFError, NotImplementedError, RuntimeError)
    with (
        suppress(*unreadable, csv.Error, zipfile.BadZipFile, zlib.error),
        open_shared(path) as file,
    ):
        start = file.read(_LOOKED_AT)
        if start.startswith(b"PK\x03\x04"):
            return _is_a_report(zipfile.ZipFile(file))
        text = ascii_of(start).lstrip()
        if text.startswith("{"):
            return _is_our_json(text, file)
        if start.startswith(b","):
            return _is_a_table_of_pairs(file)
        return _is_a_list(text.partition("\n")[0])
    return False


def _is_a_report(archive: zipfile.ZipFile) -> bool:
    def part(name: str) -> bytes:
        with archive.open(name) as file:
            return file.read(_LARGEST_INDEX)

    is_ours = re.search(rb"creator[^>]*>DRSPP<", part("docProps/core.xml"))
    sheets = set(re.findall(rb'<sheet\b[^>]*?\bname="([^"]*)"', part("xl/workbook.xml")))
    return bool(is_ours) and sheets >= {b"Summary", b"About"}


def _is_our_json(start: str, file: BinaryIO) -> bool:
    if '"FeatureCollection"' in start[:100]:
        return bool(_OF_ROUTES.search(start[:4096]))
    file.seek(max(file.seek(0, 2) - _LOOKED_AT, 0))
    ends = start + ascii_of(file.read())
    return bool(_OF_A_COMMAND.search(ends))


def _is_a_list(header: str) -> bool:
    """Of lanes or of jobs, even after a spreadsheet has saved it with another separator."""
    titles = [title.strip('"\r') for title in re.split(r"[,;\t]", header)]
    if any(set(titles) >= own for own in _OF_LANES):
        return True
    return ends_with_added_columns(titles)


def _is_a_table_of_pairs(file: BinaryIO) -> bool:
    """Only to the byte, since users have square tables of their own."""
    file.seek(0)
    lines = list(filter(None, (file.readline(_LONGEST_LINE) for _ in range(_ROWS_OF_PAIRS))))
    if len(lines) < 2 or not all(line.endswith(b"\r\n") for line in lines):
        return False
    places, *rows = csv.reader(map(bytes.decode, lines))
    return len(rows) == min(len(places), _ROWS_OF_PAIRS) - 1 and all(
        len(row) == len(places)
        and row[0] == places[number]
        and row[number] == "0.0"
        and all(map(_COST_OF_A_PAIR.fullmatch, row[1:]))
        for number, row in enumerate(rows, 1)
    )
