"""The answer: the route, its three figures, and what they rest on. Its height never changes."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout

from drspp_gui.content import sentences
from drspp_gui.content.advice import Figure, grounds, main_figures, proof_line
from drspp_gui.content.flags import without_flags
from drspp_gui.model.names import at_least, at_most, counted, percent
from drspp_gui.ui.kinds import Kind
from drspp_gui.ui.session import Session
from drspp_gui.ui.state import State
from drspp_gui.ui.widgets import FittedLabel, label, set_role, tooltip

_FIGURES = 3
_LINES_OF_GROUNDS = 2
_GREETING = (
    "In your spreadsheet, list each road on the Arcs sheet: from, to, and the least and the most "
    "that it can cost. Save, and the best route appears here. The other sheets are optional."
)


class _Card(NamedTuple):
    headline: str
    grounds: str
    badge: str = ""
    role: str = "neutral"
    figures: Sequence[Figure] = ()
    is_stale: bool = False


def _card_for(session: Session) -> _Card:
    state = session.state
    result = state.answer.result
    errors = sum(f.severity == "error" and not f.cause for f in state.findings)
    is_working = session.is_working
    best = state.answer.best_so_far
    problem = state.files.problem
    if is_working and best and problem:
        names = [problem.nodes[node] for node in best.walk.nodes]
        unit = problem.settings.unit
        figures = [
            Figure("So far, averages at most", at_most(best.worst_case, unit), ""),
            Figure("No route is below", at_least(best.lower_bound, unit), "The lower bound."),
            Figure("Gap", percent(1 - best.lower_bound / best.worst_case, 1), ""),
        ]
        advice = "The best route so far. It is proven when the gap closes. Cancel keeps it."
        return _Card(" → ".join(names), advice, "Working…", figures=figures)
    if state.is_blank and not is_working:
        return _Card("Fill in the Arcs sheet", _GREETING)
    advice = state.failures.trouble or ("" if is_working or not state.can_solve else "Press Solve.")
    if state.request.typing:
        advice = f"Press Enter to apply what you typed under {min(state.request.typing)}."
    elif errors and not is_working:
        advice = state.failures.trouble or "Correct the problems listed below, and save."
    if result is None or state.answer.advice is None:
        if is_working:
            return _Card("Reading and solving…", advice, "Working…")
        return _Card(
            "There is no answer yet", advice, counted(errors, "error") if errors else "", "doubt"
        )
    headline = ", ".join([sentences.headline(result), *sentences.conditions(result)])
    card = _Card(headline, "", figures=main_figures(state.answer.advice))
    if not state.is_fresh:
        badge, role = ("Working…", "neutral") if is_working else ("Out of date", "doubt")
        before = f"This answer is from before the last change. {advice}"
        return card._replace(grounds=before, badge=badge, role=role, is_stale=True)
    if _has_no_choice(state):
        return card._replace(grounds=grounds(state.answer.advice), badge="Estimate")
    role = "doubt" if result.status != "optimal" else "neutral"
    role = "good" if sentences.is_proven_best(result) else role
    return card._replace(
        grounds=grounds(state.answer.advice), badge=sentences.verdict(result), role=role
    )


def _has_no_choice(state: State) -> bool:
    """A whole journey is not the best of anything."""
    result = state.answer.result
    is_one_lane = result is not None and len(result.legs) == 1 and result.basis == "estimated"
    return state.kind is Kind.JOURNEYS and is_one_lane


def _news(state: State) -> str:
    advice = state.answer.advice
    if state.answer.news:
        return f"Changed: {state.answer.news}"
    return (
        f"Against the base: {advice.against_the_base}" if advice and advice.against_the_base else ""
    )


class AnswerCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Answer")
        self.setProperty("role", "card")
        self.headline = FittedLabel(1, scale=1.3, bold=True)
        self.grounds = FittedLabel(_LINES_OF_GROUNDS, role="quiet")
        self.proof = FittedLabel(1, role="quiet")
        self.other_route = FittedLabel(1)
        self.news = FittedLabel(2, bold=True)
        self.badge = label(bold=True, role="neutral")
        self.badge.setWordWrap(False)
        self._figures = [
            (FittedLabel(1, role="quiet"), FittedLabel(1, 1.5, True)) for _ in range(_FIGURES)
        ]
        top = QHBoxLayout()
        figures = QGridLayout()
        top.addWidget(self.headline, 1)
        top.addWidget(self.badge)
        self.badge.setFixedHeight(self.headline.minimumHeight())
        figures.setVerticalSpacing(0)
        for column, (title, value) in enumerate(self._figures):
            figures.addWidget(title, 0, column)
            figures.addWidget(value, 1, column)
            figures.setColumnStretch(column, 1)
        figures.addWidget(self.news, 0, _FIGURES, 2, 1)
        figures.setColumnStretch(_FIGURES, 1)
        page = QVBoxLayout(self)
        page.setContentsMargins(14, 7, 14, 6)
        page.setSpacing(3)
        page.addLayout(top)
        page.addLayout(figures)
        page.addWidget(self.grounds)
        last_line = QHBoxLayout()
        last_line.addWidget(self.other_route, 3)
        last_line.addWidget(self.proof, 2)
        page.addLayout(last_line)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    @property
    def figures(self) -> dict[str, str]:
        return {title.text(): value.text() for title, value in self._figures if title.text()}

    def show_state(self, session: Session) -> None:
        state = session.state
        card = _card_for(session)
        blank = Figure("", "", "")
        self.headline.setText(card.headline)
        self.grounds.setText(without_flags(card.grounds))
        self.news.setText(_news(state) if state.is_fresh else "")
        advice = state.answer.advice
        compared = advice if state.is_fresh and not _has_no_choice(state) else None
        self.other_route.setText(compared.other_route if compared else "")
        self.other_route.setVisible(bool(self.other_route.text()))
        self.proof.setText(proof_line(compared) if compared else "")
        for (title, value), figure in zip(
            self._figures, [*card.figures, *[blank] * _FIGURES], strict=False
        ):
            title.setText(figure.title)
            value.setText(figure.value)
            value.setAccessibleName(f"{figure.title} {figure.value}")
            for line in (title, value):
                line.setToolTip(tooltip(figure.help))
        for line in (self.headline, *(value for _, value in self._figures)):
            set_role(line, "stale" if card.is_stale else "")
        self.badge.setText(card.badge)
        self.badge.setVisible(bool(card.badge))
        set_role(self.badge, card.role)
