"""GeoJSON lines. Without from and to among their properties, lines join where their ends meet."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from drspp_gui.inputs.formats.grid import Grid, Notice
from drspp_gui.inputs.formats.limits import LARGEST_NUMBER, UnreadableFileError, check_size
from drspp_gui.inputs.formats.streets import as_cell, edge_grid
from drspp_gui.inputs.schema.headers import known_columns, read_headers
from drspp_gui.inputs.schema.sheets import ARCS
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.names import counted, figure, quoted
from drspp_gui.model.units import METRES_A_DEGREE

_DECIMALS = 7
_EARTH_RADIUS = 6_378_137  # metres, as web maps have it
_WEB_MERCATOR = (3857, 3785, 900913, 102100)
_IN_DEGREES = range(4000, 5000)  # EPSG's codes for longitude and latitude
_GROW_WITH_LENGTH = ("min", "max", "cost", "reverse_cost", "length")


@dataclass(frozen=True)
class _Crs:
    """What the positions are measured in."""

    name: str
    is_degrees: bool
    is_mercator: bool = False

    @classmethod
    def of(cls, document: dict[str, Any]) -> "_Crs":
        name = str((document.get("crs") or {}).get("properties", {}).get("name", ""))
        code = re.search(r"(?:EPSG|ESRI)\b.*?(\d+)$", name, re.IGNORECASE)
        if not code:
            return cls(name, is_degrees=True)
        return cls(name, int(code[1]) in _IN_DEGREES, int(code[1]) in _WEB_MERCATOR)

    def metres(self, line: Floats) -> float | None:
        """None for positions that are said to be degrees, and cannot be."""
        east, north = np.diff(line, axis=0).T
        if self.is_mercator:
            return float((np.hypot(east, north) / np.cosh(line[1:, 1] / _EARTH_RADIUS)).sum())
        if not self.is_degrees:
            return float(np.hypot(east, north).sum())
        if (np.abs(line) > (180, 90)).any():
            return None
        east = east * np.cos(np.radians(line[1:, 1]))
        return float(np.hypot(east, north).sum() * METRES_A_DEGREE)


def collection_in(documents: list[Any]) -> dict[str, Any] | None:
    """GeoJSONSeq has a feature a line, and a service that pages its answer a collection a page."""
    if len(documents) == 1 and isinstance(documents[0], list):
        documents = documents[0]
    features = []
    for document in documents:
        if not isinstance(document, dict):
            return None
        if isinstance(document.get("features"), list):
            features += document["features"]
        elif document.get("type") == "Feature" and "geometry" in document:
            features.append(document)
        else:
            return None
    return {"features": features, "crs": documents[0].get("crs")} if documents else None


def _point_records(features: list[Any]) -> list[dict[str, object]]:
    """Points that say something are places, or pings."""
    records = []
    for feature in features:
        geometry = feature.get("geometry") or {}
        if geometry.get("type") == "Point" and feature.get("properties"):
            lon, lat = geometry["coordinates"][:2]
            cells = feature["properties"] | {"lat": lat, "lon": lon}
            records.append({key: as_cell(value) for key, value in cells.items()})
    return records


def open_book(document: dict[str, Any]) -> dict[str, Any]:
    features = document["features"]
    check_size(len(features), 0)
    crs = _Crs.of(document)
    lines = {
        number: parts
        for number, feature in enumerate(features, 1)
        if (parts := _parts(feature, number)) is not None
    }
    points = [] if any(lines.values()) else _point_records(features)
    if points and crs.is_degrees:
        return {"Points": lambda: Grid.from_records(points)}
    if not any(lines.values()):
        message = f"There is no line among this file's {counted(len(features), 'feature')}."
        raise UnreadableFileError(Code.FILE_UNSUPPORTED, message)
    properties = {number: dict(features[number - 1].get("properties") or {}) for number in lines}
    known = known_columns(list({key: None for own in properties.values() for key in own}), ARCS)
    edges = []
    numbers = []
    notices = []
    for number, parts in lines.items():
        own = _edges(properties[number], _joined_up(parts), known, crs)
        if len(own) != 1:
            notices.append(Notice(Code.LINE_IN_PIECES, number, _about_pieces(len(own))))
        edges += own
        numbers += [number] * len(own)
    if "speed" in known and "length" not in known and not (crs.is_degrees or crs.is_mercator):
        message = (
            f"Lengths are measured in {quoted(crs.name)}, whose unit is taken for the metre. If it "
            "is the foot, add a length to each feature."
        )
        notices.append(Notice(Code.UNIT_ASSUMED, numbers[0], message))

    def grid() -> Grid:
        found = edge_grid(edges)
        found.row_numbers = np.array([0, *numbers])
        found.notices = notices
        return found

    return {"Features": grid}


def _about_pieces(count: int) -> str:
    if not count:
        return "This line has fewer than two positions, and is left out."
    return (
        f"This line is in {count} parts that do not meet. Each is an arc of its own, with its "
        "share of the cost."
    )


def _parts(feature: Any, number: int) -> list[Floats] | None:
    """None if the feature is no line."""
    try:
        geometry = feature["geometry"] or {"type": None}
        if geometry["type"] not in ("LineString", "MultiLineString"):
            return None
        positions = geometry["coordinates"]
        parts = positions if geometry["type"] == "MultiLineString" else [positions]
        lines = [np.array([point[:2] for point in part], float).reshape(-1, 2) for part in parts]
        if not all((np.abs(line) < LARGEST_NUMBER).all() for line in lines):
            raise ValueError
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        message = f"Feature {number} is no sound GeoJSON: a line needs a list of positions."
        raise UnreadableFileError(Code.FILE_DAMAGED, message) from None
    return [line for line in lines if len(line) > 1]


def _joined_up(parts: list[Floats]) -> list[Floats]:
    """Parts that continue one another become one line, in whatever order they are listed."""
    lines: list[Floats] = []
    for line in parts:
        before = next((own for own in lines if _name(own[-1]) == _name(line[0])), None)
        others = [own for own in lines if own is not before]
        after = next((own for own in others if _name(own[0]) == _name(line[-1])), None)
        whole = line if before is None else np.vstack([before, line[1:]])
        whole = whole if after is None else np.vstack([whole, after[1:]])
        lines = [*(own for own in others if own is not after), whole]
    return lines


def _name(position: Floats) -> str:
    return " ".join(figure(round(axis, _DECIMALS)) for axis in position.tolist())


def _edges(
    properties: dict[str, Any], lines: list[Floats], known: set[str], crs: _Crs
) -> list[dict[str, Any]]:
    """`known` are the columns of Arcs that the features have."""
    if known >= {"from", "to"}:  # so the line only draws the arc
        return [properties | _shape(lines, known, crs)]
    lengths = [crs.metres(line) or np.hypot(*np.diff(line, axis=0).T).sum() for line in lines]
    edges = []
    for line, length in zip(lines, lengths, strict=True):
        edge = properties if len(lines) == 1 else _scaled(properties, length / (sum(lengths) or 1))
        edge = edge | _shape([line], known, crs) | {"from": _name(line[0]), "to": _name(line[-1])}
        if not known & {"two_way", "directed"}:
            edge.setdefault("oneway", "")
        edges.append(edge)
    return edges


def _shape(lines: list[Floats], known: set[str], crs: _Crs) -> dict[str, Any]:
    if not lines:
        return {}
    positions = ", ".join(f"{x!r} {y!r}" for x, y in np.vstack(lines).tolist())
    shape: dict[str, Any] = {"geometry": f"LINESTRING ({positions})"}
    lengths = [crs.metres(line) for line in lines]
    if "length" not in known and None not in lengths:
        shape["length (m)"] = sum(filter(None, lengths))
    return shape


def _scaled(properties: dict[str, Any], share: float) -> dict[str, Any]:
    headers = read_headers(list(properties), ARCS)
    scaled = dict(properties)
    for key, header in zip(properties, headers, strict=True):
        if header.column in _GROW_WITH_LENGTH and isinstance(properties[key], int | float):
            scaled[key] *= float(share)
    return scaled
