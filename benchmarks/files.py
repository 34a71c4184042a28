"""Time a log that comes as 300 daily files against the same rows in one, and a very wide log.

python benchmarks/files.py
"""

import json
import statistics
import tempfile
from pathlib import Path

import numpy as np
from logs import as_parquet
from speed import process, report, start_the_table

DAYS = 300
HEADER = "trip,origin,destination,departed,minutes,carrier\n"


def simulated_day(day, count, random):
    seconds = random.integers(6 * 3600, 20 * 3600, count)
    left = (np.datetime64("2025-01-01T00:00:00") + day * 86_400 + seconds).astype(str)
    ends = random.integers(5, size=(count, 2)).tolist()
    minutes = random.lognormal(3.5, 0.2, count).round(1).tolist()
    rows = enumerate(zip(ends, left, minutes, strict=True))
    return [f"T{day}-{n},P{a},Q{b},{at},{cost},C{n % 3}\n" for n, ((a, b), at, cost) in rows]


def save(path, rows, header=HEADER):
    path.parent.mkdir(exist_ok=True)
    text = path.with_suffix(".csv")
    text.write_text(header + "".join(rows))
    if path.suffix == ".parquet":
        as_parquet(text, path)
        text.unlink()
    return path


def lanes(path):
    """Seconds, megabytes and the number of trips."""
    seconds, megabytes, output = process("-m", "drspp_gui", "lanes", path, "--json")
    return seconds, megabytes, sum(lane["trips"] for lane in json.loads(output)["lanes"])


def alternating(path, other, repeats=3):
    runs = [(*lanes(path), *lanes(other)) for _ in range(repeats)]
    *own, trips, other_seconds, other_megabytes, other_trips = map(
        statistics.median, zip(*runs, strict=True)
    )
    assert trips == other_trips
    return own, (other_seconds, other_megabytes)


def daily_files(folder, suffix, rows_a_day):
    random = np.random.default_rng(1)
    days = [simulated_day(day, rows_a_day, random) for day in range(DAYS)]
    for day, rows in enumerate(days):
        save(folder / "days" / f"day {day:03}.{suffix}", rows)
    whole = save(folder / f"all.{suffix}", (row for rows in days for row in rows))
    (seconds, _), (floor, _) = alternating(folder / "days", whole)
    work = f"{DAYS} daily .{suffix} files of {rows_a_day:,} rows, against one file"
    measured = f"{seconds / floor:.1f} × ({seconds:.1f} s, {floor:.1f} s)"
    report(work, measured, "3 ×", seconds <= 3 * floor)


def unused_columns(folder, suffix, count=1000):
    random = np.random.default_rng(1)
    rows = [row for day in range(200) for row in simulated_day(day, 100, random)]
    header = HEADER.replace("minutes", "travel time (min)")
    titles = "".join(f",c{number}" for number in range(count))
    wide_rows = (f"{row[:-1]}{',ok' * count}\n" for row in rows)
    wide = save(folder / f"wide.{suffix}", wide_rows, f"{header[:-1]}{titles}\n")
    (_, megabytes), (_, floor) = alternating(wide, save(folder / f"log.{suffix}", rows, header), 1)
    work = f"{count:,} unused columns in a .{suffix} file of {len(rows):,} rows"
    report(work, f"{megabytes / floor:.1f} × the memory ({megabytes:.0f} MB)", "", None)


def main():
    start_the_table()
    for suffix, rows_a_day in (("csv", 100), ("csv", 3000), ("parquet", 100)):
        with tempfile.TemporaryDirectory() as folder:
            daily_files(Path(folder), suffix, rows_a_day)
    for suffix in ("csv", "parquet"):
        with tempfile.TemporaryDirectory() as folder:
            unused_columns(Path(folder), suffix)


if __name__ == "__main__":
    main()
