"""The same rows give the same reading in every kind of file."""

import csv
import datetime
import io
import json
import random
import zipfile

import duckdb
import pytest
from helpers import write

from drspp_gui import load
from drspp_gui.inputs.formats import csv_blocks, delimited, long_csv, opening, parquet

HEADER = ["Trip id", "From", "To", "Left at", "Minutes", "Status", "Note"]
PLACES = ["Depot", "Nan", "Århus, Ø", 'The "Yard"', "007", "St. Mary's", "=A1", "a;b"]
NOTES = ["", "ok", "two\nlines", 'say "no", twice', "1,5", "#N/A", "x" * 5000]


def awkward_log(seed):
    draw = random.Random(seed)
    rows = []
    for number in range(300):
        left = datetime.datetime(2026, 3, 1) + datetime.timedelta(minutes=97 * number + 1)
        row = [f"T{number}", *draw.sample(PLACES, 2), left, draw.randint(80, 400) / 8, "done", ""]
        row[6] = draw.choice(NOTES) if draw.random() < 0.1 else ""
        oddity = draw.randrange(60)
        changes = [(2, None), (1, "NULL"), (4, None), (5, "Cancelled"), (1, " Depot ")]
        changes += [(3, datetime.datetime(1970, 1, 1))]
        if oddity < len(changes):
            row[changes[oddity][0]] = changes[oddity][1]
        rows += [row] * (2 if oddity == 59 else 1)
    rows[150][4] = -3.0
    return rows


def csv_text(rows):
    text = io.StringIO()
    csv.writer(text).writerows([HEADER, *rows])
    return text.getvalue()


def reading(path):
    problem = load(path)
    samples = problem.arc_samples
    labels = [problem.network.arc_label(arc) for arc in samples.subject.tolist()]
    account = {fate: (n, first.cell) for fate, (n, first) in problem.account.left_out.items()}
    return list(zip(labels, samples.time.tolist(), samples.value.tolist(), strict=True)), account


def as_text(sheets):
    for row in sheets["log"].iter_rows():
        for cell in row:
            cell.data_type = "s" if cell.data_type == "f" else cell.data_type


@pytest.mark.parametrize("seed", range(5))
def test_every_kind_of_file_is_read_alike(seed, tmp_path, monkeypatch):
    rows = awkward_log(seed)
    short = tmp_path / "log.csv"
    short.write_bytes(csv_text(rows).encode())
    records = [json.dumps(dict(zip(HEADER, row, strict=True)), default=str) for row in rows]
    (tmp_path / "log.json").write_text(f"[{','.join(records)}]")
    (tmp_path / "log.jsonl").write_text("\n".join(records))
    write(tmp_path / "log.xlsx", as_text, log=[HEADER, *rows])
    types = {"Left at": "TIMESTAMP", "Minutes": "DOUBLE"}
    table = duckdb.read_csv(str(short), header=True, dtype=types, quotechar='"', escapechar='"')
    table.write_parquet(str(tmp_path / "log.parquet"))
    with zipfile.ZipFile(tmp_path / "log.zip", "w") as archive:
        archive.write(short, "inner/log.csv")

    expected = reading(short)
    assert len(expected[1]) >= 4
    assert len(expected[0]) + sum(count for count, _ in expected[1].values()) == len(rows)
    for suffix in ("json", "jsonl", "xlsx", "parquet", "zip"):
        assert reading(tmp_path / f"log.{suffix}") == expected, suffix
    monkeypatch.setattr(opening, "LONG_FILE_BYTES", 1000)
    monkeypatch.setattr(long_csv, "HEAD_BYTES", 16_000)
    monkeypatch.setattr(long_csv, "_BLOCK_BYTES", 700 + 300 * seed)
    monkeypatch.setattr(long_csv, "_FEW", 50)
    monkeypatch.setattr(parquet, "HEAD_ROWS", 100)
    assert reading(short) == expected
    assert reading(tmp_path / "log.parquet") == expected


@pytest.mark.parametrize("seed", range(4))
def test_the_long_reader_splits_as_the_csv_module_does_or_refuses(seed):
    draw = random.Random(seed)
    pieces = ["a", "b c", "é", " ", ";", ";", ";", '"', '""', '"x;y"', "\n", "\n", "\r\n", "\r"]
    compared = 0
    for _ in range(1500):
        chosen = draw.sample(pieces, draw.randint(3, len(pieces)))
        text = "".join(draw.choices(chosen, k=draw.randint(1, 25))) + "\n"
        try:
            columns = csv_blocks.split_block(text.encode(), ";", [0, 1, 2], 3)
        except delimited.OpenQuoteError:
            assert '"' in text
            continue
        cells = [[cell.decode().lstrip(" ") for cell in c.values[c.code]] for c in columns]
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=";", skipinitialspace=True)
        expected = [tuple(cell.lstrip(" ") for cell in [*row, "", "", ""][:3]) for row in rows]
        assert list(zip(*cells, strict=True)) == expected, repr(text)
        compared += 1
    assert compared > 1000
