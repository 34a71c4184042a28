"""Routes as GeoJSON lines (RFC 7946), for a GIS."""

import json

import numpy as np

from drspp_gui.content.report import Report
from drspp_gui.content.route_json import pick
from drspp_gui.model.names import quoted
from drspp_gui.model.result import walk_of
from drspp_gui.output.saving import ExportError

_PROPERTIES = "name source target via when status basis worst_case unit nodes"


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
        geometry = (
            {"type": "LineString", "coordinates": line.round(7).tolist()} if result.legs else None
        )
        features.append(
            {"type": "Feature", "properties": pick(result, _PROPERTIES), "geometry": geometry}
        )
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()
