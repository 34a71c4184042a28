"""The answer, as a sentence."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy

from drspp_gui.content import sentences
from drspp_gui.model.names import counted
from drspp_gui.ui.session import Session
from drspp_gui.ui.widgets import label, set_role, tooltip


class AnswerCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Answer")
        self.setProperty("role", "card")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.headline, self.guarantee = label(scale=1.35, bold=True), label(scale=1.15)
        self.caveat, self.news = label(role="quiet"), label(bold=True, role="changed")
        self.badge = label(bold=True, role="neutral")
        self.badge.setWordWrap(False)
        grid = QGridLayout(self)
        grid.setContentsMargins(14, 9, 14, 9)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        grid.addWidget(self.badge, 0, 1, Qt.AlignmentFlag.AlignTop)
        for row, line in enumerate((self.headline, self.guarantee, self.caveat, self.news)):
            line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            line.setMinimumWidth(1)  # or one long name would widen the window
            grid.addWidget(line, row, 0, 1, 2 if row else 1)

    def show_state(self, session: Session) -> None:
        result, is_fresh = session.result, session.is_fresh
        errors = sum(finding.severity == "error" for finding in session.findings)
        is_working = session.jobs.is_running("load") or session.jobs.is_running("solve")
        badge = "Working…" if is_working else "Out of date"
        role = "neutral" if is_working else "doubt"
        advice = session.trouble or ("" if is_working or not session.can_solve else "Press Solve.")
        if errors and not is_working:
            badge = counted(errors, "error")
            correct = "Correct the problems listed below, and save. They are read again at once."
            advice = session.trouble or correct
        if result is None:
            headline = "Reading and solving…" if is_working else "There is no answer yet"
            lines = (headline, advice, "", "")
        else:
            caveat = " ".join(sentences.answer_lines(result)[1:])
            if is_fresh:
                badge = sentences.verdict(result)
                role = "neutral" if result.basis == "estimated" else "good"
                role = role if result.status == "optimal" else "doubt"
            elif not is_working:
                badge = "Out of date"
                caveat = f"This answer is from before the last change. {advice}"
            news = f"Changed: {session.news}" if is_fresh and session.news else ""
            lines = (sentences.headline(result, 9), sentences.guarantee(result), caveat, news)
        for line, text in zip(
            (self.headline, self.guarantee, self.caveat, self.news), lines, strict=True
        ):
            line.setText(text)
            line.setVisible(bool(text))
        for line in (self.headline, self.guarantee):
            set_role(line, "stale" if result and not is_fresh else "")
        self.guarantee.setToolTip(tooltip("\n".join(result.assumptions) if result else ""))
        self.badge.setText(badge)
        self.badge.setVisible(bool(result or errors or is_working))
        set_role(self.badge, role)
