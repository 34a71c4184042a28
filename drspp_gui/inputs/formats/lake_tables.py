"""Tables that keep replaced files beside the live ones. Only a log tells them apart."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from drspp_gui.inputs.formats.containers import Member
from drspp_gui.inputs.formats.delta_log import Snapshot, snapshot_of
from drspp_gui.inputs.formats.file_names import DELTA_LOG, HUDI_LOG
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.opening import reporting_damage
from drspp_gui.model.codes import Code
from drspp_gui.model.names import quoted

_LATEST_READER = 3
_HONOURED = {
    *("columnMapping", "deletionVectors", "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck"),
    *("typeWidening", "typeWidening-preview", "variantType", "variantType-preview"),
}
_PHYSICAL_NAME = "delta.columnMapping.physicalName"
_EXPORT = "Export the table as plain Parquet or CSV, and open that."


def live_members(members: Sequence[Member], unread: dict[str, UnreadableFileError]) -> list[Member]:
    """`unread` gains each table that cannot be honoured, and none of its files is returned."""
    kinds = dict(filter(None, (_table_marked_by(member.name) for member in members)))
    if not kinds:
        return list(members)
    by_root = defaultdict(list)
    for member in members:
        by_root[next((up for up in member.name.parents if up in kinds), None)].append(member)
    live = by_root.pop(None, [])
    for root, own in by_root.items():
        assert root is not None
        try:
            live += _of_table(root, kinds[root] if _lacks_a_delta_log(root, own) else "Delta", own)
        except UnreadableFileError as error:
            unread[str(root)] = error
    return live


def _table_marked_by(name: PurePosixPath) -> tuple[PurePosixPath, str] | None:
    if name.parent.name == DELTA_LOG:
        return name.parent.parent, "Delta"
    if name.parent.name == HUDI_LOG:
        return name.parent.parent, "Hudi"
    if name.parent.name == "metadata" and name.name.endswith(".metadata.json"):
        return name.parent.parent, "Iceberg"
    return None


def _lacks_a_delta_log(root: PurePosixPath, members: Sequence[Member]) -> bool:
    """A Delta table may carry the logs of the other kinds as well."""
    return all(member.name.parent != root / DELTA_LOG for member in members)


def _of_table(root: PurePosixPath, kind: str, members: Sequence[Member]) -> list[Member]:
    if kind != "Delta":
        message = f"This {kind} table may hold replaced rows, and its log is not read. {_EXPORT}"
        raise UnreadableFileError(Code.FILE_UNSUPPORTED, message)
    by_name = {str(member.name.relative_to(root)): member for member in members}
    log = {
        name.removeprefix(f"{DELTA_LOG}/"): member.path
        for name, member in by_name.items()
        if name.startswith(f"{DELTA_LOG}/")
    }
    try:
        with reporting_damage():
            snapshot = snapshot_of(log)
            _check_features(snapshot)
            return list(_live(root, snapshot, by_name))
    except UnreadableFileError as error:
        if error.code != Code.FILE_DAMAGED or error.__cause__ is None:
            raise
        message = "The log of this Delta table is damaged. Copy the whole table again."
        raise UnreadableFileError(Code.FILE_DAMAGED, message) from error


def _unsupported(what: str) -> UnreadableFileError:
    message = f"This Delta table {what}, which is not supported. {_EXPORT}"
    return UnreadableFileError(Code.FILE_UNSUPPORTED, message)


def _mapping_mode(snapshot: Snapshot) -> str:
    configuration = snapshot.metadata.get("configuration") or {}
    return str(configuration.get("delta.columnMapping.mode", "none"))


def _check_features(snapshot: Snapshot) -> None:
    unknown = sorted(set(snapshot.protocol.get("readerFeatures") or ()) - _HONOURED)
    if unknown:
        raise _unsupported(f"uses the feature {quoted(unknown[0])}")
    if snapshot.protocol["minReaderVersion"] > _LATEST_READER:
        raise _unsupported("is of a later version")
    if _mapping_mode(snapshot) not in ("none", "name"):
        raise _unsupported("maps its columns by id")
    if any(file.get("deletionVector") for file in snapshot.files.values()):
        raise _unsupported("marks deleted rows with deletion vectors")


def _live(root: PurePosixPath, snapshot: Snapshot, by_name: dict[str, Member]) -> Iterator[Member]:
    if not snapshot.files:
        raise UnreadableFileError(Code.FILE_EMPTY, "This Delta table has no rows.")
    is_mapped = _mapping_mode(snapshot) == "name"
    fields = json.loads(snapshot.metadata["schemaString"])["fields"] if is_mapped else ()
    titles = {field["metadata"][_PHYSICAL_NAME]: field["name"] for field in fields}
    for path, file in sorted(snapshot.files.items()):
        if path not in by_name:
            raise UnreadableFileError(
                Code.FILE_NOT_FOUND,
                f"This Delta table lists {quoted(path)}, which is not in its folder. {_EXPORT}",
            )
        values = file.get("partitionValues") or {}
        keys = {titles.get(key, key): value or "" for key, value in sorted(values.items())}
        yield replace(by_name[path], table=root, keys=keys, titles=titles or None)
