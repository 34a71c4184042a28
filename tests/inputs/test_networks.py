"""Networks as other programs write them, and tables as people lay them out. All are made up."""

import json

import networkx as nx
import pytest
from helpers import write
from pytest import approx

from drspp_gui import check, load, solve
from drspp_gui.content.summary import summary
from drspp_gui.loading import load_files
from drspp_gui.model.control import Control


@pytest.fixture
def saved(tmp_path):
    def save(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def messages(*files):
    return " ".join(finding.message for finding in check(*files))


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("Départ;Arrivée;Temps mini;Temps maxi;Double sens\nB;A;3;4,5;oui\n", 4.5),
        ("Van;Naar;Minimum;Maximum;Eenrichting\nB;A;3;6;nee\n", 6),
        ("Origen,Destino,Tiempo mínimo,Tiempo máximo\nA,B,2,7\n", 7),
        ("Z;Do;Czas min;Czas maks\nA;B;2;7\n", 7),
        ("Da;A;Tempo minimo;Tempo massimo\nA;B;2;7\n", 7),
        ("Source,Target,Type,Weight\nB,A,Undirected,9\n", 9),
        ("source,target,cost,reverse_cost\nB,A,-1,8\n", 8),
        ("u,v,oneway,min,max\nB,A,-1,1,3\n", 3),
        ("from,to,Time (min)\nA,B,10 to 15\n", 15),
        ("from,to,Travel time\nA,B,10–15 min\n", 15),
        ("from,to,Length (km),Speed (km/h)\nA,B,30,60\n", 30),
        ("from,to,min,max,unit\nA,C,1,2,h\nC,B,30,90,s\n", 121.5),
        ("Link,,Travel time,\nFrom,To,Min,Max\nA,B,1,5\nB,C,1,5\n", 5),
        ("from,to,min,max\n,,[s],[s]\nA,B,60,120\nB,C,1,2\n", 120),
        ("from,to,min,max\n,,-,-\nA,B,1,8\nB,C,1,2\n", 8),
        ("Minutes,A,B,C\nA,,9,2\nB,9,,3\nC,2,3,\n", 5),
        ("from,to,min,max\nA,St  John’s,1,2\nSt John's,B,1,2\nA,B,1,9\n", 4),
        ("from,to,min,max\nA,17.0,1,2\n17,B,1,2\nA,B,1,9\n", 4),
        ("from,to,min,max\nA,1.1,1,2\n1.10,B,1,2\nA,B,1,9\n", 9),
    ],
)
def test_tables(saved, text, cost):
    assert solve(load(saved("export.csv", text)), "A", "B").worst_case == approx(cost)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "tpep_pickup_datetime,tpep_dropoff_datetime,trip_distance,PULocationID,DOLocationID,fare",
            "2026-03-{d} 08:00:00,2026-03-{d} 08:12:00,2.1,A,B,14.5",
        ),
        (
            "ride_id,started_at,ended_at,start_station_name,start_station_id,end_station_name,"
            "end_station_id",
            "r{d},2026-03-{d} 08:00:00,2026-03-{d} 08:12:00,A,31,B,32",
        ),
        (
            "Rental Id,Bike Id,End Date,EndStation Name,Start Date,StartStation Name",
            "1{d},77,{d}/03/2026 08:12,B,{d}/03/2026 08:00,A",
        ),
        ("Datum;Von;Nach;Fahrzeit (min);Fahrer", "{d}.03.2026;A;B;12,0;7"),
        ("FL_DATE,ORIGIN,DEST,ACTUAL_ELAPSED_TIME,DISTANCE", "2026-03-{d},A,B,12,300"),
        ("Date,Start Location,End Location,Duration (h:mm)", "2026-03-{d},A,B,0:12"),
        (
            "Origin City,Destination City,Planned departure,Actual departure,Actual arrival",
            "A,B,2026-03-{d} 07:00,2026-03-{d} 08:00,2026-03-{d} 08:12",
        ),
    ],
)
def test_logs_of_other_systems(saved, header, row):
    lines = [header, *(row.format(d=day) for day in range(13, 28))]
    result = solve(load(saved("export.csv", "\n".join(lines))), "A", "B", when="Mon-Fri")
    assert (result.worst_case, result.days) == (approx(12), 11)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łódź", "Kraków", "Gdańsk"]),
        ("cp1250", ["Plzeň", "České Budějovice", "Přerov"]),
        ("cp1252", ["Århus", "Køge", "Næstved"]),
        ("cp1254", ["İzmir", "Eskişehir", "Muğla"]),
        ("cp1253", ["Αθήνα", "Πάτρα", "Λάρισα"]),
        ("cp1257", ["Šiauliai", "Klaipėda", "Panevėžys"]),
        ("cp932", ["東京", "名古屋", "大阪"]),
        ("gb18030", ["北京", "天津", "上海"]),
        ("cp949", ["서울", "대전", "부산"]),
        ("cp950", ["台北", "新竹", "高雄"]),
    ],
)
def test_code_pages(saved, encoding, names):
    text = "from,to,min,max\n{0},{1},1,2\n{1},{2},1,2\n".format(*names)
    assert load(saved("roads.csv", text, encoding)).nodes == names


def test_another_file_settles_a_code_page(saved):
    roads = saved("roads.csv", "from,to,min,max\nGyőr,Pécs,1,2\n", "cp1250")
    assert "code page" in messages(roads)
    assert load(roads, saved("Queries.csv", "from,to\nGyőr,Pécs\n")).nodes == ["Győr", "Pécs"]


def test_a_speed_is_no_cost_and_the_error_lists_the_headers(saved):
    said = messages(saved("roads.csv", "from,to,Min (km/h),Max (km/h)\nA,B,30,50\n"))
    assert "Max (km/h)" in said and "--column" in said


def test_no_route_passes_through_a_zone(saved):
    links = "".join(f"\t{a}\t{b}\t9\t1\t{t}\t;\n" for a, b, t in ((1, 2, 1), (2, 4, 1), (1, 4, 5)))
    head = "<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n"
    problem = load(saved("x_net.tntp", head + links))
    assert [solve(problem, *ends).worst_case for ends in ((1, 4), (2, 4), (1, 2))] == [5, 1, 1]


def test_osmnx_streets_with_a_log_of_some(tmp_path, saved):
    graph = nx.MultiDiGraph()
    for node in range(1, 4):
        graph.add_node(node, x=str(10 + node / 100), y=str(56 + node % 2 / 100))
    for tail, head, seconds in ((1, 2, 60), (2, 1, 60), (2, 3, 60), (1, 3, 200)):
        graph.add_edge(tail, head, osmid="7", oneway="False", travel_time=str(seconds))
    graph.edges[1, 3, 0]["geometry"] = "LINESTRING (10.01 56.01, 10.02 56.03, 10.03 56.01)"
    nx.write_graphml(graph, streets := tmp_path / "town.graphml")
    assert solve(problem := load(streets), 1, 3).worst_case == 120
    assert len(problem.network.shapes.bends) == 1 and solve(problem, 3, 1).status == "unreachable"
    rows = "".join(f"2026-03-{day:02} 08:00,1,2,{90 + day % 3}\n" for day in range(1, 29))
    result = solve(load(streets, saved("log.csv", f"time,u,v,duration (s)\n{rows}")), 1, 3)
    assert result.basis == "estimated" and all(leg.worst_case > 90 for leg in result.legs)


def test_gmns_warns_of_feet_given_as_miles(saved):
    files = (
        saved("node.csv", "node_id,x_coord,y_coord\n1,-71.1,42.4\n2,-71.1,42.41\n3,-71.1,42.42\n"),
        saved(
            "link.csv",
            "link_id,from_node_id,to_node_id,directed,length,free_speed\n"
            "a,1,2,1,3700,25\nb,2,3,,3700,25\nc,1,3,1,,\n",
        ),
        saved("config.csv", "dataset_name,long_length,speed\ntown,mile,mph\n"),
    )
    said = messages(*files)
    assert "coordinates say that they are in ft" in said and "Left out" in said
    assert solve(load(*files), 3, 2).status == "unreachable"


def test_geojson_names_the_feature_at_fault(saved):
    lines = [[[10, 56], [10.01, 56]], [[10.01, 56]]]
    features = [{"geometry": {"type": "LineString", "coordinates": line}} for line in lines]
    findings = check(saved("x.geojson", json.dumps({"features": features})))
    assert [finding.cell for finding in findings if finding.code == "line-in-pieces"] == ["A2"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('<!DOCTYPE g [<!ENTITY e SYSTEM "secret.txt">]><graphml>&e;</graphml>', "entity"),
        ("<graphml>" + "<a>" * 500, "nested"),
        ("<html>" + "<table><tr><td>" * 500, "nested"),
        ('{"features":' + "[" * 200_000, "nested"),
    ],
    ids=range(4),
)
def test_entities_and_endless_nesting_are_refused(saved, text, complaint):
    assert complaint in messages(saved("network.xml", text))


def test_the_summary_says_what_was_understood(tmp_path):
    rows = [["Von", "Nach", "min", "max", "two_way"], ["A", "B", 1, 2, "ja"], ["C", "D", 1, 2, ""]]
    loaded = load_files([write(tmp_path / "x.xlsx", Arcs=rows)], {}, Control())
    said = " ".join(summary(loaded))
    assert not loaded.findings
    assert "1 one-way, 1 two-way" in said and "2 pieces" in said and "“Von” is from" in said
