"""The question: the route's ends, what to avoid, the options, and the workbook's queries."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout, QInputDialog, QVBoxLayout, QWidget

from drspp_gui.content.change_rows import has_changes
from drspp_gui.content.parts import Table, Value, text, upper
from drspp_gui.content.sentences import verdict
from drspp_gui.histories.selection import Selection
from drspp_gui.inputs import amended
from drspp_gui.model.finding import InputError
from drspp_gui.model.names import amount, counted
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Query
from drspp_gui.model.scenarios import NewRange
from drspp_gui.model.street_names import arc_name
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import clock_text
from drspp_gui.ui import events
from drspp_gui.ui.changes import CopyDialog, RangeDialog
from drspp_gui.ui.goal_form import LevelBox
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.kinds import Kind
from drspp_gui.ui.options_form import OptionsForm
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.arrival_box import ArrivalBox
from drspp_gui.ui.views.chips import Chips
from drspp_gui.ui.views.node_box import NodeBox
from drspp_gui.ui.views.table_view import SearchBox, TableView
from drspp_gui.ui.widgets import button, label, tell

_MOST_CLOSED_CHIPS = 8
_CUT_SHORT = "cancelled", "time_limit"


class QueryPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__(minimumWidth=205)
        self._session = session
        self._listed = object()
        self.source = NodeBox("From")
        self.via = NodeBox("Via")
        self.target = NodeBox("To")
        editor = self.via.lineEdit()
        if editor:
            editor.setPlaceholderText("Add a stop")
        self.via.chosen.connect(self.add_stop)
        self.source.chosen.connect(partial(self.set_end, "source"))
        self.target.chosen.connect(partial(self.set_end, "target"))
        self.arrive_by = ArrivalBox()
        self.arrive_by.chosen.connect(lambda minute: self._session.edit(arrive_by=minute))
        self._boxes: list[NodeBox | ArrivalBox] = [
            self.source,
            self.via,
            self.target,
            self.arrive_by,
        ]
        for box in self._boxes:
            box.typing.connect(partial(self._note_typing, box.accessibleName()))
        self._form = form = QFormLayout()
        form.addRow("Fro&m", self.source)
        form.addRow("V&ia", self.via)
        form.addRow("&To ", self.target)
        form.addRow("Arri&ve by", self.arrive_by)
        self.chips = Chips(self.arrive_by)
        form.addRow(self.chips)
        self.any_order = QCheckBox("Stops in any &order")
        self.any_order.clicked.connect(lambda is_on: session.edit(any_order=is_on))
        form.addRow(self.any_order)
        self.copy_button = button("Copy the changes as rows…", self._copy_changes, "link")
        form.addRow(self.copy_button)
        self.level = LevelBox(session)
        form.addRow("O&n time", self.level)
        self.options = OptionsForm(session, form)
        self.solve_button = button("&Solve", self.solve, "primary")
        self.keep_button = button("", self._toggle_kept, "link")
        self._title = label(bold=True)
        self.queries = TableView("Queries")
        self.queries.row_chosen.connect(self._choose_query)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(form)
        for widget in (self.solve_button, self.keep_button, self._title, SearchBox(self.queries)):
            column.addWidget(widget)
        column.addWidget(self.queries, 1000)
        column.addStretch(1)
        session.loaded_changed.connect(self._show_problem)
        session.changed.connect(self._show_state)
        session.jobs.changed.connect(self._offer_to_solve)

    def _note_typing(self, box: str, is_unapplied: bool) -> None:
        self._session.apply(events.text_typed, box, is_unapplied)

    def set_end(self, end: str, node: int) -> None:
        if (
            self._session.state.request.query
            and getattr(self._session.state.request.query, end) != node
        ):
            self._session.edit(**{end: node})

    def swap(self) -> None:
        query = self._session.state.request.query
        if query:
            self._session.edit(source=query.target, target=query.source, via=query.via[::-1])

    def toggle_avoided(self, kind: str, number: int) -> None:
        """`kind` is nodes or arcs."""
        query = self._session.state.request.query
        if query:
            self._session.edit(**{f"avoided_{kind}": getattr(query, f"avoided_{kind}") ^ {number}})

    def solve(self) -> None:
        for box in self._boxes:
            box.commit()
        self._session.solve()

    def add_stop(self, node: int) -> None:
        query = self._session.state.request.query
        if query:
            self._session.edit(via=(*query.via, node))

    def ask_what_to_avoid(self) -> None:
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Avoid")
        dialog.setLabelText("A place, a street, an arc's name, or A > B:")
        dialog.textValueSelected.connect(self._avoid_named)
        dialog.open()

    def _avoid_named(self, text: str) -> None:
        query = self._session.state.request.query
        problem = self._session.state.files.problem
        if query and problem:
            try:
                closed = amended(query, problem.network, [text])
            except InputError as error:
                tell(self, "Not avoided", explanation_of(error))
            else:
                self._session.edit(
                    avoided_nodes=closed.avoided_nodes, avoided_arcs=closed.avoided_arcs
                )

    def ask_for_a_range(self, arc: int) -> None:
        state = self._session.state
        query = state.request.query
        if not (query and state.setup and state.is_fresh):
            return
        problem = state.setup.planner(query).problem

        def change(new: NewRange) -> None:
            self._session.edit(scenario=query.scenario.with_range(new))

        RangeDialog(self, problem.network, arc, problem.settings.unit, change).open()

    def _copy_changes(self) -> None:
        CopyDialog(self, self._session.state).open()

    def _toggle_kept(self) -> None:
        query = self._session.state.request.query
        if query:
            is_listed = query in self._session.state.queries
            self._session.apply(events.query_dropped if is_listed else events.query_kept, query)

    def _choices(self, query: Query, network: Network) -> Iterator[tuple[str, Callable[[], None]]]:
        for step, stop in enumerate(query.via):
            others = query.via[:step] + query.via[step + 1 :]
            yield f"Via {network.node_label(stop)}", partial(self._session.edit, via=others)
        for node in sorted(query.avoided_nodes):
            yield f"Avoid {network.node_label(node)}", partial(self.toggle_avoided, "nodes", node)
        if len(query.avoided_arcs) > _MOST_CLOSED_CHIPS:
            reopen = partial(self._session.edit, avoided_arcs=frozenset())
            yield f"Closed: {counted(len(query.avoided_arcs), 'arc')}", reopen
        else:
            for arc in sorted(query.avoided_arcs):
                yield f"Closed: {arc_name(network, arc)}", partial(self.toggle_avoided, "arcs", arc)
        scenario = query.scenario
        if scenario.name:
            base = replace(scenario, name="")
            yield f"Scenario: {scenario.name}", partial(self._session.edit, scenario=base)
        for arc, least, greatest in scenario.ranges:
            words = f"{amount(least)}–{amount(greatest)}: {arc_name(network, arc)}"
            yield words, partial(self._session.edit, scenario=scenario.without_range(arc))
        for limit in query.limits:
            kept = tuple(other for other in query.limits if other != limit)
            yield limit.in_words, partial(self._session.edit, limits=kept)

    def _choose_query(self, row: int) -> None:
        query = self._session.state.queries[row]
        if query != self._session.state.request.query:
            self._session.ask(query)

    def _show_problem(self) -> None:
        problem = self._session.state.files.problem
        for box in (self.source, self.via, self.target):
            box.set_network(problem.network if problem else None)
        self.options.show_settings()

    def _offer_to_solve(self) -> None:
        """Most changes are solved at once, and need no button."""
        state = self._session.state
        best = state.answer.best
        is_settled = state.is_fresh and best is not None and best.status not in _CUT_SHORT
        self.solve_button.setVisible(
            state.can_solve and not (is_settled or self._session.is_working)
        )

    def _show_state(self) -> None:
        state = self._session.state
        query = state.request.query
        problem = state.files.problem
        self.setEnabled(problem is not None)
        self._offer_to_solve()
        queries = state.queries
        if problem and query:
            self.source.show_node(query.source)
            self.target.show_node(query.target)
            self.arrive_by.show_minute(query.arrive_by)
            self.chips.show_choices(query, list(self._choices(query, problem.network)))
            self.keep_button.setVisible(
                query not in problem.queries and state.kind is not Kind.JOURNEYS
            )
            self.keep_button.setText(
                "Remove from the list" if query in queries else "Keep in the list"
            )
        else:
            self.chips.show_choices(None, [])
            self.keep_button.hide()
        self._form.setRowVisible(self.any_order, query is not None and len(query.via) > 1)
        self.any_order.setChecked(query is not None and query.any_order)
        self._form.setRowVisible(self.copy_button, query is not None and has_changes(query))
        for box in (self.source, self.target):
            self._form.setRowVisible(box, problem is None or problem.network.has_places)
        self._form.setRowVisible(self.via, state.kind is not Kind.JOURNEYS)
        is_timed = problem and problem.has_clock_times and seconds_in(problem.settings.unit) > 0
        self._form.setRowVisible(
            self.arrive_by, bool(is_timed or (query and query.arrive_by is not None))
        )
        self._title.setText(counted(len(queries), "query", "queries"))
        self._title.setVisible(bool(queries))
        self.queries.setVisible(bool(queries))
        listed = problem, state.setup, state.can_solve, queries, state.request.goal
        if problem and listed != self._listed:
            self._listed = listed
            figure = upper("At most", help="The most that the route can average.")
            if state.request.goal.is_to_be_on_time:
                figure = upper("Allow")
            rows = [self._row(problem.network, each) for each in queries]
            table = Table("Queries", [text("Query"), figure], rows)
            if any(result.basis == "estimated" for result in state.results.values()):
                table = table.spoken(problem.settings.unit)
            self.queries.show_table(table, keep_place=True)
        self.queries.select(queries.index(query) if query in queries else None)

    def _row(self, network: Network, query: Query) -> tuple[Value, Value]:
        state = self._session.state
        result = state.results.get(query)
        title = query.name or " → ".join(map(network.node_label, (query.source, query.target)))
        title += f" via {counted(len(query.via), 'stop')}" if query.via and not query.name else ""
        rows = Selection.of(query).text
        title += f", {rows}" if rows and not query.name else ""
        title += "".join(f", {limit.text}" for limit in query.limits if not query.name)
        if query.arrive_by is not None and not query.name:
            title += f", by {clock_text(query.arrive_by)}"
        if result and result.status != "optimal":
            title += f" ({verdict(result).lower()})"
        if result and state.setup and state.request.goal.is_to_be_on_time:
            advice = state.setup.advice.get((query, state.request.goal))
            return title, advice.allowance if advice else None
        if result and result.status == "optimal" and result.basis == "estimated":
            title += " (estimate)"
        return title, result.worst_case if result else None
