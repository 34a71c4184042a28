"""The columns that were chosen for earlier files. A unit is trusted only for the same files."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from drspp_gui.inputs import SAMPLES, Grid, Role, read_headers, signature, takes_plans_for_facts
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, Place, Severity
from drspp_gui.ui.preferences import Preferences

Choices = dict[str, dict[str, Role]]  # by a table's `signature`, and then by a header's key


class ColumnMemory:
    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences

    def _stored(self) -> Choices:
        try:
            stored = json.loads(self._preferences.text("columns", "{}"))
            return {
                headers: {title: Role(*role) for title, role in roles.items()}
                for headers, roles in stored.items()
            }
        except (ValueError, TypeError, AttributeError):
            return {}

    def _key(self, headers: str) -> str:
        return f"columns_of/{hashlib.sha256(headers.encode()).hexdigest()[:16]}"

    def _is_for(self, headers: str, paths: Sequence[Path]) -> bool:
        return self._preferences.text(self._key(headers), "") == _listed(paths)

    def choices_for(self, paths: Sequence[Path]) -> Choices:
        return {
            headers: roles
            if self._is_for(headers, paths)
            else {title: Role(role.name) for title, role in roles.items()}
            for headers, roles in self._fitting(paths).items()
        }

    def _fitting(self, paths: Sequence[Path]) -> Choices:
        """A plan stands in for real times only in the files that had none."""
        return {
            headers: roles
            for headers, roles in self._stored().items()
            if self._is_for(headers, paths) or not takes_plans_for_facts(roles)
        }

    def remember(
        self, headers: str, roles: Mapping[str, Role] | None, paths: Sequence[Path]
    ) -> None:
        others = {key: own for key, own in self._stored().items() if key != headers}
        self._preferences.remember(
            "columns", json.dumps(others | ({headers: roles} if roles else {}))
        )
        self._preferences.remember(self._key(headers), _listed(paths))

    def notices(self, grids: Iterable[Grid], paths: Sequence[Path]) -> list[Finding]:
        stored = self._fitting(paths)
        notices = []
        for headers, grid in {signature(grid): grid for grid in grids}.items():
            if headers not in stored:
                continue
            message = "The columns are read as you chose earlier, for these same headers."
            units = [role.unit for title, role in stored[headers].items() if _is_news(role, title)]
            is_withheld = bool(units) and not self._is_for(headers, paths)
            if is_withheld:
                message += f" The unit of that other file, {units[0]}, is not assumed for this one."
            place = Place(grid.file, grid.name)
            severity: Severity = "warning" if is_withheld else "info"
            notices.append(Finding.of(severity, Code.COLUMNS_REMEMBERED, message, place))
        return notices


def _is_news(role: Role, title: str) -> bool:
    """Whether its unit came from the user, and not from the header."""
    return role.unit is not None and read_headers([title], SAMPLES)[0].unit != role.unit


def _listed(paths: Sequence[Path]) -> str:
    return json.dumps(list(map(str, paths)))
