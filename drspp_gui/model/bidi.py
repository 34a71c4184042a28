"""Keep arrows pointing the right way between names that are written from right to left."""

import re

_LETTERS = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_NAME = re.compile(f"[{_LETTERS}](?:[{_LETTERS}\\d '\"./-]*[{_LETTERS}\\d])?")


def _wrapped(text: str, before: str, after: str) -> str:
    if text.isascii() or "\u200e" in text or not re.search("[→↔]", text):
        return text
    shown, count = _NAME.subn(rf"{before}\g<0>{after}", text)
    return f"\u200e{shown}" if count else text


def isolated(text: str) -> str:
    """For people to read. Values that programs read stay as they are."""
    return _wrapped(text, "\u2068", "\u2069")


def with_marks(text: str) -> str:
    """The same by the older marks, for spreadsheets that do not know isolates."""
    return _wrapped(text, "", "\u200e")
