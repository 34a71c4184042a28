"""Slow steps of reading, kept in case the same files are read again."""

import hashlib
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

_T = TypeVar("_T")


class Memory:
    """Holds the last result of each step."""

    def __init__(self) -> None:
        self._last: dict[str, tuple[Hashable, object]] = {}

    def recall(self, step: str, key: Hashable, work_out: Callable[[], _T]) -> _T:
        known = self._last.get(step)
        if known is None or known[0] != key:
            known = self._last[step] = key, work_out()
        return cast(_T, known[1])


def fingerprint(*arrays: NDArray[Any] | None) -> bytes:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(b"" if array is None else np.ascontiguousarray(array).view(np.uint8).data)
    return digest.digest()
