"""Half a year of a shipper's loads, with what was promised, and the loads of the next day.

Some promises are too tight and some are padded, one carrier is slower, Fridays are busy, and
roadworks slow one lane from May on.
"""

import datetime
import io

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font

from drspp_gui.inputs import GUIDE

FIRST_DAY = datetime.datetime(2026, 1, 5)
DAYS = 175
ROADWORKS = ("Leeds", "Glasgow"), datetime.datetime(2026, 5, 4), 1.2
# Ends, the usual hours, the promised hours, and loads a working day.
LANES = [
    ("Leeds", "Glasgow", 5.0, 5.5, 2.4),
    ("Leeds", "Bristol", 4.6, 5.0, 2.0),
    ("Leeds", "Felixstowe", 4.9, 6.0, 1.6),
    ("Leeds", "Newcastle", 2.3, 4.0, 1.8),
    ("Leeds", "Liverpool", 1.8, 2.25, 1.5),
    ("Rugby", "Southampton", 2.8, 3.0, 2.2),
    ("Rugby", "Felixstowe", 3.0, 3.75, 1.9),
    ("Rugby", "Bristol", 2.4, 3.0, 1.4),
    ("Rugby", "Glasgow", 7.0, 10.0, 1.2),
    ("Rugby", "Liverpool", 2.5, 3.0, 1.3),
    ("Rugby", "Newcastle", 4.5, 5.5, 0.9),
    ("Swindon", "Southampton", 1.6, 2.0, 1.1),
    ("Swindon", "Liverpool", 3.7, 4.0, 1.0),
    ("Swindon", "Felixstowe", 3.9, 4.75, 0.2),
]
CARRIERS = {"Alder": 0.96, "Birch": 1.0, "Cedar": 1.1}


def slowness(leaving):
    hour = leaving.hour + leaving.minute / 60
    rush = sum(np.exp(-(((hour - peak) / 1.3) ** 2)) for peak in (7.5, 16))
    return (1 + 0.14 * rush) * (1.05 if leaving.weekday() == 4 else 1)


def a_departure(random, day):
    return day + datetime.timedelta(minutes=15 * int(random.integers(5 * 4, 19 * 4)))


def past_loads(random):
    rows = []
    for day in (FIRST_DAY + datetime.timedelta(n) for n in range(DAYS) if n % 7 < 5):
        weather = random.lognormal(0, 0.025)
        for start, end, usual, promised, rate in LANES:
            lane, since, factor = ROADWORKS
            works = factor if (start, end) == lane and day >= since else 1
            for _ in range(random.poisson(rate)):
                left = a_departure(random, day)
                carrier = str(random.choice(list(CARRIERS)))
                hours = usual * CARRIERS[carrier] * slowness(left) * weather * works
                minutes = round(60 * hours * random.lognormal(-0.02, 0.07))
                due = left + datetime.timedelta(hours=promised)
                rows.append(
                    [carrier, start, end, left, due, left + datetime.timedelta(minutes=minutes)]
                )
    rows.sort(key=lambda row: row[3])
    return [[f"L{10_001 + number}", *row] for number, row in enumerate(rows)]


def next_loads(random, first_number):
    rows = []
    rates = np.array([lane[-1] for lane in LANES])
    for lane in random.choice(len(LANES), 24, p=rates / rates.sum()):
        start, end, usual, *_ = LANES[lane]
        ready = a_departure(random, FIRST_DAY + datetime.timedelta(DAYS))
        half_hours = round(2 * usual * random.uniform(0.95, 1.7))
        due = ready + datetime.timedelta(minutes=30 * half_hours)
        rows.append([str(random.choice(list(CARRIERS))), start, end, ready, due])
    rows.sort(key=lambda row: row[3])
    return [[f"L{first_number + number}", *row] for number, row in enumerate(rows)]


def workbook():
    random = np.random.default_rng(4)
    past = past_loads(random)
    named = ["Load", "Carrier", "Origin", "Destination"]
    sheets = {
        "Loads": [[*named, "Departed", "Promised delivery", "Delivered"], *past],
        "Jobs": [[*named, "Ready at", "Deliver by"], *next_loads(random, 10_001 + len(past))],
    }
    book = Workbook()
    book.properties.creator = "DRSPP"
    guide = book.active
    guide.title = GUIDE
    guide.append(["Freight (simulated)"])
    guide.append(["The carriers are made up, and all loads are simulated."])
    guide.append(["Loads is the log. Jobs lists the next day's loads, for the Plan page."])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for header, *cells in sheet.columns:
            header.font = Font(bold=True)
            sheet.column_dimensions[header.column_letter].width = 18
            for cell in (cell for cell in cells if cell.is_date):
                cell.number_format = "yyyy-mm-dd hh:mm"
        sheet.freeze_panes = "A2"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
