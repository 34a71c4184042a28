"""The attributes of a street network's edges, as GraphML and GeoJSON files have them."""

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.speed_limits import kilometres_an_hour
from drspp_gui.inputs.schema.choices import IGNORE, Role
from drspp_gui.inputs.schema.headers import read_headers
from drspp_gui.inputs.schema.sheets import ARCS
from drspp_gui.model.names import name_key

_FROM_OPENSTREETMAP = {"osmid", "highway", "maxspeed", "speed_kph", "@id", "osm_id"}


def edge_grid(edges: list[dict[str, object]]) -> Grid:
    """Row 1 is the first edge. A name or id that edges share names a street, and no arc."""
    keys = {key for edge in edges for key in edge}
    for edge in edges:
        edge |= {key: as_cell(value) for key, value in edge.items()}
        if "maxspeed" in edge:  # 30 mph, none, or a list of them
            edge["maxspeed"] = kilometres_an_hour(str(edge["maxspeed"])) or ""
        if str(edge.get("oneway")).startswith("["):
            edge["oneway"] = "yes"
        if edge.get("oneway") == "" and _implies_one_way(edge):
            edge["oneway"] = "yes"
    grid = Grid.from_records(edges)
    roles = {}
    if keys & _FROM_OPENSTREETMAP or {"oneway", "length"} <= keys:
        speed = "speed_kph" if "speed_kph" in keys else "maxspeed"
        roles = {
            "length": Role("length", "m"),
            "travel_time": Role("cost", "s"),
            speed: Role("speed", "km/h"),
        }
    names = [key for key in keys if read_headers([key], ARCS)[0].column == "arc"]
    for key in names:
        values = [name_key(edge[key]) for edge in edges if edge.get(key, "") != ""]
        if len(set(values)) < len(values):
            roles[name_key(key)] = Role("street" if name_key(key) == "name" else IGNORE)
    grid.is_export = True
    grid.roles = {key: role for key, role in roles.items() if key in map(name_key, keys)}
    return grid


def _implies_one_way(edge: dict[str, object]) -> bool:
    """As OpenStreetMap has it."""
    return edge.get("junction") in ("roundabout", "circular") or edge.get("highway") == "motorway"


def as_cell(value: object) -> object:
    if value is None or value != value:
        return ""
    return value if isinstance(value, str | int | float) else str(value)
