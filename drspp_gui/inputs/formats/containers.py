"""The files inside a folder or a zip."""

import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.file_names import is_hidden_folder, is_listed, is_of_a_table_log
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.disk import NO_ROOM

_IN_A_WORKBOOK = {"[Content_Types].xml", "xl/workbook.xml", "content.xml", "encrypted-package"}
_BLOCK_BYTES = 1 << 20


@dataclass(frozen=True, eq=False)
class Member:
    path: Path  # on disk, where the files of a zip are temporary
    name: PurePosixPath  # as the user knows it, starting with that of the folder or the zip
    table: PurePosixPath | None = None  # of which it is a part
    keys: Mapping[str, str] = field(default_factory=dict)  # columns that such a part leaves out
    titles: Mapping[str, str] | None = None  # of its columns, by the names that they are stored as


def is_container(path: Path) -> bool:
    if path.is_dir():
        return True
    if path.suffix.lower() != ".zip" or not zipfile.is_zipfile(path):
        return False
    with open_shared(path) as file:
        return not _IN_A_WORKBOOK & set(zipfile.ZipFile(file).namelist())


def files_in(folder: Path, unlisted: list[OSError]) -> Iterator[Path]:
    """All that are not hidden. `unlisted` gains the failure of each folder that cannot be seen."""
    for parent, folders, names in os.walk(folder, onerror=unlisted.append):
        folders[:] = sorted(name for name in folders if not is_hidden_folder(name))
        yield from (Path(parent, name) for name in sorted(names))


def name_within(folder: Path, path: Path) -> PurePosixPath:
    return PurePosixPath(path.relative_to(folder).as_posix())


def _beyond(limit: str) -> UnreadableFileError:
    return UnreadableFileError(
        Code.TOO_LARGE, f"This is beyond the limit of {limit}. Choose the files that you need."
    )


def _no_room() -> UnreadableFileError:
    return UnreadableFileError(
        Code.FILE_NOT_OPENED,
        "This zip cannot be unpacked: the temporary folder is full. Free some space, or unpack it "
        "elsewhere and open its files.",
    )


class Unpacker:
    """Lists one container, within the limits. What it unpacks lasts as long as `lifetime`."""

    def __init__(self, lifetime: ExitStack, control: Control) -> None:
        self._lifetime = lifetime
        self._control = control
        self._file_count = 0
        self._byte_count = 0
        self.unread: dict[str, UnreadableFileError] = {}  # by name

    def members(self, container: Member, zips_above: int = 0) -> Iterator[Member]:
        is_folder = container.path.is_dir()
        found = self._in_folder(container) if is_folder else self._in_zip(container, zips_above)
        for member in found:
            try:
                holds_others = is_container(member.path)
            except (OSError, zipfile.BadZipFile):  # opening it will say what is wrong
                holds_others = False
            if holds_others:
                yield from self.members(member, zips_above + (not is_folder))
            else:
                yield member

    def _count(self, inner: PurePosixPath) -> None:
        self._control.check()
        if is_of_a_table_log(inner):
            return
        self._file_count += 1
        if self._file_count > limits.MOST_MEMBERS:
            raise _beyond(f"{limits.MOST_MEMBERS:,} files in a folder or a zip")
        if len(inner.parts) - 1 > limits.MOST_FOLDER_DEPTH:
            raise _beyond(f"{limits.MOST_FOLDER_DEPTH} levels of folders")

    def _in_folder(self, folder: Member) -> Iterator[Member]:
        unlisted: list[OSError] = []
        for path in files_in(folder.path, unlisted):
            self._control.check()
            inner = name_within(folder.path, path)
            if is_listed(inner) and (path.is_file() or not path.exists()):  # no pipe or device
                self._count(inner)
                yield Member(path, folder.name / inner)
        for error in unlisted:
            name = folder.name / name_within(folder.path, Path(error.filename))
            message = f"This folder cannot be opened: {error.strerror}."
            self.unread[str(name)] = UnreadableFileError(Code.FILE_NOT_OPENED, message)

    def _in_zip(self, packed: Member, zips_above: int) -> Iterator[Member]:
        if zips_above >= limits.MOST_ZIP_DEPTH:
            raise _beyond(f"{limits.MOST_ZIP_DEPTH} levels of zips")
        try:
            workspace = self._lifetime.enter_context(
                tempfile.TemporaryDirectory(prefix="drspp-", ignore_cleanup_errors=True)
            )
        except OSError as error:
            raise _no_room() from error
        with open_shared(packed.path) as file, zipfile.ZipFile(file) as archive:
            entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
            for number, entry in enumerate(entries):
                steps = entry.filename.replace("\\", "/").split("/")
                inner = PurePosixPath(*(step for step in steps if step != ".."))
                if entry.is_dir() or not is_listed(inner):
                    continue
                self._count(inner)
                # The zip has no say in where its files are put.
                path = Path(workspace, str(number), re.sub(r"[^\w. ()-]", "_", inner.name)[-100:])
                trouble = self._unpack(archive, entry, path)
                if trouble:
                    self.unread[str(packed.name / inner)] = trouble
                else:
                    yield Member(path, packed.name / inner)

    def _unpack(
        self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, path: Path
    ) -> UnreadableFileError | None:
        """Returns what is wrong with this entry alone."""
        self._byte_count += entry.file_size  # zipfile yields no more than the entry says
        if self._byte_count > limits.MOST_LOG_BYTES:
            raise _beyond(f"{limits.MOST_LOG_BYTES / 1e9:.0f} GB when unpacked")
        if entry.flag_bits & 1:
            message = "It is protected by a password. Unpack the zip, and open its files."
            return UnreadableFileError(Code.FILE_PROTECTED, message)
        try:
            path.parent.mkdir()
            with archive.open(entry) as source, path.open("wb") as target:
                while block := source.read(_BLOCK_BYTES):
                    self._control.step(f"Unpacking {path.name}")
                    target.write(block)
        except (zipfile.BadZipFile, zlib.error, EOFError):
            message = "It is damaged inside the zip. Download or pack that again."
            return UnreadableFileError(Code.FILE_DAMAGED, message)
        except (OSError, NotImplementedError) as error:
            if getattr(error, "errno", None) in NO_ROOM:
                raise _no_room() from error
            message = f"It cannot be unpacked: {error}. Unpack the zip, and open its files."
            return UnreadableFileError(Code.FILE_NOT_OPENED, message)
        return None
