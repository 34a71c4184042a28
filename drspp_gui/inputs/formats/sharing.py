"""Open an input without getting in Excel's way, or it in ours."""

import gzip
import os
import stat
import sys
from pathlib import Path
from typing import BinaryIO

GZIP_MARK = b"\x1f\x8b"
CHANGED = (
    "This file was written to while it was being read. Open it once that has finished, or open a "
    "copy."
)
_GENERIC_READ = 0x80000000
_SHARE_READ_WRITE_DELETE = 0x7
_OPEN_EXISTING = 3
_NORMAL = 0x80


def open_shared(path: Path) -> BinaryIO:
    """Python's open() denies deleting, which fails on a workbook that Excel holds on OneDrive."""
    if sys.platform != "win32":
        return path.open("rb")
    import ctypes
    import msvcrt
    from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

    create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    create.argtypes = (LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE)
    create.restype = HANDLE
    access = _GENERIC_READ, _SHARE_READ_WRITE_DELETE
    handle = create(str(path), *access, None, _OPEN_EXISTING, _NORMAL, None)
    if handle == HANDLE(-1).value:
        raise ctypes.WinError(ctypes.get_last_error())
    return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT), "rb")


def unpacked(raw: BinaryIO) -> BinaryIO:
    """The file itself, unless it is packed with gzip."""
    is_packed = raw.read(2) == GZIP_MARK
    raw.seek(0)
    return gzip.GzipFile(fileobj=raw) if is_packed else raw  # type: ignore[return-value]


def stamp_of(path: Path) -> tuple[int, ...] | None:
    """It differs after any writing. A copy may keep its mtime, but not its ctime."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino
