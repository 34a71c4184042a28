"""How long a ferry or a car train takes, by its duration tag."""

import re

_CLOCK = re.compile(r"(\d+):(\d\d?)(?::(\d\d?))?")
_PART = re.compile(r"(\d+(?:\.\d+)?)\s*([a-z]*)")
_SECONDS = {"d": 86_400, "h": 3600, "m": 60, "s": 1, "": 60}
_ALTERNATIVES = re.compile(r"[;–-]|\bto\b")


def seconds_in_tag(duration: str) -> float:
    """From minutes, h:mm, h:mm:ss, PT1H20M or 1 h 20 min. Of several, the longest. Else 0."""
    text = duration.lower().replace(",", ".")
    return max(map(_seconds, _ALTERNATIVES.split(text)))


def _seconds(text: str) -> float:
    clock = _CLOCK.search(text)
    if clock:
        hours, minutes, seconds = map(int, clock.groups("0"))
        return 3600 * hours + 60 * minutes + seconds
    parts = _PART.findall(re.sub(r"\bst[du]\w*", "h", text))  # German hours are no seconds
    if any(unit[:1] not in _SECONDS for _, unit in parts):
        return 0
    return sum(float(figure) * _SECONDS[unit[:1]] for figure, unit in parts)
