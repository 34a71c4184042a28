"""The manual's SQL reduces a log to a sample that gives nearly the same answer."""

import re

import duckdb
import numpy as np
import pytest
from helpers import ROOT
from simulated import DAY, departures, drive, rush

import drspp_gui as drspp

PAGE = (ROOT / "docs" / "large-logs.md").read_text(encoding="utf-8")
BY_LANE, BY_TRIP = re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)
USUAL = {"AB": 12, "BC": 9, "AD": 11, "DC": 13}


@pytest.fixture(scope="module")
def whole_log(tmp_path_factory):
    random = np.random.default_rng(3)
    busyness = random.lognormal(0, 0.05, 101)
    rows = []
    for number, route in enumerate(("ABC", "ADC")):
        leaving = departures(random, 100, 200)
        pace = random.lognormal(0, 0.15, len(leaving))

        def cost(leg, now, pace=pace):
            noise = random.lognormal(0, 0.15, len(now))
            return (
                USUAL[leg]
                * pace
                * busyness[(now // DAY).astype(int)]
                * rush(now, 7, 9, 1.3)
                * noise
            )

        for (origin, destination), starts, minutes in drive(route, cost, leaving):
            moments = np.datetime64("2026-01-05") + (60 * starts).astype("timedelta64[s]")
            for trip, (moment, taken) in enumerate(zip(moments, minutes, strict=True)):
                rows.append(f"{2 * trip + number},{origin},{destination},{moment},{taken:.2f}")
    path = tmp_path_factory.mktemp("large") / "legs.csv"
    path.write_text("\n".join(["trip,origin,destination,departed,minutes", *rows]))
    return path


def on_duckdb(query, log, folder):
    with duckdb.connect() as database:
        database.read_csv(str(log)).create_view("legs")
        database.sql(query).write_parquet(str(folder / "sample.parquet"))
    return folder / "sample.parquet"


def on_spark(query, log, folder):
    sessions = pytest.importorskip("pyspark.sql").SparkSession.builder
    spark = sessions.master("local[2]").config("spark.ui.enabled", "false").getOrCreate()
    spark.read.csv(str(log), header=True, inferSchema=True).createOrReplaceTempView("legs")
    spark.sql(query).write.parquet(str(folder / "sample"))
    return folder / "sample"


@pytest.mark.parametrize("engine", [on_duckdb, on_spark])
@pytest.mark.parametrize(
    ("query", "target"), [(BY_LANE, "B"), (BY_TRIP, "C")], ids=["lane", "trip"]
)
def test_a_tenth_of_the_rows_gives_nearly_the_same(whole_log, tmp_path, engine, query, target):
    sample = drspp.load(engine(query, whole_log, tmp_path))
    small, large = (
        drspp.on_time(log, "A", target, level=0.9, when="weekdays")
        for log in (sample, drspp.load(whole_log))
    )
    assert small.departures == pytest.approx(large.departures / 10, rel=0.05)
    assert small.nodes == large.nodes
    assert small.allowance == pytest.approx(large.allowance, rel=0.03)
