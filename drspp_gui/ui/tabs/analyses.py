"""The controls and the work of each analysis tab."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QSpinBox

from drspp_gui.analysis.backtest import backtest
from drspp_gui.analysis.bad_days import bad_days
from drspp_gui.analysis.comparison import compare
from drspp_gui.analysis.explanation import Explanation, explain
from drspp_gui.analysis.measurement import MOST_OBSERVATIONS, measure_next
from drspp_gui.analysis.sweep import sweep
from drspp_gui.model.finding import refusal
from drspp_gui.model.result import Result
from drspp_gui.solvers.router import Router
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.analysis_tab import AnalysisTab, Work
from drspp_gui.ui.widgets import button, tooltip


class AlternativesTab(AnalysisTab):
    def add_controls(self) -> None:
        self.count = QSpinBox(minimum=1, maximum=100, value=3)
        self.add_control("Next-best routes", self.count)

    def work(self) -> Work:
        count = self.count.value()
        return lambda router, result: router.with_options(alternatives=count).solve(result._query)


class BadDaysTab(AnalysisTab):
    def add_controls(self) -> None:
        self.share = QDoubleSpinBox(
            minimum=0.1, maximum=99, decimals=1, value=10, suffix="% of trips"
        )
        self.add_control("Plan for the worst", self.share)

    def work(self) -> Work:
        level = round(1 - self.share.value() / 100, 6)
        return lambda router, result: bad_days(router, result._query, level)


class CompareTab(AnalysisTab):
    def add_controls(self) -> None:
        self.route = QLineEdit(
            placeholderText="A > B > C, such as today's", clearButtonEnabled=True
        )
        self.gamma = QSpinBox(minimum=-1, maximum=999, value=-1)
        self.gamma.setSpecialValueText("Auto")
        self.gamma.setToolTip(tooltip("How many legs the budget model lets go wrong at once."))
        self.add_control("Your route", self.route, stretch=1000)
        self.add_control("Bad legs", self.gamma)

    def work(self) -> Work:
        routes = [typed] if (typed := self.route.text().strip()) else []
        gammas = [self.gamma.value()] if self.gamma.value() >= 0 else []
        return lambda router, result: compare(router, result._query, routes, gammas)


class WhyTab(AnalysisTab):
    def work(self) -> Work:
        def why(router: Router, result: Result) -> Explanation:
            if not result.legs:
                raise refusal("There is no route to explain.")
            return explain(router, result)

        return why


class MeasureTab(AnalysisTab):
    collect = Signal(object)

    def add_controls(self) -> None:
        self.count = QSpinBox(minimum=1, maximum=MOST_OBSERVATIONS, value=100, singleStep=50)
        self.add_control("More observations", self.count)
        self.save_button = button("Save a form to fill in…", lambda: self.collect.emit(self.answer))
        self.controls.addWidget(self.save_button)
        self.shown.connect(
            lambda: self.save_button.setEnabled(bool(self.answer and self.answer.measurements))
        )

    def work(self) -> Work:
        count = self.count.value()
        return lambda router, result: measure_next(router, result._query, count)


class SweepTab(AnalysisTab):
    def work(self) -> Work:
        return lambda router, result: sweep(router, result._query)


class BacktestTab(AnalysisTab):
    def add_controls(self) -> None:
        self.holdout = QSpinBox(
            minimum=5, maximum=95, value=50, singleStep=5, suffix="% of samples"
        )
        self.add_control("Judge on the last", self.holdout)

    def work(self) -> Work:
        share = self.holdout.value() / 100
        return lambda router, result: backtest(
            router, router.problem.queries or [result._query], share
        )


def analysis_tabs(session: Session) -> dict[str, AnalysisTab]:
    kinds = {
        "Alternatives": AlternativesTab,
        "Bad days": BadDaysTab,
        "Compare": CompareTab,
        "Why": WhyTab,
        "Measure next": MeasureTab,
        "Confidence": SweepTab,
        "Backtest": BacktestTab,
    }
    return {title: kind(session, title) for title, kind in kinds.items()}
