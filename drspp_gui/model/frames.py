"""Answers as pandas frames, and as tables in a notebook. pandas is needed only for the frames."""

import html
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any, TypeVar

from drspp_gui.model.names import amount, counted

_MOST_SHOWN = 60
_RANGES = {"support": ("min", "max"), "mean_range": ("mean_min", "mean_max")}
_PARTS = {
    "result": "",
    "route": "",
    "on_time": "on_time_",
    "before": "before_",
    "after": "after_",
}  # with their columns' prefixes
_Row = TypeVar("_Row")


class Tabular:
    def _rows(self) -> Iterable[Any]:
        """Dataclasses, whose public fields are the columns."""
        raise NotImplementedError

    def _caption(self) -> str:
        return ""

    def to_frame(self) -> Any:
        """A pandas DataFrame, with the attributes of each row as its columns."""
        try:
            pandas = import_module("pandas")
        except ImportError:
            raise ImportError(
                "to_frame needs pandas. Install it with: pip install pandas"
            ) from None
        return pandas.DataFrame(list(map(_record, self._rows())))

    def _repr_html_(self) -> str:
        rows = list(self._rows())
        records = list(map(_record, rows[:_MOST_SHOWN]))
        filled = (key for each in records for key, value in each.items() if _shown(value))
        columns = list(dict.fromkeys(filled))
        more = f"The first {_MOST_SHOWN} of {counted(len(rows), 'row')}." * (
            len(rows) > _MOST_SHOWN
        )
        caption = html.escape(f"{self._caption()} {more}".strip())
        lines = [_line("th", columns)]
        lines += [_line("td", (_shown(each.get(key)) for key in columns)) for each in records]
        return f"<table><caption>{caption}</caption>{''.join(lines)}</table>"


class Rows(list[_Row], Tabular):
    """A plain list, with a row for each item."""

    def _rows(self) -> Iterable[Any]:
        return self


def _record(row: Any) -> dict[str, object]:
    record: dict[str, object] = {}
    of_parts: dict[str, object] = {}
    for name in (each.name for each in fields(row) if each.repr):
        value = getattr(row, name)
        if name in _RANGES:
            record |= zip(_RANGES[name], value or (None, None), strict=True)
        elif name in _PARTS and is_dataclass(value):
            of_parts |= {_PARTS[name] + key: own for key, own in _record(value).items()}
        elif isinstance(value, Mapping):  # the cells of a lane's group
            of_parts |= {f"{name}_{key}": own for key, own in value.items()}
        elif not (name in _PARTS and value is None) and not _is_nested(name, value):
            record[name] = value
    return record | {key: value for key, value in of_parts.items() if key not in record}


def _is_nested(name: str, value: object) -> bool:
    is_list_of_names = name in ("nodes", "via", "avoid")
    return is_dataclass(value) or (isinstance(value, list) and not is_list_of_names)


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(value)
    return "" if value is None else amount(value) if isinstance(value, float) else str(value)


def _line(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"
