"""Tomorrow's jobs: when each has to leave, with those at risk first."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout

from drspp_gui.inputs import job_headers
from drspp_gui.model.job_list import JobSheet
from drspp_gui.questions.plan.section import explanation, in_order_of_urgency
from drspp_gui.questions.question import AnyQuestion, Ask
from drspp_gui.ui import events
from drspp_gui.ui.job_columns import JobColumns
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.kinds import Kind
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.watcher import Watcher
from drspp_gui.ui.widgets import FittedLabel, button, menu_text, set_role, tell

_INVITATION = "Add tomorrow's loads as they are, or drop their file here."
_WHAT_IT_NEEDS = (
    "Each row needs a from and a to, and when it is ready, when it is due, or both. You get each "
    "load's time to leave by, its slack and its chance. The list never counts as past trips."
)


class PlanTab(QuestionTab):
    browse = Signal()
    save = Signal()
    has_its_own_level = True

    def __init__(self, session: Session, question: AnyQuestion) -> None:
        super().__init__(session, question)
        self._watched: Path | None = None
        self._saves = 0  # of the list, since it was added
        self._watcher = Watcher(self)
        self._watcher.saved.connect(self._note_a_save)
        self.why = FittedLabel(2)
        page = self.layout()
        assert isinstance(page, QVBoxLayout)
        page.insertWidget(page.count() - 1, self.why)
        self.move_the_search_up()
        self.table.setWordWrap(False)
        self.table.row_chosen.connect(self._explain)
        self.shown.connect(self._show_the_list)
        session.changed.connect(self._watch_the_list)
        self._show_the_list()

    @property
    def applies(self) -> bool:
        state = self.session.state
        return state.kind is not Kind.RANGES or state.job_sheet is not None

    @property
    def is_about_the_route(self) -> bool:
        return False

    @property
    def is_ready(self) -> bool:
        return super().is_ready and self.session.state.job_sheet is not None

    def add_controls(self) -> None:
        self.add_button = button("", self.browse.emit)
        self.columns_button = button("Its columns…", self.choose_columns)
        self.save_button = button("Save the plan…", self.save.emit, "primary")
        for each in (self.add_button, self.columns_button):
            self.controls.addWidget(each)
        super().add_controls()
        self.controls.addWidget(self.save_button)

    def depends_on(self) -> object:
        rows = super().depends_on()
        return rows and (rows, self.session.state.job_sheet, self._saves)

    def ask(self) -> Ask:
        return replace(super().ask(), jobs=self.session.state.job_sheet)  # type: ignore[call-arg]

    def _fail(self, error: Exception) -> None:
        super()._fail(error)
        self.more.setText("Under “Its columns” you can say which column is which.")
        self.more.show()

    def _watch_the_list(self) -> None:
        jobs = self.session.state.job_sheet
        path = jobs.path if jobs else None
        if path != self._watched:
            self._watched = path
            self._watcher.watch([path] if path else [])
        if jobs is None:
            self._show_the_list()

    def _note_a_save(self) -> None:
        self._saves += 1
        self._follow_session()

    def _show_the_list(self) -> None:
        jobs = self.session.state.job_sheet
        self.add_button.setText(menu_text(f"Jobs: {jobs.path.name}…") if jobs else "Add the jobs…")
        set_role(self.add_button, "" if jobs else "primary")
        self.columns_button.setVisible(jobs is not None)
        self.save_button.setVisible(self.answer is not None)
        self.why.setText("")
        if jobs is None:
            self.run_button.hide()
            self.lead.setText(_INVITATION)
            self.more.setText(_WHAT_IT_NEEDS)
            self.more.show()
        elif self.answer and self.answer.jobs:
            self.table.select(0)
            self._explain(0)

    def _explain(self, row: int) -> None:
        job = in_order_of_urgency(self.answer)[row]
        self.why.setText(f"{job.name}: {explanation(job, self.answer.unit)}")

    def choose_columns(self) -> None:
        state = self.session.state
        jobs = state.job_sheet
        if jobs and state.files.problem:
            self.session.jobs.start(
                "job columns",
                f"Reading {jobs.path.name}",
                partial(job_headers, jobs, state.files.problem),
                lambda headers: self._offer_columns(jobs, *headers),
                lambda error: tell(self, "Not read", explanation_of(error)),
            )

    def _offer_columns(self, jobs: JobSheet, titles: list[str], taken: dict[str, str]) -> None:
        def use(columns: dict[str, str]) -> None:
            self.session.apply(events.jobs_chosen, replace(jobs, columns=columns))

        JobColumns(self.window(), jobs.path.name, titles, taken, use).open()
