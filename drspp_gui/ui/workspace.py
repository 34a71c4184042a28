"""Lay out the question, the answer, the map and the tabs, and link them."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QSplitter, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from drspp_gui.content.summary import summary
from drspp_gui.model.finding import Finding
from drspp_gui.output.drawing.map_image import overlay_of
from drspp_gui.output.drawing.map_painter import Overlay
from drspp_gui.ui.answer_card import AnswerCard
from drspp_gui.ui.exporter import Exporter
from drspp_gui.ui.import_preview import ImportPreview
from drspp_gui.ui.map_panel import MapPanel
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.problems_panel import ProblemsPanel
from drspp_gui.ui.query_panel import QueryPanel
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.data_tab import DataTab
from drspp_gui.ui.tabs.legs_tab import LegsTab
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.tabs.special_tabs import MeasureTab, question_tabs
from drspp_gui.ui.widgets import menu_text, named
from drspp_gui.workbook.collect import Hints, signature
from drspp_gui.workbook.grid import Grid, Role


class Workspace(QWidget):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences, self.session = preferences, Session(self)
        session = self.session
        self.query_panel, self.answer = QueryPanel(session), AnswerCard()
        self.tab_bar = named(QTabBar(expanding=False, documentMode=True), "Views")
        self.map_panel = MapPanel(session)
        self.map = self.map_panel.map
        self.legs, self.analyses, self.data = LegsTab(session), question_tabs(session), DataTab()
        self.problems, self._stack = ProblemsPanel(), QStackedWidget()
        self.exporter = Exporter(self, session, preferences, self._answers)
        self.tabs: dict[str, QWidget] = {"Legs": self.legs, **self.analyses, "Data": self.data}
        for title, tab in self.tabs.items():
            self.tab_bar.addTab(title)
            self._stack.addWidget(tab)
        self._arrange()

        session.loaded_changed.connect(self._show_loaded)
        session.changed.connect(self._show_state)
        self.tab_bar.currentChanged.connect(self._show_tab)
        self.legs.arc_selected.connect(self._show_overlay)
        self.map_panel.observed.toggled.connect(self._show_overlay)
        self.map.node_clicked.connect(self._offer_for_node)
        self.map.arc_clicked.connect(self._offer_for_arc)
        self.problems.chosen.connect(self._go_to)
        for analysis in self.analyses.values():
            analysis.shown.connect(self._show_overlay)
            if isinstance(analysis, MeasureTab):
                analysis.collect.connect(self.exporter.export_collection)
        self.data.columns_button.clicked.connect(lambda: self.choose_columns())
        self._was_blocked, self._asked_about = False, set[str]()
        self._recall_columns()

    def _recall_columns(self) -> None:
        known = self._preferences.columns().items()
        self.session.hints = Hints(
            remembered={
                key: {title: Role(str(r[0]), r[1]) for title, r in roles.items()}
                for key, roles in known
            }
        )

    def choose_columns(self, doubt: Finding | None = None) -> None:
        if not (loaded := self.session.loaded) or not (
            grids := [g for g in loaded.grids if not g.is_empty]
        ):
            return
        meant = (
            g
            for g in grids
            if (
                g.file == doubt.file and doubt.sheet in (None, g.name)
                if doubt
                else g is self.data.model.grid
            )
        )
        grid = next(meant, grids[0])
        if doubt and signature(grid) in self._asked_about:
            return
        self._asked_about.add(signature(grid))
        said = (
            doubt.message.partition(" The headers are")[0].partition(" Rename one")[0]
            if doubt
            else ""
        )
        preview = ImportPreview(self, grids, loaded.tables, grid, said)
        preview.chosen.connect(self._columns_chosen)
        preview.open()

    def _columns_chosen(self, grid: Grid, roles: dict[str, Role]) -> None:
        self._preferences.remember_columns(signature(grid), roles)
        self._recall_columns()
        self.session.reload()

    def _arrange(self) -> None:
        self._beside, self._across, main = QSplitter(), QSplitter(), QWidget()
        self._beside.addWidget(self.map_panel)
        self._beside.addWidget(self._stack)
        column = QVBoxLayout(main)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.answer)
        column.addWidget(self.tab_bar)
        column.addWidget(self._beside, 1)
        self._across.addWidget(self.query_panel)
        self._across.addWidget(main)
        self._across.setStretchFactor(1, 1)
        self._splitters = {"across": self._across, "beside": self._beside}
        for (name, splitter), sizes in zip(
            self._splitters.items(), ([240, 1100], [4600, 6400]), strict=True
        ):
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(8)
            if not splitter.restoreState(self._preferences.state(f"splitter/{name}")):
                splitter.setSizes(sizes)
        page = QVBoxLayout(self)
        page.setContentsMargins(8, 6, 8, 0)
        page.addWidget(self._across, 1)
        page.addWidget(self.problems)

    def shut_down(self) -> None:
        self.map_panel.show()  # a hidden pane would be remembered with no width
        for name, splitter in self._splitters.items():
            self._preferences.remember(f"splitter/{name}", splitter.saveState())
        self.session.close()
        self.session.jobs.shut_down()

    def open_tab(self, title: str) -> None:
        self.tab_bar.setCurrentIndex(list(self.tabs).index(title))

    def step_tab(self, step: int) -> None:
        shown = [index for index in range(len(self.tabs)) if self.tab_bar.isTabVisible(index)]
        self.tab_bar.setCurrentIndex(
            shown[(shown.index(self.tab_bar.currentIndex()) + step) % len(shown)]
        )

    def _show_tab(self, index: int) -> None:
        self._stack.setCurrentIndex(index)
        self.map_panel.setVisible(self._stack.currentWidget() is not self.data)
        self._show_overlay()

    def _answered_tabs(self, only_on_show: bool) -> list[QuestionTab]:
        tabs = [self._stack.currentWidget()] if only_on_show else self.analyses.values()
        return [tab for tab in tabs if isinstance(tab, QuestionTab) and tab.section]

    def _answers(self, only_on_show: bool) -> list[object]:
        return [tab.answer for tab in self._answered_tabs(only_on_show)]

    def _show_loaded(self) -> None:
        session = self.session
        self.data.show_grids(session.loaded.grids if session.loaded else ())
        # With nothing to solve, the cells are all there is to see.
        is_blocked = session.loaded is not None and session.problem is None
        for index in range(len(self.tabs) - 1):
            self.tab_bar.setTabEnabled(index, not is_blocked)
        for index, tab in enumerate(self.tabs.values()):
            if isinstance(tab, QuestionTab) and tab.question.needs_timestamps:
                self.tab_bar.setTabVisible(
                    index, bool(session.problem and session.problem.has_timestamps)
                )
        if is_blocked or self._was_blocked or session.loaded is None:
            self.open_tab("Data" if is_blocked else "Legs")
        self._was_blocked = is_blocked
        first_error = next((f for f in session.findings if f.severity == "error"), None)
        if first_error:
            self.data.go_to(first_error)
        self.data.summary.setText("\n".join(summary(session.loaded)[:6]) if session.loaded else "")
        if doubt := next(
            (f for f in session.findings if f.severity == "error" and "--column" in f.message), None
        ):
            self.choose_columns(doubt)

    def _show_state(self) -> None:
        findings = self.session.findings
        self.answer.show_state(self.session)
        self.problems.show_findings(findings)
        self.data.mark(findings)
        self._show_overlay()

    def _show_overlay(self) -> None:
        session, overlay = self.session, Overlay()
        problem, result = session.problem, session.result
        if problem and result and session.result_problem:
            shown = (tab.section for tab in self._answered_tabs(True))
            routes = next((s.routes for s in shown if s and s.routes), [("Route", result)])
            if session.result_problem.network is problem.network:
                overlay = overlay_of(problem, routes)
        shows_paths = problem is not None and self.map_panel.observed.isChecked()
        observed = problem.paths.terms.arc if problem and shows_paths else None
        selected = self.legs.arc if self._stack.currentWidget() is self.legs else None
        self.map.show_overlay(
            replace(overlay, query=session.query, observed=observed, selected=selected)
        )

    def _go_to(self, finding: Finding) -> None:
        if self.data.go_to(finding):
            self.open_tab("Data")

    def _menu(self, title: str) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(menu_text(title)).setEnabled(False)
        return menu

    def _offer_for_node(self, node: int, where: QPoint) -> None:
        if (problem := self.session.problem) and (query := self.session.query):
            menu, panel = self._menu(problem.network.nodes[node]), self.query_panel
            menu.addAction("&Start here", partial(panel.set_end, "source", node))
            menu.addAction("&End here", partial(panel.set_end, "target", node))
            verb = "Stop &avoiding" if node in query.avoided_nodes else "&Avoid"
            menu.addAction(f"{verb} this node", partial(panel.toggle_avoided, "nodes", node))
            menu.popup(where)

    def _offer_for_arc(self, arc: int, where: QPoint) -> None:
        if (problem := self.session.problem) and (query := self.session.query):
            self.open_tab("Legs")
            self.legs.select_arc(arc)
            menu = self._menu(problem.network.arc_label(arc))
            verb = "Stop &avoiding" if arc in query.avoided_arcs else "&Avoid"
            menu.addAction(
                f"{verb} this arc", partial(self.query_panel.toggle_avoided, "arcs", arc)
            )
            menu.popup(where)
