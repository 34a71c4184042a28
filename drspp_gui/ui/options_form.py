"""What the route is best for, whether its legs are independent, and the settings under More."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout

from drspp_gui.inputs import checked_settings
from drspp_gui.model.options import METHODS, SOLVERS
from drspp_gui.model.problem import Problem
from drspp_gui.ui.goal_form import AimBox
from drspp_gui.ui.kinds import Kind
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
        self._as_shown: dict[str, object] = {}
        self.advanced = fold_button("More")
        self.confidence = named(NumberBox(minimum=1, maximum=99.99, suffix="%"), "Confidence")
        self.confidence.setToolTip(
            tooltip("How sure the bounds estimated from observations have to be, all together.")
        )
        self.method = _choice(
            "Method",
            "Polynomial is instant, and ignores Paths. MIP uses Paths, and always runs the solver. "
            "Auto gives the answer of MIP by the quickest way.",
            METHODS,
        )
        self.solver = _choice("Solver", "For the MIP method. Both give the same optimum.", SOLVERS)
        self.bounds = _choice(
            "Bounds",
            "Tight gets a lower guarantee from the same data. Hoeffding is the paper's rule.",
            {"tight": "Tight", "hoeffding": "Hoeffding"},
        )
        self.time_limit = named(
            NumberBox(maximum=86_400, decimals=0, singleStep=5, suffix=" s"), "Time limit"
        )
        self.time_limit.setSpecialValueText("None")
        self.gap = named(NumberBox(maximum=99, suffix="%"), "Gap")
        self.gap.setSpecialValueText("None")
        self.gap.setToolTip(
            tooltip("Stop without a proof, once no route can be better by more than this.")
        )
        self.independent = QCheckBox("Legs go badly independently")
        self.independent.setToolTip(
            tooltip(
                "Tick this if one bad leg says nothing about the others. The allowance is then "
                "lower. Leave it off if weather or traffic can hit several legs at once."
            )
        )
        self.aim = AimBox(session)
        self._hidden = {
            "Confidence": self.confidence,
            "Method": self.method,
            "Solver": self.solver,
            "Bounds": self.bounds,
            "Time limit": self.time_limit,
            "Gap": self.gap,
        }
        form.addRow("&Best for", self.aim)
        form.addRow(self.independent)
        form.addRow(self.advanced)
        for title, widget in self._hidden.items():
            form.addRow(title, widget)
        for box in (self.method, self.solver, self.bounds):
            box.currentIndexChanged.connect(lambda: self._apply())
        for spinner in (self.confidence, self.time_limit, self.gap):
            spinner.valueChanged.connect(lambda: self._apply())
            spinner.lineEdit().returnPressed.connect(lambda: session.solve(reuse=True))
        self.independent.clicked.connect(lambda: self._apply_at_once())
        self.advanced.toggled.connect(lambda: self._reveal())
        self._reveal()

    def _reveal(self) -> None:
        """Those who bring a log seldom want the average, and whole journeys need no solver."""
        kind = self._session.state.kind
        has_routes = kind is not Kind.JOURNEYS
        is_open = has_routes and self.advanced.isChecked()
        self._form.setRowVisible(self.advanced, has_routes)
        self._form.setRowVisible(self.aim, is_open or kind is Kind.RANGES)
        for widget in self._hidden.values():
            self._form.setRowVisible(widget, is_open)

    def show_settings(self) -> None:
        state = self._session.state
        settings = state.settings
        self._is_showing = True
        self.confidence.setValue(100 * settings.confidence)
        self.bounds.setCurrentIndex(self.bounds.findData(settings.bounds))
        self.method.setCurrentIndex(self.method.findData(settings.method))
        self.solver.setCurrentIndex(self.solver.findData(settings.solver))
        self.time_limit.setValue(settings.time_limit or 0)
        self.gap.setValue(100 * settings.gap)
        self.independent.setChecked(settings.dependence == "independent")
        self._form.setRowVisible(self.independent, _has_bounded_trips(state.files.problem))
        self._reveal()
        self._as_shown = self._chosen()
        self._is_showing = False

    def _chosen(self) -> dict[str, object]:
        return {
            "confidence": round(self.confidence.value() / 100, 6),
            "bounds": self.bounds.currentData(),
            "method": self.method.currentData(),
            "solver": self.solver.currentData(),
            "time_limit": self.time_limit.value() or None,
            "gap": round(self.gap.value() / 100, 6),
            "dependence": "independent" if self.independent.isChecked() else "any",
        }

    def _apply(self) -> None:
        """A control rounds what it shows, so only those that were changed count."""
        state = self._session.state
        problem = state.files.problem
        if self._is_showing or not problem:
            return
        chosen = self._chosen()
        changed = {name: value for name, value in chosen.items() if value != self._as_shown[name]}
        self._as_shown = chosen
        overrides = {
            name: value
            for name, value in {**state.request.overrides, **changed}.items()
            if value != getattr(problem.settings, name)
        }
        self._session.adjust(checked_settings(overrides))

    def _apply_at_once(self) -> None:
        self._apply()
        self._session.solve(reuse=True)


def _has_bounded_trips(problem: Problem | None) -> bool:
    """A log shows by itself how its legs move together."""
    return problem is not None and not problem.is_log and problem.network.streets is None
