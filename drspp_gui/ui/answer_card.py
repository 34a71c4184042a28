"""The answer: the route, its three figures, and what they rest on. Its height never changes."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout

from drspp_gui.content import sentences
from drspp_gui.content.headline import Figure, grounds, main_figures
from drspp_gui.model.names import at_least, at_most, counted, percent
from drspp_gui.ui.session import Session
from drspp_gui.ui.widgets import FittedLabel, label, set_role, tooltip

_FIGURES, _LINES_OF_GROUNDS = 3, 2
_GREETING = (
    "In your spreadsheet, list each road on the Arcs sheet: from, to, and the least and the most "
    "that it can cost. Save, and the best route appears here. The other sheets are optional."
)


class _Said(NamedTuple):
    headline: str
    grounds: str
    badge: str = ""
    role: str = "neutral"
    figures: Sequence[Figure] = ()
    is_stale: bool = False


def _what_to_say(session: Session) -> _Said:
    result, errors = (
        session.result,
        sum(f.severity == "error" and not f.cause for f in session.findings),
    )
    is_working = session.jobs.is_running("load") or session.jobs.is_running("solve")
    if is_working and (glimpse := session.glimpse) and (problem := session.problem):
        names, unit = [problem.nodes[node] for node in glimpse.walk.nodes], problem.settings.unit
        figures = [
            Figure("So far, averages at most", at_most(glimpse.worst_case, unit), ""),
            Figure("No route is below", at_least(glimpse.lower_bound, unit), "The lower bound."),
            Figure("Gap", percent(1 - glimpse.lower_bound / glimpse.worst_case, 1), ""),
        ]
        advice = "The best route so far. It is proven when the gap closes. Cancel keeps it."
        return _Said(" → ".join(names), advice, "Working…", figures=figures)
    if session.is_blank and not is_working:
        return _Said("Fill in the Arcs sheet", _GREETING)
    advice = session.trouble or ("" if is_working or not session.can_solve else "Press Solve.")
    if session.typing:
        advice = f"Press Enter to apply what you typed under {min(session.typing)}."
    elif errors and not is_working:
        advice = session.trouble or "Correct the problems listed below, and save."
    if result is None:
        if is_working:
            return _Said("Reading and solving…", advice, "Working…")
        return _Said(
            "There is no answer yet", advice, counted(errors, "error") * bool(errors), "doubt"
        )
    said = _Said(sentences.headline(result), "", figures=main_figures(result, session.outlook))
    if not session.is_fresh:
        badge, role = ("Working…", "neutral") if is_working else ("Out of date", "doubt")
        before = f"This answer is from before the last change. {advice}"
        return said._replace(grounds=before, badge=badge, role=role, is_stale=True)
    role = "doubt" if result.status != "optimal" else "neutral"
    role = "good" if sentences.verdict(result) == "Proven best" else role
    return said._replace(
        grounds=grounds(result, session.outlook), badge=sentences.verdict(result), role=role
    )


class AnswerCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Answer")
        self.setProperty("role", "card")
        self.headline = FittedLabel(1, scale=1.3, bold=True)
        self.grounds = FittedLabel(_LINES_OF_GROUNDS, role="quiet")
        self.news, self.badge = FittedLabel(2, bold=True), label(bold=True, role="neutral")
        self.badge.setWordWrap(False)
        self._figures = [
            (FittedLabel(1, role="quiet"), FittedLabel(1, 1.5, True)) for _ in range(_FIGURES)
        ]
        top, figures = QHBoxLayout(), QGridLayout()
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
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    @property
    def figures(self) -> dict[str, str]:
        return {title.text(): value.text() for title, value in self._figures if title.text()}

    def show_state(self, session: Session) -> None:
        said, blank = _what_to_say(session), Figure("", "", "")
        self.headline.setText(said.headline)
        self.grounds.setText(said.grounds)
        self.news.setText(f"Changed: {session.news}" if session.is_fresh and session.news else "")
        for (title, value), figure in zip(
            self._figures, [*said.figures, *[blank] * _FIGURES], strict=False
        ):
            title.setText(figure.title)
            value.setText(figure.value)
            value.setAccessibleName(f"{figure.title} {figure.value}")
            for line in (title, value):
                line.setToolTip(tooltip(figure.help))
        for line in (self.headline, *(value for _, value in self._figures)):
            set_role(line, "stale" if said.is_stale else "")
        self.badge.setText(said.badge)
        self.badge.setVisible(bool(said.badge))
        set_role(self.badge, said.role)
