"""Parquet, Delta, GPX and GeoJSON, in the forms that their makers give them. All are simulated."""

import datetime
import json
import shutil

import duckdb
import pytest
from helpers import FIXTURES

import drspp_gui as drspp

STANDARDS = FIXTURES / "standards"
TRIPS = (
    "SELECT 'A' AS origin, 'B' AS destination, "
    "TIMESTAMP '2026-01-01 08:00' + INTERVAL (i) DAY AS departure, {} FROM range({}) AS t(i)"
)
SPARK = "org.apache.spark.sql.parquet.row.metadata"


def parquet(path, cost, count=20, notes=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    pairs = ", ".join(f"'{key}': '{json.dumps(note)}'" for key, note in (notes or {}).items())
    options = f", KV_METADATA {{{pairs}}}" if notes else ""
    duckdb.sql(
        f"COPY ({TRIPS.format(cost, count)}) TO '{path.as_posix()}' (FORMAT parquet{options})"
    )
    return path


def costs(path):
    return drspp.load(path, settings={"unit": "min"}).arc_samples.value.tolist()


def refusal(path):
    [error] = [finding for finding in drspp.check(path) if finding.severity == "error"]
    return error


def test_int96_is_utc():
    path = STANDARDS / "spark_int96.parquet"
    in_utc = drspp.load(path)
    in_chicago = drspp.load(path, settings={"timezone": "America/Chicago"})
    assert "times-in-utc" in [finding.code for finding in in_utc.findings]
    assert in_utc.arc_samples.time[0] - in_chicago.arc_samples.time[0] == 6 * 3600


def test_the_arrow_schema_tells_a_duration():
    assert set(costs(STANDARDS / "pandas_timedelta.parquet")) <= {20, 21, 22, 60, 61, 62}


@pytest.mark.parametrize("count", [20, 25_000])
@pytest.mark.parametrize(("unit", "a_second"), [("s", 1), ("ms", 10**3), ("ns", 10**9)])
def test_pandas_notes_tell_a_duration(unit, a_second, count, tmp_path):
    notes = {"pandas": {"columns": [{"name": "duration", "numpy_type": f"timedelta64[{unit}]"}]}}
    cost = f"if(i = 3, NULL, 90_000::BIGINT * {a_second}) AS duration"
    assert costs(parquet(tmp_path / "log.parquet", cost, count, notes)) == [1500] * (count - 1)


def test_intervals_of_spark_and_duckdb_are_durations(tmp_path):
    notes = {SPARK: {"fields": [{"name": "duration", "type": "interval day to second"}]}}
    of_spark = parquet(tmp_path / "a.parquet", "1_260_000_000::BIGINT AS duration", notes=notes)
    of_duckdb = parquet(tmp_path / "b.parquet", "INTERVAL 21 MINUTE AS duration")
    assert costs(of_spark) == costs(of_duckdb) == [21] * 20


@pytest.mark.parametrize("name", ["00000{}_0", "20260301_101500_00012_abcde_bucket-0000{}"])
def test_files_with_no_suffix_are_parts_whose_rows_all_count(name, tmp_path):
    for number in (0, 1):
        parquet(tmp_path / name.format(number), "21 AS minutes")
    (tmp_path / "month=1_$folder$").touch()
    assert len(costs(tmp_path)) == 40
    assert "file-ignored" not in [finding.code for finding in drspp.check(tmp_path)]


PROTOCOL = {"protocol": {"minReaderVersion": 1, "minWriterVersion": 2}}
METADATA = {"metaData": {"schemaString": '{"fields": []}', "configuration": {"a": "b"}}}


def add(path, **more):
    return {"add": {"path": path, **more}}


def remove(path):
    return {"remove": {"path": path}}


def commit(table, version, *actions, ending="json"):
    (table / "_delta_log").mkdir(exist_ok=True)
    path = table / "_delta_log" / f"{version:020}.{ending}"
    path.write_text("\n".join(map(json.dumps, actions)))
    return path


def as_parquet(actions, target):
    target.parent.mkdir(exist_ok=True)
    duckdb.read_json(str(actions)).write_parquet(str(target))
    actions.unlink()


@pytest.fixture
def table(tmp_path):
    for name, minutes in (("old", 10), ("new one", 20), ("later", 30), ("never committed", 40)):
        parquet(tmp_path / "trips" / f"{name}.parquet", f"{minutes} AS minutes")
    commit(tmp_path / "trips", 0, PROTOCOL, METADATA, add("old.parquet"))
    commit(tmp_path / "trips", 1, remove("old.parquet"), add("new%20one.parquet"))
    return tmp_path / "trips"


def test_a_delta_table_is_its_live_files_also_in_a_zip(table, tmp_path):
    packed = shutil.make_archive(tmp_path / "packed", "zip", tmp_path, "trips")
    assert costs(table) == costs(packed) == [20] * 20


@pytest.mark.parametrize("kind", ["whole", "in parts", "with a sidecar"])
def test_a_checkpoint_stands_for_the_commits_that_are_gone(kind, table):
    log = table / "_delta_log"
    shutil.rmtree(log)
    live = add("new%20one.parquet")
    start = f"{7:020}.checkpoint"
    if kind == "whole":
        as_parquet(commit(table, 7, PROTOCOL, METADATA, live), log / f"{start}.parquet")
    elif kind == "in parts":
        as_parquet(commit(table, 7, PROTOCOL, METADATA), log / f"{start}.{1:010}.{2:010}.parquet")
        as_parquet(commit(table, 7, live), log / f"{start}.{2:010}.{2:010}.parquet")
    else:
        as_parquet(commit(table, 7, live), log / "_sidecars" / "s.parquet")
        sidecar = {"sidecar": {"path": "s.parquet"}}
        commit(table, 7, PROTOCOL, METADATA, sidecar, ending="checkpoint.80a0-83e8.json")
    commit(table, 8, add("later.parquet"))
    unfinished = log / f"{8:020}.checkpoint.{1:010}.{2:010}.parquet"
    as_parquet(commit(table, 9, PROTOCOL, METADATA), unfinished)
    assert sorted(costs(table)) == [20] * 20 + [30] * 20


def test_a_delta_log_names_the_columns_and_their_partitions(tmp_path):
    names = {"a": "origin", "b": "destination", "c": "departure", "d": "minutes"}
    fields = [
        {"name": name, "metadata": {"delta.columnMapping.physicalName": stored}}
        for stored, name in names.items()
    ]
    metadata = {
        "schemaString": json.dumps({"fields": fields}),
        "configuration": {"delta.columnMapping.mode": "name"},
    }
    rows = "SELECT 'A' AS a, DATE '2026-01-01' + i::INT AS c, 5 AS d, 9 AS value FROM range(9) t(i)"
    duckdb.sql(rows).write_parquet(str(tmp_path / "x.parquet"))
    file = add("x.parquet", partitionValues={"b": "Port"})
    commit(tmp_path, 0, PROTOCOL, {"metaData": metadata}, file)
    assert (sorted(drspp.load(tmp_path).nodes), costs(tmp_path)) == (["A", "Port"], [5] * 9)


@pytest.mark.parametrize(
    ("version", "action", "said"),
    [
        (2, add("later.parquet", deletionVector={"cardinality": 2}), "deletion vectors"),
        (2, {"protocol": {"minReaderVersion": 3, "readerFeatures": ["novel"]}}, "novel"),
        (2, add("../elsewhere.parquet"), "not in its folder"),
        (2, {"add": {"size": 1}}, "damaged"),
        (3, add("later.parquet"), "version 2"),
    ],
)
def test_what_cannot_be_honoured_of_a_delta_table_is_refused(version, action, said, table):
    commit(table, version, action)
    assert "Delta" in refusal(table).message
    assert said in refusal(table).message


@pytest.mark.parametrize("mark", ["metadata/v1.metadata.json", ".hoodie/hoodie.properties"])
def test_other_tables_that_keep_replaced_files_are_refused(mark, tmp_path):
    parquet(tmp_path / "data" / "1.parquet", "21 AS minutes")
    (tmp_path / mark).parent.mkdir()
    (tmp_path / mark).write_text("{}")
    assert refusal(tmp_path).code == "file-unsupported"


def gpx(path, day, waypoints):
    start = datetime.datetime(2026, 3, day, 8)
    marks = "".join(
        f'<wpt lat="{lat}" lon="9"><name>{name}</name></wpt>' for name, lat in waypoints.items()
    )
    points = "".join(
        f'<trkpt lat="{55 + step / 2000}" lon="9">'
        f"<time>{start + datetime.timedelta(seconds=10 * step):%FT%TZ}</time></trkpt>"
        for step in range(41)
    )
    path.write_text(f"<gpx>{marks}<trk><trkseg>{points}</trkseg></trk></gpx>", encoding="utf-8")


def test_waypoints_beside_tracks_are_the_places_unless_others_are_listed(tmp_path):
    for day in (2, 3):
        gpx(tmp_path / f"{day}.gpx", day, {"Home": 55, "": 55.005, "Café": 55.01, "Work": 55.02})
    assert sorted(drspp.load(tmp_path).nodes) == ["Café", "Home", "Work"]
    gpx(tmp_path / "4.gpx", 4, {"Café": 56})
    assert "name-in-doubt" in [finding.code for finding in drspp.check(tmp_path)]
    (tmp_path / "Nodes.csv").write_text("node,lat,lon\nDepot,55,9\nPort,55.02,9\n")
    problem = drspp.load(tmp_path)
    assert (sorted(problem.nodes), len(problem.arc_samples.value)) == (["Depot", "Port"], 3)
    assert "sheet-ignored" in [finding.code for finding in problem.findings]


@pytest.mark.parametrize("before", ["", "\x1e"])
def test_geojson_may_have_a_feature_a_line(before, tmp_path):
    lines = (STANDARDS / "lines.geojsonl.json").read_text().splitlines()
    (tmp_path / "roads.geojsons").write_text("".join(f"{before}{line}\n" for line in lines))
    assert drspp.solve(drspp.load(tmp_path), "A", "C").nodes == ["A", "B", "C"]
