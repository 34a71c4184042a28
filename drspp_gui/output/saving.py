"""Write a file whole or not at all, and never over an input."""

import errno
import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from drspp_gui.model.disk import NO_ROOM

if TYPE_CHECKING:  # the start page needs this module, and must not wait for numpy
    from drspp_gui.model.problem import InputFile

OUT_OF_MEMORY = "There is not enough free memory. Close other programs, or use a shorter period."


class ExportError(OSError):
    """An output could not be written. Whatever was at its path is still there, unchanged."""


def _is_same(first: Path, second: Path) -> bool:
    with suppress(OSError):
        return first.samefile(second)
    return first.resolve() == second.resolve()


def check_target(path: Path, inputs: Iterable["InputFile"] = ()) -> None:
    with explaining_failure(path):
        if any(_is_same(path, own) for file in inputs for own in (file.path, *file.members)):
            raise ExportError(
                f"{path.name} is an input, and is never written. Choose another name."
            )
        if path.is_dir():
            raise ExportError(f"{path} is a folder. Give a file name.")
        if not path.parent.is_dir():
            raise ExportError(f"There is no folder {path.parent}. Create it, or choose another.")
        if not path.exists():
            return
        # Only Windows refuses to replace an open file; elsewhere the lock file tells.
        for lock in (f"~${path.name}", f".~lock.{path.name}#"):
            if os.path.lexists(path.with_name(lock)):
                raise ExportError(
                    f"{path.name} is open in a spreadsheet program, going by the lock file {lock}. "
                    "Close it there, or choose another name."
                )
        if not os.access(path, os.W_OK):
            raise ExportError(f"{path.name} is read-only. Choose another name.")


@contextmanager
def explaining_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except ExportError:
        raise
    except OSError as error:
        reason = f"{error.strerror or error}. Choose another name or folder."
        if error.errno == errno.EFBIG:
            reason = "the disk has no room for a file of this size. Choose another folder."
        elif error.errno in NO_ROOM:
            reason = "the disk is full. Free some space, or choose another folder."
        elif isinstance(error, PermissionError):
            reason = "it is open in another program, or its folder is read-only. Close it, or "
            reason += "choose another name or folder."
        raise ExportError(f"{path.name} could not be written: {reason}") from error


@contextmanager
def using_temporary_files(what: str) -> Iterator[None]:
    """Another name or folder for the output would not help."""
    try:
        yield
    except ExportError:
        raise
    except OSError as error:
        raise ExportError(
            f"{what} could not be written: the disk of the temporary folder is full, or may not be "
            "written to. Free some space there."
        ) from error


def save(path: Path, content: bytes, inputs: Iterable["InputFile"] = ()) -> None:
    check_target(path, inputs)
    target = path.resolve()
    draft = target.with_name(f".drspp-{secrets.token_hex(4)}.tmp")
    with explaining_failure(path):
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(content)
            return
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                with suppress(OSError):  # not every file system has permissions
                    draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
