"""The public holidays of a country, or of a part of one. The library is slow to import."""

import datetime
import re
import warnings

from drspp_gui.model.names import compact, did_you_mean, quoted

_YEARS = range(1990, 2061)
_START_OF_A_WORD = re.compile("(?<=[a-z])(?=[A-Z])")
_EPOCH = datetime.date(1970, 1, 1)


def checked_region(text: str) -> str:
    """A code such as DE or US-CA, also from a country's English name. Raises ValueError."""
    if not text:
        return ""
    from holidays import registry

    countries = {compact(name): names[1] for names in registry.COUNTRIES.values() for name in names}
    country, _, part = (text, "", "") if compact(text) in countries else text.partition("-")
    if compact(country) not in countries:
        names = [each[0] for each in registry.COUNTRIES.values()]
        advice = did_you_mean(country, names, "Give a code such as DE or US-CA.")
        raise ValueError(f"No holidays are known for {quoted(text)}. {advice}")
    code = countries[compact(country)]
    return f"{code}-{_checked_part(code, part)}" if part else code


def countries_with_holidays() -> list[str]:
    from holidays import registry

    return sorted(_START_OF_A_WORD.sub(" ", names[0]) for names in registry.COUNTRIES.values())


def _checked_part(country: str, part: str) -> str:
    import holidays

    calendar = holidays.country_holidays(country)
    parts = {compact(name): code for name, code in calendar.subdivisions_aliases.items()}
    parts |= {compact(code): code for code in calendar.subdivisions}
    if compact(part) not in parts:
        known = ", ".join(calendar.subdivisions) or "none"
        raise ValueError(f"{country} has no part {quoted(part)}. Its parts are: {known}.")
    return parts[compact(part)]


def public_holidays(region: str) -> list[int]:
    """As days since 1970."""
    if not region:
        return []
    import holidays

    country, _, part = region.partition("-")
    with warnings.catch_warnings(action="ignore"):  # about years that some calendars lack
        dates = holidays.country_holidays(country, part or None, _YEARS)
    return [(date - _EPOCH).days for date in dates]
