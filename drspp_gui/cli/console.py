"""Standard streams that survive any encoding, and having none."""

import codecs
import io
import os
import sys
from pathlib import Path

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
