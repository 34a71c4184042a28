"""What the tags of ways and nodes mean."""

import pytest
from maps import BLOCK, message, way_between, write_map

from drspp_gui import load, solve

MODES = ("car", "bicycle", "foot")
FERRY = {"highway": None, "route": "ferry"}


def seconds_along(path, source, target, mode="car"):
    return solve(load(path, settings={"unit": "s", "travel_mode": mode}), source, target).worst_case


@pytest.mark.parametrize(
    ("tags", "car", "bicycle", "foot"),
    [
        ({"oneway": "yes"}, ">", ">", "<>"),
        ({"oneway": "-1"}, "<", "<", "<>"),
        ({"oneway": "yes", "oneway:bicycle": "no"}, ">", "<>", "<>"),
        ({"oneway": "yes", "cycleway": "opposite_lane"}, ">", "<>", "<>"),
        ({"junction": "roundabout"}, ">", ">", "<>"),
        ({"highway": "motorway"}, ">", "", ""),
        ({"highway": "footway", "access": "yes"}, "", "", "<>"),
        ({"highway": "footway", "bicycle": "designated"}, "", "<>", "<>"),
        ({"highway": "construction"}, "", "", ""),
        ({"access": "private"}, "", "", ""),
        ({"access": "no", "motor_vehicle": "destination"}, "<>", "", ""),
        ({"motor_vehicle": "no"}, "", "<>", "<>"),
        ({"motor_vehicle:forward": "no"}, "<", "<>", "<>"),
        ({"motor_vehicle": "no", "motor_vehicle:forward": "yes"}, ">", "<>", "<>"),
        ({"vehicle:backward": "no", "bicycle": "yes"}, ">", "<>", "<>"),
        ({"oneway": "yes", "bicycle:backward": "yes"}, ">", "<>", "<>"),
        ({"oneway": "yes", "cycleway:left:oneway": "-1"}, ">", "<>", "<>"),
        ({"smoothness": "impassable"}, "", "", "<>"),
        ({"impassable": "yes"}, "", "", ""),
        ({"highway": "pedestrian", "area": "yes"}, "", "", "<>"),
        ({"highway": "platform"}, "", "", "<>"),
        ({"highway": None, "railway": "platform"}, "", "", "<>"),
        ({"highway": None, "man_made": "pier", "access": "private"}, "", "", ""),
        ({"highway": None, "railway": "rail"}, "", "", ""),
        ({"motor_vehicle:conditional": "no @ (Mo-Fr 07:00-09:00; Sa)"}, "", "<>", "<>"),
        ({"access:conditional": "no@(Jan15-Aug15)", "foot": "yes"}, "", "", "<>"),
        ({"vehicle:forward:conditional": "no @ 22:00-06:00"}, "<", "<", "<>"),
        ({"motorcar": "no", "motorcar:conditional": "yes @ (06:00-11:00)"}, "", "<>", "<>"),
        ({"motorcar": "no", "motorcar:conditional": "yes @ (weight<3.5)"}, "<>", "<>", "<>"),
        ({"access:conditional": "no @ (weight>7.5 AND 22:00-06:00)"}, "<>", "<>", "<>"),
        ({"access:conditional": "no @ (height>1.8)"}, "", "<>", "<>"),
        ({"access:conditional": "destination @ Su; no @ flood"}, "<>", "<>", "<>"),
        ({"access:conditional": "no @ (2019 Nov 04-Feb 28)"}, "<>", "<>", "<>"),
        ({"access:conditional": "no @ (2019-03-01 - 2099-06-30)"}, "", "", ""),
        ({"oneway:conditional": "yes @ (Mo-Fr 07:00-09:00)"}, ">", ">", "<>"),
        ({"oneway": "yes", "oneway:conditional": "-1 @ (16:00-19:00)"}, "", "", "<>"),
    ],
)
def test_tags_say_who_may_go_which_way(tmp_path, tags, car, bicycle, foot):
    path = write_map(tmp_path / "a.osm", [([11, 12], tags), ([11, 21], {}), ([21, 22, 12], {})])
    for mode, expected in {"car": car, "bicycle": bicycle, "foot": foot}.items():
        back = len(way_between(path, 12, 11, travel_mode=mode)) == 2
        forth = len(way_between(path, 11, 12, travel_mode=mode)) == 2
        assert "<" * back + ">" * forth == expected, mode


@pytest.mark.parametrize(
    ("tags", "passing"),
    [
        ({"barrier": "bollard"}, "bicycle foot"),
        ({"barrier": "bollard", "bollard": "rising"}, "car bicycle foot"),
        ({"barrier": "chain", "access": "yes"}, "car bicycle foot"),
        ({"barrier": "gate", "access": "private", "foot": "yes"}, "foot"),
        ({"barrier": "gate", "locked": "yes"}, ""),
        ({"barrier": "gate", "access:conditional": "no @ (sunset-sunrise)"}, ""),
        ({"barrier": "cycle_barrier", "bicycle": "dismount"}, "bicycle foot"),
        ({"barrier": "stile"}, "foot"),
        ({"motor_vehicle": "no"}, "bicycle foot"),
        ({"highway": "crossing", "bicycle": "no"}, "car bicycle foot"),
        ({"amenity": "parking", "access": "private"}, "car bicycle foot"),
    ],
)
def test_tags_say_who_may_pass_a_node(tmp_path, tags, passing):
    ways = [([11, 12, 13], {}), ([11, 21], {}), ([21, 23, 13], {})]
    path = write_map(tmp_path / "a.osm", ways, node_tags={12: tags})
    passed = [mode for mode in MODES if 21 not in way_between(path, 11, 13, travel_mode=mode)]
    assert passed == passing.split()


def test_a_route_may_end_at_a_barrier(tmp_path):
    path = write_map(tmp_path / "a.osm", [([11, 12, 13], {})], node_tags={12: {"barrier": "block"}})
    assert way_between(path, 11, 12) == [11, 12]


def test_what_is_closed_at_certain_times_is_counted(tmp_path):
    at_night = {"access:conditional": "no @ (22:00-06:00)"}
    ways = [([11, 12, 13], {}), ([13, 14], at_night), ([13, 23], {"highway": "path"} | at_night)]
    path = write_map(tmp_path / "a.osm", ways, node_tags={12: {"barrier": "gate"} | at_night})
    assert "2 streets closed at certain times" in message(load(path), "map-parts-left-out")


@pytest.mark.parametrize(
    ("tags", "carried"),
    [
        (FERRY, "car bicycle foot"),
        (FERRY | {"foot": "yes"}, "bicycle foot"),
        (FERRY | {"foot": "yes", "motorcar": "yes", "bicycle": "no"}, "car foot"),
        (FERRY | {"access": "private"}, ""),
        (FERRY | {"route": "shuttle_train"}, "car"),
        (FERRY | {"route": "shuttle_train", "bicycle": "yes"}, "car bicycle"),
    ],
)
def test_who_is_carried_across(tmp_path, tags, carried):
    path = write_map(tmp_path / "a.osm", [([11, 12], {}), ([12, 15], tags), ([15, 16], {})])
    crossed = [mode for mode in MODES if way_between(path, 11, 16, travel_mode=mode)]
    assert crossed == carried.split()


@pytest.mark.parametrize(
    "duration", ["80", "1:20", "01:20:00", "PT1H20M", "80 min", "1 h 20 min", "01:00-01:20"]
)
def test_a_ferry_s_duration_is_shared_among_its_calls(tmp_path, duration):
    ways = [([11, 12, 15], FERRY | {"duration": duration}), ([12, 22], {})]
    path = write_map(tmp_path / "a.osm", ways)
    assert seconds_along(path, 15, 11) == pytest.approx(4800)
    assert seconds_along(path, 11, 12, "foot") == pytest.approx(1200, rel=1e-3)


@pytest.mark.parametrize(
    ("tags", "mode", "speed"),
    [
        ({"maxspeed": "walk"}, "car", 6),
        ({"maxspeed": "walk"}, "bicycle", 6),
        ({"maxspeed": "RO:rural"}, "car", 90),
        ({"maxspeed": "DE:rural"}, "car", 100),
        ({"maxspeed": "BE-VLG:rural"}, "car", 70),
        ({"maxspeed": "GB:nsl_single"}, "car", 96.56),
        ({"maxspeed": "GB:zone20"}, "car", 32.19),
        ({"maxspeed": "DE:zone:20"}, "car", 20),
        ({"maxspeed": "70; RU:urban"}, "car", 60),
        ({"maxspeed": "signals"}, "car", 30),
        ({"maxspeed": "none"}, "car", 30),
        ({"maxspeed": "none", "highway": "motorway"}, "car", 130),
        ({"maxspeed:type": "FR:rural"}, "car", 80),
        ({"source:maxspeed": "survey 2015"}, "car", 30),
        ({"highway": "footway", "bicycle": "dismount"}, "bicycle", 5),
        (FERRY | {"duration": "varies"}, "car", 15),
    ],
)
def test_tags_give_the_speed(tmp_path, tags, mode, speed):
    path = write_map(tmp_path / "a.osm", [([11, 12], tags)])
    assert 3.6 * BLOCK / seconds_along(path, 11, 12, mode) == pytest.approx(speed, rel=1e-3)
