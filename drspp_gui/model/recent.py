"""The one cache that trims itself."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")


class Recent(Generic[_Key, _Value]):
    """Keeps the values that were used last.

    It takes no lock, so that slow work in one thread never holds up another. Two threads may then
    work out the same value, which does no harm.
    """

    def __init__(self, most: int) -> None:
        self._most = most
        self._values: dict[_Key, _Value] = {}

    def get(self, key: _Key) -> _Value | None:
        value = self._values.pop(key, None)
        if value is not None:
            self._values[key] = value
        return value

    def keep(self, key: _Key, value: _Value) -> None:
        self._values[key] = value
        if len(self._values) > self._most:
            for oldest in list(self._values)[: -self._most]:
                self._values.pop(oldest, None)

    def recall(self, key: _Key, work_out: Callable[[], _Value]) -> _Value:
        value = self.get(key)
        if value is None:
            value = work_out()
            self.keep(key, value)
        return value
