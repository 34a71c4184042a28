"""What a user says a column is, with --column or in the window."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.sheets import SHEETS
from drspp_gui.model.names import did_you_mean, key_words, name_key, name_text, quoted

IGNORE = "ignore"
# For each role that a date and a clock may share: the role of the date.
DATE_OF = {
    "timestamp": "date",
    "departure": "date",
    "arrival": "arrival_date",
    "planned_departure": "planned_departure_date",
    "planned_arrival": "planned_arrival_date",
}


class Role(NamedTuple):
    """What a user, or a file's format, says a column is."""

    name: str
    unit: str | None = None


def checked_roles(columns: Iterable[tuple[str, str]]) -> dict[str, Role]:
    """From pairs of a role and a header, to header's key → role. Raises ValueError."""
    known = dict.fromkeys([*(column.name for sheet in SHEETS for column in sheet.columns), IGNORE])
    roles: dict[str, Role] = {}
    for role, header in columns:
        name = name_key(role)
        if name not in known:
            otherwise = "The roles are the format's columns: from, to, value, …"
            advice = did_you_mean(role, known, otherwise)
            raise ValueError(f"{quoted(role)} is not a column's role. {advice}")
        if name not in (IGNORE, "status"):  # the last choice stands
            roles = {key: own for key, own in roles.items() if own.name != name}
        roles[name_key(header)] = Role(name)
    return roles


def takes_plans_for_facts(roles: Mapping[str, Role]) -> bool:
    """Whether a column that is headed as a plan is read as what happened."""
    real = (set(key_words(key)) for key, role in roles.items() if role.name in ("arrival", "value"))
    return any(words & vocabulary.PLANNED and not words & vocabulary.OBSERVED for words in real)


def by_single_headers(roles: Mapping[str, Role], keys: Collection[str]) -> dict[str, Role]:
    """DAY+CLOCK becomes a role for each, unless one of the headers' `keys` is spelt just so."""
    single = {}
    for key, role in roles.items():
        pair = None if key in keys or role.name not in DATE_OF else _two_headers(key, keys)
        if pair is None:
            single[key] = role
            continue
        day, clock = pair
        if day not in single or DATE_OF[role.name] == "date":  # both ends may share a date
            single[day] = Role(DATE_OF[role.name])
        single[clock] = role
    return single


def _two_headers(key: str, keys: Collection[str]) -> tuple[str, str] | None:
    for plus in re.finditer(r"\+", key):
        first = key[: plus.start()].strip()
        second = key[plus.end() :].strip()
        if first in keys and second in keys:
            return first, second
    return None


def column_flag(role: str, titles: Sequence[object]) -> str:
    """Ready to paste into any shell."""
    header = "+".join(map(name_text, titles))
    if re.fullmatch(r"[\w+.-]+", header):
        return f"--column {role}={header}"
    if re.search(r'[$`"!\\]', header):  # which a shell would act on between double quotes
        escaped = header.replace("'", "'\\''")
        return f"--column {role}='{escaped}'"
    return f'--column {role}="{header}"'
