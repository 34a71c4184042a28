"""Conditional tags, such as `no @ (Mo-Fr 07:00-09:00); destination @ (weight>7.5)`."""

import re
from datetime import date
from typing import NamedTuple

_CLAUSE = re.compile(r"([^@;]+)@((?:\([^)]*\)|[^;])*)")
_AND = re.compile(r"\band\b")
_COMPARISON = re.compile(r"([a-z_:]+)\s*([<>])=?\s*(\d+(?:\.\d+)?)\s*(kg|lbs|ft|')?")
_UNITS = {"kg": 0.001, "lbs": 0.00045, "ft": 0.3, "'": 0.3}
# In tonnes and metres.
_CAR = {"weight": 2, "weightrating": 2.5, "axleload": 1, "length": 4.8, "width": 1.9, "height": 2}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = "|".join(_MONTHS)
_TIME = re.compile(
    rf"\d[:.h]\d\d|\d\s*[-–]\s*\d|\d\s*[ap]m|24/7|\b(?:{_MONTH}|mo|tu|we|th|fr|sa|su|ph|sh)\b"
    rf"|\b(?:{_MONTH})\s*\d|\b(?:mon|tue|wed|thu|fri|sat|sun)\b|uary|march|april|june|july|august"
    r"|mber\b|october|day|week|night|dusk|dawn|sunset|sunrise|winter|summer|spring|autumn"
)
_DATE = re.compile(rf"\b(20\d\d)(?:\s*({_MONTH})|-(\d\d)-\d\d\b)|\b({_MONTH})")


class Clause(NamedTuple):
    value: str
    is_timed: bool  # if not, it always holds


def clauses_in(tag: str, mode: str) -> list[Clause]:
    """Without those for other vehicles, for some weather or purpose, or for dates gone by."""
    clauses = []
    for value, condition in _CLAUSE.findall(tag.lower()):
        parts = _AND.split(condition)
        others = [part for part in parts if _COMPARISON.search(part) or not _TIME.search(part)]
        if all(_fits_the_vehicle(part, mode) for part in others) and not _is_over(condition):
            clauses.append(Clause(value.strip(), len(others) < len(parts)))
    return clauses


def _fits_the_vehicle(condition: str, mode: str) -> bool:
    comparison = _COMPARISON.search(condition)
    if not comparison:
        return False
    measure, sign, figure, unit = comparison.groups()
    own = _CAR.get(measure.removeprefix("max"))
    if own is None:
        return False
    exceeds = mode == "car" and own > float(figure) * _UNITS.get(unit, 1)
    return exceeds == (sign == ">")


def _is_over(condition: str) -> bool:
    """Roadworks often stay in a map long after their last month."""
    months: list[tuple[int, int]] = []
    for year, name, number, bare_name in _DATE.findall(condition):
        month = int(number) if number else _MONTHS.index(name or bare_name) + 1
        if year:
            months.append((int(year), month))
        elif months:
            last_year, last_month = months[-1]
            months.append((last_year + (month < last_month), month))
    today = date.today()
    return bool(months) and "+" not in condition and max(months) < (today.year, today.month)
