"""The state of a Delta table: its last whole checkpoint, and then each later commit in turn."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

from drspp_gui.inputs.formats import parquet
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.model.codes import Code

Action = dict[str, Any]
_COMMIT = re.compile(r"(\d{20})\.json")
_CHECKPOINT = re.compile(r"(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.[\w-]+)?\.(?:parquet|json)")
_IN_A_CHECKPOINT = ("add", "metaData", "protocol", "sidecar")  # its removals are long done


@dataclass
class Snapshot:
    protocol: Action = field(default_factory=dict)
    metadata: Action = field(default_factory=dict)
    files: dict[str, Action] = field(default_factory=dict)  # by their paths

    def apply(self, actions: list[Action]) -> None:
        """A commit that deletes some rows of a file both removes and adds it, in any order."""
        for action in actions:
            if action.get("remove"):
                self.files.pop(unquote(action["remove"]["path"]), None)
        for action in actions:
            self.protocol = action.get("protocol") or self.protocol
            self.metadata = action.get("metaData") or self.metadata
            if action.get("add"):
                self.files[unquote(action["add"]["path"])] = action["add"]


def snapshot_of(log: Mapping[str, Path]) -> Snapshot:
    """`log` has the files of _delta_log, by their paths within it."""
    commits = {int(name[:20]): path for name, path in log.items() if _COMMIT.fullmatch(name)}
    checkpoints = _whole_checkpoints(log)
    start = max(checkpoints, default=-1)
    snapshot = Snapshot()
    for path in checkpoints.get(start, ()):
        actions = list(_in_a_checkpoint(path, log))
        snapshot.apply([action for action in actions if not action.get("remove")])
    for version in range(start + 1, max(commits, default=0) + 1):
        if version not in commits:
            raise _incomplete(f"version {version}")
        snapshot.apply(_actions(commits[version]))
    if not (snapshot.protocol and snapshot.metadata):
        raise _incomplete("the table's description")
    return snapshot


def _incomplete(what: str) -> UnreadableFileError:
    return UnreadableFileError(
        Code.FILE_DAMAGED,
        f"The log of this Delta table lacks {what}, so it is not known which files count. Copy the "
        "whole table again.",
    )


def _whole_checkpoints(log: Mapping[str, Path]) -> dict[int, list[Path]]:
    """By version. One may be spread over files, whose names say how many they are."""
    found = defaultdict(list)
    for name, path in log.items():
        match = _CHECKPOINT.fullmatch(name)
        if match:
            found[int(match[1]), int(match[2] or 1)].append(path)
    return {
        version: paths[:count] for (version, count), paths in found.items() if len(paths) >= count
    }


def _in_a_checkpoint(path: Path, log: Mapping[str, Path]) -> Iterator[Action]:
    for action in _actions(path):
        yield action
        if action.get("sidecar"):
            name = f"_sidecars/{PurePosixPath(unquote(action['sidecar']['path'])).name}"
            if name not in log:
                raise _incomplete(name)
            yield from _actions(log[name])


def _actions(path: Path) -> list[Action]:
    if path.suffix == ".json":
        with open_shared(path) as file:
            return [json.loads(line) for line in file if line.strip()]
    with parquet.connected() as connection:
        relation = parquet.relation_of(connection, path)
        kinds = [kind for kind in _IN_A_CHECKPOINT if kind in relation.columns]
        # As JSON, since typed statistics would need further packages to become Python's values.
        rows = relation.project(", ".join(f'to_json("{kind}")' for kind in kinds)).fetchall()
    return [
        {kind: json.loads(cell) for kind, cell in zip(kinds, row, strict=True) if cell}
        for row in rows
    ]
