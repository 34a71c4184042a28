"""The pages that choose a scenario or a limit, and those whose rows are routes to draw."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from drspp_gui.content.parts import Table
from drspp_gui.inputs import read_limits
from drspp_gui.model.finding import TroubleError
from drspp_gui.model.limits import Limit
from drspp_gui.model.names import figure
from drspp_gui.model.problem import Query
from drspp_gui.model.scenarios import BASE
from drspp_gui.questions import trade_off, weak_links
from drspp_gui.questions.question import Ask
from drspp_gui.questions.ways import drawn
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.widgets import button, named, tell


def _choice(name: str) -> QComboBox:
    box = named(QComboBox(), name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setMaximumWidth(200)
    return box


class ScenariosTab(QuestionTab):
    """The scenario that is chosen here is the one that all other pages are about."""

    def add_controls(self) -> None:
        self.scenario = _choice("Plan for")
        self.losses = QCheckBox("Show what each loses")
        self._add_control("Plan for", self.scenario)
        self.controls.addWidget(self.losses)
        self.scenario.activated.connect(self._choose)
        self.losses.toggled.connect(self._swap_tables)
        self.session.changed.connect(self._show_choice)

    def _show_choice(self) -> None:
        problem = self.session.state.files.problem
        query = self.session.state.request.query
        names = [BASE, *(rows.name for rows in problem.scenarios)] if problem else []
        if names != [self.scenario.itemText(item) for item in range(self.scenario.count())]:
            self.scenario.clear()
            self.scenario.addItems(names)
        self.scenario.setCurrentText(query.scenario.name or BASE if query else BASE)

    def _choose(self, item: int) -> None:
        query = self.session.state.request.query
        if query:
            name = self.scenario.itemText(item) if item else ""
            self.session.edit(scenario=replace(query.scenario, name=name))

    def _swap_tables(self) -> None:
        if self.answer:
            self._show_again()

    def _list(self, table: Table) -> None:
        if self.section and self.section.tables:
            table = self.section.tables[self.losses.isChecked()]
            self.more.setText(f"{self.more.text()} {table.note}")
        super()._list(table)


class TradeOffTab(QuestionTab):
    """It shows all routes, whatever the limit on its own column, so that another can be chosen."""

    def add_controls(self) -> None:
        self.column = _choice("Column")
        self.most = named(QLineEdit(placeholderText="No limit"), "At most")
        self.most.setMaximumWidth(90)
        self.take_button = button("Take this route", self._take)
        self._row: int | None = None
        self._add_control("Column", self.column)
        self._add_control("At most", self.most)
        self.controls.addWidget(self.take_button)
        self.column.activated.connect(self._choose_column)
        self.most.editingFinished.connect(self._apply_typed)
        for view in (self.table, self.chart):
            view.row_chosen.connect(self._show_row)
        self.session.loaded_changed.connect(self._offer_columns)
        self.session.changed.connect(self._show_limit)
        self.shown.connect(lambda: self.take_button.setEnabled(self._row is not None))

    def _offer_columns(self) -> None:
        problem = self.session.state.files.problem
        chosen = self.column.currentText()
        self.column.clear()
        self.column.addItems(trade_off.second_costs(problem.network) if problem else [])
        self.column.setCurrentText(chosen)

    def _is_on_this_column(self, limit: Limit) -> bool:
        problem = self.session.state.files.problem
        return problem is not None and problem.network.is_same_column(
            limit.column, self.column.currentText()
        )

    def _show_limit(self) -> None:
        query = self.session.state.request.query
        limit = next(filter(self._is_on_this_column, query.limits if query else ()), None)
        if not self.most.isModified():
            self.most.setText(figure(limit.most) if limit else "")

    def _choose_column(self) -> None:
        self._show_limit()
        self.run()

    def _apply_typed(self) -> None:
        problem = self.session.state.files.problem
        text = self.most.text().strip()
        if not (problem and self.most.isModified()):
            return
        self.most.setModified(False)
        try:
            limits = read_limits({self.column.currentText(): text} if text else {}, problem.network)
        except TroubleError as error:
            self._show_limit()
            tell(self, "No limit was set", str(error))
        else:
            self._set_limits(*limits)

    def _take(self) -> None:
        if self._row is not None:
            column = self.answer.column
            self._set_limits(Limit(column, self.answer.routes[self._row].totals[column]))

    def _set_limits(self, *limits: Limit) -> None:
        query = self.session.state.request.query
        if query:
            self.session.edit(limits=(*self.query_for(query).limits, *limits))

    def ask(self) -> Ask:
        return trade_off.AskTradeOff(self.column.currentText())

    def query_for(self, shown: Query) -> Query:
        others = tuple(limit for limit in shown.limits if not self._is_on_this_column(limit))
        return replace(shown, limits=others)

    def _list(self, table: Table) -> None:
        self._row = None
        super()._list(table)

    def _show_row(self, row: int) -> None:
        self._row = row
        self.table.select(row)
        self.chart.select(row)
        ways = [self.answer.routes[each] for each in dict.fromkeys([row, 0])]
        self.routes = [(trade_off.label_of(way, self.answer.column), drawn(way)) for way in ways]
        self.shown.emit()


class WeakLinksTab(QuestionTab):
    """One row at a time is on the map: its leg is crossed out, and its way round is drawn."""

    def add_controls(self) -> None:
        for view in (self.table, self.chart):
            view.row_chosen.connect(self._show_row)

    def _list(self, table: Table) -> None:
        super()._list(table)
        self.closed_arcs = []
        if table.rows:
            self._show_row(0)

    def _show_row(self, row: int) -> None:
        self.table.select(row)
        self.chart.select(row)
        stretch = weak_links.stretches(self.answer)[row]
        self.closed_arcs = [stretch.middle_arc]
        way_round = [("Way round", drawn(stretch.link))] if stretch.link.nodes else []
        self.routes = [("Best route", self.answer.result), *way_round]
        self.shown.emit()
