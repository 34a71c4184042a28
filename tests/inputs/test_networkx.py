"""Problems built without a file."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from drspp_gui import InputError, from_networkx, solve


def test_every_kind_of_evidence():
    graph = nx.MultiDiGraph()
    graph.add_edge(1, 2, min=0, max=100, intervals=[{"low": 70, "p_max": 0.1}])
    graph.add_edge(2, 3, min=0, max=50, arc="ferry")
    graph.add_edge(2, 3, min=0, max=np.float32(60))
    graph.add_edge(3, 4, samples=np.array([5, 5, 5]))
    assert solve(from_networkx(graph), 1, 4).worst_case == approx(128)
    terms = [{"from": 1, "to": 2}, {"arc": "ferry"}]
    paths = [{"terms": terms, "mean_max": 90}, {"path": [3, 4], "mean_max": 5}]
    result = solve(from_networkx(graph, paths=paths, settings={"unit": "s"}), 1, 4)
    assert (result.worst_case, result.unit) == (approx(95), "s")


def test_an_undirected_graph_is_two_way():
    graph = nx.grid_2d_graph(2, 2)
    nx.set_edge_attributes(graph, 1, "min")
    nx.set_edge_attributes(graph, 2, "max")
    assert solve(from_networkx(graph), (1, 1), (0, 0)).worst_case == 4


def test_a_faulty_graph_is_refused():
    with pytest.raises(InputError, match="a → b has no max"):
        from_networkx(nx.DiGraph([("a", "b", {"min": 1})]))
    with pytest.raises(InputError, match="no arcs"):
        from_networkx(nx.DiGraph())


def test_an_edge_may_bound_its_own_mean():
    graph = nx.DiGraph([("A", "B", {"min": 0, "max": 9, "mean_max": 4})])
    assert solve(from_networkx(graph), "A", "B").worst_case == 4
