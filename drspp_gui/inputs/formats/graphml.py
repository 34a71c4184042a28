"""GraphML, also as OSMnx writes it: every value as text, and each direction an edge of its own."""

from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.streets import edge_grid
from drspp_gui.model.codes import Code


def open_book(root: Element) -> dict[str, Any]:
    graph = root.find("graph")
    if graph is None:
        raise UnreadableFileError(Code.FILE_UNSUPPORTED, "This GraphML file holds no graph.")
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name") for key in keys}

    def attributes(element: Element) -> dict[str, object]:
        own = [
            key
            for key in keys
            if key.get("for", "all") in (element.tag, "all") and key.find("default") is not None
        ]
        data = [(key.get("attr.name"), key.findtext("default")) for key in own]
        data += [(names.get(each.get("key")), each.text) for each in element.iterfind("data")]
        return {name: value or "" for name, value in data if name}

    edges = []
    by_default = "true" if graph.get("edgedefault") != "undirected" else "false"
    for edge in graph.iter("edge"):
        own = attributes(edge)
        as_built = {end: own.pop(end, None) for end in ("from", "to")}
        directed = edge.get("directed", by_default)
        if directed == "true":
            own |= {"oneway": "yes"} if "oneway" in own else {}  # the other direction is listed too
        elif "oneway" not in own and "two_way" not in own:
            own["directed"] = directed
        ends = {"from": edge.get("source", ""), "to": edge.get("target", "")}
        # An undirected graph lists ends in any order. OSMnx keeps the street's own as attributes.
        if directed != "true" and (as_built["to"], as_built["from"]) == (ends["from"], ends["to"]):
            ends = {"from": ends["to"], "to": ends["from"]}
        edges.append(ends | {"id": edge.get("id", "")} | own)
    if not edges:
        raise UnreadableFileError(Code.FILE_UNSUPPORTED, "This GraphML file holds no edges.")
    nodes = [
        {"node": node.get("id", "")}
        | {key: value for key, value in attributes(node).items() if key in ("x", "y", "lon", "lat")}
        for node in graph.iter("node")
    ]
    book = {"Edges": partial(edge_grid, edges)}
    return book | (
        {"Nodes": partial(_node_grid, nodes)} if any(len(node) > 1 for node in nodes) else {}
    )


def _node_grid(nodes: list[dict[str, object]]) -> Grid:
    grid = Grid.from_records(nodes)
    grid.is_export = True
    return grid
