"""Folders, zips, part files and JSON, and their limits."""

import json
import zipfile

import duckdb
import pytest

from drspp_gui import check, load
from drspp_gui.cli import main
from drspp_gui.inputs.formats import limits

HEADER = "from,to,timestamp,minutes\n"


def month(number, count=20):
    days = range(1, count + 1)
    return HEADER + "".join(f"A,B,2026-{number:02}-{day:02} 08:00,{20 + day}\n" for day in days)


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def codes(path):
    return [finding.code for finding in check(path) if finding.severity == "error"]


def test_a_folder_of_months_is_one_log_with_one_line_in_the_summary(tmp_path, capsys):
    for number in (1, 2, 3):
        (tmp_path / f"2026-{number}.csv").write_text(month(number))
    (tmp_path / "README.txt").write_text("Exported on Monday.")
    (tmp_path / "drivers.csv").write_text("driver,licence\nD1,C\n")
    (tmp_path / "fuel.csv").write_text("Date,Diesel,Petrol\n" + "2026-01-01,1.5,1.7\n" * 3)
    assert main(["check", str(tmp_path), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["rows"] == {"total": 60, "used": 60, "left_out": []}
    assert "like 2 more tables" in answer["summary"][1]
    ignored = [f["file"] for f in answer["findings"] if f["code"] == "file-ignored"]
    assert [name.rpartition("/")[2] for name in ignored] == ["drivers.csv", "fuel.csv"]


@pytest.mark.parametrize("kind", ["parquet", "csv"])
def test_part_files_get_the_columns_that_their_folders_name(kind, tmp_path):
    rows = (
        "SELECT 'A' AS origin, ['B', 'C'][i % 2 + 1] AS destination, i % 3 + 1 AS month, "
        "TIMESTAMP '2026-01-01 08:00' + INTERVAL (i) DAY AS departure, "
        "if(i = 41, -1, 20 + i) AS minutes FROM range(60) AS t(i)"
    )
    folder = tmp_path / "trips"
    options = f"FORMAT {kind}, PARTITION_BY (month, destination)"
    duckdb.sql(f"COPY ({rows}) TO '{folder.as_posix()}' ({options})")
    (folder / "_SUCCESS").touch()
    problem = load(folder)
    assert (sorted(problem.nodes), problem.account.used) == (["A", "B", "C"], 59)
    (fault,) = (finding for finding in problem.findings if finding.code == "negative-value")
    assert (fault.file, fault.cell[1:]) == (f"trips/month=3/destination=C/data_0.{kind}", "8")


def test_a_zip_writes_nothing_where_its_names_point(tmp_path):
    path = zipped(tmp_path / "log.zip", {f"../..{tmp_path.as_posix()}/out.csv": month(1)})
    check(path)
    assert [each.name for each in tmp_path.iterdir()] == ["log.zip"]


def test_zips_may_hold_zips_up_to_a_limit(tmp_path):
    inner = zipped(tmp_path / "1.zip", {"log.csv": month(1), "__MACOSX/._log.csv": "\0"})
    year = zipped(tmp_path / "2.zip", {"january.zip": inner.read_bytes()})
    assert load(year).account.used == 20
    assert codes(zipped(tmp_path / "3.zip", {"year.zip": year.read_bytes()})) == ["too-large"]


@pytest.mark.parametrize(
    ("limit", "size"), [("MOST_MEMBERS", 1), ("MOST_FOLDER_DEPTH", 1), ("MOST_LOG_BYTES", 900)]
)
def test_a_container_has_limits(limit, size, tmp_path, monkeypatch):
    path = zipped(tmp_path / "log.zip", {"a/b/1.csv": month(1), "a/b/2.csv": month(2)})
    assert codes(path) == []
    monkeypatch.setattr(limits, limit, size)
    assert codes(path) == ["too-large"]


def test_json_may_be_wrapped_and_nested_up_to_a_limit(tmp_path):
    trips = [
        {
            "start": {"name": "A", "time": f"2026-03-{day}T08:00:00"},
            "end": {"name": "B", "time": f"2026-03-{day}T08:{day}:00"},
            "tags": ["x"],
        }
        for day in range(13, 20)
    ]
    path = tmp_path / "log.json"
    path.write_text(json.dumps({"page": 1, "result": {"trips": trips}}))
    assert load(path).arc_samples.value.tolist() == list(range(13, 20))
    path.write_text('{"a":' * 5000 + "1" + "}" * 5000)
    assert codes(path) == ["too-large"]


def test_parquet_beyond_the_limit_is_refused_before_it_is_read(tmp_path):
    path = tmp_path / "log.parquet"
    rows = "SELECT 'A' AS origin, 'B' AS destination, DATE '2026-01-01' AS date, 5 AS minutes"
    duckdb.sql(f"{rows} FROM range({limits.MOST_LOG_ROWS + 1})").write_parquet(str(path))
    assert codes(path) == ["too-large"]


def test_no_name_in_a_matrix_is_a_formula(tmp_path):
    (tmp_path / "arcs.csv").write_text("from,to,min,max\n+7-2,-2+3,1,2\n-2+3,-4,1,2\n")
    main(["matrix", str(tmp_path / "arcs.csv"), "-o", str(tmp_path / "out.csv")])
    names = (tmp_path / "out.csv").read_text().splitlines()[0].split(",")
    assert set(names) == {"", "'+7-2", "'-2+3", "-4"}
