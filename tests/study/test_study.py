"""The paper's study."""

from dataclasses import replace

import pytest
from pytest import approx

from drspp_gui import load, solve_all
from drspp_gui.model.control import Control
from drspp_gui.study.layered import Design, Instance
from drspp_gui.study.run import TABLES, Study, run_study
from drspp_gui.study.workbook import instance_workbook


def test_the_study_is_seeded_whatever_the_number_of_workers():
    plan = Study(Design(layers=3, width=3), instances=4, seed=5)
    one = run_study(plan, ["comparison"], [0, 2], 1, Control())
    two = run_study(plan, TABLES, [0, 2], 2, Control())
    other = run_study(replace(plan, seed=6), ["comparison"], [0, 2], 1, Control())
    assert one.tables["comparison"] == two.tables["comparison"] != other.tables["comparison"]
    assert [len(two.tables[name]) for name in TABLES] == [9, 12, 12, 10]


@pytest.mark.parametrize(
    ("generator", "independent"),
    [
        ("text", [1.22, 1.17, 1.24, 1.27, 1.72, 1.24]),
        ("split", [1.72, 1.66, 1.87, 2.12, 2.15, 1.84]),
    ],
)
def test_the_study_agrees_with_an_independent_prototype(generator, independent):
    plan = Study(Design(generator=generator), instances=14, seed=1)
    rows = run_study(plan, ["comparison"], [0, 7], None, Control()).tables["comparison"]
    for row, loss in zip(rows, independent, strict=False):
        assert abs(row["loss"] - loss) <= 3 * row["loss_sd"] * (1 / 14 + 1 / 100) ** 0.5


@pytest.mark.parametrize("raw", [False, True])
def test_a_saved_instance_gives_the_same_answer(raw, tmp_path):
    instance = Instance(Design(layers=4, width=3), seed=1)
    (tmp_path / "saved.xlsx").write_bytes(instance_workbook(instance, raw))
    saved, (direct,) = (
        load(tmp_path / "saved.xlsx"),
        solve_all(instance.sampled if raw else instance.counted),
    )
    assert solve_all(saved)[0].worst_case == approx(direct.worst_case)
