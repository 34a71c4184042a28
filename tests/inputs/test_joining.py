"""Many files with one header are read as one table, and give what they would give apart."""

import csv
import json
import pickle

import duckdb
import pytest
from helpers import write

import drspp_gui as drspp
from drspp_gui.inputs import joining
from drspp_gui.loading import load_files
from drspp_gui.model.control import Control

HEADER = ["trip", "from", "to", "timestamp", "minutes", "carrier"]
DAYS = range(1, 29)


def legs(day):
    return [
        [
            f"T{trip}",
            *ends,
            f"2026-02-{day:02} {8 + trip:02}:{30 * leg:02}",
            15 + trip + day % 7,
            who,
        ]
        for trip, who in enumerate(["Alder", "Birch", "Alder"])
        for leg, ends in enumerate([("Århus", "B"), ("B", "C")])
    ]


def save(path, rows, encoding="utf-8"):
    if path.suffix == ".xlsx":
        write(path, Export=[HEADER, *rows])
    elif path.suffix == ".json":
        path.write_text(json.dumps([dict(zip(HEADER, row, strict=True)) for row in rows]))
    elif path.suffix == ".parquet":
        text = path.with_suffix(".tmp")
        save(text, rows)
        duckdb.read_csv(str(text)).write_parquet(str(path))
    else:
        with path.open("w", newline="", encoding=encoding) as file:
            csv.writer(file).writerows([HEADER, *rows])


def reading(paths):
    loaded = load_files(paths, {}, Control())
    problem = loaded.require()
    samples = problem.arc_samples
    labels = map(problem.network.arc_label, samples.subject.tolist())
    rows = sorted(zip(labels, samples.time.tolist(), samples.value.tolist(), strict=True))
    left_out = {fate: tally.rows for fate, tally in problem.account.left_out.items()}
    return len(loaded.tables), (rows, left_out, len(set(samples.trip.tolist())))


def tables_when_joined(paths, monkeypatch):
    count, joined = reading(paths)
    monkeypatch.setattr(joining, "MOST_APART", 1000)
    assert joined == reading(paths)[1]
    return count


@pytest.mark.parametrize("suffix", ["csv", "json", "parquet", "xlsx"])
def test_findings_and_further_columns_keep_their_file_and_cell(suffix, tmp_path, monkeypatch):
    for day in DAYS:
        rows = legs(day)
        rows[2][4] = -1 if day == 20 else rows[2][4]
        save(tmp_path / f"day {day:02}.{suffix}", rows)
    for opened in (tmp_path, sorted(tmp_path.glob(f"*.{suffix}"))):
        problem = drspp.load(opened)
        [fault] = [each for each in problem.findings if each.code == "negative-value"]
        assert fault.file.endswith(f"day 20.{suffix}")
        assert (fault.sheet, fault.cell) == ("Export" if suffix == "xlsx" else "day 20", "E4")
        columns = pickle.loads(pickle.dumps(problem.columns))
        carriers = columns.coded("carrier", problem.arc_samples, Control())
        assert carriers.code.tolist().count(carriers.labels.index("Birch")) == 2 * len(DAYS) - 1
    assert len({file.sha256 for file in problem.inputs}) == len(DAYS)
    monkeypatch.setattr("drspp_gui.inputs.logs.rows._MOST_IMPOSSIBLE", 0.5)
    assert tables_when_joined([tmp_path], monkeypatch) == 1


def with_dates(rows, form):
    return [[*row[:3], form.format(int(row[3][8:10])) + row[3][10:], *row[4:]] for row in rows]


def with_own_ids(day):
    return [[f"{trip} of {day}", *rest] for trip, *rest in legs(day)]


EXPORTS = {
    "overlapping": (lambda day: with_own_ids(day) + with_own_ids(day - 1) * (day > 1), 2),
    "copied in other spelling": (
        lambda day: with_dates(legs(14), "{}.2.2026") if day == 28 else legs(day),
        2,
    ),
    "partly in seconds": (
        lambda day: [[*row[:4], row[4] * (60 if day > 20 else 1), row[5]] for row in legs(day)],
        2,
    ),
    "with dates both ways": (
        lambda day: with_dates(legs(day), "{}/02/2026" if day % 2 else "02/{}/2026")[
            : 6 * (day > 12)
        ],
        2,
    ),
    "with a total": (lambda day: legs(day) + [["", "Total", "", "", 99, ""]] * (day == 9), 2),
}


@pytest.mark.parametrize("kind", EXPORTS)
def test_what_is_settled_file_by_file_stays_so(kind, tmp_path, monkeypatch):
    rows_of, tables = EXPORTS[kind]
    for day in DAYS:
        save(tmp_path / f"{day:02}.csv", rows_of(day))
    assert tables_when_joined([tmp_path], monkeypatch) == tables


def test_a_code_page_is_told_and_shown(tmp_path):
    for day in DAYS:
        save(tmp_path / f"{day:02}.csv", legs(day), "cp1252" if day > 3 else "utf-8")
    loaded = load_files([tmp_path], {}, Control())
    assert sorted(loaded.require().nodes) == ["B", "C", "Århus"]
    assert [table.grid.encoding for table in loaded.tables] == ["cp1252"]


def test_files_that_are_named_for_their_routes_stay_apart(tmp_path):
    for route in DAYS:
        rows = "".join(f"2026-02-{day:02} 08:{route:02},{20 + day}\n" for day in DAYS)
        (tmp_path / f"Route {route}.csv").write_text(f"timestamp,minutes\n{rows}")
    assert len(drspp.lanes(drspp.load(tmp_path)).lanes) == len(DAYS)


def test_one_unreadable_day_is_named(tmp_path):
    for day in DAYS:
        save(tmp_path / f"{day:02}.csv", legs(day))
    with (tmp_path / "05.csv").open("a") as file:
        file.write('T9,"B,C,2026-02-05 12:00,20,Alder\n')
    problem = drspp.load(tmp_path)
    [warning] = [each for each in problem.findings if each.code == "file-ignored"]
    assert (warning.file.rpartition("/")[2], problem.account.total) == ("05.csv", 6 * 27)
    with pytest.raises(drspp.InputError):
        drspp.load(sorted(tmp_path.iterdir()))
