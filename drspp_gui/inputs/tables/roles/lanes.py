"""Logs without places: a column names each row's route, or each route has a column."""

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.log_roles import is_another_quantity
from drspp_gui.inputs.tables.roles.columns import Column, Content, Doubt, Side
from drspp_gui.inputs.text.joined_ends import join_two_ends
from drspp_gui.model.names import name_text
from drspp_gui.model.units import known_unit

_OF_A_ROUTE = {"route", "lane", "corridor", "line", "commute", "road", "segment", "link", "tmc"}
_OF_A_ROUTE |= {"section", "edge", "xd", "strecke", "ruta", "linie", "ligne", "trajet"}
_OF_A_ROUTE |= {"linha", "linea", "rota", "lijn"}
_ON_A_ROUTE = (vocabulary.JOURNEY | vocabulary.VEHICLE) - _OF_A_ROUTE - {"bus", "train"}


def choose_route_name(columns: list[Column]) -> list[Doubt]:
    """Probe data names a piece of road by a code, which another table may give the ends of."""
    labels = [column for column in columns if column.is_free and is_a_label(column)]
    named = [column for column in labels if column.says(_OF_A_ROUTE)]
    named = [column for column in named if not column.says(_ON_A_ROUTE)] or named
    named = named or [c for c in labels if len(c.distinct) > 1 and join_two_ends(c.distinct)]
    named = named or [column for column in columns if _is_a_regular_round(column)]
    if named:
        max(named, key=lambda column: len(column.distinct)).role = "arc"
        return []
    repeating = list(filter(repeats, labels))
    if len(repeating) != 1 or has_places_without_names(columns):
        return []
    (column,) = repeating
    column.role = "arc"
    guess = f"{column} is taken to name each row's route, as no other column's names repeat."
    return [Doubt(column.index, guess, "If it does not, say which does with --column arc=HEADER.")]


def repeats(column: Column) -> bool:
    return bool(1 < len(column.distinct) <= column.filled.sum() / 3)


def _is_a_regular_round(column: Column) -> bool:
    """Beside places it would join the legs of a trip. Without them, it names a route."""
    is_open = not column.is_chosen and column.role in (None, "trip")
    is_a_round = column.words - {"id", "name"} in ({"tour"}, {"round"})
    return is_open and is_a_round and repeats(column)


def is_a_label(column: Column) -> bool:
    if column.says(vocabulary.OF_TIME | vocabulary.STATUS | {"weekday", "note", "notes", "month"}):
        return False
    if column.says({"comment", "comments", "remark", "remarks"}) or column.is_yes_or_no:
        return False
    return column.content is Content.TEXT or column.says({"id", "code", "ref", "no", "number"})


def has_places_without_names(columns: list[Column]) -> bool:
    """Such as coordinates. Then its rows are not all one route's."""
    coordinates = {"lat", "latitude", "lon", "lng", "long", "longitude", "geometry", "wkt"}
    return any(column.says(coordinates) for column in columns)


def has_a_column_a_route(columns: list[Column]) -> bool:
    """A time, and beside it figures of one kind under headers that give no role."""
    times = [column for column in columns if column.holds_times and not column.has_own_unit]
    times = times or [c for c in columns if c.header.column in ("date", "timestamp")]
    figures = [
        column
        for column in columns
        if column not in times and column.content in (Content.NUMBERS, Content.CLOCKS)
    ]
    if not times or any(column.side is Side.END for column in times):
        return False
    if any(column.role or column.header.column for column in figures):
        return False
    if any(known_unit(name_text(column.title)) for column in figures):  # no route is called Minutes
        return False
    others = [
        c for c in columns if c.content is Content.TEXT and (c.header.column or is_a_label(c))
    ]
    routes = [c for c in figures if not is_another_quantity(c.title, c.header)]
    return len(routes) > 1 and not others and not has_places_without_names(columns)
