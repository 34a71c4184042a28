"""An allowance's sum has to add up as it is printed."""

import re

import numpy as np
import pytest
from pytest import approx

from drspp_gui.content.steps import sum_sentence, surprise_sentence
from drspp_gui.model.result import Step

NAMES = "usually", "recent trips", "ordinary spread", "few trips", "margin for later dates"
SIZES = {"s": 1, "min": 60, "h": 3600, "days": 86400, "EUR": 1}


def steps(*amounts):
    return list(map(Step, NAMES, amounts))


def read(text):
    terms = re.findall(r"([\d,.]+)([¼½¾]?) (s|min|h|days|EUR)\b", text)
    return sum(
        (float(number.replace(",", "")) + (" ¼½¾".index(part or " ")) / 4) * SIZES[unit]
        for number, part, unit in terms
    )


def test_it_can_be_said_aloud():
    assert sum_sentence(steps(60.2, -3.1, 7.4, 1.9, 0.2), "min") == (
        "1 h 7 min = usually 1 h − recent trips 3 min + ordinary spread 8 min + few trips 2 min."
    )


@pytest.mark.parametrize("unit", ["min", "h", "EUR"])
def test_its_terms_add_up_as_printed_or_one_is_called_rough(unit):
    random = np.random.default_rng(0)
    exact = 0
    for usual in np.geomspace(1, 3000, 300):
        shares = random.uniform([1, -0.2, 0, 0, 0], [1, 0.2, 0.8, 0.2, 0.1])
        total, terms = sum_sentence(steps(*usual * shares), unit).split(" = ")
        added = sum(read(term) * (-1 if "−" in term else 1) for term in re.split("(?=[+−])", terms))
        exact += "about" not in terms
        assert added == approx(read(total), rel=0.03 if "about" in terms else 1e-9)
    assert exact > 240


def test_only_a_surprise_is_explained_and_by_its_largest_cause():
    assert surprise_sentence(steps(60, 0, 8, 0, 1), 66, 75, "min") == ""
    above = surprise_sentence(steps(60, 15, 8, 2, 1), 66, 75, "min")
    assert "above the slowest trip so far, 1 h 15 min, as recent trips were slower" in above
    assert "few trips" in surprise_sentence(steps(60, 0, 8, 12, 1), 66, 75, "min")
    below = surprise_sentence(steps(60, -10, 8, 0, 1), 66, 75, "min")
    assert "below the plain percentile, 1 h 6 min, as recent trips were quicker" in below
