"""Bad days."""

from helpers import DELIVERY

import drspp_gui as drspp


def test_bad_days_give_both_figures_for_both_routes():
    problem = drspp.load(DELIVERY)
    days = drspp.bad_days(problem, "Depot", "Port", level=0.9)
    usual, careful = days.best_on_average, days.best_on_bad_days
    assert usual.nodes != careful.nodes
    assert usual.worst_case < careful.mean_range[1] < careful.worst_case < days.its_cvar
