"""The route's legs, and the evidence on one arc."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from drspp_gui.content.input_tables import evidence_table
from drspp_gui.content.parts import Table
from drspp_gui.content.route_tables import distribution_table, legs_table, rows_of_legs
from drspp_gui.histories.selection import Selection
from drspp_gui.model.result import Result, arcs_of
from drspp_gui.model.street_names import arc_name
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.chart_view import ChartView
from drspp_gui.ui.views.table_view import SearchBox, TableView
from drspp_gui.ui.widgets import button, label

_FEWEST_LINES = 7
_HINT = "Select a leg, or click any arc on the map, to see its evidence."


class LegsTab(QWidget):
    arc_selected = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._result: Result | None = None
        self.arc: int | None = None
        self.chart = ChartView(200)
        self.table = TableView("Legs")
        self.chart.row_chosen.connect(self._select_leg)
        self.table.row_chosen.connect(self._select_leg)
        self.hint = label(_HINT, role="quiet")

        self.details = QWidget()
        self.title = label(bold=True)
        self.evidence = TableView("Evidence", wrap=True)
        self.distribution = ChartView(130)
        heading = QHBoxLayout()
        body = QHBoxLayout()
        heading.addWidget(self.title, 1)
        heading.addWidget(button("Close", lambda: self.select_arc(None), "link"))
        body.addWidget(self.evidence, 3)
        body.addWidget(self.distribution, 2)
        inner = QVBoxLayout(self.details)
        inner.setContentsMargins(0, 0, 0, 0)
        inner.setSpacing(2)
        inner.addLayout(heading)
        inner.addLayout(body, 1)

        lower = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for part in (self.table, self.details):
            part.setMinimumHeight(_FEWEST_LINES * self.fontMetrics().height())
            lower.addWidget(part)
        lower.setSizes([1000, 1000])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.chart)
        column.addWidget(SearchBox(self.table))
        column.addWidget(lower, 1)
        column.addWidget(self.hint)
        self.details.hide()
        session.changed.connect(self._show_state)

    def _show_state(self) -> None:
        state = self._session.state
        self.setEnabled(state.is_fresh)
        if self.arc is not None and not state.is_fresh:
            self.select_arc(None)
        if state.answer.result is not self._result:
            result = state.answer.result
            self._result = result
            table = legs_table(result) if result else Table("Legs", (), ())
            self.table.show_table(table.in_brief())
            self.chart.show_table(table)
            self.hint.setText(f"{table.note} {_HINT}".strip())
            self.chart.setVisible(table.chart is not None or not table.rows)
            self.select_arc(None)

    def _select_leg(self, row: int) -> None:
        if self._result:
            self.select_arc(arcs_of(self._result)[rows_of_legs(self._result).index(row)])

    def select_arc(self, arc: int | None) -> None:
        setup = self._session.state.setup
        legs = self._result.legs if self._result else []
        arc = arc if self._session.state.is_fresh else None
        self.arc = arc
        arcs = arcs_of(self._result) if self._result else []
        step = arcs.index(arc) if arc in arcs else None
        row = rows_of_legs(self._result)[step] if self._result and step is not None else None
        self.details.setVisible(arc is not None)
        self.hint.setVisible(arc is None)
        self.table.select(row)
        self.chart.select(row)
        if setup and self._result and arc is not None:
            planner = setup.planner().of(Selection.behind(self._result))
            alone = float(planner.router.mean_costs.own_range[1][arc])
            mean = alone if step is None else legs[step].worst_case_mean
            self.title.setText(arc_name(setup.problem.network, arc))
            self.evidence.show_table(evidence_table(planner.ambiguity, arc))
            outcomes = planner.ambiguity.distributions(np.array([arc])).with_mean(arc, mean)
            is_inferred = bool(setup.problem.network.is_inferred[arc])
            table = distribution_table(outcomes, is_inferred, self._result.unit)
            self.distribution.show_table(table)
        self.arc_selected.emit()
