"""Lay out the rows, the question, the answer, the map and the tabs, and link them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from drspp_gui.content.summary import summary
from drspp_gui.content.trials import draft_of, grid_meant_by
from drspp_gui.inputs import Use, checked_settings, signature, table_key
from drspp_gui.model.codes import DOUBTS_ABOUT_COLUMNS, Code
from drspp_gui.model.finding import Finding, Place
from drspp_gui.model.job_list import JobSheet
from drspp_gui.model.settings import Settings
from drspp_gui.ui import events, file_dialogs
from drspp_gui.ui.answer_card import AnswerCard
from drspp_gui.ui.column_memory import ColumnMemory
from drspp_gui.ui.exporter import Exporter
from drspp_gui.ui.fixes import Dialogs, Fix, fixes_for
from drspp_gui.ui.import_preview import ImportPreview
from drspp_gui.ui.kinds import PLACES, Kind
from drspp_gui.ui.map_menu import arc_menu, node_menu
from drspp_gui.ui.map_panel import MapPanel
from drspp_gui.ui.overlays import overlay_for
from drspp_gui.ui.places import Places
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.problems_panel import ProblemsPanel
from drspp_gui.ui.query_panel import QueryPanel
from drspp_gui.ui.rows_bar import RowsBar
from drspp_gui.ui.session import Session
from drspp_gui.ui.settings_dialog import SettingsDialog
from drspp_gui.ui.tabs.data_tab import DataTab
from drspp_gui.ui.tabs.lanes_tab import TableOfLanes
from drspp_gui.ui.tabs.legs_tab import LegsTab
from drspp_gui.ui.tabs.plan_tab import PlanTab
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.tabs.routine_tabs import PromisingTab
from drspp_gui.ui.tabs.special_tabs import (
    ByHourTab,
    CompareTab,
    MatrixTab,
    MeasureTab,
    question_tabs,
)
from drspp_gui.ui.widgets import ask_which, scrolling


class Workspace(QWidget):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.session = Session(self, ColumnMemory(preferences))
        session = self.session
        self.rows = RowsBar(session)
        self.query_panel = QueryPanel(session)
        self.answer = AnswerCard()
        self.map_panel = MapPanel(session)
        self.map = self.map_panel.map
        self.legs = LegsTab(session)
        self.analyses = question_tabs(session)
        self.data = DataTab()
        self.places = Places({"Legs": self.legs, **self.analyses, "Data": self.data})
        self.open_tab = self.places.open
        self.problems = ProblemsPanel(self._fixes_for)
        self.exporter = Exporter(self, session, preferences, self.places)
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
            self._connect(analysis)
        self.data.columns_button.clicked.connect(lambda: self.choose_columns())
        self._had_a_problem = False
        self._wanted_page = ""
        self._asked_about: set[str] = set()
        self._offer_pages("")

    def _connect(self, page: QuestionTab) -> None:
        page.shown.connect(self._show_state)
        if isinstance(page, MeasureTab):
            page.collect.connect(self.exporter.export_collection)
        if isinstance(page, MatrixTab):
            page.save.connect(self.exporter.export_matrix)
        if isinstance(page, TableOfLanes):
            page.subject_changed.connect(self._show_overlay)
        if isinstance(page, PromisingTab):
            page.check.connect(self._add_promises)
        if isinstance(page, PlanTab):
            page.browse.connect(self.browse_for_jobs)
            page.save.connect(partial(self.exporter.export_page, ".xlsx"))

    def solve(self) -> None:
        self.rows.when.commit()
        self.query_panel.solve()

    def open_once_read(self, title: str) -> None:
        self._wanted_page = title

    def browse_for_jobs(self) -> None:
        for path in file_dialogs.ask_to_open(self, self._preferences, "Add the jobs")[:1]:
            self.add_jobs(path)

    def add_jobs(self, path: Path) -> None:
        self.session.apply(events.jobs_chosen, JobSheet(path.absolute()))
        self._offer_pages("Plan")

    def _add_promises(self) -> None:
        paths = file_dialogs.ask_to_open(self, self._preferences, "Add an earlier report")
        if paths:
            self.open_once_read("Review")
            self.session.use_files([*self.session.state.files.paths, *paths])

    def choose_settings(self) -> None:
        SettingsDialog(self, self.session).open()

    def _choose_use(self, doubt: Finding, use: Use) -> None:
        if use == "jobs":
            self.open_once_read("Plan")
        self.session.choose_use(table_key(doubt.file, doubt.sheet), use)

    def _ask_for_the_use(self, doubt: Finding) -> None:
        table = table_key(doubt.file, doubt.sheet)
        if table not in self._asked_about:
            self._asked_about.add(table)
            question = f"Does {Place(doubt.file, doubt.sheet)} list jobs to plan, or past trips?"
            ask_which(self, "Jobs or history?", question, self._fixes_for(doubt))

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
        preview.faulty_rows_given_up.connect(partial(self.session.choose_settings, bad_rows="skip"))
        preview.chosen.connect(
            lambda own, roles: self.session.choose_columns(signature(own), roles)
        )
        preview.open()

    def _fixes_for(self, finding: Finding) -> list[Fix]:
        page = self.places.current
        if (
            isinstance(page, PlanTab)
            and finding in page.findings
            and _is_about_job_columns(finding)
        ):
            return [Fix("Choose columns", page.choose_columns)]
        dialogs = Dialogs(
            partial(self.choose_columns, finding),
            self.rows.when.showPopup,
            partial(self._choose_use, finding),
        )
        return fixes_for(finding, self.session, dialogs)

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
        column.addLayout(self.places.choice)
        column.addWidget(self._beside, 1)
        self._side = side = scrolling(self.query_panel)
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
        page.setSpacing(4)
        page.addWidget(self.rows)
        page.addWidget(self.places.bar)
        page.addWidget(self._across, 1)
        page.addWidget(self.problems)

    def shut_down(self) -> None:
        for pane in (self.map_panel, self._side):
            pane.show()  # a hidden one would be remembered with no width
        for name, splitter in self._splitters.items():
            self._preferences.remember(f"splitter/{name}", splitter.saveState())
        self.session.close()
        self.session.jobs.shut_down()

    @property
    def is_about_the_route(self) -> bool:
        page = self.places.current
        if isinstance(page, QuestionTab):
            return page.is_about_the_route
        return self.session.state.kind is not Kind.JOURNEYS

    @property
    def shows_a_log(self) -> bool:
        return self.session.state.kind is not Kind.RANGES

    @property
    def takes_jobs(self) -> bool:
        """Whether a file that is dropped is a list of them."""
        return isinstance(self.places.current, PlanTab) and self.session.state.can_solve

    def _needs_the_map(self) -> bool:
        state = self.session.state
        page = self.places.current
        if isinstance(page, TableOfLanes):
            return bool(state.files.problem and state.files.problem.network.is_known_by_streets)
        needs_the_width = page is self.data or isinstance(page, ByHourTab)
        return self.is_about_the_route and not needs_the_width and state.kind is not Kind.JOURNEYS

    def _show_tab(self) -> None:
        self._side.setVisible(self.is_about_the_route)
        self.map_panel.setVisible(self._needs_the_map())
        self.session.want_a_route(self.is_about_the_route)
        self._show_state()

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
        of_use = [finding for finding in state.findings if finding.code == Code.JOBS_OR_HISTORY]
        if of_use:
            self._ask_for_the_use(of_use[0])
        elif doubts:
            self.choose_columns(doubts[0], is_asked_for=False)

    def _open_the_first_page(self) -> None:
        """With nothing to solve, the cells are all there is to see. An edit keeps the page."""
        files = self.session.state.files
        problem = files.problem
        wanted = self.places.title if problem and self._had_a_problem else ""
        if files.loaded is not None:
            wanted = "Data" if problem is None else self._wanted_page or wanted
            self._wanted_page = ""
        else:
            self._asked_about.clear()
        self._offer_pages(wanted)
        self._had_a_problem = problem is not None

    def _offer_pages(self, wanted: str) -> None:
        withheld = {title for title, page in self.analyses.items() if not page.applies}
        places = {
            place: [title for title in titles if title not in withheld]
            for place, titles in PLACES[self.session.state.kind].items()
        }
        self.places.offer(places, wanted)

    def _show_state(self) -> None:
        state = self.session.state
        page = self.places.current
        findings = state.findings
        if not self.is_about_the_route:
            findings = state.findings_beside(page.findings if isinstance(page, QuestionTab) else ())
        is_stuck = not (state.can_solve or self.session.is_working)
        self.answer.setVisible(self.is_about_the_route or is_stuck)
        self.answer.show_state(self.session)
        self.problems.show_findings(() if state.is_blank else findings)
        self.data.mark(() if state.is_blank else findings)
        self._show_overlay()

    def _show_overlay(self) -> None:
        page = self.places.current
        shows_paths = self.map_panel.observed.isChecked()
        self.map.show_overlay(overlay_for(self.session, page, shows_paths))

    def _go_to(self, finding: Finding) -> None:
        if self.data.go_to(finding):
            self.open_tab("Data")

    def _offer_for_node(self, node: int, where: QPoint, street: int | None = None) -> None:
        page = self.places.current
        problem = self.session.state.files.problem
        query = self.session.state.request.query
        if isinstance(page, CompareTab) and page.picking.isChecked():
            page.pick(node)
        elif problem and query and self.is_about_the_route:
            node_menu(self.query_panel, query, problem.network, node, street).popup(where)

    def _offer_for_arc(self, arc: int, where: QPoint) -> None:
        page = self.places.current
        if isinstance(page, CompareTab) and page.picking.isChecked():
            return
        problem = self.session.state.files.problem
        query = self.session.state.request.query
        if problem and query and self.is_about_the_route:
            self.open_tab("Legs")
            self.legs.select_arc(arc)
            arc_menu(self.query_panel, query, problem.network, arc).popup(where)


def _is_about_job_columns(finding: Finding) -> bool:
    return finding.code in (Code.JOBS_READ, Code.COLUMN_GUESSED)
