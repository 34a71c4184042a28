"""A freight sheet may have a row for each article. The shipment's number makes them one trip."""

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.roles.columns import MOST, Column, lanes_of, with_role
from drspp_gui.inputs.tables.roles.times import TIME_ROLES
from drspp_gui.model.arrays import Ints, number_alike

_OF_A_CONSIGNMENT = vocabulary.CONSIGNMENT | {"order", "delivery", "dn", "pro", "booking"}
_OF_AN_ARTICLE = {"line", "item", "article", "product", "sku", "priority", "customer"}
_OF_AN_ARTICLE |= vocabulary.VEHICLE
_MOST_ARTICLES = 30  # in the average shipment


def choose_consignment(columns: list[Column]) -> None:
    timing = [column for column in columns if column.role in (*TIME_ROLES, "value")]
    if with_role(columns, "trip", "node") or len(timing) < 2:
        return
    trips = number_alike(lanes_of(columns), *(column.code for column in timing))[0]
    fitting = [c for c in columns if _could_number_them(c) and _repeats_within_trips(c, trips)]
    if fitting:
        min(fitting, key=lambda column: len(column.distinct)).role = "trip"


def _could_number_them(column: Column) -> bool:
    title = str(column.title).lower()
    is_an_id = column.says(vocabulary.AN_ID) or "#" in title or title.endswith("nummer")
    is_an_id |= column.words <= _OF_A_CONSIGNMENT
    return column.is_free and is_an_id and column.holds_names and not column.says(_OF_AN_ARTICLE)


def _repeats_within_trips(column: Column, trips: Ints) -> bool:
    """It comes again, and then mostly with the same lane and times."""
    rows = int(column.filled.sum())
    repeats = rows - len(column.distinct)
    pairs = len(number_alike(column.code[column.filled], trips[column.filled])[1])
    is_fine = len(column.distinct) * _MOST_ARTICLES >= rows
    return repeats > 0 and is_fine and rows - pairs >= MOST * repeats
