"""Routes as GeoJSON lines (RFC 7946), for a GIS."""

import json
from itertools import pairwise
from typing import Any

import numpy as np

from drspp_gui.content.report import Report
from drspp_gui.content.route_json import pick
from drspp_gui.content.street_layers import GRADES, driven_streets
from drspp_gui.model.arrays import Floats
from drspp_gui.model.names import quoted
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import walk_of
from drspp_gui.output.saving import ExportError

_PROPERTIES = "name source target via when status basis worst_case unit nodes metres streets"
_STROKES = ("#7fbf9b", "#f0b849", "#d6452f")


def geojson_bytes(report: Report) -> bytes:
    network = report.problem.network if report.problem else None
    if network is None or network.coordinates is None or not network.degree_of_longitude:
        raise ExportError("GeoJSON needs geographic positions. Give each node a lon and a lat.")
    features = []
    for result in report.results:
        walk = walk_of(result, network)
        line = network.line_along(walk, network.coordinates) / (network.degree_of_longitude, 1)
        lost = walk.nodes[np.isnan(network.coordinates[walk.nodes, 0])]
        if len(lost):
            raise ExportError(f"{quoted(network.nodes[lost[0]])} needs a lon and a lat in Nodes.")
        extra = {"allowance": next(iter(report.allowances([result])), None)}
        geometry = _geometry(line) if result.legs else None
        features.append(
            {
                "type": "Feature",
                "properties": pick(result, _PROPERTIES) | extra,
                "geometry": geometry,
            }
        )
    if network.streets and report.problem:
        features += _driven_streets(report.problem)
    collection = {"type": "FeatureCollection", "features": features}
    if network.streets and network.streets.credit:
        collection["attribution"] = network.streets.credit
    return json.dumps(collection, ensure_ascii=False).encode()


def _geometry(line: Floats) -> dict[str, Any]:
    """A line that crosses the date line is cut there, as the standard asks."""
    turns = np.floor((line[:, 0] + 180) / 360)
    parts = [[line[0] - (360 * turns[0], 0)]]
    for (before, own), (start, end) in zip(pairwise(turns), pairwise(line), strict=True):
        if own != before:
            edge = 180 * (before + own)
            cut = start + (end - start) * (edge - start[0]) / (end[0] - start[0])
            parts[-1].append(cut - (360 * before, 0))
            parts.append([cut - (360 * own, 0)])
        parts[-1].append(end - (360 * own, 0))
    lines = [np.round(part, 7).tolist() for part in parts]
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}


def _driven_streets(problem: Problem) -> list[dict[str, Any]]:
    """They follow the routes, so that a GIS can colour them as our map does."""
    network = problem.network
    assert network.coordinates is not None and network.degree_of_longitude
    driven = driven_streets(problem.arc_samples, network.arc_count)
    features = []
    for arc, drives, ratio, grade in zip(*(each.tolist() for each in driven), strict=True):
        walk = Walk(np.array([network.tail[arc], network.head[arc]]), np.array([arc]))
        line = network.line_along(walk, network.coordinates) / (network.degree_of_longitude, 1)
        properties = {
            "street": network.street_of(arc),
            "drives": drives,
            "p90_over_usual": round(ratio, 2),
            "reliability": GRADES[grade],
            "stroke": _STROKES[grade],
        }
        if not np.isnan(line).any():
            geometry = _geometry(line)
            features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return features
