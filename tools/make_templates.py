"""Write the workbooks in templates/, and the tables of docs/format.md, from the schema."""

import datetime
import io
import itertools
import re
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import simulated_freight
import simulated_town
from text_boxes import with_examples

from drspp_gui import load
from drspp_gui.inputs.schema.sheets import SHEETS
from drspp_gui.output.input_workbook import input_workbook
from drspp_gui.output.reference import code_reference, format_reference

PLACES = {
    "Depot": (0, 5),
    "North gate": (2.2, 8),
    "Mill Lane": (2.6, 5.1),
    "South gate": (2, 1.9),
    "Airport": (5.4, 10),
    "Hospital": (5, 7.3),
    "Market": (5.3, 4.6),
    "Rail yard": (5, 1.2),
    "University": (8.2, 8.6),
    "West quay": (7.6, 5.4),
    "Stadium": (8, 2.4),
    "East quay": (10.2, 5.2),
    "Retail park": (11.3, 8.2),
    "Refinery": (11, 1.5),
    "Port": (13.4, 4.4),
}
# Name, ends, min, max, true mean, and the kind of evidence that the workbook holds.
ROADS = [
    ("", "Depot", "North gate", 7, 20, 9, "samples"),
    ("", "Depot", "Mill Lane", 5, 22, 8, "samples"),
    ("", "Depot", "South gate", 8, 18, 11, "samples"),
    ("", "North gate", "Airport", 7, 16, 9, "stated"),
    ("", "North gate", "Hospital", 6, 18, 8, "histogram"),
    ("", "Mill Lane", "Hospital", 7, 21, 11, "counts"),
    ("", "Mill Lane", "Market", 5, 34, 9, "few samples"),
    ("", "South gate", "Market", 9, 26, 14, "counts"),
    ("", "South gate", "Rail yard", 7, 17, 11, "histogram"),
    ("", "Airport", "University", 6, 15, 9, "stated"),
    ("", "Hospital", "University", 7, 24, 12, "samples"),
    ("", "Hospital", "West quay", 6, 22, 8.5, "samples"),
    ("", "Market", "West quay", 4, 30, 7, "few samples"),
    ("", "Market", "Stadium", 8, 25, 13, "none"),
    ("", "Rail yard", "Stadium", 7, 16, 11, "counts"),
    ("Bridge", "West quay", "East quay", 4, 45, 7, "samples"),
    ("Tunnel", "West quay", "East quay", 8, 19, 12, "samples"),
    ("", "University", "Retail park", 7, 19, 11, "histogram"),
    ("", "Stadium", "Refinery", 8, 17, 12, "stated"),
    ("", "East quay", "Retail park", 6, 18, 9, "none"),
    ("", "East quay", "Port", 6, 20, 8, "samples"),
    ("", "Retail park", "Port", 9, 23, 13, "counts"),
    ("", "Refinery", "Port", 8, 16, 11, "samples"),
]
TOLLS = {
    "Tunnel": 6.5,
    "Bridge": 2,
    "North gate > Hospital": 3,
    "North gate > Airport": 4,
    "Hospital > West quay": 2.5,
    "Rail yard > Stadium": 1.5,
    "Refinery > Port": 4,
}
SCENARIOS = [
    {"scenario": "Flood", "arc": "Tunnel", "from": "West quay", "to": "East quay", "closed": "yes"},
    {"scenario": "Flood", "from": "East quay", "to": "Port", "min": 15, "max": 40},
    {"scenario": "Match day", "from": "Rail yard", "to": "Stadium", "min": 15, "max": 35},
    {"scenario": "Match day", "from": "Hospital", "to": "West quay", "min": 10, "max": 25},
]
COMMUTE = [
    ("Home", "Ring road", 8, 30, 11),
    ("Home", "High Street", 5, 40, 10),
    ("Home", "Station", 9, 16, 12),
    ("Ring road", "Business park", 9, 45, 14),
    ("Ring road", "High Street", 3, 15, 5),
    ("High Street", "Old town", 6, 50, 11),
    ("Station", "Old town", 10, 24, 13),
    ("Station", "Riverside", 12, 22, 15),
    ("Old town", "Business park", 5, 20, 8),
    ("Old town", "Office", 6, 35, 10),
    ("Business park", "Office", 5, 18, 7),
    ("Riverside", "Office", 7, 14, 9),
]


def draw(random, least, most, mean, count):
    """Journey times that are mostly near the minimum, with a long tail."""
    share = (mean - least) / (most - least)
    return np.round(least + (most - least) * random.beta(6 * share, 6 * (1 - share), count), 1)


def blank():
    lines = [
        "1. List your network in Arcs: from, to, and the least and most that each arc can cost.",
        "2. Add what else you know in Intervals, Paths or Samples. All three may stay empty.",
        "3. Open this workbook in DRSPP. Each time you save it, the answer is brought up to date.",
    ]
    sheets = {sheet.name: [] for sheet in SHEETS if sheet.name != "Settings"}
    return with_examples(input_workbook("Your network", lines, sheets, {}))


def paper():
    arcs = [(1, 2, 0, 100), (2, 4, 1, 101), (2, 3, 0, 100), (1, 3, 0, 100), (3, 4, 0, 100)]
    sheets = {
        "Arcs": [{"from": str(a), "to": str(b), "min": lo, "max": hi} for a, b, lo, hi in arcs],
        "Intervals": [{"from": "1", "to": "2", "low": 70, "high": 100, "p_max": 0.1}],
        "Queries": [{"source": "1", "target": "4"}],
    }
    lines = [
        "The example of Ketkov, Prokopyev and Burashnikov, An approach to the distributionally "
        "robust shortest path problem (2021).",
        "Arc 1 > 2 costs 70 or more at most one time in ten, so it averages at most 73. That makes "
        "1 > 2 > 4 the best route, at 174.",
    ]
    return input_workbook("The paper's four-node network", lines, sheets, {})


def road_evidence(random, road):
    """The rows that one road adds to Intervals and to Samples."""
    name, start, end, least, most, mean, kind = road
    arc = {"arc": name} if name else {"from": start, "to": end}
    times = draw(random, least, most, mean, 12 if kind == "few samples" else 160)
    if kind.endswith("samples"):
        return [], [arc | {"value": time} for time in times.tolist()]
    late = round(mean + (most - mean) / 3)
    if kind == "stated":
        usual = {"low": least, "high": mean + 1, "p_min": 0.5}
        return [arc | usual, arc | {"low": late + 1, "high": most, "p_max": 0.1}], []
    if kind == "counts":
        return [
            arc | {"low": late, "high": most, "count": int((times >= late).sum()), "n": 160}
        ], []
    if kind == "histogram":
        edges = [least, least + 2, least + 4, least + 7, most]
        bins = zip(edges[:-1], edges[1:], np.histogram(times, edges)[0].tolist(), strict=True)
        return [arc | {"low": lo, "high": hi, "count": k, "n": 160} for lo, hi, k in bins], []
    return [], []


def delivery():
    random = np.random.default_rng(1)
    intervals = []
    samples = []
    for road in ROADS:
        of_intervals, of_samples = road_evidence(random, road)
        intervals += of_intervals
        samples += of_samples

    def trips(path, count):
        stops = path.split(" > ")
        roads = [road for road in ROADS if road[1] in stops and road[2] in stops]
        return np.round(sum(draw(random, *road[3:6], count) for road in roads), 1)

    south = "Depot > South gate > Rail yard > Stadium > Refinery > Port"
    campus = "Hospital > University > Retail park > Port"
    clinic = "Depot > North gate > Hospital"
    by_south = trips(south, 240)
    by_campus = trips(campus, 90)
    paths = [
        {"name": "South run", "path": south, "n": 240, "mean": round(by_south.mean(), 1)},
        {"name": "Campus run", "path": campus, "n": 90, "mean": round(by_campus.mean(), 1)},
        {"name": "Airport contract", "path": "Depot > North gate > Airport", "mean_max": 19.5},
        {"name": "Clinic run", "path": clinic},
        {"name": "Tunnel over bridge", "mean_min": 2},
    ]
    paths[0]["stdev"] = round(by_south.std(ddof=1), 1)
    samples += [{"name": "Clinic run", "value": time} for time in trips(clinic, 200).tolist()]
    sheets = {
        "Arcs": [
            {"arc": name, "from": start, "to": end, "min": least, "max": most, "two_way": "yes"}
            | {"toll": TOLLS.get(name or f"{start} > {end}", 0)}
            for name, start, end, least, most, *_ in ROADS
        ]
        + SCENARIOS,
        "Intervals": intervals,
        "Paths": paths,
        "Terms": [
            {"name": "Tunnel over bridge", "arc": "Tunnel", "weight": 1},
            {"name": "Tunnel over bridge", "arc": "Bridge", "weight": -1},
        ],
        "Samples": samples,
        "Queries": [
            {"name": "Port run", "source": "Depot", "target": "Port"},
            {"name": "Quay shut", "source": "Depot", "target": "Port", "avoid": "West quay"},
            {"name": "Air freight", "source": "Airport", "target": "Refinery"},
            {"name": "Shop restock", "source": "Depot", "target": "Retail park"},
        ],
        "Nodes": [{"node": name, "x": x, "y": y} for name, (x, y) in PLACES.items()],
    }
    lines = [
        "A van fleet's journey times in minutes. The town is made up, and all data are simulated.",
        "Some roads have logged times, some only counts or an expert's range, and two have nothing "
        "but a min and a max. Change a number, save, and watch the answer change.",
        "Some roads have a toll, and the last rows of Arcs are two scenarios. Try What if.",
        "Its roads were simulated independently of each other, and Settings says so.",
    ]
    settings = {"unit": "min", "dependence": "independent"}
    return input_workbook("Deliveries (simulated)", lines, sheets, settings)


def commute():
    random = np.random.default_rng(2)
    days = 250
    sheets = {
        "Arcs": [
            {"from": start, "to": end, "min": least, "max": most, "two_way": "yes"}
            for start, end, least, most, _ in COMMUTE
        ],
        "Samples": [
            {"from": road[0], "to": road[1]}
            | {f"day {n}": t for n, t in enumerate(draw(random, *road[2:], days).tolist(), 1)}
            for road in COMMUTE
        ],
        "Queries": [
            {"source": source, "target": target}
            for source in ("Home", "Ring road", "Station")
            for target in ("Office", "Business park", "Old town")
        ],
    }
    lines = ["Simulated journey times in minutes, one column a working day. Try the Backtest."]
    return input_workbook("A commute (simulated)", lines, sheets, {"unit": "min"})


def log():
    """Six weeks of legs as a fleet's system would export them. Some roads jam at rush hour."""
    random = np.random.default_rng(3)
    rows = []
    jams = {"High Street": 0.9, "Old town": 0.7, "Ring road": 0.25}
    for day in range(42):
        date = datetime.datetime(2026, 3, 2) + datetime.timedelta(day)
        weather = random.lognormal(0, 0.03)
        for hour, (start, end, *_, mean) in itertools.product(range(6, 20), COMMUTE):
            rush = sum(np.exp(-(((hour + 0.5 - peak) / 1.2) ** 2)) for peak in (8, 16.8)) * (
                day % 7 < 5
            )
            jam = 1 + rush * max(jams.get(place, 0.05) for place in (start, end))
            rows.append(
                {
                    "timestamp": date
                    + datetime.timedelta(hours=hour, minutes=int(random.integers(60))),
                    "from": start,
                    "to": end,
                    "value": round(mean * jam * weather * random.lognormal(0, 0.1), 1),
                }
            )
    places = {
        "Home": (0, 2),
        "Ring road": (2, 4),
        "High Street": (2.6, 2.2),
        "Station": (2, 0),
        "Business park": (6, 4),
        "Old town": (5, 2),
        "Riverside": (6, 0),
        "Office": (8, 2),
    }
    windows = {
        "Morning rush": "Mon-Fri 07:00-09:00",
        "Midday": "Mon-Fri 10:00-15:00",
        "Weekend": "Sat,Sun",
    }
    sheets = {
        "Samples": sorted(rows, key=lambda row: row["timestamp"]),
        "Queries": [
            {"name": name, "source": "Home", "target": "Office", "when": when}
            for name, when in windows.items()
        ],
        "Nodes": [{"node": name, "x": x, "y": y} for name, (x, y) in places.items()],
    }
    lines = [
        "A simulated log of legs, in minutes. It needs no Arcs. Try the When box, and When to "
        "leave."
    ]
    return input_workbook("A trip log (simulated)", lines, sheets, {"unit": "min"})


def town():
    """A zip of a map, pings, places and queries."""
    places = {
        "Depot": (1, 1),
        "Hospital": (12, 9),
        "Market": (7, 4),
        "Stadium": (13, 2),
        "College": (3, 9),
    }
    positions = {name: simulated_town.position(*point) for name, point in places.items()}
    files = {
        "town.osm": simulated_town.osm_xml(*simulated_town.town()),
        "Nodes.csv": "node,lat,lon\n"
        + "".join(f"{name},{lat:.5f},{lon:.5f}\n" for name, (lat, lon) in positions.items()),
        "Queries.csv": "source,target,when\nDepot,Hospital,\nMarket,Depot,16:00-17:00\n",
        "README.txt": "The town and its GPS pings are simulated.\n",
    }
    with tempfile.TemporaryDirectory() as folder:
        for name in ("town.osm", "Nodes.csv"):
            Path(folder, name).write_text(files[name], encoding="utf-8")
        network = load(folder).network
    runs = simulated_town.fleet(network, list(map(network.node, places)), days=56)
    files["pings.csv"] = simulated_town.pings_csv(runs)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


TEMPLATES = {
    "blank": blank,
    "paper": paper,
    "delivery": delivery,
    "commute": commute,
    "log": log,
    "freight": simulated_freight.workbook,
}

if __name__ == "__main__":
    root = Path(__file__).parents[1]
    for name, make in TEMPLATES.items():
        (root / "templates" / f"{name}.xlsx").write_bytes(make())
    (root / "templates" / "town.zip").write_bytes(town())
    generated = re.compile(r"(?<=make_templates.py -->\n).*(?=<!-- end)", re.DOTALL)
    for name, reference in (("format", format_reference()), ("findings", code_reference())):
        page = root / "docs" / f"{name}.md"
        before, after = generated.split(page.read_text(encoding="utf-8"))
        page.write_text(f"{before}\n{reference}\n{after}", encoding="utf-8")
