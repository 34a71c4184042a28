"""The map, with its buttons."""

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from drspp_gui.histories.selection import Selection
from drspp_gui.model.names import at_least, at_most
from drspp_gui.model.street_names import arc_name
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.map_view import MapView
from drspp_gui.ui.widgets import button, named

_WHOLE = "Whole map"
_CLOSER = "Zoom to the route"


class MapPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.map = MapView(self._describe)
        buttons = QHBoxLayout()
        self.zoom = button(_WHOLE, self._zoom)
        buttons.addWidget(self.zoom)
        self.observed = named(QCheckBox("Observed"), "Show the observed paths")
        buttons.addStretch(1)
        buttons.addWidget(self.observed)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.map, 1)
        column.addLayout(buttons)
        session.loaded_changed.connect(self._show_problem)

    def _zoom(self) -> None:
        """To the whole map and to the route by turns."""
        is_for_the_whole = self.zoom.text() == _WHOLE
        if is_for_the_whole:
            self.map.fit()
        else:
            self.map.fit_route()
        self.zoom.setText(_CLOSER if is_for_the_whole else _WHOLE)

    def _show_problem(self) -> None:
        self.zoom.setText(_WHOLE)
        problem = self._session.state.files.problem
        self.map.show_layout(self._session.state.files.layout)
        self.observed.setEnabled(problem is not None and len(problem.paths) > 0)
        self.observed.setVisible(self.observed.isEnabled())
        self.observed.setChecked(self.observed.isChecked() and self.observed.isEnabled())

    def _describe(self, arc: int) -> str:
        state = self._session.state
        assert state.files.problem is not None
        if not (state.is_fresh and state.setup):
            return arc_name(state.files.problem.network, arc)
        result = state.answer.result
        assert result is not None
        planner = state.setup.planner().of(Selection.behind(result))
        network = planner.problem.network
        unit = planner.problem.settings.unit
        trip = f"{at_least(network.support_min[arc])} to {at_most(network.support_max[arc], unit)}"
        least, greatest = (end[arc] for end in planner.router.mean_costs.own_range)
        costs, is_ = (
            ("is taken to cost", "is estimated at") if network.is_inferred[arc] else ("costs", "is")
        )
        mean = f"Its mean {is_} {at_least(least)} to {at_most(greatest, unit)}"
        return f"{arc_name(network, arc)}\nA single trip {costs} {trip}\n{mean}"
