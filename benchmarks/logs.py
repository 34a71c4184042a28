"""Time a query on a long log against one DuckDB group-by, and on a log ten times as long.

    python benchmarks/logs.py [LOG.csv --from NODE --to NODE]

Without a file, a log of 4.5 million rows is simulated. The long one takes 2 GB of disk.
"""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
from speed import process, report, start_the_table

WINDOW = "Mon-Fri 07:00-09:00"
GROUP_BY = """import duckdb, sys
duckdb.sql("SET enable_progress_bar = false")
query = 'SELECT "Link", avg("Travel time (s)") FROM read_csv(?) GROUP BY 1'
duckdb.execute(query, [sys.argv[1]]).fetchall()"""


def simulate(path, quarters=10_250):
    random = np.random.default_rng(1)
    streets = nx.convert_node_labels_to_integers(nx.DiGraph(nx.grid_2d_graph(11, 11)), 1000)
    links = [f"{150_000 + n},{tail},{head},1000" for n, (tail, head) in enumerate(streets.edges)]
    usual = random.uniform(40, 200, len(links))
    with path.open("w", newline="") as file:
        file.write("Timestamp,Link,From,To,Length (m),Travel time (s)\r\n")
        for quarter in range(quarters):
            stamp = str(np.datetime64("2014-02-13T00:00") + 15 * quarter).replace("T", " ")
            seconds = (usual * random.lognormal(0, 0.3, len(links))).astype(int).tolist()
            file.writelines(
                f"{stamp},{link},{s}\r\n" for link, s in zip(links, seconds, strict=True)
            )
    return path


def simulate_trips(path, trips, side=8, days=180):
    """Vehicles that drive up to eight blocks of a grid, with one row for each leg."""
    import duckdb

    random = np.random.default_rng(1)
    usual = random.uniform(2, 8, (side * side, side * side))
    here, goal = random.integers(side, size=(2, 2, trips))
    now = random.uniform(0, days * 86_400, trips)
    pace = random.lognormal(0, 0.1, trips)
    legs = []
    for _ in range(8):
        ahead = goal - here
        is_sideways = random.random(trips) * np.abs(ahead).sum(axis=0) < np.abs(ahead[0])
        there = here + np.sign(ahead) * [is_sideways, ~is_sideways]
        tail, head = (side * x + y for x, y in (here, there))
        rush = np.where(np.isin(now % 86_400 // 3600, (7, 8, 16, 17)), 1.4, 1)
        minutes = (usual[tail, head] * rush * pace * random.lognormal(0, 0.2, trips)).round(2)
        legs.append(np.array([np.arange(trips), now, tail, head, minutes])[:, tail != head])
        here = there
        now = now + 60 * minutes
    names = "trip", "second", "tail", "head", "minutes"
    duckdb.register("legs", dict(zip(names, np.hstack(legs), strict=True)))
    duckdb.sql("""SELECT 'T' || trip::INT AS trip, 'N' || tail::INT AS "from",
        'N' || head::INT AS "to", TIMESTAMP '2026-01-05' + to_seconds(second::INT) AS timestamp,
        minutes FROM legs ORDER BY legs.trip, second""").write_csv(str(path))
    return path


def simulate_journeys(path, lanes=220, trips=330_000, jobs=False):
    """A year of promised journeys from three hubs; or, as `jobs`, those of the week after it."""
    random = np.random.default_rng(1)
    usual = random.uniform(40, 400, lanes)
    lane = random.integers(lanes, size=trips)
    carrier = random.integers(8, size=trips)
    day = random.integers(365, 372, trips) if jobs else random.integers(365, size=trips)
    leaving = np.datetime64("2025-01-01T05:00") + day * 1440 + random.integers(1080, size=trips)
    planned = (1.1 * usual[lane]).astype(int)
    minutes = (usual[lane] * (1 + carrier / 50) * random.lognormal(0, 0.1, trips)).astype(int)
    header = "leave_at,due" if jobs else "timestamp,minutes,planned"
    figures = [leaving + planned] if jobs else [minutes, planned]
    with path.open("w") as file:
        file.write(f"from,to,Carrier,{header}\n")
        for own, label, *cells in zip(lane, carrier, leaving, *figures, strict=True):
            file.write(f"H{own % 3},P{own // 3},C{label},{','.join(map(str, cells))}\n")
    return path


def ten_years_of(path, longer):
    header, _, rows = path.read_bytes().partition(b"\n")
    with longer.open("wb") as file:
        file.write(header)
        for year in range(2014, 2024):
            file.write((b"\n" + rows.rstrip(b"\n")).replace(b"\n2014-", b"\n%d-" % year))
    return longer


def as_parquet(path, target):
    import duckdb

    duckdb.read_csv(str(path)).write_parquet(str(target))
    return target


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", nargs="?", type=Path)
    parser.add_argument("--from", dest="source", default="1000")
    parser.add_argument("--to", dest="target", default="1120")
    args = parser.parse_args()

    def query(path):
        ends = "--from", args.source, "--to", args.target
        *figures, output = process(
            "-m", "drspp_gui", "solve", path, *ends, "--when", WINDOW, "--json"
        )
        assert json.loads(output)["routes"][0]["status"] == "optimal"
        return figures

    start_the_table()
    with tempfile.TemporaryDirectory() as folder:
        path = args.log or simulate(Path(folder, "log.csv"))
        runs = [(*query(path), process("-c", GROUP_BY, path)[0]) for _ in range(5)]
        seconds, megabytes, floor = map(statistics.median, zip(*runs, strict=True))
        measured = (
            f"{seconds / floor:.2f} × a group-by ({seconds:.2f} s, {floor:.2f} s), {megabytes:.0f} "
            "MB"
        )
        report(
            "A query on the log", measured, "3 ×, 700 MB", seconds <= 3 * floor and megabytes <= 700
        )
        matrix = "-m", "drspp_gui", "matrix", path, "--when", WINDOW, "--json"
        other = statistics.median(process(*matrix)[0] for _ in range(3))
        measured = f"{other / seconds:.2f} × one query ({other:.2f} s)"
        report("The table of all pairs", measured, "2 ×", other <= 2 * seconds)
        other, memory = query(as_parquet(path, Path(folder, "log.parquet")))
        report(
            "The same as Parquet",
            f"{other / seconds:.2f} × the CSV's time, {memory:.0f} MB",
            "",
            None,
        )
        other, memory = query(ten_years_of(path, Path(folder, "longer.csv")))
        measured = f"{other / seconds:.1f} × the time ({other:.1f} s), {memory:.0f} MB"
        report(
            "Ten times the rows", measured, "12 ×, 3 GB", other <= 12 * seconds and memory <= 3000
        )


if __name__ == "__main__":
    main()
