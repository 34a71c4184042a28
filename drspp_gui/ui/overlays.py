"""What the map shows over the network, for the open page."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QWidget

from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import as_ordered, query_of
from drspp_gui.output.drawing.map_image import overlay_of, with_query
from drspp_gui.output.drawing.map_painter import Overlay
from drspp_gui.questions.lanes.columns import LaneName, stops_of
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.lanes_tab import TableOfLanes
from drspp_gui.ui.tabs.legs_tab import LegsTab
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.tabs.special_tabs import MatrixTab


def overlay_for(session: Session, page: QWidget, with_observed_paths: bool) -> Overlay:
    problem = session.state.files.problem
    if problem is None:
        return Overlay()
    if isinstance(page, TableOfLanes):
        is_current = page.is_ready and page.subject is not None
        return _of_the_lane(page.subject if is_current else None, problem)
    overlay = _of_the_routes(session, page, problem)
    observed = problem.paths.terms.arc if with_observed_paths else None
    selected = page.arc if isinstance(page, LegsTab) else None
    return replace(overlay, observed=observed, selected=selected)


def _of_the_lane(lane: LaneName | None, problem: Problem) -> Overlay:
    nodes = np.array(stops_of(lane) if lane else (), np.int64)
    if len(nodes) < 2:
        return Overlay()
    arcs, _ = problem.network.match_ends(nodes[:-1], nodes[1:])
    return Overlay([("Lane", Walk(nodes, arcs))], selected=int(arcs[0]))


def _of_the_routes(session: Session, page: QWidget, problem: Problem) -> Overlay:
    answer = session.state.answer
    query = session.state.request.query
    overlay = Overlay()
    if answer.best_so_far and session.jobs.is_running("solve"):
        overlay = Overlay([("So far", answer.best_so_far.walk)])
    elif answer.result and answer.problem and answer.problem.network is problem.network:
        routes = page.routes if isinstance(page, QuestionTab) else ()
        overlay = overlay_of(problem, routes or [("Route", answer.result)])
        query = as_ordered(answer.result) if query == query_of(answer.result) else query
        if isinstance(page, MatrixTab) and routes and query:
            source, *_, target = overlay.routes[0][1].nodes.tolist()
            query = replace(query, source=source, target=target, via=())
    if query and isinstance(page, QuestionTab):
        query = query.without_arcs(page.closed_arcs)
    return with_query(overlay, problem, query)
