"""Which of a sheet's further columns are what their headers suggest. A doubtful one is ignored."""

import re
from dataclasses import replace

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.schema.headers import CHOSEN, Header
from drspp_gui.inputs.schema.sheets import ARCS, Sheet
from drspp_gui.inputs.schema.vocabulary import BACKWARD, BOTH_WAYS, FORWARD, NO, YES
from drspp_gui.model.names import name_key, unaccented
from drspp_gui.model.units import SECONDS_IN, known_unit

_LOOKED_AT = 500


def direction_word(cell: object) -> str:
    text = unaccented(name_key(cell))
    return (
        text
        if text in ("-1", "-", "✓", "✔")
        else "".join(filter(str.isalnum, text.removesuffix(".0")))
    )


def _measures_another_thing(title: object) -> bool:
    brackets = re.search(r"[(\[](.+)[)\]]", str(title))
    if brackets is None or name_key(brackets[1]) in ("max", "maximum", "minimum"):
        return False
    return known_unit(brackets[1]) not in SECONDS_IN


def borne_out(headers: list[Header], titles: Objects, body: Objects, sheet: Sheet) -> list[Header]:
    def cells(index: int) -> list[object]:
        return [cell for cell in body[:_LOOKED_AT, index].tolist() if cell != ""]

    roles = [header.column for header in headers]
    has_range = "min" in roles and "max" in roles
    for index, role in enumerate(roles):
        if headers[index].rank == CHOSEN:
            continue
        if role == "unit" and not all(known_unit(str(cell)) for cell in cells(index)):
            roles[index] = None
        elif sheet is ARCS and role == "direction":
            words = set(map(direction_word, cells(index)))
            roles[index] = (
                role
                if words and words <= BOTH_WAYS | FORWARD | BACKWARD and words != {"b"}
                else None
            )
        elif sheet is ARCS and role in ("cost", "reverse_cost", "speed") and has_range:
            is_full = (body[:, [roles.index("min"), roles.index("max")]] != "").all()
            roles[index] = None if is_full or roles.count(role) > 1 else role
        elif sheet is ARCS and role == "mean_min" and headers[index].rank:
            roles[index] = role if "mean_max" in roles else None  # avg_min is likelier in minutes
        elif sheet is ARCS and role == "closed":
            words = set(map(direction_word, cells(index)))
            roles[index] = role if not words or words & (YES | NO) else None
        elif sheet is ARCS and role == "geometry":
            roles[index] = (
                role
                if any("LINESTRING" in str(cell).upper() for cell in cells(index)[:20])
                else None
            )
    for role in ("min", "max") if sheet is ARCS else ():
        rivals = [index for index, own in enumerate(roles) if own == role]
        if any(headers[index].unit in SECONDS_IN for index in rivals):
            for index in rivals:  # Max (t) beside Slowest (min) is a weight limit
                if headers[index].rank != CHOSEN and _measures_another_thing(titles[index]):
                    roles[index] = None
    # Of two lengths or speeds the likelier is taken, as exports have many. So is a cost over a
    # weight.
    for role in ("length", "speed", "cost") if sheet is ARCS else ():
        rivals = sorted(
            (i for i, own in enumerate(roles) if own == role), key=lambda i: headers[i].rank
        )
        for index in rivals[1:]:
            if role != "cost" or headers[index].compact in ("weight", "value"):
                roles[index] = None
    if sheet is ARCS and "length" not in roles:
        roles = [None if role == "speed" else role for role in roles]
    return [replace(header, column=role) for header, role in zip(headers, roles, strict=True)]
