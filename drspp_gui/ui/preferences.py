"""What the window remembers between runs."""

import json
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

_MOST_RECENT = 8


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(
            QSettings.Format.IniFormat, QSettings.Scope.UserScope, "drspp", "drspp"
        )

    def text(self, key: str, default: str) -> str:
        return str(self._store.value(key, default))

    def state(self, key: str) -> QByteArray:
        value = self._store.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def remember(self, key: str, value: str | QByteArray) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    def folder(self, purpose: str) -> Path:
        return Path(self.text(f"folder/{purpose}", self.text("folder/open", str(Path.home()))))

    def recent(self) -> list[list[Path]]:
        try:
            groups = json.loads(self.text("recent", "[]"))
            return [[Path(name) for name in group] for group in groups if group]
        except (ValueError, TypeError):
            return []

    def add_recent(self, files: Sequence[Path]) -> None:
        groups = [list(files), *(group for group in self.recent() if group != list(files))]
        self.remember("recent", json.dumps([list(map(str, g)) for g in groups[:_MOST_RECENT]]))
        self.remember("folder/open", str(files[0].parent))
