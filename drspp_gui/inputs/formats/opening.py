"""Open any supported file, going by its content rather than by its name."""

import gzip
import hashlib
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path, PurePath
from typing import BinaryIO

from drspp_gui.inputs.formats import limits, parquet
from drspp_gui.inputs.formats.encodings import Decoder, ascii_of
from drspp_gui.inputs.formats.grid import Grid, MapFile
from drspp_gui.inputs.formats.limits import UnreadableFileError, check_bytes, check_log_size
from drspp_gui.inputs.formats.map_file import check_map_size, map_format, map_grid
from drspp_gui.inputs.formats.markup import parse_xml
from drspp_gui.inputs.formats.sharing import CHANGED, GZIP_MARK, open_shared, stamp_of, unpacked
from drspp_gui.model.codes import Code
from drspp_gui.model.control import CancelledError, Control

Book = dict[str, Callable[[], Grid]]  # sheets are read only when they are wanted
LONG_FILE_BYTES = 1 << 20
TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".gz")

_PROTECTED = "This workbook is protected by a password. Save a copy without one, and open that."
_DAMAGED = (
    "This file is damaged, or was not saved completely. Open it in your spreadsheet program, "
    "and save it again."
)
_UNKNOWN = (
    "Something in this file is not as we expect. Open it in your spreadsheet program, and save it "
    "as .xlsx."
)
_SIGNS_OF_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, struct.error, SyntaxError, IndexError)
_FOREIGN = (
    "This is not a workbook or a CSV file, whatever its name says. Open it in your spreadsheet "
    "program, and save it as .xlsx."
)


def open_file(
    path: Path, decoder: Decoder, is_log: Callable[[Grid], bool], control: Control
) -> tuple[Book, str]:
    """The sheets and the SHA-256. A long log is read later, and only as far as it is needed."""
    try:
        if path.name.startswith("~$"):
            raise UnreadableFileError(
                Code.FILE_NOT_OPENED, f"This is Excel's lock file. Open {path.name[2:]} instead."
            )
        stamp = stamp_of(path)
        with open_shared(path) as file:
            content = file.read(LONG_FILE_BYTES)
            size = path.stat().st_size
            kind = map_format(content, path) if content else ""
            if kind:
                check_map_size(size, kind)
                extract = MapFile(path, kind, _digest(content, file, control))
                return {stem_of(path): partial(map_grid, extract)}, extract.digest
            start = _unpacked_start(content)
            is_short = max(len(content), len(start)) < LONG_FILE_BYTES
            _check_json_size(start, path, is_short)
            grid = _streamed(path, content, is_short, decoder, is_log)
            if grid:
                return {stem_of(path): lambda: grid}, _digest(content, file, control)
            check_bytes(size)
            content += file.read()
        if stamp_of(path) != stamp:
            raise UnreadableFileError(Code.FILE_CHANGED, CHANGED)
    except UnreadableFileError:
        raise
    except FileNotFoundError:
        raise UnreadableFileError(
            Code.FILE_NOT_FOUND, f"There is no file at {path}. Check the name."
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise UnreadableFileError(
            Code.FILE_NOT_OPENED, f"This file cannot be opened: {reason}."
        ) from None
    if not content:
        raise UnreadableFileError(Code.FILE_EMPTY, "This file is empty. Save it again.")
    return open_book(content, path, decoder), hashlib.sha256(content).hexdigest()


def _unpacked_start(content: bytes) -> bytes:
    if content.startswith(GZIP_MARK):
        with suppress(zlib.error):
            return zlib.decompressobj(wbits=31).decompress(content, LONG_FILE_BYTES)
    return content


def _check_json_size(start: bytes, path: Path, is_short: bool) -> None:
    """Before the text is in memory."""
    from drspp_gui.inputs.formats import json_records

    text = ascii_of(start[:4096])
    if is_short or not json_records.is_json(text) or '"FeatureCollection"' in text:
        return
    bytes_a_character = 2 if start[:4096].count(0) > 1000 else 1
    with open_shared(path) as raw, reporting_damage():
        json_records.check_length(unpacked(raw), bytes_a_character)


def digest_of(path: Path, control: Control) -> str:
    with open_shared(path) as file:
        return _digest(b"", file, control)


def _digest(start: bytes, rest: BinaryIO, control: Control) -> str:
    digest = hashlib.sha256(start)
    block = bytearray(1 << 18)  # small enough to stay in the cache
    while count := rest.readinto(block):  # type: ignore[attr-defined]
        control.check()
        digest.update(memoryview(block)[:count])
    return digest.hexdigest()


def stem_of(path: PurePath) -> str:
    return (path.with_suffix("") if path.suffix.lower() == ".gz" else path).stem


def _streamed(
    path: Path, start: bytes, is_short: bool, decoder: Decoder, is_log: Callable[[Grid], bool]
) -> Grid | None:
    if start.startswith(parquet.MARK):
        with reporting_damage(), parquet.connected() as connection:
            table = parquet.ParquetFile.at(path, connection)
            grid = table.grid(connection, only_head=True)
            if grid.bulk and not is_log(grid):
                grid = table.grid(connection, only_head=False)
    elif is_short or start.startswith((b"PK", b"\xd0\xcf", b"%PDF")):
        return None
    else:
        from drspp_gui.inputs.formats import long_csv

        with reporting_damage():
            head = long_csv.head_of(path, decoder)
        if head is None or not is_log(head):
            return None
        grid = head
    check_log_size(0.8 * grid.expected_rows, 0.8 * grid.expected_bytes)  # these are estimates
    return grid


@contextmanager
def reporting_damage() -> Iterator[None]:
    """The libraries fail on broken files in too many ways to list, Rust panics among them."""
    try:
        yield
    except (UnreadableFileError, CancelledError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise limits.out_of_memory() from None
    except BaseException as error:
        if any(word in str(error).lower() for word in ("password", "encrypted")):
            raise UnreadableFileError(Code.FILE_PROTECTED, _PROTECTED) from error
        is_broken = isinstance(error, _SIGNS_OF_DAMAGE) or type(error).__module__.startswith(
            ("xlrd", "_duckdb", "duckdb")
        )
        raise UnreadableFileError(Code.FILE_DAMAGED, _DAMAGED if is_broken else _UNKNOWN) from error


def open_book(content: bytes, path: Path, decoder: Decoder) -> Book:
    if content.startswith(GZIP_MARK):
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.MOST_UNPACKED_BYTES + 1)
        check_bytes(len(content))
    if content.startswith(b"PK\x03\x04"):
        return _open_archive(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise UnreadableFileError(Code.FILE_PROTECTED, _PROTECTED)
        from drspp_gui.inputs.formats import xls

        return xls.open_book(content)
    text = None if content.startswith(b"%PDF") else decoder.decode(content)
    if text is None:
        raise UnreadableFileError(Code.FILE_UNSUPPORTED, _FOREIGN)
    return _open_text(content, text, path, decoder)


def _open_text(content: bytes, text: str, path: Path, decoder: Decoder) -> Book:
    from drspp_gui.inputs.formats import delimited, json_records, tntp

    start = text[:4096].lstrip()
    if tntp.is_tntp(start, path.suffix.lower()):
        return tntp.open_book(text)
    if json_records.is_json(start):
        from drspp_gui.inputs.formats import geojson

        documents = json_records.documents_of(text)
        collection = geojson.collection_in(documents)
        if collection:
            return geojson.open_book(collection)
        records = json_records.read(documents)
        return {stem_of(path): lambda: records}
    if start.startswith("<"):
        from drspp_gui.inputs.formats import gpx, graphml, html_table, xml_2003

        kind = re.search(r"<(?:\w+:)?(graphml|Workbook|gpx)\b", start.partition("<html")[0])
        if path.suffix.lower() == ".gpx" or (kind and kind[1] == "gpx"):
            return gpx.open_book(parse_xml(content))
        if kind:
            return (graphml if kind[1] == "graphml" else xml_2003).open_book(parse_xml(content))  # type: ignore[no-any-return]
        return html_table.open_book(text, stem_of(path))
    grid = delimited.read(text)
    grid.encoding = decoder.guessed
    grid.rival_reading = decoder.rival_reading
    if path.suffix.lower() not in TEXT_SUFFIXES and grid.cells.shape[1] < 2:
        raise UnreadableFileError(Code.FILE_UNSUPPORTED, _FOREIGN)
    return {stem_of(path): lambda: grid}


def _open_archive(content: bytes) -> Book:
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_bytes(sum(member.file_size for member in archive.infolist()))
    members = set(archive.namelist())
    if "xl/workbook.xml" in members:
        from drspp_gui.inputs.formats import xlsx

        return xlsx.open_book(content, archive)
    if "xl/workbook.bin" in members:
        from drspp_gui.inputs.formats import xlsb

        return xlsb.open_book(content, archive)
    if {"content.xml", "META-INF/manifest.xml"} <= members:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise UnreadableFileError(Code.FILE_PROTECTED, _PROTECTED)
        from drspp_gui.inputs.formats import ods

        return ods.open_book(archive)
    if "encrypted-package" in members:
        raise UnreadableFileError(Code.FILE_PROTECTED, _PROTECTED)
    raise UnreadableFileError(Code.FILE_UNSUPPORTED, _FOREIGN)
