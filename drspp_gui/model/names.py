"""How names are spelt, compared and quoted."""

import datetime
import difflib
import math
import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))


def name_text(value: object) -> str:
    """A cell as a name: the number 7 and the text " 7" are both 7."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else repr(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    text = str(value)
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip()


def name_key(value: object) -> str:
    """What is left of a name when case, outer spaces and Unicode form are set aside."""
    text = name_text(value)
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", text).casefold())


def compact(text: object) -> str:
    """Of a header's key, only the letters and digits."""
    return "".join(key_words(text))


def key_words(text: object) -> list[str]:
    return re.findall(r"[^\W_]+", name_key(text))


_TYPOGRAPHY = str.maketrans(
    "‘’‚‛ʼ´`“”„‐‑‒–—―−",
    "'''''''\"\"\"-------",
    "\u200c\u200d\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069",
)
_WHOLE_WITH_POINT = re.compile(r"(-?\d+)\.0+")
_UNACCENTED = str.maketrans("łøđæœı", "lodaoi")


def loose_key(key: str) -> str:
    """Of a name's key, what is left when spacing, typography and a whole number's .0 are set
    aside."""
    key = " ".join((key if key.isascii() else key.translate(_TYPOGRAPHY)).split())
    whole = _WHOLE_WITH_POINT.fullmatch(key) if key.endswith("0") else None
    return whole[1] if whole else key


def unaccented(key: str) -> str:
    if key.isascii():
        return key
    letters = unicodedata.normalize("NFD", key.translate(_UNACCENTED))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class NameIndex:
    """Finds a name's number by its key; or else loosely, if that leaves no doubt."""

    def __init__(self, names: Iterable[str]) -> None:
        self.exact = {name_key(name): number for number, name in enumerate(names) if name}

    @cached_property
    def _loose(self) -> dict[str, int]:
        found: dict[str, int] = {}
        for key, number in self.exact.items():
            bare = _without_padding(loose_key(key))
            found[bare] = -1 if bare in found else number
        return found

    def get(self, key: str, otherwise: int = -1) -> int:
        number = self.exact.get(key)
        return (
            self._loose.get(_without_padding(loose_key(key)), otherwise)
            if number is None
            else number
        )

    def __contains__(self, key: str) -> bool:
        return self.get(key) >= 0

    def __getitem__(self, key: str) -> int:
        return self.get(key)

    def __bool__(self) -> bool:
        return bool(self.exact)


def _without_padding(key: str) -> str:
    return key.lstrip("0") or "0" if key.isdigit() else key


def quoted(value: object) -> str:
    text = " ".join(name_text(value).splitlines())
    return f"“{text if len(text) <= 60 else text[:59] + '…'}”"


def closest_name(name: str, known: Iterable[str]) -> str | None:
    key = name_key(name)[:100]
    # Comparing with a million names would take minutes; a typing slip keeps the length close.
    spellings: dict[str, str] = {}
    for candidate in known:
        if candidate and abs(len(candidate) - len(key)) <= 4:
            spellings[name_key(candidate)] = candidate
            if len(spellings) == 20_000:
                break
    close = difflib.get_close_matches(key, spellings, n=1, cutoff=0.6)
    return spellings[close[0]] if close else None


def did_you_mean(name: str, known: Iterable[str], otherwise: str) -> str:
    closest = closest_name(name, known)
    return otherwise if closest is None else f"Did you mean {quoted(closest)}?"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def figure(value: float) -> str:
    """A number as typed, for messages about cells."""
    return f"{value:.10g}"


def rounded(value: float, decimals: int, direction: int) -> float:
    """Up for 1 and down for -1, so that a bound stays true; but not for the solvers' noise."""
    scaled = direction * value * 10.0**decimals
    if not direction or not math.isfinite(scaled):
        return value
    return direction * math.ceil(scaled - min(1e-8 * abs(scaled), 0.01)) / 10.0**decimals + 0.0


def _decimals_for(value: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(abs(value))) if 0 < abs(value) < math.inf else 0


def amount(value: float, unit: str = "", direction: int = 0) -> str:
    """A computed number for reading: two decimals at most, or three digits if it is small."""
    decimals = min(max(_decimals_for(value, 3), 2), 300)
    value = rounded(value, decimals, direction)
    text = f"{value:,.{decimals}f}".rstrip("0").rstrip(".") if decimals < 12 else f"{value:.4g}"
    return f"{text} {unit}".strip()


def at_most(value: float, unit: str = "") -> str:
    return amount(value, unit, 1)


def at_least(value: float, unit: str = "") -> str:
    return amount(value, unit, -1)


def percent(share: float, direction: int = 0) -> str:
    digits = 8 if share > 0.999 else 3
    decimals = min(_decimals_for(100 * share, digits), 300)
    return f"{rounded(100 * share, decimals, direction):.{digits}g}%"


def span_text(least: float, greatest: float) -> str:
    if math.isinf(least) or math.isinf(greatest):
        return (
            f"at least {figure(least)}" if math.isinf(greatest) else f"at most {figure(greatest)}"
        )
    return f"from {figure(least)} to {figure(greatest)}"


def confidence_text(level: float) -> str:
    return f"{figure(100 * level)}%"
