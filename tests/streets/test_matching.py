"""Matching, against simulated drives whose streets and times are known."""

import threading

import networkx as nx
import numpy as np
import pytest
from maps import runs, town

from drspp_gui.model.accounts import Fate
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.streets import tuning
from drspp_gui.streets.matching import match
from drspp_gui.streets.pings import Pings
from drspp_gui.streets.roads import Roads


def pings_of(tracks):
    seconds, lat, lon = np.vstack(tracks).T
    vehicle = np.repeat(np.arange(len(tracks)), list(map(len, tracks)))
    points = np.column_stack([lon * town().degree_of_longitude, lat]) * 111_195
    return Pings(np.arange(len(seconds)), vehicle, seconds, points)


def matched(tracks, control=None):
    return match(pings_of(tracks), town(), control or Control())


@pytest.mark.parametrize(("interval", "share"), [(1, 0.98), (5, 0.98), (30, 0.97), (120, 0.75)])
def test_the_streets_that_were_driven_are_found(interval, share):
    drives = [drive for _, _, drive in runs(interval=interval, noise=10)]
    pings = pings_of([drive.pings for drive in drives])
    legs = match(pings, town(), Control()).legs
    found = set(zip(pings.vehicle[legs.ping].tolist(), legs.arc.tolist(), strict=True))
    driven = {(number, arc) for number, drive in enumerate(drives) for arc in drive.arcs}
    assert len(found & driven) >= share * max(len(found), len(driven))


def test_junctions_are_timed_to_a_few_seconds():
    errors = []
    for _, _, drive in runs(interval=5, noise=10)[:12]:
        legs = matched([drive.pings]).legs
        entered = dict(zip(drive.arcs, drive.entered, strict=False))
        errors += [time - entered[arc] for arc, time in zip(legs.arc, legs.time, strict=True)]
        assert legs.time[1:] == pytest.approx((legs.time + legs.seconds)[:-1])
    assert np.median(np.abs(errors)) < 1.5


def long_drive():
    return max((drive for _, _, drive in runs(interval=5, noise=10)), key=lambda d: len(d.arcs))


def test_a_jump_is_left_out_and_the_drive_goes_on():
    track = long_drive().pings.copy()
    track[20, 1] -= 0.004
    found = matched([track])
    assert found.unused[Fate.JUMP].tolist() == [20]
    assert set(found.legs.arc) <= set(long_drive().arcs) and len(set(found.legs.drive)) == 1


@pytest.mark.parametrize("stays_on", [True, False])
@pytest.mark.parametrize(("halt", "drives"), [(90, 1), (1200, 2)])
def test_a_long_stay_ends_a_drive_and_a_red_light_does_not(halt, drives, stays_on):
    track = long_drive().pings
    waiting = track[30] + np.outer(np.arange(5, halt, 5), (1, 0, 0))
    waiting[:, 1:] += np.random.default_rng(0).normal(0, 8e-5, (len(waiting), 2))
    parts = track[:31], waiting[: len(waiting) * stays_on], track[31:] + np.array([halt, 0, 0])
    found = matched([np.vstack(parts)])
    assert len(set(found.legs.drive)) == drives
    assert len(found.unused[Fate.PARKED]) >= len(parts[1]) * (drives - 1)
    assert found.legs.seconds.max() < 200
    assert (found.legs.seconds.sum() > long_drive().entered[-1]) == (drives == 1)


def test_pings_off_the_map_are_counted_and_give_no_time():
    track = long_drive().pings.copy()
    track[20:40, 1] += 0.5
    found = matched([track])
    assert found.unused[Fate.OFF_THE_MAP].tolist() == list(range(20, 40))
    assert len(set(found.legs.drive)) == 2


def test_matching_in_batches_changes_next_to_nothing(monkeypatch):
    tracks = [drive.pings for _, _, drive in runs(interval=5, noise=10)]
    whole = matched(tracks).legs
    monkeypatch.setattr(tuning, "PINGS_AT_ONCE", 700)
    parted = matched(tracks).legs
    assert parted.seconds.sum() == pytest.approx(whole.seconds.sum(), rel=0.01)


def test_it_shows_progress_and_can_be_cancelled():
    cancel = threading.Event()
    control = Control(cancel, lambda news: news.startswith("Matching") and cancel.set())
    with pytest.raises(CancelledError):
        matched([long_drive().pings], control)


def test_the_search_in_squares_agrees_with_one_over_the_whole_map():
    roads = Roads(town())
    turns = roads._turns.tocoo()
    driving = roads.length * roads.dislike
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(zip(*turns.coords, turns.data + driving[turns.row], strict=True))
    edges = np.random.default_rng(0).integers(len(roads.arc), size=(2, 40, 10))
    starts = town().coordinates[roads.head[edges[0, :, 0]]] * 111_195
    costs = roads.costs_between(edges[0], edges[1], starts, np.full(40, 800.0), Control())[:, 0]
    assert np.isfinite(costs).sum() > 30
    for first, onward, found in zip(edges[0, :, 0], edges[1], costs, strict=True):
        slow = nx.single_source_dijkstra_path_length(graph, first, 800 + driving[first])
        expected = np.array([slow.get(edge, np.inf) - driving[first] for edge in onward])
        assert found[onward != first] == pytest.approx(expected[onward != first], abs=0.01)
