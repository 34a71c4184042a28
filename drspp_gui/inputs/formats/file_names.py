"""Which files of a folder or a zip may be data, going by their names."""

import re
from pathlib import PurePosixPath

DELTA_LOG = "_delta_log"
HUDI_LOG = ".hoodie"
_OF_LOGS = (DELTA_LOG, "_sidecars", HUDI_LOG)
_READ = (
    *(".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt", ".gz", ".zip"),
    *(".parquet", ".parq", ".pq", ".json", ".jsonl", ".ndjson", ".tntp", ".graphml"),
    *(".geojson", ".geojsonl", ".geojsons", ".pbf", ".osm", ".osh", ".bz2", ".gpx"),
)
# These are listed so that they are named, and not passed over as a picture is.
_OTHER_DATA = (
    *(".orc", ".avro", ".feather", ".arrow", ".fit", ".tcx", ".numbers"),
    *(".7z", ".rar", ".tar", ".tgz", ".xz", ".zst", ".snappy", ".lz4", ".deflate"),
)
_SUFFIX = re.compile(r"\.(?!c\d{3}$)(?:[a-z][a-z0-9_]{0,11}|7z)")  # not a date's end, nor .c000
_PROSE = re.compile(r"(read_?me|licen[cs]e|notice|copying)(\.txt)?", re.IGNORECASE)
_OF_A_SYSTEM = re.compile(r"[.~]|_[^.]*$|_committed_|.*\$folder\$$|Icon\r")


def is_hidden_folder(name: str) -> bool:
    """As Spark has it. Such folders hold unfinished work, or copies."""
    is_a_key = name.startswith("_") and "=" in name
    return name.startswith((".", "_", "~")) and not is_a_key and name not in _OF_LOGS


def is_of_a_table_log(name: PurePosixPath) -> bool:
    return DELTA_LOG in name.parts or HUDI_LOG in name.parts


def is_listed(name: PurePosixPath) -> bool:
    """Not what a system leaves beside the data, such as _SUCCESS, .crc files and __MACOSX."""
    if any(map(is_hidden_folder, name.parts[:-1])) or _OF_A_SYSTEM.match(name.name):
        return False
    if HUDI_LOG in name.parts:
        return name.name == "hoodie.properties"
    suffix = name.suffix.lower()
    if suffix in _READ or suffix in _OTHER_DATA or not _SUFFIX.fullmatch(suffix):
        return not _PROSE.fullmatch(name.name)
    return name.name.startswith("part-") and suffix != ".crc"
