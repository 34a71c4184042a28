"""Figures and times as people say them, and what is said first."""

import numpy as np
import pytest
from helpers import LOG

from drspp_gui.cli import main
from drspp_gui.content.ranking import by_effect
from drspp_gui.inputs import read_cost, read_level, read_window
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.spoken import as_said, spoken
from drspp_gui.model.window import Almanac


@pytest.mark.parametrize(
    ("value", "unit", "said"),
    [
        (2376.84, "s", "40 min"),
        (346, "min", "5 h 50 min"),
        (4900, "min", "3½ days"),
        (0.5, "min", "30 s"),
        (1234.5, "EUR", "1,240 EUR"),
    ],
)
def test_an_allowance_is_said_in_round_figures(value, unit, said):
    assert spoken(value, unit, 1) == said


@pytest.mark.parametrize("unit", ["s", "min", "h", "EUR"])
def test_rounding_up_never_lowers_a_figure_and_adds_a_tenth_at_most(unit):
    for value in (10 ** np.random.default_rng(0).uniform(-2, 6, 1000)).tolist():
        assert value * (1 - 1e-8) <= as_said(value, unit, 1) <= value * 1.101


def test_typed_figures():
    assert list(map(read_level, ["9 in 10", "95%", "0.8", "97", "10 in 10", "x"])) == [
        0.9,
        0.95,
        0.8,
        0.97,
        None,
        None,
    ]
    assert [read_cost(text, "min") for text in ("45", "1 h 30 min", "soon")] == [45, 90, None]


def test_a_part_of_the_day_can_be_named():
    assert read_window("weekday mornings", Almanac()) == read_window("Mon-Fri 6-12", Almanac())


def test_what_moves_the_answer_comes_before_what_was_left_unread():
    unread, own, guessed = (
        Finding.of("warning", code, code.value)
        for code in (Code.COLUMN_IGNORED, Code.HOURS_DIFFER, Code.COLUMN_GUESSED)
    )
    assert by_effect([unread, guessed, unread], [own]) == [guessed, own, unread]


def test_each_answer_fits_in_five_lines_and_a_caveat_is_said_once(capsys):
    main(["solve", str(LOG), "--best-for", "on-time"])
    text = capsys.readouterr().out
    assert [len(answer.splitlines()) <= 5 for answer in text.split("\n\n")] == [True] * 3
    assert text.count("meant to hold until") == 1
    main(["solve", str(LOG), "--explain"])
    assert "costs change no more than" in capsys.readouterr().out
