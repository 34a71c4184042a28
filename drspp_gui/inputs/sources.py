"""What the user opened, as books of sheets. A folder or a zip gives one for each of its tables."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path, PurePosixPath

from drspp_gui.inputs.formats import opening
from drspp_gui.inputs.formats.answers import is_an_answer
from drspp_gui.inputs.formats.containers import Member, Unpacker, is_container
from drspp_gui.inputs.formats.encodings import Decoder
from drspp_gui.inputs.formats.grid import Address, Grid
from drspp_gui.inputs.formats.lake_tables import live_members
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.part_files import PartFiles, with_its_table
from drspp_gui.inputs.formats.pieces import Piece
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.names import counted
from drspp_gui.model.problem import InputFile

LogTest = Callable[[Grid], bool]  # whether a long table is a log, which is read in bulk
Digests = Callable[[Path], str]


@dataclass(frozen=True, eq=False)
class Source:
    label: str
    stem: str
    open: Callable[[Decoder, LogTest], tuple[opening.Book, str]]  # the book, and its SHA-256
    addresses: tuple[Address, ...] = ()  # none for a pipe, which can be read only once
    is_member: bool = False  # so the user did not pick it
    piece: Piece | None = None  # if it is one whole file
    digest: Callable[[], str] = lambda: ""  # of that file, without opening it as a book


@dataclass(frozen=True)
class Container:
    record: InputFile
    unread: dict[str, UnreadableFileError]  # by name
    answers: list[str]  # that DRSPP wrote


def sources_in(
    path: Path, label: str, unpacked: ExitStack, control: Control
) -> tuple[list[Source], Container | None]:
    digest_of = cache(partial(_digest_or_blank, control=control))
    whole = Member(path, PurePosixPath(label))
    address = partial(Address, path.absolute(), label)
    if not is_container(path):
        if path.is_file():
            return [_of_a_file(whole, address(label), digest_of, control, is_member=False)], None
        open_file = partial(opening.open_file, path, control=control)
        return [Source(label, opening.stem_of(path), open_file)], None
    unpacker = Unpacker(unpacked, control)
    members = live_members(list(unpacker.members(whole)), unpacker.unread)
    answers = []
    tables = defaultdict(list)
    for member in map(with_its_table, members):
        if is_an_answer(member.path):
            answers.append(str(member.name))
        else:
            tables[member.table or member.name].append(member)
    if not (tables or unpacker.unread or answers):
        raise nothing_to_read()
    sources = [
        _of_parts(own, address(str(name)), digest_of, control)
        if own[0].table
        else _of_a_file(own[0], address(str(name)), digest_of, control, is_member=True)
        for name, own in tables.items()
    ]
    paths = tuple(member.path for own in tables.values() for member in own)
    if path.is_dir():
        record = InputFile(path.resolve(), label, _digest_of_all(map(digest_of, paths)), paths)
    else:
        record = InputFile(path.resolve(), label, digest_of(path))
    return sources, Container(record, unpacker.unread, answers)


def nothing_to_read() -> UnreadableFileError:
    message = "There is no workbook, CSV, Parquet or JSON file with data in here."
    return UnreadableFileError(Code.FILE_EMPTY, message)


def _digest_or_blank(path: Path, control: Control) -> str:
    try:
        return opening.digest_of(path, control)
    except OSError:  # opening it will say why
        return ""


def _digest_of_all(digests: Iterable[str]) -> str:
    return hashlib.sha256("".join(digests).encode()).hexdigest()


def _of_a_file(
    member: Member, address: Address, digest_of: Digests, control: Control, is_member: bool
) -> Source:
    open_file = partial(opening.open_file, member.path, control=control)
    stem = opening.stem_of(member.name if is_member else member.path)
    digest = partial(digest_of, member.path)
    return Source(address.name, stem, open_file, (address,), is_member, Piece(member), digest)


def _of_parts(
    members: Sequence[Member], address: Address, digest_of: Digests, control: Control
) -> Source:
    stem = opening.stem_of(PurePosixPath(address.name))

    def open_parts(decoder: Decoder, is_log: LogTest) -> tuple[opening.Book, str]:
        grid = PartFiles(list(map(Piece, members)), decoder).grid(is_log, control)
        return {stem: lambda: grid}, _digest_of_all(digest_of(each.path) for each in members)

    return Source(address.name, stem, open_parts, (address,), is_member=True)


def as_one_log(files: Sequence[Source], control: Control, used: Decoder | None = None) -> Source:
    """Of whole files with the same header. `used` has decoded what was read ahead of them."""
    first = files[0]
    if len(files) == 1:
        return first
    pieces = [file.piece for file in files if file.piece]

    def open_all(decoder: Decoder, is_log: LogTest) -> tuple[opening.Book, str]:
        grid = PartFiles(pieces, used or decoder).grid(is_log, control)
        grid.joined = {piece.name: piece.sheet for piece in pieces}
        return {first.stem: lambda: grid}, _digest_of_all(file.digest() for file in files)

    label = f"{first.label} (and {counted(len(files) - 1, 'more file')})"
    addresses = tuple(address for file in files for address in file.addresses)
    return Source(label, first.stem, open_all, addresses, all(file.is_member for file in files))
