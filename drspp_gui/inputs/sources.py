"""What the user opened, as books of sheets. A folder or a zip gives one for each of its tables."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path, PurePosixPath

from drspp_gui.inputs.formats import opening
from drspp_gui.inputs.formats.containers import Member, Unpacker, is_container
from drspp_gui.inputs.formats.encodings import Decoder
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.part_files import PartFiles, table_of
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.problem import InputFile

LogTest = Callable[[Grid], bool]  # whether a long table is a log, which is read in bulk


@dataclass(frozen=True)
class Source:
    label: str
    stem: str
    open: Callable[[Decoder, LogTest], tuple[opening.Book, str]]  # the book, and its SHA-256
    is_member: bool = False  # so the user did not pick it


def sources_in(
    path: Path, label: str, unpacked: ExitStack, control: Control
) -> tuple[list[Source], InputFile | None]:
    """With the record of a folder or a zip. A plain file's needs the digest from opening it."""
    if not is_container(path):
        open_file = partial(opening.open_file, path, control=control)
        return [Source(label, opening.stem_of(path), open_file)], None
    tables = defaultdict(list)
    for member in Unpacker(unpacked, control).members(Member(path, PurePosixPath(label))):
        tables[table_of(member)].append(member)
    if not tables:
        message = "There is no workbook, CSV, Parquet or JSON file in here."
        raise UnreadableFileError(Code.FILE_EMPTY, message)
    digest_of = cache(partial(opening.digest_of, control=control))
    sources = [_source(name, members, digest_of, control) for name, members in tables.items()]
    paths = [member.path for members in tables.values() for member in members]
    if not path.is_dir():
        return sources, InputFile(path.resolve(), label, digest_of(path))
    return sources, InputFile(path.resolve(), label, _digest_of_all(paths, digest_of), tuple(paths))


def _digest_of_all(paths: list[Path], digest_of: Callable[[Path], str]) -> str:
    digests = "".join(map(digest_of, paths))
    return hashlib.sha256(digests.encode()).hexdigest()


def _source(
    name: PurePosixPath, members: list[Member], digest_of: Callable[[Path], str], control: Control
) -> Source:
    stem = opening.stem_of(Path(name.name))
    if members[0].name == name:
        open_file = partial(opening.open_file, members[0].path, control=control)
        return Source(str(name), stem, open_file, is_member=True)

    def open_parts(decoder: Decoder, is_log: LogTest) -> tuple[opening.Book, str]:
        def open_part(member: Member, may_stream: bool) -> Grid:
            with opening.reporting_damage():
                if not member.path.stat().st_size:  # Spark writes one for an empty partition
                    return Grid.from_rows([])
                book, _ = opening.open_file(
                    member.path, replace(decoder), lambda head: may_stream, control
                )
                return next(iter(book.values()))()

        grid = PartFiles(members, open_part).grid(is_log)
        return {stem: lambda: grid}, _digest_of_all([each.path for each in members], digest_of)

    return Source(str(name), stem, open_parts, is_member=True)
