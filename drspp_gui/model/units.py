"""Units, however they are spelt."""

import re
from functools import lru_cache

from drspp_gui.model.names import name_key

SECONDS_IN = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "days": 86400.0, "weeks": 604800.0}
METRES_A_DEGREE = 111_195
METRES_IN = {"m": 1.0, "km": 1000.0, "miles": 1609.344, "ft": 0.3048}
METRES_A_SECOND_IN = {"km/h": 1 / 3.6, "mph": 0.44704, "m/s": 1.0, "knots": 1852 / 3600}
_SPELLINGS = {
    "ms": "msec millisecond milliseconds",
    "s": "sec secs second seconds sekunden secondes segundos",
    "min": "mins minute minutes minuten minutos minuti",
    "h": "hr hrs hour hours std stunden heures horas",
    "days": "d day tage jours",
    "weeks": "wks wochen semaines semanas",  # a header Week is no length of time
    "m": "metre metres meter meters",
    "km": "kilometre kilometres kilometer kilometers",
    "miles": "mi mile",
    "ft": "foot feet",
    "km/h": "kmh kph kmph km/hr km/t",
    "mph": "mi/h",
    "m/s": "mps",
    "knots": "kn kt kts",
    "EUR": "€ euro euros",
    "GBP": "£ pounds",
    "$": "usd us$ cad aud nzd dollar dollars",
    "¥": "jpy cny rmb yen",
    "INR": "₹ rs",
    "RUB": "₽",
    "KRW": "₩",
    "PLN": "zł",
    "CZK": "kč",
    "BRL": "r$",
    "kr": "sek nok dkk",
    "CHF": "fr",
}
_WORKING_DAYS = re.compile(r"(working|work|business)[ _]?days?|arbeitstage|werktage")
_UNITS = {
    name_key(spelling): unit
    for unit, spellings in _SPELLINGS.items()
    for spelling in (unit, *spellings.split())
}


def known_unit(text: str) -> str | None:
    return _UNITS.get(name_key(text).removeprefix("in ").rstrip("."))


def is_working_days(text: str) -> bool:
    return bool(_WORKING_DAYS.search(name_key(text)))


def paired_units(speed: str | None, length: str | None) -> tuple[str, str]:
    """The units of a speed and a length, with any that is missing taken to match the other."""
    if speed not in METRES_A_SECOND_IN:
        speed = "mph" if length in ("miles", "ft") else "km/h"
    if length not in METRES_IN:
        length = {"mph": "miles", "m/s": "m"}.get(speed, "km")
    return speed, length


@lru_cache(maxsize=64)
def seconds_in(unit: str) -> float:
    """0 if costs are no times. Without a unit they are taken for minutes."""
    return SECONDS_IN.get(known_unit(unit) or "", 0) if unit else 60
