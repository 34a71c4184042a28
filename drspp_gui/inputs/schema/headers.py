"""Recognise the names of columns and sheets, however they are spelt."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.choices import IGNORE, Role, by_single_headers
from drspp_gui.inputs.schema.sheets import ARCS, SAMPLES, SHEETS, TOLD_BY_CELLS, Sheet
from drspp_gui.inputs.schema.vocabulary import FILLERS, TRANSLATIONS
from drspp_gui.model.names import compact, name_key, unaccented
from drspp_gui.model.units import METRES_A_SECOND_IN, SECONDS_IN, known_unit

CHOSEN = -1  # the rank of a header that the user has given a role
_FOREIGN = 90  # the rank of a translation
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_PERCENT = re.compile(r"[a-z].*(%|\bpercent|\bpct)\W*$")
_FIGURE = re.compile(r"-?[\d.,]+")
_SEK = re.compile(r"(?<![A-Za-z])[Ss]ek(?![a-z])")
_OF_MONEY = re.compile(
    "pris|price|cost|kost|belopp|amount|fee|avgift|frakt|freight|toll|rate|total"
)
_OTHER_END = {"from": "to", "to": "from", "source": "target", "target": "source"}
_OTHER_EXTREME = {"max": "min", "maximum": "minimum"}
_USUAL_NOTES = frozenset(["note", "notes", "date", "mode", "code", "team", "lane", "lot", "log"])


@dataclass(frozen=True)
class Header:
    column: str | None  # its name in the schema
    rank: int  # 0 for that very name, and more for less likely synonyms
    unit: str | None
    compact: str
    form: str = ""  # of a time, where its cells alone do not tell: hhmm, h:mm, m:ss or a unit


def is_percent_header(cell: object) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_PERCENT.search(cell.lower()))


@cache
def _spellings(sheet: Sheet) -> dict[str, tuple[str, int]]:
    foreign = {
        word: (c.name, _FOREIGN)
        for c in sheet.columns
        for word in TRANSLATIONS.get(c.name, "").split()
    }
    return foreign | {
        spelling: (column.name, rank)
        for column in sheet.columns
        if not (sheet is SAMPLES and column.name in TOLD_BY_CELLS)
        for rank, spelling in reversed(list(enumerate(column.spellings)))
    }


def _with_sek_settled(text: str) -> str:
    """Sek is short for seconds in German and the Nordic languages. SEK is Sweden's money."""
    return text if _OF_MONEY.search(text.lower()) else _SEK.sub("seconds", text)


@lru_cache(maxsize=4096)
def _read_header(text: str, sheet: Sheet, brackets_qualify: bool) -> Header:
    brackets = "" if brackets_qualify else " ".join(_BRACKETS.findall(text))
    outside = text if brackets_qualify else _BRACKETS.sub(" ", text)
    words = re.findall(r"[^\W_]+", unaccented(outside))
    unit = known_unit(brackets) or known_unit(text[-1:].strip("sdhm"))
    readings = [words]
    per = re.search("\\bk?m/[hs]\\b", outside)
    if unit is None and per:
        unit = known_unit(per[0])
        words = re.findall(r"[^\W_]+", outside.replace(per[0], "")) or ["speed"]
    if (
        len(words) == 1
        and len(words[0]) > 1
        and words[0] not in ("days", "day", "min", "hour", "std", "fr")
    ):  # such as Minutes
        unit = unit or known_unit(words[0])
    whole = "".join(word for word in words if word not in FILLERS[0])
    if len(words) > 1 and known_unit(words[-1]) and whole not in _spellings(sheet):
        unit = known_unit(words[-1])
        words = words[:-1]
    readings.append(words)
    for fillers in FILLERS:
        readings.append([word for word in readings[-1] if word not in fillers])
    # Travel time (min) and Total cost are costs, though they are nothing but fillers.
    readings += [[word for word in words if word not in FILLERS[2]]]
    for detour, reading in enumerate(readings):
        match = _spellings(sheet).get("".join(reading))
        if match:
            if unit in METRES_A_SECOND_IN and sheet.column(match[0]).kind == "cost":
                break  # Max (km/h) is no cost
            rank = match[1] + 100 * detour + (detour > 3 and "id" in words)  # a name beats an id
            return Header(match[0], rank, unit, "".join(reading))
    return Header(None, 0, unit, whole)


def read_headers(
    cells: Sequence[object], sheet: Sheet, roles: Mapping[str, Role] | None = None
) -> list[Header]:
    """`roles` says what the user has chosen for some headers, by their keys."""
    texts = [
        words_apart(_with_sek_settled(cell[:80])) if isinstance(cell, str) else "" for cell in cells
    ]
    # "(min)" means minutes, unless the same header comes with "(max)" too.
    paired = {_BRACKETS.sub("", text) for text in texts if re.search(r"[(\[]max\w*[)\]]", text)}
    headers = [_read_header(text, sheet, _BRACKETS.sub("", text) in paired) for text in texts]
    headers = _with_letters_settled(headers, cells)
    if sheet is ARCS:
        headers = _with_range_settled(headers, texts)
    keys = list(map(name_key, cells)) if roles else []
    chosen = list(map(by_single_headers(roles or {}, keys).get, keys))
    names = {column.name for column in sheet.columns}
    # A network's cost and a log's value are one thing to the user.
    own_cost = "cost" if "cost" in names else "value"
    is_of_costs = sheet is SAMPLES or own_cost == "cost"
    chosen = [
        role._replace(name=own_cost)
        if role and is_of_costs and role.name in ("cost", "value")
        else role
        for role in chosen
    ]
    taken = {role.name for role in chosen if role}
    for index, role in enumerate(chosen):
        if role and (role.name in names or role.name == IGNORE):
            column = role.name if role.name in names else None
            unit = role.unit or headers[index].unit
            headers[index] = replace(headers[index], column=column, rank=CHOSEN, unit=unit)
        elif headers[index].column in taken:
            headers[index] = replace(headers[index], column=None)
    return headers


def _with_range_settled(headers: list[Header], texts: Sequence[str]) -> list[Header]:
    """Beside hours_max, the min of hours_min is an end of a range, and is not minutes."""
    if {"min", "max"} <= {header.column for header in headers}:
        return headers
    words = [tuple(re.findall(r"[^\W_]+", text)) for text in texts]
    for high, own in enumerate(words):
        place = next((place for place, word in enumerate(own) if word in _OTHER_EXTREME), None)
        if place is None:
            continue
        before = own[:place]
        after = own[place + 1 :]
        partner = (*before, _OTHER_EXTREME[own[place]], *after)
        units = (known_unit(word) for word in before + after)
        unit = next((unit for unit in units if unit in SECONDS_IN), None)
        is_a_cost = unit or vocabulary.OF_A_COST & {*before, *after}
        if partner in words and is_a_cost and not vocabulary.NOT_ONE_TRIP & set(own):
            for role, index in (("min", words.index(partner)), ("max", high)):
                headers[index] = Header(role, _FOREIGN, unit, "".join(words[index]))
    return headers


def _with_letters_settled(headers: list[Header], cells: Sequence[object]) -> list[Header]:
    """A and B, or u and v, are a pair of ends only if nothing else is. In French, à is to."""
    letters = [i for i, h in enumerate(headers) if len(h.compact) == 1 and h.column in _OTHER_END]
    if not letters:
        return headers
    others = {header.column for index, header in enumerate(headers) if index not in letters}
    is_data = any(isinstance(cell, float | int) or _FIGURE.fullmatch(str(cell)) for cell in cells)
    for index in letters:
        role = headers[index].column
        if is_data or role in others:
            other = _OTHER_END[role or ""]
            is_missing = not is_data and len(letters) == 1 and other not in others
            headers[index] = replace(headers[index], column=other if is_missing else None)
    return headers


@lru_cache(maxsize=4096)
def words_apart(text: str) -> str:
    return name_key(
        re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-zD])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    )  # as in TravelTimeSeconds


@lru_cache(maxsize=4096)
def words_of(title: str) -> frozenset[str]:
    """Also those that are run together, as in stoptime."""
    words: set[str] = set()
    for word in re.findall(r"[^\W\d_]+", unaccented(words_apart(title))):
        words.update(_pieces(word) or [word])
    return frozenset(words)


@lru_cache(maxsize=4096)
def _pieces(word: str) -> tuple[str, ...]:
    """The known words that make up the whole of this one, if any do. An s may join them."""
    if word in vocabulary.RUN_TOGETHER:
        return (word,)
    for end in range(len(word) - 2, 1, -1):
        if word[:end] in vocabulary.RUN_TOGETHER:
            rest = _pieces(word[end:]) or _pieces(word[end:].removeprefix("s"))
            if rest:
                return word[:end], *rest
    return ()


def known_columns(
    cells: Sequence[object], sheet: Sheet, roles: Mapping[str, Role] | None = None
) -> set[str]:
    return {header.column for header in read_headers(cells, sheet, roles) if header.column}


def known_header_count(cells: Sequence[object], names: bool = False) -> int:
    """How many columns of one sheet these cells name; if `names`, only those that hold names."""
    return max(
        sum(not names or sheet.column(name).kind == "name" for name in known_columns(cells, sheet))
        for sheet in SHEETS
    )


def sheet_named(name: str) -> Sheet | None:
    key = compact(name)
    return next((s for s in SHEETS if key in (s.name.lower(), *s.synonyms.split())), None)


def near_miss(text: str, names: Iterable[str]) -> str | None:
    """The name that `text` is a typing slip away from."""
    typed = compact(text)
    if typed in _USUAL_NOTES:
        return None
    for name in names:
        meant = compact(name)
        allowed = 0 if len(meant) < 3 else 1 if len(meant) < 7 else 2
        if typed and abs(len(typed) - len(meant)) <= allowed and _slips(typed, meant) <= allowed:
            return name
    return None


@lru_cache(maxsize=4096)
def _slips(typed: str, meant: str) -> int:
    """How many letters are missing, extra, wrong or swapped."""
    if not typed or not meant:
        return len(typed) + len(meant)
    if typed[0] == meant[0]:
        return _slips(typed[1:], meant[1:])
    rests = [(typed[1:], meant), (typed, meant[1:]), (typed[1:], meant[1:])]
    if typed[:2] == meant[1::-1]:
        rests.append((typed[2:], meant[2:]))
    return 1 + min(_slips(*rest) for rest in rests)
