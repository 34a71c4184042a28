"""Recognise units, and refuse a workbook that mixes them."""

from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.names import name_key, quoted

SECONDS_IN = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "days": 86400.0}
_SPELLINGS = {
    "ms": "msec millisecond milliseconds",
    "s": "sec secs second seconds sekunden secondes segundos",
    "min": "mins minute minutes minuten minutos minuti",
    "h": "hr hrs hour hours std stunden heures horas",
    "days": "d day tage jours",
    "km": "kilometres kilometers",
    "miles": "mi",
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
_UNITS = {
    name_key(spelling): unit
    for unit, spellings in _SPELLINGS.items()
    for spelling in (unit, *spellings.split())
}


def known_unit(text: str) -> str | None:
    return _UNITS.get(name_key(text).removeprefix("in ").rstrip("."))


class UnitLedger:
    """Remembers the first unit that a setting, a header or a cell gives for costs."""

    def __init__(self, setting: str, log: FindingLog) -> None:
        self.setting, self._log = setting, log
        self.unit, self._source = known_unit(setting), "the unit setting"
        self._reported: set[tuple[str, str | None]] = set()

    @property
    def label(self) -> str:
        return self.setting or self.unit or ""

    @property
    def seconds(self) -> float | None:
        """The length of the unit in which times are read; None if costs are not times."""
        return SECONDS_IN.get(known_unit(self.setting) or "") if self.setting else 60.0

    def note(self, unit: str, place: Place) -> None:
        if self.unit is None:
            self.unit, self._source = unit, place.address
        elif unit != self.unit and (unit, place.sheet) not in self._reported:
            self._reported.add((unit, place.sheet))
            self._log.add(
                "error",
                place,
                f"This is read in {quoted(unit)}, but {self._source} is in {quoted(self.unit)}. "
                "Give all costs in one unit, and name it as the unit setting.",
            )
