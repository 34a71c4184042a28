"""GeoJSON lines. Without from and to among their properties, lines join where their ends meet."""

import json
from typing import Any

import numpy as np

from drspp_gui.model.names import counted, figure
from drspp_gui.model.units import METRES_A_DEGREE
from drspp_gui.workbook.files.streets import edge_grid
from drspp_gui.workbook.grid import Grid
from drspp_gui.workbook.headers import known_columns
from drspp_gui.workbook.limits import LARGEST_NUMBER, UnreadableFileError, check_size
from drspp_gui.workbook.schema import ARCS

_DECIMALS = 7
_ENDS, _METRES = "\0 first and last position", "\0 measured along the line"


def open_book(text: str) -> dict[str, Any]:
    try:
        whole = json.loads(text)
    except RecursionError:
        raise UnreadableFileError("This JSON file is nested too deeply.") from None
    except ValueError as error:
        raise UnreadableFileError(
            f"This file is damaged, or was not saved completely: {error}."
        ) from None
    features = whole.get("features") if isinstance(whole, dict) else None
    if not isinstance(features, list):
        raise UnreadableFileError(
            "This is JSON, but not a workbook or a GeoJSON FeatureCollection."
        )
    check_size(len(features), 0)
    edges = {
        number: edge
        for number, feature in enumerate(features, 1)
        if (edge := _edge(feature, number))
    }
    if not edges:
        raise UnreadableFileError(
            f"There is no line among this file's {counted(len(features), 'feature')}."
        )
    titles = list({key: None for edge in edges.values() for key in edge})
    known = known_columns(titles, ARCS)
    for edge in edges.values():
        ends, metres = edge.pop(_ENDS), edge.pop(_METRES)
        if not known >= {"from", "to"}:
            edge |= dict(zip(("from", "to"), ends, strict=True))
            edge |= {} if known & {"two_way", "directed"} else {"oneway": edge.get("oneway", "")}
        edge |= {} if "length" in known or metres is None else {"length (m)": metres}

    def grid() -> Grid:
        found = edge_grid(list(edges.values()))
        found.row_numbers = np.array([0, *edges])
        return found

    return {"Features": grid}


def _edge(feature: Any, number: int) -> dict[str, Any] | None:
    try:
        geometry, properties = (
            feature["geometry"] or {"type": None},
            dict(feature.get("properties") or {}),
        )
        if geometry["type"] not in ("LineString", "MultiLineString"):
            return None
        parts = (
            geometry["coordinates"]
            if geometry["type"] == "MultiLineString"
            else [geometry["coordinates"]]
        )
        line = np.array([point[:2] for part in parts for point in part], float).reshape(-1, 2)
        if len(line) < 2 or not (np.abs(line) < LARGEST_NUMBER).all():
            raise ValueError
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise UnreadableFileError(
            f"Feature {number} is no sound GeoJSON: a line needs two positions or more."
        ) from None
    steps = np.diff(line, axis=0) * np.column_stack(
        [np.cos(np.radians(line[1:, 1])), np.ones(len(line) - 1)]
    )
    metres = (
        None
        if (np.abs(line) > (180, 90)).any()
        else float(np.hypot(*steps.T).sum() * METRES_A_DEGREE)
    )
    ends = [
        " ".join(figure(round(axis, _DECIMALS)) for axis in end) for end in line[[0, -1]].tolist()
    ]
    shape = ", ".join(f"{x!r} {y!r}" for x, y in line.tolist())
    return properties | {"geometry": f"LINESTRING ({shape})", _ENDS: ends, _METRES: metres}
