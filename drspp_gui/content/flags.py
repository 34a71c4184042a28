"""Advice for the command line means nothing in the window, or to the reader of a report."""

import re

_QUOTED = "“[^”]*”"  # the user's own text
_SENTENCE = re.compile(rf"(?:{_QUOTED}|[^.?]|[.?](?!\s|$))+[.?]*\s*")
_FOR_THE_TERMINAL = re.compile(r"(?<!\S)--[a-z]|\bdrspp [a-z]|\bSet date_order\b")


def without_flags(message: str) -> str:
    """Without the sentences that name a flag or a command. The window has buttons for those."""
    if not _FOR_THE_TERMINAL.search(message):
        return message
    sentences = _SENTENCE.findall(message)
    kept = (each for each in sentences if not _FOR_THE_TERMINAL.search(re.sub(_QUOTED, "", each)))
    return "".join(kept).strip()
