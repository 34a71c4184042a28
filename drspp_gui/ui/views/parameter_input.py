"""The control for one parameter of a question."""

from collections.abc import Callable

from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit

from drspp_gui.questions.question import Parameter
from drspp_gui.ui.widgets import NumberBox, tooltip


class ParameterInput:
    def __init__(self, parameter: Parameter, default: object, changed: Callable[[], None]) -> None:
        self._parameter = parameter
        self._default = default
        self.widget: QLineEdit | QDoubleSpinBox
        numbers = parameter.numbers
        if numbers is None:
            self.widget = QLineEdit(placeholderText=parameter.help, clearButtonEnabled=True)
            self.widget.returnPressed.connect(changed)
        else:
            box = NumberBox(decimals=0, suffix=parameter.suffix)
            self.widget = box
            box.setRange(max(numbers.least, 1), min(numbers.most, 10_000))
            if numbers.kind == "share" and default is None:
                box.setDecimals(1)
                box.setRange(0, 99.9)
                box.setSpecialValueText("Off")
                box.setValue(0)
            elif not isinstance(default, int | float):
                box.setRange(-1, 999)
                box.setSpecialValueText("Auto")
                box.setValue(-1)
            elif numbers.kind == "share":
                box.setDecimals(1)
                box.setRange(0.1, 99)
                box.setValue(100 * abs(parameter.complement - default))
            else:
                box.setValue(default)
            box.setKeyboardTracking(False)
            box.setToolTip(tooltip(parameter.help))
            box.valueChanged.connect(lambda: changed())
        self.widget.setAccessibleName(parameter.label)

    def value(self) -> object:
        value: object
        if isinstance(self.widget, QLineEdit):
            value = self.widget.text().strip() or None
        else:
            value = self._number(self.widget.value())
        if value is None:
            return self._default
        return (value,) if self._default == () else value

    def _number(self, shown: float) -> float | None:
        kind = self._parameter.numbers.kind if self._parameter.numbers else ""
        if shown < 0 or (not shown and self._default is None):
            return None
        if kind == "share":
            return round(abs(self._parameter.complement - shown / 100), 6)
        return int(shown) if kind == "whole" else shown
