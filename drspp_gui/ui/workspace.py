"""Lay out the question, the answer, the map and the tabs, and link them."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from drspp_gui.content.summary import summary
from drspp_gui.content.trials import draft_of, grid_meant_by
from drspp_gui.inputs import checked_settings, signature
from drspp_gui.model.codes import DOUBTS_ABOUT_COLUMNS, Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.result import as_ordered, query_of
from drspp_gui.model.settings import Settings
from drspp_gui.output.drawing.map_image import overlay_of, with_query
from drspp_gui.output.drawing.map_painter import Overlay
from drspp_gui.ui.answer_card import AnswerCard
from drspp_gui.ui.column_memory import ColumnMemory
from drspp_gui.ui.exporter import Exporter
from drspp_gui.ui.fixes import Fix, fixes_for
from drspp_gui.ui.import_preview import ImportPreview
from drspp_gui.ui.map_menu import arc_menu, node_menu
from drspp_gui.ui.map_panel import MapPanel
from drspp_gui.ui.places import Places
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.problems_panel import ProblemsPanel
from drspp_gui.ui.query_panel import QueryPanel
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.data_tab import DataTab
from drspp_gui.ui.tabs.lanes_tab import TableOfLanes
from drspp_gui.ui.tabs.legs_tab import LegsTab
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.tabs.special_tabs import (
    ByHourTab,
    CompareTab,
    MatrixTab,
    MeasureTab,
    question_tabs,
)
from drspp_gui.ui.widgets import scrolling


class Workspace(QWidget):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.session = Session(self, ColumnMemory(preferences))
        session = self.session
        self.query_panel = QueryPanel(session)
        self.answer = AnswerCard()
        self.map_panel = MapPanel(session)
        self.map = self.map_panel.map
        self.legs = LegsTab(session)
        self.analyses = question_tabs(session)
        self.data = DataTab()
        questions = [(tab.question.place, title, tab) for title, tab in self.analyses.items()]
        self.places = Places(
            [("Route", "Legs", self.legs), *questions, ("Evidence", "Data", self.data)]
        )
        self.open_tab = self.places.open
        self.problems = ProblemsPanel(self._fixes_for)
        self.exporter = Exporter(self, session, preferences, list(self.analyses.values()))
        self._arrange()

        session.loaded_changed.connect(self._show_loaded)
        session.changed.connect(self._show_state)
        self.places.changed.connect(self._show_tab)
        self.legs.arc_selected.connect(self._show_overlay)
        self.map_panel.observed.toggled.connect(self._show_overlay)
        self.map.node_clicked.connect(self._offer_for_node)
        self.map.arc_clicked.connect(self._offer_for_arc)
        self.map.street_clicked.connect(lambda node, arc, at: self._offer_for_node(node, at, arc))
        self.problems.chosen.connect(self._go_to)
        for analysis in self.analyses.values():
            analysis.shown.connect(self._show_overlay)
            if isinstance(analysis, MeasureTab):
                analysis.collect.connect(self.exporter.export_collection)
            if isinstance(analysis, MatrixTab):
                analysis.save.connect(self.exporter.export_matrix)
        self.data.columns_button.clicked.connect(lambda: self.choose_columns())
        self._had_a_problem = False
        self._asked_about: set[str] = set()

    def choose_columns(self, doubt: Finding | None = None, is_asked_for: bool = True) -> None:
        loaded = self.session.state.files.loaded
        grids = [grid for grid in loaded.grids if not grid.is_empty] if loaded else []
        if not loaded or not grids:
            return

        meant = grid_meant_by(doubt, grids) if doubt else self.data.model.grid
        grid = meant if meant and meant in grids else grids[0]
        if not is_asked_for and signature(grid) in self._asked_about:
            return
        self._asked_about.add(signature(grid))
        reason = Code(doubt.code).meaning if doubt else ""
        if doubt and doubt.code == Code.COLUMN_GUESSED:
            guesses = (guess for own in loaded.tables if own.grid is grid for guess in own.guesses)
            reason = next(guesses, reason)
        chosen = Settings(**checked_settings(self.session.state.files.settings_for_reading))
        settings = loaded.problem.settings if loaded.problem else chosen
        preview = ImportPreview(self, grids, grid, partial(draft_of, loaded), settings, reason)
        preview.faulty_rows_given_up.connect(
            partial(self.session.choose_setting, "bad_rows", "skip")
        )
        preview.chosen.connect(
            lambda own, roles: self.session.choose_columns(signature(own), roles)
        )
        preview.open()

    def _fixes_for(self, finding: Finding) -> list[Fix]:
        return fixes_for(
            finding,
            self.session,
            partial(self.choose_columns, finding),
            self.query_panel.when.showPopup,
        )

    def _arrange(self) -> None:
        self._beside = QSplitter()
        self._across = QSplitter()
        main = QWidget()
        self._beside.addWidget(self.map_panel)
        self._beside.addWidget(self.places)
        column = QVBoxLayout(main)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.answer)
        column.addWidget(self.places.bar)
        column.addLayout(self.places.choice)
        column.addWidget(self._beside, 1)
        side = scrolling(self.query_panel)
        self._across.addWidget(side)
        side.setMinimumWidth(self.query_panel.minimumWidth() + 16)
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

    def _show_tab(self) -> None:
        problem = self.session.state.files.problem
        page = self.places.current
        needs_the_width = page is self.data or isinstance(page, TableOfLanes | ByHourTab)
        self.map_panel.setVisible(
            not needs_the_width and (not problem or problem.network.has_places)
        )
        self._show_overlay()

    def _show_loaded(self) -> None:
        state = self.session.state
        self.data.show_grids(state.files.loaded.grids if state.files.loaded else ())
        self._open_the_first_page()
        first_error = next((f for f in state.findings if f.severity == "error"), None)
        if first_error:
            self.data.go_to(first_error)
        self.data.summary.setText(
            "\n".join(summary(state.files.loaded)[:6]) if state.files.loaded else ""
        )
        doubts = [
            f for f in state.findings if f.severity == "error" and f.code in DOUBTS_ABOUT_COLUMNS
        ]
        doubts += [finding for finding in state.findings if finding.code == Code.COLUMN_GUESSED]
        if doubts:
            self.choose_columns(doubts[0], is_asked_for=False)

    def _open_the_first_page(self) -> None:
        """With nothing to solve, the cells are all there is to see. An edit keeps the page."""
        files = self.session.state.files
        problem = files.problem
        self.places.offer("Lanes", bool(problem and problem.sample_count))
        self.places.withhold({title for title, tab in self.analyses.items() if not tab.applies})
        if files.loaded is not None and problem is None:
            self.open_tab("Data")
        elif problem is None or not self._had_a_problem:
            is_of_lanes = problem and problem.network.journeys is not None and not problem.queries
            of_lanes = "Review" if self.analyses["Review"].applies else "Lanes"
            self.open_tab(of_lanes if is_of_lanes else "Legs")
        self._had_a_problem = problem is not None

    def _show_state(self) -> None:
        state = self.session.state
        findings = state.findings
        self.answer.show_state(self.session)
        self.problems.show_findings(() if state.is_blank else findings)
        self.data.mark(() if state.is_blank else findings)
        self._show_overlay()

    def _show_overlay(self) -> None:
        state = self.session.state
        session = self.session
        page = self.places.current
        overlay = Overlay()
        problem = state.files.problem
        result = state.answer.result
        query = state.request.query
        if state.answer.best_so_far and session.jobs.is_running("solve"):
            overlay = Overlay([("So far", state.answer.best_so_far.walk)])
        elif (
            problem
            and result
            and state.answer.problem
            and state.answer.problem.network is problem.network
        ):
            routes = page.routes if isinstance(page, QuestionTab) else ()
            overlay = overlay_of(problem, routes or [("Route", result)])
            query = as_ordered(result) if query == query_of(result) else query
            if isinstance(page, MatrixTab) and routes and query:
                source, *_, target = overlay.routes[0][1].nodes.tolist()
                query = replace(query, source=source, target=target, via=())
        shows_paths = problem is not None and self.map_panel.observed.isChecked()
        observed = problem.paths.terms.arc if problem and shows_paths else None
        selected = self.legs.arc if page is self.legs else None
        if query and isinstance(page, QuestionTab):
            query = query.without_arcs(page.closed_arcs)
        overlay = with_query(overlay, problem, query) if problem else overlay
        self.map.show_overlay(replace(overlay, observed=observed, selected=selected))

    def _go_to(self, finding: Finding) -> None:
        if self.data.go_to(finding):
            self.open_tab("Data")

    def _offer_for_node(self, node: int, where: QPoint, street: int | None = None) -> None:
        page = self.places.current
        problem = self.session.state.files.problem
        query = self.session.state.request.query
        if isinstance(page, CompareTab) and page.picking.isChecked():
            page.pick(node)
        elif problem and query:
            node_menu(self.query_panel, query, problem.network, node, street).popup(where)

    def _offer_for_arc(self, arc: int, where: QPoint) -> None:
        page = self.places.current
        if isinstance(page, CompareTab) and page.picking.isChecked():
            return
        problem = self.session.state.files.problem
        query = self.session.state.request.query
        if problem and query:
            self.open_tab("Legs")
            self.legs.select_arc(arc)
            arc_menu(self.query_panel, query, problem.network, arc).popup(where)
