"""The files inside a folder or a zip."""

import os
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control

SUFFIXES = (
    *(".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt", ".gz", ".zip"),
    *(".parquet", ".json", ".jsonl", ".ndjson", ".tntp", ".graphml", ".geojson"),
    *(".pbf", ".osm", ".bz2", ".gpx"),
)
_NOT_DATA = re.compile(r"[._~]|(read_?me|licen[cs]e|notice)\b", re.IGNORECASE)
_IN_A_WORKBOOK = {"[Content_Types].xml", "xl/workbook.xml", "content.xml", "encrypted-package"}
_BLOCK_BYTES = 1 << 20


@dataclass(frozen=True)
class Member:
    path: Path  # on disk, where the files of a zip are temporary
    name: PurePosixPath  # as the user knows it, starting with that of the folder or the zip


def is_container(path: Path) -> bool:
    if path.is_dir():
        return True
    if path.suffix.lower() != ".zip" or not zipfile.is_zipfile(path):
        return False
    with open_shared(path) as file:
        return not _IN_A_WORKBOOK & set(zipfile.ZipFile(file).namelist())


def _is_data(name: PurePosixPath) -> bool:
    """Not what a system leaves beside it, such as _SUCCESS, .crc files and __MACOSX."""
    if any(_NOT_DATA.match(part) for part in name.parts):
        return False
    return name.suffix.lower() in SUFFIXES or name.name.startswith("part-")


def _beyond(limit: str) -> UnreadableFileError:
    return UnreadableFileError(
        Code.TOO_LARGE, f"This is beyond the limit of {limit}. Choose the files that you need."
    )


class Unpacker:
    """Lists one container, within the limits. What it unpacks lasts as long as `lifetime`."""

    def __init__(self, lifetime: ExitStack, control: Control) -> None:
        self._lifetime = lifetime
        self._control = control
        self._file_count = 0
        self._byte_count = 0

    def members(self, container: Member, zips_above: int = 0) -> Iterator[Member]:
        is_folder = container.path.is_dir()
        found = self._in_folder(container) if is_folder else self._in_zip(container, zips_above)
        for member in found:
            if is_container(member.path):
                yield from self.members(member, zips_above + (not is_folder))
            else:
                yield member

    def _count(self, inner: PurePosixPath) -> None:
        self._control.check()
        self._file_count += 1
        if self._file_count > limits.MOST_MEMBERS:
            raise _beyond(f"{limits.MOST_MEMBERS:,} files in a folder or a zip")
        if len(inner.parts) - 1 > limits.MOST_FOLDER_DEPTH:
            raise _beyond(f"{limits.MOST_FOLDER_DEPTH} levels of folders")

    def _in_folder(self, folder: Member) -> Iterator[Member]:
        for parent, folders, names in os.walk(folder.path):
            folders[:] = sorted(name for name in folders if not _NOT_DATA.match(name))
            for name in sorted(name for name in names if not _NOT_DATA.match(name)):
                path = Path(parent, name)
                inner = PurePosixPath(path.relative_to(folder.path).as_posix())
                self._count(inner)
                if _is_data(inner) and path.is_file():
                    yield Member(path, folder.name / inner)

    def _in_zip(self, packed: Member, zips_above: int) -> Iterator[Member]:
        if zips_above >= limits.MOST_ZIP_DEPTH:
            raise _beyond(f"{limits.MOST_ZIP_DEPTH} levels of zips")
        workspace = self._lifetime.enter_context(
            tempfile.TemporaryDirectory(prefix="drspp-", ignore_cleanup_errors=True)
        )
        with open_shared(packed.path) as file, zipfile.ZipFile(file) as archive:
            entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
            for number, entry in enumerate(entries):
                steps = entry.filename.replace("\\", "/").split("/")
                inner = PurePosixPath(*(step for step in steps if step != ".."))
                if entry.is_dir() or not _is_data(inner):
                    continue
                self._count(inner)
                # The zip has no say in where its files are put.
                path = Path(workspace, str(number), re.sub(r"[^\w. ()-]", "_", inner.name)[-100:])
                self._unpack(archive, entry, path)
                yield Member(path, packed.name / inner)

    def _unpack(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, path: Path) -> None:
        self._byte_count += entry.file_size  # zipfile yields no more than the entry says
        if self._byte_count > limits.MOST_LOG_BYTES:
            raise _beyond(f"{limits.MOST_LOG_BYTES / 1e9:.0f} GB when unpacked")
        if entry.flag_bits & 1:
            message = "This zip is protected by a password. Unpack it, and open its files."
            raise UnreadableFileError(Code.FILE_PROTECTED, message)
        try:
            path.parent.mkdir()
            with archive.open(entry) as source, path.open("wb") as target:
                while block := source.read(_BLOCK_BYTES):
                    self._control.step(f"Unpacking {path.name}")
                    target.write(block)
        except (OSError, NotImplementedError) as error:
            message = f"This zip cannot be unpacked: {error}. Unpack it, and open its files."
            raise UnreadableFileError(Code.FILE_NOT_OPENED, message) from None
