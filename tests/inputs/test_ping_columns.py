"""Which of a tracker's many columns are the ping's time, its owner and its quality."""

import datetime

import numpy as np
import pytest

from drspp_gui.inputs.schema.headers import read_headers
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.tables.roles.assign import assign_roles


def fix(ping):
    return str(datetime.datetime(2026, 3, 2, 8) + datetime.timedelta(seconds=30 * ping))


def late(ping):
    return fix(ping + ping * 7 % 11)


def roles_and_doubts(**columns):
    columns |= {"lat": lambda ping: 50 + ping / 1e4, "lon": lambda ping: 8 + ping / 1e4}
    titles = np.array(list(columns), object)
    body = np.array([[cell(ping) for cell in columns.values()] for ping in range(90)], object)
    headers, doubts = assign_roles(read_headers(list(columns), SAMPLES), titles, body)
    return {header.column: title for header, title in zip(headers, titles, strict=True)}, doubts


@pytest.mark.parametrize(
    ("received", "taken"),
    [("timestamp", "gps_time"), ("download_time", "time"), ("dt_server", "dt_tracker")],
)
def test_the_fix_wins_over_its_receipt(received, taken):
    roles, doubts = roles_and_doubts(**{received: late, taken: fix})
    assert roles["timestamp"] == taken and not doubts


def test_an_earlier_clock_under_an_unknown_header_is_a_question():
    _, (doubt,) = roles_and_doubts(timestamp=late, zork=fix)
    assert "--column timestamp=zork" in doubt.message


@pytest.mark.parametrize(
    ("header", "cell", "is_the_trip"),
    [
        ("course", lambda ping: 90 + ping // 8 % 3, False),  # a straight road
        ("track", lambda ping: ping * 37 % 360, False),
        ("session_id", lambda ping: f"s{ping * 7}", False),
        ("course", lambda ping: 1 + ping // 30, True),
        ("run_id", lambda ping: 40 + ping // 10, True),
    ],
)
def test_a_trip_has_to_group_the_pings(header, cell, is_the_trip):
    roles, _ = roles_and_doubts(vehicle=lambda _: "Van", timestamp=fix, **{header: cell})
    assert ("trip" in roles) == is_the_trip


@pytest.mark.parametrize(
    ("header", "good", "bad", "is_used"),
    [("gps_status", "A", "V", True), ("Fix", "3D", "no fix", True), ("ignition", 1, 0, False)],
)
def test_a_mark_for_no_fix(header, good, bad, is_used):
    roles, _ = roles_and_doubts(timestamp=fix, **{header: lambda ping: good if ping % 9 else bad})
    assert ("status" in roles) == is_used


def test_an_id_may_be_one_owners_all_through_the_first_rows():
    roles, (doubt,) = roles_and_doubts(timestamp=fix, participant_id=lambda _: "P1")
    assert roles["vehicle"] == "participant_id" and "whose ping" in doubt.guess
