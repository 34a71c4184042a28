"""The confidence, and the options under More."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QFormLayout

from drspp_gui.model.options import Options
from drspp_gui.model.settings import Overrides, Settings
from drspp_gui.ui.session import Session
from drspp_gui.ui.widgets import NumberBox, fold_button, named, tooltip


def _choice(name: str, help_text: str, options: dict[str, str]) -> QComboBox:
    box = named(QComboBox(), name)
    box.setToolTip(tooltip(help_text))
    for value, text in options.items():
        box.addItem(text, value)
    return box


class OptionsForm:
    def __init__(self, session: Session, form: QFormLayout) -> None:
        self._session = session
        self._form = form
        self._is_showing = False
        self.advanced = fold_button("More")
        self.confidence = named(NumberBox(minimum=1, maximum=99.99, suffix="%"), "Confidence")
        self.confidence.setToolTip(
            tooltip("How sure the bounds estimated from observations have to be, all together.")
        )
        self.method = _choice(
            "Method",
            "Automatic takes the quickest way to the proven best route.",
            {"auto": "Automatic", "polynomial": "Ignore Paths", "mip": "Always the solver"},
        )
        self.solver = _choice(
            "Solver", "Both give the same optimum.", {"cbc": "CBC", "highs": "HiGHS"}
        )
        self.bounds = _choice(
            "Bounds",
            "Tight gets a lower guarantee from the same data. Hoeffding is the paper's rule.",
            {"tight": "Tight", "hoeffding": "Hoeffding"},
        )
        self.time_limit = named(
            NumberBox(maximum=86_400, decimals=0, singleStep=5, suffix=" s"), "Time limit"
        )
        self.time_limit.setSpecialValueText("None")
        self._hidden = {
            "Confidence": self.confidence,
            "Method": self.method,
            "Solver": self.solver,
            "Bounds": self.bounds,
            "Time limit": self.time_limit,
        }
        form.addRow(self.advanced)
        for title, widget in self._hidden.items():
            form.addRow(title, widget)
        for box in (self.method, self.solver, self.bounds):
            box.currentIndexChanged.connect(lambda: self._apply())
        for spinner in (self.confidence, self.time_limit):
            spinner.valueChanged.connect(lambda: self._apply())
            spinner.lineEdit().returnPressed.connect(lambda: session.solve(reuse=True))
        self.advanced.toggled.connect(lambda shown: self._reveal(shown))
        self._reveal(False)

    def _reveal(self, shown: bool) -> None:
        for widget in self._hidden.values():
            self._form.setRowVisible(widget, shown)

    def show_settings(self) -> None:
        problem = self._session.state.files.problem
        settings = replace(
            problem.settings if problem else Settings(), **self._session.state.request.overrides
        )
        self._is_showing = True
        self.confidence.setValue(100 * settings.confidence)
        self.bounds.setCurrentIndex(self.bounds.findData(settings.bounds))
        options = self._session.state.request.options
        self.method.setCurrentIndex(self.method.findData(options.method))
        self.solver.setCurrentIndex(self.solver.findData(options.solver))
        self.time_limit.setValue(options.time_limit or 0)
        self._is_showing = False

    def _apply(self) -> None:
        problem = self._session.state.files.problem
        if self._is_showing or not problem:
            return
        overrides: Overrides = {}
        as_shown = min(max(round(100 * problem.settings.confidence, 2), 1), 99.99)
        if self.confidence.value() != as_shown:
            overrides["confidence"] = round(self.confidence.value() / 100, 6)
        if self.bounds.currentData() != problem.settings.bounds:
            overrides["bounds"] = self.bounds.currentData()
        limit = self.time_limit.value() or None
        options = Options(self.method.currentData(), self.solver.currentData(), limit)
        self._session.configure(options, overrides)
