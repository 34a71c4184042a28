"""One place may be spelt in several ways. Join what is certainly the same."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from drspp_gui.inputs.tables.cells import Names
from drspp_gui.model.arrays import Ints
from drspp_gui.model.names import loose_key, name_key


class Register:
    """Numbers names in order of appearance, and keeps the first spelling of each."""

    def __init__(self) -> None:
        self.spellings: list[str] = []
        self._numbers = {"": -1}

    def number(self, *columns: Names) -> list[Ints]:
        """The columns are read together, row by row."""
        spellings = [name for column in columns for name in column.spellings]
        offsets = np.cumsum([0, *(len(column.spellings) for column in columns[:-1])])
        codes = np.column_stack([column.code for column in columns]) + offsets
        numbers = [-1] * len(spellings)
        for code in dict.fromkeys(codes.ravel().tolist()):
            numbers[code] = self._numbers.setdefault(name_key(spellings[code]), len(self.spellings))
            if numbers[code] == len(self.spellings):
                self.spellings.append(spellings[code])
        return list(np.array(numbers, np.int64)[codes.T])

    def join_alike(self, tail: Ints, head: Ints, padded: Collection[str]) -> Ints:
        """Each name's new number. Two that are the ends of one arc are different places."""
        alike = defaultdict(list)
        for key, number in self._numbers.items():
            loose = loose_key(key)
            if loose != key or key in padded:
                alike[loose.lstrip("0") or "0" if key in padded else loose].append(number)
        first = np.arange(len(self.spellings))
        for loose, numbers in alike.items():
            numbers += [self._numbers[loose]] if self._numbers.get(loose, -1) >= 0 else []
            if (
                len(numbers) > 1
                and not (np.isin(tail, numbers) & np.isin(head, numbers) & (tail != head)).any()
            ):
                first[numbers] = min(numbers)
        kept, renumbered = np.unique(first, return_inverse=True)
        self.spellings = [self.spellings[number] for number in kept.tolist()]
        return renumbered
