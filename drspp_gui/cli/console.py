"""Standard streams that survive any encoding, a full disk, and having none."""

import codecs
import io
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TextIO

_IN_ASCII = {"→": "->", "↔": "<->", "“": '"', "”": '"', "…": "...", "–": "-", "Γ": "Gamma"}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    characters = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(c) or ascii(c)[1:-1] for c in characters), error.end


def prepare_streams() -> None:
    codecs.register_error("drspp", _spell_out)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # a windowed executable
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="drspp")


def write_lines(lines: Iterable[str], stream: TextIO) -> str:
    """Returns why they could not be written, or nothing."""
    try:
        for line in lines:
            print(line, file=stream)
        stream.flush()
    except OSError as error:
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())  # or Python would try again as it exits
        if not isinstance(error, BrokenPipeError):  # the reader has seen enough, as head does
            return error.strerror or str(error)
    return ""
