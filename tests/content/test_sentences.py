"""What is shown of a bound is still a bound."""

import numpy as np
from helpers import ARCS, problem_of

from drspp_gui import solve
from drspp_gui.content.advice import Advice, in_four_lines
from drspp_gui.content.parts import lower, upper
from drspp_gui.model.names import at_least, at_most


def test_bounds_round_outwards_but_noise_does_not():
    for value in (10 ** np.random.default_rng(0).uniform(-6, 7, 2000)).tolist():
        for low, high in (
            (at_least(value), at_most(value)),
            (lower("").show(value), upper("").show(value)),
        ):
            low, high = (float(text.replace(",", "")) for text in (low, high))
            assert low <= value * (1 + 1e-8) and value * (1 - 1e-8) <= high <= low * 1.101
    assert (at_most(0.1 + 0.2), at_most(174.00000001), at_least(173.99999999)) == (
        "0.3",
        "174",
        "174",
    )


def test_the_answer_rounds_up_and_does_not_say_that_a_trip_can_exceed_the_max():
    result = solve(problem_of(Arcs=[ARCS[0], ["A", "B", 1.009, 2.001]]), "A", "B")
    text = " ".join(in_four_lines(Advice(result), set()))
    assert "Averages at most 2.01." in text
    assert "no single trip exceeds" in text
