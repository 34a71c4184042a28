"""GeoJSON lines. Without from and to among their properties, lines join where their ends meet."""

import json
from typing import Any

import numpy as np

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import LARGEST_NUMBER, UnreadableFileError, check_size
from drspp_gui.inputs.formats.streets import edge_grid
from drspp_gui.inputs.schema.headers import known_columns
from drspp_gui.inputs.schema.sheets import ARCS
from drspp_gui.model.codes import Code
from drspp_gui.model.names import counted, figure
from drspp_gui.model.units import METRES_A_DEGREE

_DECIMALS = 7
_ENDS = "\0 first and last position"
_METRES = "\0 measured along the line"


def open_book(text: str) -> dict[str, Any]:
    try:
        whole = json.loads(text)
    except RecursionError:
        raise UnreadableFileError(Code.TOO_LARGE, "This JSON file is nested too deeply.") from None
    except ValueError as error:
        raise UnreadableFileError(
            Code.FILE_DAMAGED, f"This file is damaged, or was not saved completely: {error}."
        ) from None
    features = whole.get("features") if isinstance(whole, dict) else None
    if not isinstance(features, list):
        raise UnreadableFileError(
            Code.FILE_UNSUPPORTED,
            "This is JSON, but not a workbook or a GeoJSON FeatureCollection.",
        )
    check_size(len(features), 0)
    edges = {
        number: edge
        for number, feature in enumerate(features, 1)
        if (edge := _edge(feature, number))
    }
    if not edges:
        raise UnreadableFileError(
            Code.FILE_UNSUPPORTED,
            f"There is no line among this file's {counted(len(features), 'feature')}.",
        )
    titles = list({key: None for edge in edges.values() for key in edge})
    known = known_columns(titles, ARCS)
    for edge in edges.values():
        ends = edge.pop(_ENDS)
        metres = edge.pop(_METRES)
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
        geometry = feature["geometry"] or {"type": None}
        properties = dict(feature.get("properties") or {})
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
            Code.FILE_DAMAGED,
            f"Feature {number} is no sound GeoJSON: a line needs two positions or more.",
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
