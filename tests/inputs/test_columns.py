"""Any column of a log can be had later, for any of its rows."""

import contextlib
import copy
import datetime
import gc
import threading
import weakref
import zipfile
from concurrent.futures import ThreadPoolExecutor

import duckdb
import numpy as np
import pytest
from helpers import problem_of, write

from drspp_gui import InputError, load
from drspp_gui.inputs.formats import long_csv, opening, parquet
from drspp_gui.loading import load_files
from drspp_gui.model.control import CancelledError, Control

HEADER = ["from", "to", "timestamp", "minutes", "Carrier", "Pallets"]
CARRIERS = ["Swift", "alder", "", "Ålder", "SWIFT"]
MERGED = ["Swift", "alder", "", "Ålder", "Swift"]
START = datetime.datetime(2026, 3, 1, 8)


def trips(numbers=range(600)):
    """A trip's minutes tell its number."""
    return [
        ["A", "BC"[n % 2], START + datetime.timedelta(hours=n), 1000 + n, CARRIERS[n % 5], n % 7]
        for n in numbers
    ]


def csv_file(path, rows, separator=",", encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows), encoding)
    return path


def cells(problem, title, samples=None):
    column = problem.columns.coded(title, samples or problem.arc_samples, Control())
    return [column.labels[code] for code in column.code]


def carriers_of(samples):
    return [MERGED[int(minutes) % 5] for minutes in samples.value]


@pytest.fixture
def all_long(monkeypatch):
    monkeypatch.setattr(opening, "LONG_FILE_BYTES", 1000)
    monkeypatch.setattr(long_csv, "HEAD_BYTES", 3000)
    monkeypatch.setattr(long_csv, "_BLOCK_BYTES", 2000)
    monkeypatch.setattr(parquet, "HEAD_ROWS", 50)


def log_file(kind, folder):
    plain = csv_file(folder / "log.csv", [HEADER, *trips()])
    path = folder / f"log.{kind}"
    if kind == "xlsx":
        write(path, Trips=[["Trips of March"], [], HEADER, *trips()])
    elif kind == "parquet":
        duckdb.read_csv(str(plain)).write_parquet(str(path))
    elif kind == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.write(plain, "inner/log.csv")
    elif kind == "parts":
        csv_file(path / "part-0.csv", [HEADER, *trips(range(300))])
        csv_file(path / "part-1.csv", [HEADER, *trips(range(300, 600))])
    return path


@pytest.mark.parametrize("is_long", [False, True])
@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet", "zip", "parts"])
def test_each_row_finds_its_cell_in_every_kind_of_file(kind, is_long, tmp_path, request):
    if is_long:
        request.getfixturevalue("all_long")
    with contextlib.chdir(tmp_path):
        problem = load(log_file(kind, tmp_path).name)
    assert (problem.columns.titles, problem.columns.offered) == (HEADER, ["Carrier", "Pallets"])
    some = problem.arc_samples.take(np.arange(599, 0, -7))
    assert cells(problem, " carrier", some) == carriers_of(some)
    carrier = problem.columns.coded("Carrier", some, Control())
    assert carrier.labels == ["", "alder", "Swift", "Ålder"] and np.isnan(carrier.numbers).all()
    minutes = problem.columns.coded("minutes", some, Control())
    assert minutes.numbers[minutes.code].tolist() == some.value.tolist()


def test_the_folder_of_a_long_part_is_a_column(tmp_path, all_long):
    for month, numbers in [(3, range(3000)), (7, range(3000, 6000))]:
        csv_file(tmp_path / f"batch={month}" / "part-0.csv", [HEADER, *trips(numbers)])
    assert cells(load(tmp_path), "batch") == ["3"] * 3000 + ["7"] * 3000


def test_a_log_without_the_column_is_blank_and_a_repeated_header_is_no_label(tmp_path, all_long):
    first = csv_file(tmp_path / "a.csv", [HEADER, *trips(range(99)), HEADER, [], *trips([99])])
    second = csv_file(tmp_path / "b.csv", [row[:4] for row in [HEADER, *trips(range(100, 150))]])
    problem = load(first, second)
    assert cells(problem, "Carrier") == MERGED * 20 + [""] * 50
    assert problem.columns.coded("Pallets", problem.path_samples, Control()).labels == [
        "",
        *"0123456",
    ]


def test_a_leg_has_the_cells_of_the_stop_that_it_left():
    def stop(trip, node, minute):
        return [trip, node, START + datetime.timedelta(minutes=minute), f"{trip} at {node}"]

    rows = [stop("T1", "A", 0), stop("T1", "B", 9), stop("T2", "A", 10), stop("T1", "C", 20)]
    problem = problem_of(
        Samples=[["trip", "stop", "timestamp", "Remark"], *rows, stop("T2", "B", 22)]
    )
    found = dict(zip(problem.arc_samples.value, cells(problem, "Remark"), strict=True))
    assert found == {9: "T1 at A", 11: "T1 at B", 12: "T2 at A"}


def test_the_observations_of_a_wide_row_share_its_cells():
    rows = [
        ["from", "to", "run 1", "run 2", "Van"],
        ["A", "B", 5, 6, "red"],
        ["B", "C", 7, 8, "tan"],
    ]
    assert cells(problem_of(Samples=rows), "van") == ["red", "red", "tan", "tan"]


def test_a_merged_cell_is_each_of_its_rows(tmp_path):
    def merge(book):
        book["Trips"].merge_cells("E2:E4")

    problem = load(write(tmp_path / "log.xlsx", merge, Trips=[HEADER, *trips(range(4))]))
    assert cells(problem, "Carrier") == ["Swift", "Swift", "Swift", "Ålder"]


def test_numbers_follow_the_columns_decimal_mark(tmp_path):
    weights = ["1,5", "1.250", "heavy", "2,250"]
    rows = [[*row[:5], weight] for row, weight in zip(trips(range(4)), weights, strict=True)]
    problem = load(csv_file(tmp_path / "log.csv", [HEADER, *rows], ";"))
    column = problem.columns.coded("Pallets", problem.arc_samples, Control())
    assert column.numbers[column.code] == pytest.approx([1.5, 1250, np.nan, 2.25], nan_ok=True)


def test_a_column_is_fetched_alone_and_once_whoever_asks(tmp_path, all_long, monkeypatch):
    problem = load(log_file("csv", tmp_path))
    fetched = []
    read = long_csv._Reader.read

    def watched(reader, header_row, numbers, control):
        fetched.append(numbers)
        return read(reader, header_row, numbers, control)

    monkeypatch.setattr(long_csv._Reader, "read", watched)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda title: cells(problem, title), ["Carrier", "CARRIER"] * 4))
    assert fetched == [[5]] and found == [MERGED * 120] * 8


def test_a_cancelled_reading_can_be_asked_for_again_and_a_copy_can_ask(tmp_path):
    problem = load(log_file("csv", tmp_path))
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(CancelledError):
        problem.columns.coded("Carrier", problem.arc_samples, Control(cancel))
    assert cells(problem, "Carrier") == MERGED * 120
    twin = copy.deepcopy(problem.columns)
    assert twin.coded("Carrier", problem.arc_samples, Control()).labels[1] == "alder"


@pytest.mark.parametrize("kind", ["csv", "xlsx", "zip"])
@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_file_that_has_changed_is_refused(kind, is_deleted, tmp_path):
    path = log_file(kind, tmp_path)
    problem = load(path)
    if is_deleted:
        path.unlink()
    else:
        csv_file(path, [HEADER, *trips(range(1, 601))])
    with pytest.raises(InputError, match="The files have changed"):
        cells(problem, "Carrier")


def test_a_problem_does_not_keep_the_cells_of_its_files(tmp_path):
    loaded = load_files([log_file("xlsx", tmp_path)], {}, Control())
    problem = loaded.require()
    kept = weakref.ref(loaded.grids[0].cells)
    del loaded
    gc.collect()
    assert kept() is None and problem.columns.has("carrier")


def test_an_unknown_column_is_refused():
    problem = problem_of(Samples=[HEADER, *trips(range(9))])
    with pytest.raises(InputError, match="Did you mean “Carrier”"):
        cells(problem, "carier")
