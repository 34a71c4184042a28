"""The columns that say that a trip was not made."""

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.headers import words_of
from drspp_gui.inputs.tables.roles.columns import Column, Content, is_missing
from drspp_gui.model.names import compact, name_key, name_text, unaccented

_MOST_STATUSES = 30
_FLAGS = vocabulary.YES | vocabulary.NO
_DONE = {"completed", "complete", "finished"}
_OF_VALIDITY = {"valid", "validity", "fix", "signal", "ok", "gultig"}
_FIX = vocabulary.YES | {"a", "valid", "ok", "fix", "2d", "3d", "2", "3"}
_NO_FIX = (vocabulary.NO - {"-"}) | {"v", "invalid", "void", "nofix"}
_NEGATIONS = {"not", "no", "non", "nicht"}


def _speaks_of_calling_off(text: str) -> bool:
    if compact(text) in ("noshow", "nodata"):
        return True
    words = words_of(text[:80])
    return any(word.startswith(vocabulary.CALLED_OFF) for word in words) and not words & _NEGATIONS


def _flag(cell: object) -> str:
    return unaccented(name_key(cell)).removesuffix(".00").removesuffix(".0")


def is_called_off(title: object, cell: object) -> bool:
    """By a status such as cancelled, or by a yes, a reason or a time under such a header."""
    if is_missing(cell):
        return False
    if _speaks_of_calling_off(str(title)):
        return _flag(cell) not in vocabulary.NO
    if words_of(str(title)) & _DONE and _flag(cell) in _FLAGS:
        return _flag(cell) in vocabulary.NO
    return _speaks_of_calling_off(name_text(cell))


def is_without_a_fix(cell: object) -> bool:
    """V is for void, as receivers write it."""
    return compact(_flag(cell)) in _NO_FIX


def choose_validity(columns: list[Column]) -> None:
    """Of pings. A tracker that has no fix repeats its last position, and marks it."""
    for column in columns:
        words = column.words - {"is", "has", "gps", "gnss", "position", "location"}
        is_named = bool(words & _OF_VALIDITY) and words <= _OF_VALIDITY | {"status", "quality"}
        is_named |= words == {"status"} and column.says({"gps", "gnss"})
        flags = set(map(compact, map(_flag, column.distinct)))
        if column.is_free and is_named and flags <= _NO_FIX | _FIX and flags & _FIX:
            column.role = "status"


def choose_statuses(columns: list[Column]) -> None:
    for column in columns:
        if column.is_free and not column.says(vocabulary.OF_PAYMENT) and _is_status(column):
            column.role = "status"


def _is_status(column: Column) -> bool:
    holds_flags = set(map(_flag, column.distinct)) <= _FLAGS
    if _speaks_of_calling_off(str(column.title)):
        is_rarely_filled = column.filled.sum() < len(column.cells) / 2
        return holds_flags or (is_rarely_filled and column.content is not Content.NUMBERS)
    if column.words <= _DONE | {"is", "trip"} and column.says(_DONE):
        return holds_flags
    if column.content not in (Content.TEXT, Content.NOTHING) or column.side:
        return False
    if len(column.distinct) > _MOST_STATUSES or column.header.column:
        return False
    says_so = any(len(words_of(str(c))) <= 3 and is_called_off("", c) for c in column.distinct)
    return column.says(vocabulary.STATUS) or says_so
