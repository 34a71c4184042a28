"""The periods that rows are marked for, under `when`."""

import numpy as np

from drspp_gui.inputs.tables.cells import Names
from drspp_gui.inputs.text.windows import read_period
from drspp_gui.model.arrays import Ints
from drspp_gui.model.window import ALWAYS, UNSAID, Window


class Periods:
    """Numbers the windows and names that the rows' `when` columns hold."""

    def __init__(self) -> None:
        self.known: dict[Window, int] = {}

    def numbers(self, names: Names) -> Ints:
        def number(text: str) -> int:
            window = read_period(text)
            if window is None:
                return ALWAYS if text else UNSAID
            return self.known.setdefault(window, len(self.known))

        return np.array(list(map(number, names.spellings)), np.int32)[names.code]
