"""Each row of a log is used, or else counted under its reason."""

import datetime

import pytest
from helpers import problem_of, read, settings

from drspp_gui.content.input_tables import provenance
from drspp_gui.content.report import Report
from drspp_gui.content.summary import summary

HEADER = ["trip", "from", "to", "departure", "arrival", "State"]
MORNING = datetime.datetime(2026, 3, 2, 8)


def trip(number, minutes=30):
    start = MORNING + datetime.timedelta(days=number)
    return [number, "A", "B", start, start + datetime.timedelta(minutes=minutes), "done"]


def changed(number, **cells):
    return [
        cells.get(title.lower(), cell) for title, cell in zip(HEADER, trip(number), strict=True)
    ]


def fates(problem):
    return {fate: (rows, first.cell) for fate, (rows, first) in problem.account.left_out.items()}


def test_every_fate_is_counted_with_its_first_cell():
    odd = [trip(3), changed(50, state="No show"), changed(51, to=""), changed(52, to="\\N")]
    odd += [changed(53, arrival="0001-01-01 00:00:00"), trip(54, minutes=-5)]
    odd += [changed(55, arrival=datetime.datetime(2062, 4, 26, 8, 30))]
    loaded = read(Samples=[HEADER, *map(trip, range(40)), *odd])
    assert fates(loaded.problem) == {
        "repeat": (1, "A42"),
        "cancelled": (1, "F43"),
        "without_an_end": (3, "C44"),
        "impossible": (2, "E47"),
    }
    assert loaded.problem.arc_samples.value.tolist() == [30] * 40
    assert "Rows used: 40 of 47; repeated: 1 (first at Samples!A42)" in summary(loaded)[1]
    assert ("Rows cancelled", "1 (first at Samples!F43)") in provenance(Report(loaded.problem))


def test_many_rows_may_lack_an_end_but_few_may_be_impossible():
    sound = [HEADER, *map(trip, range(20))]
    assert problem_of(Samples=sound + [changed(n, to="") for n in range(20, 40)]).account.used == 20
    findings = read(Samples=sound + [trip(n, minutes=-5) for n in range(20, 23)]).findings
    assert findings[0].code == "too-many-faulty-rows"


def test_a_word_for_nothing_is_a_place_if_arcs_says_so():
    log = [HEADER, *(changed(number, to="NA") for number in range(5)), trip(9)]
    arcs = [["from", "to"], ["A", "NA"], ["A", "B"]]
    assert problem_of(Arcs=arcs, Samples=log).account.used == 6
    assert problem_of(Samples=log).account.used == 1


def test_midnight_is_a_time_where_it_fits_the_trip():
    night = [[day, "A", "B", "23:30", "00:00", f"2026-03-{day}"] for day in range(13, 16)]
    days = [[day, "A", "B", "08:00", "08:35", f"2026-03-{day}"] for day in range(16, 25)]
    never = [25, "A", "B", "08:00", "00:00", "2026-03-25"]
    problem = problem_of(Samples=[[*HEADER[:5], "date"], *night, *days, never])
    assert problem.arc_samples.value.tolist() == [30] * 3 + [35] * 9
    assert fates(problem) == {"without_an_end": (1, "E14")}


def test_stops_that_are_listed_newest_first_are_turned_round():
    calls = [("C", "08:50"), ("B", "08:20"), ("A", "08:00")]
    stops = [[number, *call] for number in range(4) for call in calls]
    problem = problem_of(Samples=[["trip", "stop", "arrival"], *stops])
    assert sorted(set(problem.arc_samples.value.tolist())) == [20, 30]


@pytest.mark.parametrize(("factor", "is_refused"), [(60, True), (1 / 60, True), (3, False)])
def test_a_unit_that_changes_within_a_file_refuses_it(factor, is_refused):
    rows = [[*trip(n)[1:4], (30 + n % 7) * (factor if n > 50 else 1)] for n in range(90)]
    findings = read(Samples=[["from", "to", "timestamp", "duration"], *rows]).findings
    assert [f.cell for f in findings if f.code == "units-mixed"] == ["D53"] * is_refused


def test_times_in_utc_move_to_the_zone_that_their_row_names():
    rows = [["A", "B", f"2026-{month}-15T13:00Z", "America/Chicago", 20] for month in ("01", "07")]
    header = ["from", "to", "timestamp", "Time zone", "minutes"]
    samples = problem_of(Samples=[header, *rows], Settings=settings()).arc_samples
    assert (samples.time % 86_400 / 3600).tolist() == [7, 8]
