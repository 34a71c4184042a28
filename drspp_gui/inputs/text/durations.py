"""Lengths of time that take more than one number to write: 1:16:00, 1 hr 16 mins, PT1H16M."""

import re

from drspp_gui.model.units import SECONDS_IN, known_unit

_FIGURE = r"(\d{1,9}(?:[.,]\d{1,9})?)"
_CLOCK = re.compile(
    r"(?:(\d{1,6})(?: ?d(?:ays?)?,? |\.))?(\d{1,9}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII
)
_ISO = re.compile(
    rf"p(?=.*\d)(?:{_FIGURE}d)?(?:t(?:{_FIGURE}h)?(?:{_FIGURE}m)?(?:{_FIGURE}s)?)?", re.ASCII
)
_TWO_PARTS = re.compile(r"(\d{1,6}):([0-5]\d) ?([a-z]*)\.?", re.ASCII)
_TERM = rf"{_FIGURE} ?([a-z]+)\.?(?:,? (?:and )?)?"
_TERMS = re.compile(rf"(?:{_TERM}){{1,4}}(?P<rest>[0-5]\d)?", re.ASCII)
_DAYS_TO_SECONDS = (86_400, 3600, 60, 1)
_ONE_WEEK = ("week", "wk", "woche", "semaine", "semana")
FORM_OF_UNIT = {"h": "h:mm", "min": "m:ss"}


def duration_seconds(text: str) -> float | None:
    """None for any other text, and for one figure with its unit."""
    text = text.lower()
    parts = _CLOCK.fullmatch(text) or _ISO.fullmatch(text)
    if parts:
        figures = map(_figure, parts.groups())
        return sum(own * size for own, size in zip(figures, _DAYS_TO_SECONDS, strict=True))
    two = _TWO_PARTS.fullmatch(text)
    if two:
        return two_part_seconds(f"{two[1]}:{two[2]}", FORM_OF_UNIT.get(_unit(two[3]), ""))
    return _of_terms(text)


def two_part_seconds(text: str, form: str) -> float | None:
    """1:16 is 76 minutes in the form h:mm, and 76 seconds in the form m:ss."""
    two = _TWO_PARTS.fullmatch(text.strip())
    if not two or two[3] or form not in ("h:mm", "m:ss"):
        return None
    return (int(two[1]) * 60 + int(two[2])) * (60 if form == "h:mm" else 1)


def _figure(text: str | None) -> float:
    return float((text or "0").replace(",", "."))


def _unit(word: str) -> str:
    return "min" if word in ("m", "mn") else unit_after_a_figure(word) or ""


def unit_after_a_figure(word: str) -> str | None:
    return "weeks" if word.lower().rstrip(".") in _ONE_WEEK else known_unit(word)


def _of_terms(text: str) -> float | None:
    """From the largest unit down. In 1h16, the last figure is in the next smaller one."""
    whole = _TERMS.fullmatch(text)
    if not whole:
        return None
    terms = [
        (_figure(own), SECONDS_IN.get(_unit(word), 0)) for own, word in re.findall(_TERM, text)
    ]
    if whole["rest"] and terms[-1][1] in (3600, 60):
        terms.append((_figure(whole["rest"]), terms[-1][1] / 60))
    elif whole["rest"]:
        return None
    sizes = [size for _, size in terms]
    if len(terms) < 2 or 0 in sizes or sizes != sorted(set(sizes), reverse=True):
        return None
    return sum(own * size for own, size in terms)
