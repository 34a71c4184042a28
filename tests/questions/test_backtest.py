"""The backtest."""

import json

import numpy as np
import pytest
from helpers import ARCS, COMMUTE, PAPER, drspp, problem_of, samples, settings, write

from drspp_gui import InputError, backtest, load, solve
from drspp_gui.questions.backtest.splitting import earlier_part


def two_ways(direct, via, bounds="hoeffding"):
    header = ["from", "to", *range(len(direct))]
    return problem_of(
        Arcs=[ARCS[0], ["A", "C"], ["A", "B"], ["B", "C", 0, 0]],
        Samples=[header, ["A", "C", *direct], ["A", "B", *via]],
        Settings=settings(bounds=bounds),
        Queries=[["source", "target"], ["A", "C"]],
    )


def test_a_backtest_by_hand():
    scores = {s.method: s for s in backtest(two_ways([1, 9, 30, 10], [6, 6, 4, 6])).methods}
    robust, plain = scores["robust"], scores["average"]
    assert (robust.realised, robust.ratio, robust.held, robust.bound_ratio) == (5, 1, 1, 6 / 5)
    assert (plain.realised, plain.ratio, plain.held) == (20, 4, 0)


@pytest.mark.parametrize("bounds", ["tight", "hoeffding"])
def test_nothing_leaks_from_the_later_samples(bounds):
    early = [3, None, 5, 4, 8, 2]
    answers = [
        solve(earlier_part(two_ways(early + later, [90] * 8, bounds), 0.25)[0], "A", "C")
        for later in ([4, 4], [0, 900], [None, None])
    ]
    assert answers[0] == answers[1] == answers[2]
    assert (answers[0].legs[0].support == (2, 8)) == (bounds == "hoeffding")


def test_an_arc_first_seen_later_is_not_used():
    test = backtest(two_ways([None, None, 1, 1], [6, 6, 4, 6]))
    assert (test.methods[0].realised, test.methods[0].ratio) == (5, 5)
    assert "no earlier samples" in test.notes[0]


def test_a_backtest_needs_samples():
    assert backtest(load(COMMUTE), [("Home", "Office")]).queries == 1
    with pytest.raises(InputError, match="needs observations"):
        backtest(load(PAPER))


def test_later_samples_that_break_a_stated_max_are_a_miss(tmp_path):
    path = write(
        tmp_path / "a.xlsx",
        Arcs=[ARCS[0], ["A", "B", 0, 20]],
        Samples=samples(AB=[9, 11, 10, 50, 60, 55]),
    )
    done = drspp("backtest", path, "--from", "A", "--to", "B", "--json")
    assert (done.returncode, json.loads(done.stdout)["methods"][0]["held"]) == (0, 0)
    assert drspp("solve", path, "--from", "A", "--to", "B").returncode == 1


def test_rows_that_only_the_earlier_samples_contradict_do_not_stop_it():
    noise = np.random.default_rng(0).uniform(0, 4, 400)
    problem = problem_of(
        Arcs=ARCS,
        Samples=samples(AB=noise + np.repeat([10, 60], 200)),
        Paths=[["path", "mean_min"], ["A > B", 35]],
    )
    test = backtest(problem, [("A", "B")])
    assert (test.methods[0].held, "contradict" in test.notes[-1]) == (0, True)
