"""The Settings sheet, and settings given by a caller."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

from drspp_gui.inputs.formats.encodings import checked_encoding
from drspp_gui.inputs.formats.grid import BadCell
from drspp_gui.inputs.schema.sheets import KNOWN_SETTINGS, Setting
from drspp_gui.inputs.tables.cells import not_a_probability
from drspp_gui.inputs.tables.number_reader import explain_bad_cell
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.text.numbers import parse_number
from drspp_gui.inputs.text.public_holidays import checked_region
from drspp_gui.inputs.text.rules import read_exclusions, read_rules
from drspp_gui.inputs.text.typed import read_cost
from drspp_gui.inputs.text.zones import zones_by_key
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, InputError, Place
from drspp_gui.model.names import compact, did_you_mean, name_key, name_text, percent, quoted
from drspp_gui.model.numbers import GAP, SECONDS
from drspp_gui.model.settings import FORMAT_VERSION, Overrides, Settings
from drspp_gui.model.units import known_unit
from drspp_gui.model.window import Almanac

_BY_SPELLING = {compact(setting.name): setting for setting in KNOWN_SETTINGS}
_BY_SPELLING |= {"units": _BY_SPELLING["unit"], "confidencelevel": _BY_SPELLING["confidence"]}


_LONGEST_HORIZON = 3650
_WIDEST_RADIUS = 50_000


class NewerFormatError(ValueError):
    pass


def _setting(name: object) -> Setting:
    if compact(name) not in _BY_SPELLING:
        names = [setting.name for setting in KNOWN_SETTINGS]
        advice = did_you_mean(name_text(name), names, f"The settings are {', '.join(names)}.")
        raise ValueError(f"{quoted(name)} is not a setting. {advice}")
    return _BY_SPELLING[compact(name)]


def _number(cell: object) -> float:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = parse_number(name_text(cell))
    if text is None or text.unit not in (None, "%"):
        raise ValueError(f"{quoted(cell)} is not a number.")
    value = min(value for value in (text.with_point, text.with_comma) if value is not None)
    return value / 100 if text.unit else value


def _value(setting: Setting, cell: object) -> object:
    if isinstance(cell, BadCell):
        raise ValueError(explain_bad_cell(cell))
    if setting.choices:
        choice = name_key(cell).replace(" ", "_")
        if choice not in setting.choices:
            choices = " or ".join(setting.choices)
            raise ValueError(f"{setting.name} is {choices}, not {quoted(cell)}.")
        return choice
    if setting.name in ("unit", "when"):
        return name_text(cell)
    if setting.name in ("where", "exclude"):
        return _rules(setting.name, cell)
    if setting.name == "holidays":
        return checked_region(name_text(cell))
    if setting.name == "timezone":
        return _zone(name_text(cell))
    if setting.name == "encoding":
        return checked_encoding(name_text(cell))
    if setting.name == "horizon":
        return _days(cell)
    if setting.name == "radius":
        return _metres(cell)
    if setting.name == "time_limit":
        return _seconds(cell)
    number = _number(cell)
    if setting.name == "gap":
        if not GAP.fits(number):
            raise ValueError(f"The gap is {GAP.wanted}, not {quoted(cell)}.")
        return number
    if setting.name == "spread":
        if not 1 <= number < math.inf:
            raise ValueError("The spread is a factor of 1 or more: 1.5 allows half as much again.")
        return number
    if setting.name == "confidence":
        if 1 < number < 100:
            raise ValueError(not_a_probability(number))
        if not 0 < number < 1:
            raise ValueError("The confidence lies above 0% and below 100%. The usual one is 95%.")
        return number
    if number > FORMAT_VERSION:
        raise NewerFormatError(
            f"This workbook is in format {name_text(number)}, and this program reads up to format "
            f"{FORMAT_VERSION}. Upgrade DRSPP to open it."
        )
    if number not in range(1, FORMAT_VERSION + 1):
        raise ValueError(f"There is no format {name_text(number)}. Use {FORMAT_VERSION}.")
    return int(number)


def _rules(name: str, cell: object) -> str:
    """A caller may give a list. What they select is known only once the log is read."""
    text = "; ".join(map(name_text, cell if isinstance(cell, list | tuple) else [cell]))
    if name == "where":
        read_rules(text)
    else:
        read_exclusions(text, Almanac())
    return text


def _days(cell: object) -> int:
    days = _number(name_key(cell).removesuffix("days").removesuffix("day"))
    if not (days.is_integer() and 1 <= days <= _LONGEST_HORIZON):
        raise ValueError(f"The horizon is a whole number of days, from 1 to {_LONGEST_HORIZON}.")
    return int(days)


def _seconds(cell: object) -> float | None:
    if name_key(cell) in ("none", ""):
        return None
    seconds = read_cost(name_text(cell), "s")
    if seconds is None or not SECONDS.fits(seconds):
        raise ValueError(f"The time limit is {SECONDS.wanted}, or none, not {quoted(cell)}.")
    return seconds


def _metres(cell: object) -> float:
    metres = _number(name_key(cell).removesuffix("m"))
    if not 1 <= metres <= _WIDEST_RADIUS:
        raise ValueError(f"The radius is a number of metres, from 1 to {_WIDEST_RADIUS:,}.")
    return metres


def _zone(name: str) -> str:
    if not name:
        return ""
    zones = zones_by_key()
    zone = zones.get(name.lower().replace(" ", "_"))
    if zone is None:
        cities = [zone for key, zone in sorted(zones.items()) if key.endswith(f"/{name.lower()}")]
        advice = did_you_mean(
            cities[0] if cities else name, zones.values(), "Give one such as Europe/Copenhagen."
        )
        raise ValueError(f"{quoted(name)} is not a time zone. {advice}")
    return zone


def checked_settings(given: Mapping[str, object]) -> Overrides:
    """Raises ValueError for an unknown setting or an unfit value."""
    checked = {_setting(name).name: _value(_setting(name), value) for name, value in given.items()}
    return cast(Overrides, checked)


def _same(first: object, second: object) -> bool:
    return (known_unit(str(first)) or name_key(first)) == (
        known_unit(str(second)) or name_key(second)
    )


def _doubt_confidence(confidence: float, place: Place, log: FindingLog) -> None:
    """A cell that shows per cent turns a typed 0.95 into 0.95%. And 5% is meant as the risk."""
    if confidence < 0.5:
        meant = 100 * confidence if 0.005 <= confidence < 0.01 else 1 - confidence
        message = (
            f"With a confidence of {percent(confidence)}, the bounds may well be wrong. "
            f"Did you mean {percent(meant)}?"
        )
        log.add("warning", Code.FIGURE_DOUBTED, place, message)


def read_settings(tables: list[Table], overrides: Overrides, log: FindingLog) -> Settings:
    values: dict[str, Any] = {}
    places: dict[str, Place] = {}
    for table in tables:
        for row in range(len(table)):
            name = table.cells[row, table.columns["setting"]]
            cell = table.cells[row, table.columns["value"]]
            place = table.place(row, table.columns["setting"])
            try:
                setting = _setting(name)
                place = table.place(row, table.columns["value"])
                if cell == "" or setting.name in overrides.keys() - {"format_version"}:
                    continue
                value = _value(setting, cell)
                if setting.name == "format_version":  # files of several formats open together
                    values[setting.name] = max(values.get(setting.name, 1), int(str(value)))
                elif not _same(values.setdefault(setting.name, value), value):
                    earlier = f"{quoted(values[setting.name])} at {places[setting.name]}"
                    raise ValueError(
                        f"{setting.name} is already set to {earlier}. Make them agree."
                    )
                places.setdefault(setting.name, place)
                if setting.name == "confidence":
                    _doubt_confidence(values["confidence"], place, log)
            except NewerFormatError as error:
                only = FindingLog()  # whatever else seems wrong may be right in that format
                only.add("error", Code.NEWER_FORMAT, place, str(error))
                raise InputError(only.findings) from None
            except ValueError as error:
                log.add("error", Code.BAD_SETTING, place, str(error))
    return replace(Settings(), **{**values, **overrides})
