"""Read rules as people type them: Carrier=Alder|Birch; Tonnes>=9. Quotes keep a value whole."""

import math
import re
from collections.abc import Iterable

import numpy as np

from drspp_gui.inputs.text.date_words import DATE
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.inputs.text.numbers import parse_number
from drspp_gui.inputs.text.windows import read_windows
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import TroubleError
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.rules import Exclusions, Rule, Rules, Term
from drspp_gui.model.window import Almanac, Window

HIDDEN_ROWS = "hidden rows"
_SPELLINGS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "=<": "<=", "=>": ">="}
_RULE = re.compile(r"(.+?)\s*(==|!=|<>|<=|>=|=<|=>|[=<>≠≤≥])\s*(.*)", re.DOTALL)
_OUTSIDE_QUOTES = r'(?=(?:[^"]*"[^"]*")*[^"]*$)'
_SEPARATOR = re.compile(rf"(\s*[;,\n]\s*|\s+and\s+){_OUTSIDE_QUOTES}")
_EITHER = re.compile(rf"\|{_OUTSIDE_QUOTES}")
_STANDS_ALONE = re.compile(rf"{DATE}|holidays$|{HIDDEN_ROWS}$", re.IGNORECASE)
_LONGEST = 20_000  # characters


def read_rules(given: str | Iterable[str]) -> Rules:
    """Raises TroubleError."""
    texts = [given] if isinstance(given, str) else given
    return tuple(dict.fromkeys(_rule(item) for text in texts for item in _items(text)))


def read_exclusions(text: str, almanac: Almanac) -> Exclusions:
    """Raises TroubleError."""
    items = _items(text)
    rules = tuple(_rule(item) for item in items if _RULE.fullmatch(item))
    others = [item for item in items if not _RULE.fullmatch(item)]
    times = [item for item in others if name_key(item) != HIDDEN_ROWS]
    windows = tuple(window for item in times for window in _windows(item, almanac))
    return Exclusions(windows, rules, len(times) < len(others), text)


def _windows(item: str, almanac: Almanac) -> list[Window]:
    try:
        return read_windows(item, almanac)
    except ValueError:
        message = (
            f"{quoted(item)} is neither dates nor a rule. Write them as 2026-06-01..2026-06-07, "
            "or as Carrier=Test."
        )
        raise TroubleError(Code.BAD_RULE, message) from None


def _items(text: str) -> list[str]:
    """A comma may also be part of a header or of a value."""
    if len(text) > _LONGEST:
        raise TroubleError(Code.BAD_RULE, f"Rules may have {_LONGEST:,} characters at most.")
    first, *rest = _SEPARATOR.split(text.replace("“", '"').replace("”", '"').strip())
    items = [first]
    for separator, piece in zip(rest[::2], rest[1::2], strict=True):
        is_firm = ";" in separator or "\n" in separator
        if is_firm or (_is_whole(items[-1]) and _is_whole(piece)):
            items.append(piece)
        else:
            items[-1] += separator + piece
    return list(filter(None, items))


def _is_whole(item: str) -> bool:
    return bool(_RULE.fullmatch(item) or _STANDS_ALONE.match(item))


def _rule(item: str) -> Rule:
    match = _RULE.fullmatch(item)
    if match is None:
        advice = "Write a header, one of = != < <= > >=, and a value, as in Carrier=Alder."
        raise TroubleError(Code.BAD_RULE, f"{quoted(item)} is no rule. {advice}")
    terms = tuple(term_of(_unquoted(value)) for value in _EITHER.split(match[3]))
    rule = Rule(_unquoted(match[1]), _SPELLINGS.get(match[2], match[2]), terms)
    if rule.is_an_order and (len(terms) > 1 or terms[0] == Term(terms[0].text)):
        advice = f"After {rule.sign} comes one number, or a date such as 2026-03-09."
        raise TroubleError(Code.BAD_RULE, f"{quoted(item)} cannot be compared. {advice}")
    return rule


def _unquoted(text: str) -> str:
    text = text.strip()
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"
    return text[1:-1].replace('""', '"') if is_quoted else text


def term_of(text: str) -> Term:
    """A date whose day and month could be either way round is only text."""
    number = parse_number(text)
    figure = None
    if number and number.unit != "clock":
        figure = number.with_comma if number.with_point is None else number.with_point
    written = read_moments(np.array([text], object))
    days, is_unclear = written.days("auto")
    if is_unclear:
        return Term(text)
    day, clock = (None if math.isnan(part[0]) else float(part[0]) for part in (days, written.clock))
    return Term(text, figure, day, clock if ":" in text else None)
