"""A first proposal for the user to correct, where a table's roles could not be told."""

import itertools
from collections.abc import Mapping

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.schema.headers import read_headers
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.tables.log_roles import (
    has_cost,
    is_another_quantity,
    is_timed,
    names_its_rows,
)
from drspp_gui.inputs.tables.roles.columns import Column, Content, columns_of

_FEWEST_ROWS = 30  # among which a place has to come twice


def proposed_roles(titles: Objects, body: Objects, known: Mapping[int, str]) -> dict[int, str]:
    """By the column's place. The `known` ones stay."""
    roles = dict(known)
    columns = columns_of(read_headers(titles.tolist(), SAMPLES), titles, body)

    def free(*contents: Content) -> list[Column]:
        return [c for c in columns if c.index not in roles and c.content in contents]

    if not names_its_rows(roles.values()):
        names = (
            free(Content.TEXT)
            if len(free(Content.TEXT)) > 1
            else free(Content.TEXT, Content.NUMBERS)
        )
        names = [c for c in names if len(c.distinct) < len(c.cells) or len(c.cells) < _FEWEST_ROWS]
        pairs = list(itertools.combinations(names[:12], 2))
        missing = [end for end in ("from", "to") if end not in roles.values()]
        likeliest = max(
            pairs, key=lambda pair: len(pair[0].distinct & pair[1].distinct), default=names
        )
        roles |= {column.index: end for column, end in zip(likeliest, missing, strict=False)}
    if not is_timed(roles.values()):
        roles |= dict.fromkeys([column.index for column in free(Content.DATES)[:1]], "timestamp")
    if has_cost(roles.values()) or {"cost", "min", "max"} & set(roles.values()):
        return roles
    later = free(Content.DATES) + free(Content.CLOCKS)
    if later and is_timed(roles.values()):
        return roles | {later[0].index: "arrival"}
    figures = [c for c in free(Content.NUMBERS) if not is_another_quantity(c.title, c.header)]
    if not is_timed(roles.values()) and len(figures) > 1 and _is_a_range(*figures[:2]):
        return roles | {figures[0].index: "min", figures[1].index: "max"}
    if figures:
        most_varied = max(figures, key=lambda column: (bool(column.unit), len(column.distinct)))
        roles[most_varied.index] = "value" if is_timed(roles.values()) else "cost"
    return roles


def _is_a_range(least: Column, most: Column) -> bool:
    return bool((least.numbers <= most.numbers).all())
