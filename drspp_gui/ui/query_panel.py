"""The question: the route's ends, what to avoid, the options, and the workbook's queries."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from drspp_gui.content.parts import Table, Value, text, upper
from drspp_gui.content.sentences import verdict
from drspp_gui.model.names import counted
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Query
from drspp_gui.ui.options_form import OptionsForm
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.node_box import NodeBox
from drspp_gui.ui.views.table_view import TableView
from drspp_gui.ui.views.when_box import WhenBox
from drspp_gui.ui.widgets import button, label


class QueryPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__(minimumWidth=230)
        self._session, self._listed = session, object()
        self.source, self.target = NodeBox("From"), NodeBox("To")
        self.source.chosen.connect(partial(self.set_end, "source"))
        self.target.chosen.connect(partial(self.set_end, "target"))
        self.when = WhenBox()
        self.when.chosen.connect(lambda window: self._edit(when=window))
        self._form = form = QFormLayout()
        form.addRow("Fro&m", self.source)
        form.addRow("&To ", self.target)
        form.addRow("&When", self.when)
        self.options = OptionsForm(session, form)

        self._avoiding, self._avoided = QWidget(), label()
        self.clear_button = button("Clear", self._clear_avoided, "link")
        self.clear_button.setAccessibleName("Stop avoiding")
        row = QHBoxLayout(self._avoiding)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._avoided, 1)
        row.addWidget(self.clear_button)

        self.solve_button = button("&Solve", session.solve, "primary")
        self._title, self.queries = label(bold=True), TableView("Queries")
        self.queries.row_chosen.connect(self._choose_query)
        self._hint = label(
            "List routes on a Queries sheet to solve them all at once.", role="quiet"
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(form)
        for widget in (self._avoiding, self.solve_button, self._title, self._hint):
            column.addWidget(widget)
        column.addWidget(self.queries, 1000)
        column.addStretch(1)
        session.loaded_changed.connect(self._show_problem)
        session.changed.connect(self._show_state)

    def _edit(self, **changes: object) -> None:
        if (query := self._session.query) and (problem := self._session.problem):
            edited = replace(query, name="", **changes)  # type: ignore[arg-type]
            listed = (other for other in problem.queries if replace(other, name="") == edited)
            self._session.ask(next(listed, edited))

    def set_end(self, end: str, node: int) -> None:
        if self._session.query and getattr(self._session.query, end) != node:
            self._edit(**{end: node})

    def swap(self) -> None:
        if query := self._session.query:
            self._edit(source=query.target, target=query.source)

    def toggle_avoided(self, kind: str, number: int) -> None:
        """`kind` is nodes or arcs."""
        if query := self._session.query:
            self._edit(**{f"avoided_{kind}": getattr(query, f"avoided_{kind}") ^ {number}})

    def _clear_avoided(self) -> None:
        self._edit(avoided_nodes=frozenset(), avoided_arcs=frozenset())

    def _choose_query(self, row: int) -> None:
        if (problem := self._session.problem) and problem.queries[row] != self._session.query:
            self._session.ask(problem.queries[row])

    def _show_problem(self) -> None:
        problem = self._session.problem
        for box in (self.source, self.target):
            box.set_network(problem.network if problem else None)
        self.when.offer(problem)
        self.options.show_settings()

    def _show_state(self) -> None:
        session, query, problem = self._session, self._session.query, self._session.problem
        self.setEnabled(problem is not None)
        self.solve_button.setEnabled(session.can_solve)
        queries, avoided = problem.queries if problem else (), []
        if problem and query:
            self.source.show_node(query.source)
            self.target.show_node(query.target)
            self.when.show_window(query.when)
            avoided = query.avoided_names(problem.network)
        self._form.setRowVisible(
            self.when, bool(problem and (problem.varies_with_time or (query and query.when)))
        )
        more = f" and {len(avoided) - 3} more" if len(avoided) > 3 else ""
        self._avoided.setText(f"Avoiding {', '.join(avoided[:3])}{more}")
        self._avoiding.setVisible(bool(avoided))
        self._title.setText(counted(len(queries), "query", "queries"))
        self._title.setVisible(bool(queries))
        self.queries.setVisible(bool(queries))
        self._hint.setVisible(problem is not None and not queries)
        results = session.setup.results if session.setup and session.can_solve else {}
        state = problem, session.setup, len(results), session.result
        if problem and state != self._listed:
            self._listed = state
            columns = [text("Query"), upper("At most", help="The most that the route can average.")]
            rows = [self._row(problem.network, listed) for listed in queries]
            self.queries.show_table(Table("Queries", columns, rows), keep_place=True)
        self.queries.select(queries.index(query) if query in queries else None)

    def _row(self, network: Network, query: Query) -> tuple[Value, Value]:
        session = self._session
        result = session.setup.results.get(query) if session.setup and session.can_solve else None
        title = query.name or f"{network.nodes[query.source]} → {network.nodes[query.target]}"
        title += f", {query.when.text}" if query.when and not query.name else ""
        if result and result.status != "optimal":
            title += f" ({verdict(result).lower()})"
        elif result and result.basis == "estimated":
            title += " (estimate)"
        return title, result.worst_case if result else None
