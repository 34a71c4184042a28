"""A folder gives its data and nothing else, and one bad file does not stop the rest."""

import gzip
import json
import tracemalloc
import zipfile

import pytest

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.inputs.formats import limits, long_csv, opening
from drspp_gui.inputs.formats.encodings import Decoder
from drspp_gui.model.control import Control

HEADER = "from,to,timestamp,minutes\n"


def month(number, minutes=20):
    return HEADER + "".join(
        f"{ends},2026-{number:02}-{day:02} 08:00,{minutes + day % 5}\n"
        for day in range(1, 21)
        for ends in ("A,B", "B,C")
    )


def ignored(problem, severity):
    findings = (each for each in problem.findings if each.code == "file-ignored")
    return sorted(each.file.rpartition("/")[2] for each in findings if each.severity == severity)


@pytest.mark.parametrize(
    "name", ["License plates.csv", "Notice of trips/a.csv", "readme-trips.txt", "_a.csv", "export"]
)
def test_a_name_does_not_hide_data(name, tmp_path):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(month(1))
    (tmp_path / "LICENSE").write_text("Anyone may use these, at their own risk.")
    problem = drspp.load(tmp_path)
    assert (problem.account.used, ignored(problem, "warning")) == (40, [])


UNREADABLE = {
    "empty.csv": b"",
    "ride.fit": bytes(range(9)) * 50,
    "cut.csv.gz": gzip.compress(month(2).encode())[:-20],
    "cut.parquet": b"PAR1" + bytes(50),
    "cut.xlsx": b"PK\x03\x04" + bytes(50),
    "cut.zip": b"PK\x03\x04" + bytes(50),
    "cut.json": b'[{"from": "A", ',
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_an_unreadable_file_is_a_warning_beside_others_and_else_an_error(name, tmp_path):
    (tmp_path / name).write_bytes(UNREADABLE[name])
    assert [finding.severity for finding in drspp.check(tmp_path)] == ["error"]
    (tmp_path / "log.csv").write_text(month(1))
    problem = drspp.load(tmp_path)
    assert (problem.account.used, ignored(problem, "warning")) == (40, [name])
    with pytest.raises(drspp.InputError):
        drspp.load([tmp_path / "log.csv", tmp_path / name])


def test_a_damaged_entry_of_a_zip_or_part_of_a_table_is_named(tmp_path):
    path = tmp_path / "log.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("1.csv", month(1))
        archive.writestr("2.csv", month(2))
        archive.writestr("parts/part-0.csv.gz", UNREADABLE["cut.csv.gz"])
        archive.writestr("parts/part-1.csv", month(3))
    path.write_bytes(path.read_bytes().replace(b"2026-02-07", b"2026-02-08"))
    problem = drspp.load(path)
    assert (problem.account.used, ignored(problem, "warning")) == (80, ["2.csv", "part-0.csv.gz"])


def test_a_long_file_that_proves_damaged_at_its_end_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "LONG_FILE_BYTES", 500)
    monkeypatch.setattr(long_csv, "HEAD_BYTES", 600)
    (tmp_path / "1.csv").write_text(month(1))
    (tmp_path / "2.csv").write_text(month(2) + 'A,"B,2026-02-27 08:00,20\n')
    problem = drspp.load(tmp_path)
    assert (problem.account.used, ignored(problem, "warning")) == (40, ["2.csv"])


def test_answers_are_not_read_back(tmp_path, capsys):
    folder = tmp_path / "data"
    folder.mkdir()
    (folder / "log.csv").write_text(month(1))
    (folder / "Nodes.csv").write_text("node,lat,lon\nA,55,9\nB,55.1,9\nC,55.2,9\n")
    (tmp_path / "jobs.csv").write_text("job,from,to,leave at\nJ1,A,C,2026-01-22 08:00\n")
    commands = {
        "matrix": ([], ["csv", "xlsx"]),
        "lanes": ([], ["csv", "xlsx"]),
        "plan": (["--jobs", str(tmp_path / "jobs.csv")], ["csv", "xlsx"]),
        "solve": (["--from", "A", "--to", "C"], ["geojson", "xlsx"]),
        "check": ([], []),
    }
    written = []
    for command, (flags, suffixes) in commands.items():
        names = [f"{command}.{suffix}" for suffix in suffixes]
        outputs = [word for name in names for word in ("-o", str(folder / name))]
        main([command, str(folder), *flags, *outputs, "--json"])
        encoding = "utf-16" if command == "lanes" else "utf-8"  # as PowerShell redirects it
        (folder / f"{command}.json").write_text(capsys.readouterr().out, encoding)
        written += [*names, f"{command}.json"]
    problem = drspp.load(folder)
    assert (problem.network.arc_count, problem.account.total) == (2, 40)
    assert (ignored(problem, "info"), ignored(problem, "warning")) == (sorted(written), [])
    assert drspp.load(folder / "matrix.csv").network.arc_count == 3
    assert main(["matrix", str(folder), "-o", str(folder / "matrix.xlsx")]) != 1


@pytest.mark.parametrize(
    "table", [",A,B\r\nA,0,2\r\nB,3,0\r\n", ",A,B\nA,0.0,2.5\nB,3.5,0.0\n", "to,A,B\nA,,2\nB,3,\n"]
)
def test_a_square_table_of_the_users_own_is_data(table, tmp_path):
    (tmp_path / "times.csv").write_bytes(table.encode())
    assert drspp.load(tmp_path).network.arc_count == 2


def test_templates_and_tidied_logs_are_data(tmp_path):
    for name in ("first", "second"):
        (tmp_path / name).mkdir()
    main(["template", str(tmp_path / "first" / "trips.xlsx"), "--example", "log"])
    main(["tidy", str(tmp_path / "first"), "-o", str(tmp_path / "second" / "legs.csv")])
    first, second = (drspp.load(tmp_path / name).arc_samples for name in ("first", "second"))
    assert len(first.value) == len(second.value) > 0


@pytest.mark.parametrize("is_long", [False, True])
def test_tidy_keeps_names_that_look_like_formulas(is_long, tmp_path, monkeypatch):
    names = ["=Depot", "+45 Gate", "-North", "@Home", "'=quoted", "'s-Hertogenbosch", "-7"]
    trips = [
        {"from": name, "to": "Port", "timestamp": f"2026-03-0{day} 08:00", "minutes": 20 + day}
        for name in names
        for day in range(1, 9)
    ]
    (tmp_path / "log.json").write_text(json.dumps(trips))
    main(["tidy", str(tmp_path / "log.json"), "-o", str(tmp_path / "tidy.csv")])
    lines = (tmp_path / "tidy.csv").read_text("utf-8-sig").splitlines()
    assert {line.split(",")[0] for line in lines if line[0] in "=+-@"} == {"-7"}
    if is_long:
        monkeypatch.setattr(opening, "LONG_FILE_BYTES", 500)
        monkeypatch.setattr(long_csv, "_FEW", 2)
    assert set(drspp.load(tmp_path / "tidy.csv").nodes) == {*names, "Port"}


@pytest.mark.parametrize("in_a_folder", [False, True])
@pytest.mark.parametrize("rewrites", [1, 9])
def test_a_file_that_changes_is_read_again_or_refused(rewrites, in_a_folder, tmp_path, monkeypatch):
    path = tmp_path / "log.csv"
    path.write_text(month(1))
    monkeypatch.setattr(opening, "LONG_FILE_BYTES", 500)
    monkeypatch.setattr(long_csv, "_BLOCK_BYTES", 300)
    split = long_csv.split_block
    versions = [month(1, 100 + 10 * number) for number in range(rewrites)]

    def split_while_saving(block, **layout):
        if versions and block.startswith(b"from"):
            path.write_text(versions.pop(0))
        return split(block, **layout)

    monkeypatch.setattr(long_csv, "split_block", split_while_saving)
    opened = tmp_path if in_a_folder else path
    if rewrites == 1:
        assert set(drspp.load(opened).arc_samples.value) == {100, 101, 102, 103, 104}
    else:
        [error] = drspp.check(opened)
        assert (error.code, error.file.rpartition("/")[2]) == ("file-changed", "log.csv")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_oversized_json_is_refused_before_it_is_in_memory(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_JSON_BYTES", 30_000_000)
    (tmp_path / "log.jsonl").write_bytes(pack(b'{"from": "A", "to": "B"}\n' * 1_300_000))
    tracemalloc.start()
    codes = [finding.code for finding in drspp.check(tmp_path / "log.jsonl")]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert codes == ["too-large"]
    assert peak < limits.MOST_JSON_BYTES / 2


def test_a_log_that_packs_very_well_is_still_read_a_block_at_a_time(tmp_path):
    lines = month(1).splitlines()
    titles = "".join(f",note {number}" for number in range(1000))
    text = f"{lines[0]}{titles}\n" + "".join(f"{line}{',ok' * 1000}\n" for line in lines[1:]) * 30
    (tmp_path / "log.csv.gz").write_bytes(gzip.compress(text.encode()))
    book, _ = opening.open_file(tmp_path / "log.csv.gz", Decoder(), lambda head: True, Control())
    assert len(book["log"]().cells) < 700
    assert drspp.load(tmp_path / "log.csv.gz").account.total == 1200
