"""pandas frames as sheets. The header is row 1, so a finding names the cell that Excel would."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np

from drspp_gui.inputs.formats.grid import Grid, marked
from drspp_gui.inputs.formats.opening import Book

_LONE = "DataFrame"


def is_frame(item: object) -> bool:
    """Without importing pandas."""
    return hasattr(item, "iloc") and hasattr(item, "columns")


@dataclass(frozen=True, eq=False)
class Frames:
    """They stand for one workbook."""

    by_name: Mapping[str, Any]
    name: str = _LONE

    @classmethod
    def of(cls, given: Any) -> Self:
        """Of one frame, or of a mapping from the names of sheets to frames."""
        if is_frame(given):
            return cls({_LONE: given})
        for name, frame in given.items():
            if not is_frame(frame):
                raise TypeError(f"{name!r} has to be a DataFrame, not a {type(frame).__name__}.")
        return cls({str(name): frame for name, frame in given.items()})

    def book(self) -> Book:
        return {name: partial(grid_of, frame) for name, frame in self.by_name.items()}


def grid_of(frame: Any) -> Grid:
    """A labelled index comes last, so that the frame's own columns keep their letters. That of a
    square table of costs has to come first."""
    columns = [
        [_title(title), *_cells(frame.iloc[:, place])] for place, title in enumerate(frame.columns)
    ]
    index = frame.index.to_frame(index=False)
    if len(frame) > 1 and set(frame.index) == set(frame.columns):
        columns.insert(0, ["", *_cells(index.iloc[:, 0])])
    else:
        for place, name in enumerate(frame.index.names):
            labels = index.iloc[:, place]
            name = "timestamp" if name is None and labels.dtype.kind == "M" else name
            if name is not None and name not in frame.columns:
                columns.append([_title(name), *_cells(labels)])
    return Grid.from_rows(list(zip(*columns, strict=True)))


def _title(title: object) -> object:
    return " ".join(map(str, title)).strip() if isinstance(title, tuple) else _cell(title)


def _cells(column: Any) -> list[object]:
    is_blank = column.isna().tolist()
    values = column.tolist()
    if str(column.dtype).lower().startswith("float32"):  # or its 0.1 would lie above 10%
        values = column.to_numpy("float32", na_value=np.nan).astype(str).astype(float).tolist()
    return ["" if blank else _cell(value) for blank, value in zip(is_blank, values, strict=True)]


def _cell(value: Any) -> object:
    if type(value) in (int, float, bool):
        return value
    if isinstance(value, str):
        return marked(value)
    if isinstance(value, datetime.datetime):
        is_local = value.tzinfo is None
        return datetime.datetime.combine(value.date(), value.time()) if is_local else str(value)
    if isinstance(value, datetime.timedelta):
        return datetime.timedelta(seconds=value.total_seconds())
    if isinstance(value, datetime.date | datetime.time):
        return value
    if isinstance(value, np.generic):
        return _cell(value.item())
    if isinstance(value, list | tuple):  # the nodes of a path
        return " > ".join(map(str, value))
    return str(value)
