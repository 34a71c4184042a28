"""Maps as editors, history dumps, neighbouring extracts and Overpass give them."""

import gzip
import json

import osmium
import pytest
import simulated_town
from maps import BLOCK, message, write_map, write_town

from drspp_gui import check, load, solve

STREET = '<tag k="highway" v="residential"/>'
SHORT = f'<nd ref="11"/><nd ref="12"/><nd ref="13"/>{STREET}'
NODE = 'id="12" lat="1.002" lon="1.004"'
TURN = (
    '<member type="way" ref="3" role="from"/><member type="node" ref="11" role="via"/>'
    '<member type="way" ref="9" role="to"/>'
    '<tag k="type" v="restriction"/><tag k="restriction" v="no_straight_on"/>'
)
WAY = f'<way id="9">{SHORT}</way>'


def write_ring(path, more):
    """From 10 to 13 by way of 21, unless the further elements give a short cut through 12."""
    write_map(path, [([11, 21], {}), ([21, 23, 13], {}), ([10, 11], {})])
    node = "" if "<node" in more else f"<node {NODE}/>"
    path.write_text(path.read_text().replace("</osm>", f"{node}{more}</osm>"))
    return path


def as_pbf(path, name, options=""):
    with osmium.SimpleWriter(osmium.io.File(str(path.with_name(name)), options)) as writer:
        for item in osmium.FileProcessor(path):
            writer.add(item)
    return path.with_name(name)


EDITS = [
    (f"<way id='9' action='delete'>{SHORT}</way>", False, "1 deleted street"),
    (f"<way id='9' action='modify'>{SHORT}</way>", True, ""),
    (f'{WAY}<relation id="1" action="delete">{TURN}</relation>', True, ""),
    (f'{WAY}<relation id="1">{TURN}</relation>', False, ""),
    (f'{WAY}<way id="9"><nd ref="11"/><nd ref="12"/><nd ref="13"/></way>', True, ""),
]
HISTORIES = [
    (
        f'<way id="9" version="1">{SHORT}</way><way id="9" version="2" visible="false"/>',
        False,
        "1 deleted street",
    ),
    (f'<way id="9" version="1" visible="false"/><way id="9" version="2">{SHORT}</way>', True, ""),
    (
        f'<way id="9" version="2"><nd ref="11"/></way><way id="9" version="1">{SHORT}</way>',
        False,
        "1 old version",
    ),
    (
        f'<node {NODE} version="1"><tag k="barrier" v="block"/></node>'
        f'<node {NODE} version="2"/>{WAY}',
        True,
        "",
    ),
    (f'<node id="12" lat="2" lon="2" version="1"/><node {NODE} version="2"/>{WAY}', True, ""),
    (
        f'{WAY}<relation id="1" version="1">{TURN}</relation>'
        '<relation id="1" version="2" visible="false"/>',
        True,
        "",
    ),
]


def assert_short_cut(path, is_open, notice):
    problem = load(path)
    assert ("21" not in solve(problem, 10, 13).nodes) == is_open
    told = message(problem, "map-parts-left-out")
    assert notice in told and bool(told) == bool(notice)


@pytest.mark.parametrize(("more", "is_open", "notice"), EDITS + HISTORIES)
def test_only_the_latest_state_of_a_map_counts(tmp_path, more, is_open, notice):
    assert_short_cut(write_ring(tmp_path / "a.osm", more), is_open, notice)


@pytest.mark.parametrize(("more", "is_open", "notice"), HISTORIES)
def test_a_packed_history_is_read_alike(tmp_path, more, is_open, notice):
    assert_short_cut(as_pbf(write_ring(tmp_path / "a.osm", more), "a.osh.pbf"), is_open, notice)


@pytest.mark.parametrize("is_packed", [False, True])
@pytest.mark.parametrize("is_trimmed", [False, True])
def test_neighbouring_extracts_each_hold_a_part_of_one_way(tmp_path, is_packed, is_trimmed):
    paths = []
    for name, own in {"west": [11, 12, 13, 14], "east": [13, 14, 15, 16]}.items():
        nodes = {node: (1, 1 + node % 10 * 0.002) for node in own}
        way = own if is_trimmed else range(11, 17), {"route": "ferry", "duration": "00:30"}
        path = tmp_path / f"{name}.osm"
        path.write_text(simulated_town.osm_xml(nodes, {1: way}))
        paths.append(as_pbf(path, f"{name}.pbf") if is_packed else path)
    problem = load(*paths, settings={"unit": "min"})
    result = solve(problem, 11, 16)
    assert result.metres == pytest.approx(5 * BLOCK, rel=1e-3)
    assert result.worst_case == pytest.approx(30)
    assert problem.network.metres.sum() == pytest.approx(2 * result.metres)


def test_two_editors_files_that_number_new_nodes_alike_are_refused(tmp_path):
    for lat in (1, 2):
        nodes = {-1: (lat, 1), -2: (lat, 1.01)}
        text = simulated_town.osm_xml(nodes, {-3: ([-1, -2], {"highway": "primary"})})
        (tmp_path / f"{lat}.osm").write_text(text)
    assert [finding.code for finding in check(*tmp_path.iterdir())] == ["networks-mixed"]


def overpass_elements(output):
    """The simulated town, as `out body`, `out geom` or `out tags geom` gives it."""
    nodes, ways, turns = simulated_town.town()
    at = {node: {"lat": round(lat, 7), "lon": round(lon, 7)} for node, (lat, lon) in nodes.items()}
    elements = []
    for way, (refs, tags) in ways.items():
        element = {"type": "way", "id": way, "center": at[refs[0]], "tags": tags}
        if output != "tags geom":
            element["nodes"] = refs
        if output != "body":
            element["geometry"] = [at[ref] for ref in refs]
        elements.append(element)
    for number, (first, via, last, tags) in enumerate(turns, 1):
        members = [
            {"type": "way", "ref": first, "role": "from"},
            {"type": "node", "ref": via, "role": "via"} | (at[via] if output != "body" else {}),
            {"type": "way", "ref": last, "role": "to"},
        ]
        tags = {"type": "restriction"} | tags
        elements.append({"type": "relation", "id": number, "members": members, "tags": tags})
    if output == "body":
        elements += [{"type": "node", "id": node} | at[node] for node in nodes]
    return elements


def as_xml(elements):
    def opened(name, attributes):
        return f"<{name} " + " ".join(f'{key}="{value}"' for key, value in attributes.items())

    lines = ['<osm version="0.6" generator="Overpass API"><note>ODbL</note><meta osm_base="x"/>']
    for each in elements:
        own = {key: each[key] for key in ("id", "lat", "lon") if key in each}
        lines.append(opened(each["type"], own) + ">")
        refs = [{"ref": ref} for ref in each.get("nodes", ())]
        points = each.get("geometry", [{}] * len(refs))
        for ref, point in zip(refs or [{}] * len(points), points, strict=True):
            lines.append(opened("nd", ref | point) + "/>")
        lines += [opened("center", each["center"]) + "/>"] if "center" in each else []
        for member in each.get("members", ()):
            lines.append(opened("member", member) + '><nd lat="1" lon="1"/></member>')
        lines += [f'<tag k="{key}" v="{value}"/>' for key, value in each.get("tags", {}).items()]
        lines.append(f"</{each['type']}>")
    return "\n".join([*lines, "</osm>"]).encode()


FORMS = {
    "export.osm": as_xml,
    "export.json": lambda elements: json.dumps({"version": 0.6, "elements": elements}).encode(),
    "interpreter": lambda elements: json.dumps({"elements": elements}, indent=1).encode("utf-16"),
    "list.json.gz": lambda elements: gzip.compress(json.dumps(elements).encode()),
}


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("output", ["body", "geom", "tags geom"])
def test_overpass_output_gives_the_network_of_the_plain_map(tmp_path, name, output):
    (tmp_path / name).write_bytes(FORMS[name](overpass_elements(output)))
    network = load(tmp_path / name).network
    plain = load(write_town(tmp_path)).network
    assert len(network.nodes) == len(plain.nodes)
    assert network.figure == pytest.approx(plain.figure, rel=1e-3)
    assert network.streets.forbidden_turns.tolist() == plain.streets.forbidden_turns.tolist()


def test_a_packed_map_may_keep_its_positions_in_its_ways(tmp_path):
    (tmp_path / "a.osm").write_bytes(
        as_xml(overpass_elements("geom")[:5]).replace(b"center", b"bounds")
    )
    packed = as_pbf(tmp_path / "a.osm", "a.pbf", "pbf,locations_on_ways=true")
    assert load(packed).network.metres == pytest.approx(load(tmp_path / "a.osm").network.metres)


TIMED_OUT = "runtime error: Query timed out after 26 seconds."
BARE_WAY = {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "primary"}}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"<osm>{WAY}</osm>", "without their nodes"),
        (json.dumps({"elements": [BARE_WAY]}), "without their nodes"),
        (f"<osm>{WAY}<remark>{TIMED_OUT}</remark></osm>", "timed out"),
        (json.dumps({"elements": [BARE_WAY], "remark": TIMED_OUT}), "timed out"),
        (json.dumps({"elements": [BARE_WAY]})[:-9], "cannot be read"),
        (json.dumps({"elements": [BARE_WAY, 7]}), "cannot be read"),
        (f"<osmChange><delete>{WAY}</delete></osmChange>", "lists changes"),
        (f'<osm><action type="delete"><old>{WAY}</old></action></osm>', "lists changes"),
    ],
)
def test_an_export_that_is_no_whole_map_says_what_it_lacks(tmp_path, content, words):
    (tmp_path / "a.osm").write_text(content)
    (finding,) = check(tmp_path / "a.osm")
    assert (finding.severity, finding.file) == ("error", "a.osm") and words in finding.message
