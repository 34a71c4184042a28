"""The backtest."""

import pytest
from helpers import ARCS, COMMUTE, PAPER, problem_of

from drspp_gui import InputError, backtest, load, solve
from drspp_gui.questions.backtest import earlier_part


def two_ways(direct, via):
    header = ["from", "to", *range(len(direct))]
    return problem_of(
        Arcs=[ARCS[0], ["A", "C"], ["A", "B"], ["B", "C", 0, 0]],
        Samples=[header, ["A", "C", *direct], ["A", "B", *via]],
        Queries=[["source", "target"], ["A", "C"]],
    )


def test_a_backtest_by_hand():
    scores = {s.method: s for s in backtest(two_ways([1, 9, 30, 10], [6, 6, 4, 6])).methods}
    robust, plain = scores["robust"], scores["average"]
    assert (robust.realised, robust.ratio, robust.held, robust.bound_ratio) == (5, 1, 1, 6 / 5)
    assert (plain.realised, plain.ratio, plain.held) == (20, 4, 0)


def test_nothing_leaks_from_the_later_samples():
    early = [3, None, 5, 4, 8, 2]
    answers = [
        solve(earlier_part(two_ways(early + later, [9] * 8), 0.25)[0], "A", "C")
        for later in ([4, 4], [0, 900], [None, None])
    ]
    assert answers[0] == answers[1] == answers[2]
    assert answers[0].legs[0].support == (2, 8)


def test_an_arc_first_seen_later_is_not_used():
    test = backtest(two_ways([None, None, 1, 1], [6, 6, 4, 6]))
    assert (test.methods[0].realised, test.methods[0].ratio) == (5, 5)
    assert "no earlier samples" in test.notes[0]


def test_a_backtest_needs_samples():
    assert backtest(load(COMMUTE), [("Home", "Office")]).queries == 1
    with pytest.raises(InputError, match="needs observations"):
        backtest(load(PAPER))
