"""pandas frames in and out."""

import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import ARCS, COMMUTE, DELIVERY, LOG, said
from pytest import approx

import drspp_gui as drspp

NETWORK = pd.DataFrame(ARCS[1:], columns=ARCS[0])


def worst_cases(problem):
    return [result.worst_case for result in drspp.solve_all(problem)]


@pytest.mark.parametrize("path", [DELIVERY, LOG])
@pytest.mark.parametrize("has_nullable_types", [False, True])
def test_frames_give_the_answers_of_the_workbook_that_they_came_from(path, has_nullable_types):
    frames = pd.read_excel(path, sheet_name=None)
    if has_nullable_types:
        frames = {name: frame.convert_dtypes() for name, frame in frames.items()}
    assert worst_cases(drspp.load(frames)) == approx(worst_cases(drspp.load(path)))


@pytest.mark.parametrize(
    "frame",
    [
        NETWORK,
        NETWORK.set_index(["from", "to"]),
        NETWORK.astype({"from": "category", "max": "float32"}).iloc[::-1],
        pd.DataFrame([[np.nan, 100, 200], [np.nan, np.nan, 50], [np.nan] * 3], [*"ABC"], [*"ABC"]),
    ],
)
def test_a_lone_frame_is_recognised_however_it_is_held(frame):
    assert drspp.solve(drspp.load(frame), "A", "C").worst_case == 150


def test_a_single_precision_tenth_is_still_a_tenth():
    tail = pd.DataFrame({"from": ["A"], "to": "B", "low": 70, "p_max": np.float32(0.1)})
    assert drspp.on_time(drspp.load({"Arcs": NETWORK, "Intervals": tail}), "A", "B").allowance == 70


def test_a_log_with_zones_durations_and_a_further_column_and_its_jobs():
    left = pd.date_range("2026-03-02 07:00", periods=60, freq="D", tz="Europe/Berlin")
    took = pd.to_timedelta(np.tile([30, 50], 30), unit="min")
    log = pd.DataFrame({"from": "A", "to": "B", "duration": took, "carrier": ["x", "y"] * 30}, left)
    problem = drspp.load(log)
    lanes = drspp.lanes(problem, by="carrier", when="07:00-08:00").to_frame()
    assert lanes.set_index("group_carrier")["usual"].to_dict() == {"x": 30, "y": 50}
    jobs = pd.DataFrame({"from": ["A"], "to": "B", "due": pd.Timestamp("2026-05-04 09:00")})
    assert drspp.plan(problem, jobs).to_frame()["leave_by"][0].startswith("2026-05-04T08")


def test_frames_and_files_go_together_and_a_fault_names_its_cell():
    closed = pd.DataFrame({"from": ["Depot"], "to": ["Port"], "min": [1], "max": [2]})
    assert worst_cases(drspp.load(DELIVERY, closed))[0] == 2
    assert list(said(drspp.check({"Arcs": NETWORK.assign(min=[0, 70, 20])}))) == ["Arcs!C3"]
    with pytest.raises(TypeError, match="DataFrame"):
        drspp.load({"Arcs": ARCS})


def test_every_answer_is_a_frame_and_a_table():
    problem, ends = drspp.load(COMMUTE), ("Home", "Office")
    result = drspp.solve(problem, *ends)
    answers = {
        "worst_case_mean": result,
        "proven": drspp.solve_all(problem),
        "mean_max": drspp.arc_averages(problem),
        "allowance": drspp.on_time(problem, *ends),
        "on_time_allowance": drspp.matrix(problem, ends, on_time=0.9),
        "p90": drspp.lanes(problem),
        "claim": drspp.explain(problem, result),
        "ratio": drspp.backtest(problem),
        "objective": drspp.compare(problem, *ends),
        "cvar": drspp.bad_days(problem, *ends),
        "gain": drspp.measure_next(problem, *ends, observations=1000),
        "confidence": drspp.sweep(problem, *ends),
        "worst_case": drspp.by_hour(drspp.load(LOG), *ends),
        "message": drspp.check(NETWORK.assign(colour="red")),
    }
    for column, answer in answers.items():
        assert answer.to_frame()[column].notna().any()
        assert f"<th>{column}</th>" in answer._repr_html_()
    assert result.to_frame()["worst_case"].sum() == approx(result.worst_case)


def test_a_notebook_needs_no_pandas_and_names_stay_text(monkeypatch):
    problem = drspp.load(NETWORK.replace("A", "<b>A"))
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = drspp.solve(problem, "<b>A", "C")
    assert "&lt;b&gt;A" in result._repr_html_() and "<b>" not in result._repr_html_()
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_frame()


def test_the_report_has_every_arc_and_gives_the_ends_wherever_it_names_one(tmp_path):
    problem = drspp.load(DELIVERY)
    result = drspp.solve(problem, "Depot", "Port")
    further = [drspp.explain(problem, result), drspp.measure_next(problem, "Depot", "Port")]
    drspp.export(problem, [result, *further], tmp_path / "r.xlsx")
    arcs = pd.read_excel(tmp_path / "r.xlsx", "Arc averages")
    assert len(arcs) == 23
    first = arcs.query("From == 'Depot' and To == 'North gate'").iloc[0]
    assert (first["Lowest average (min)"], first["Highest average (min)"]) == approx(
        result.legs[0].mean_range
    )
    for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx").worksheets[1:]:
        titles, *rows = sheet.values
        if any("Depot ↔" in str(row) or "Depot → " in str(row) for row in rows):
            assert {"From", "To"} <= set(titles), sheet.title
