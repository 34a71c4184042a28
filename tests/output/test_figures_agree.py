"""What a reader would check with a pencil, on the printed text of every output."""

import csv
import datetime
import itertools
import re

import numpy as np
import openpyxl
import pytest
from helpers import settings, write
from pypdf import PdfReader
from simulated import DAY, departures, rush, stamp

import drspp_gui as drspp
from drspp_gui.content.flags import without_flags
from drspp_gui.content.route_tables import legs_table
from drspp_gui.output.terminal import report_text
from drspp_gui.questions.catalogue import assemble

SECONDS = {"s": 1, "min": 60, "h": 3600, "days": 86_400}
QUARTERS = {"": 0, "¼": 0.25, "½": 0.5, "¾": 0.75}
PART = r"([\d,.]+)([¼½¾]?) (days|h|min|s)\b"
TIME = r"[−+]?[\d,.]+[¼½¾]? (?:days|h|min|s)(?: \d+ (?:h|min|s)\b)*"
MOMENT = r"\d{4}-\d\d-\d\d(?: \d\d:\d\d)?"
ROADS = ["AB", "BC", "CD", "AE", "ED", "BE", "EC"]
# The usual minutes of a leg: vans in a town, regional lorries, and hauls of days.
SCALES = pytest.mark.parametrize("scale", [2.5, 40, 170, 2300])


def seconds(words):
    parts = re.findall(PART, words)
    assert parts, words
    total = sum((float(n.replace(",", "")) + QUARTERS[q]) * SECONDS[unit] for n, q, unit in parts)
    return round(-total if words.startswith("−") else total, 3)


def moment(words):
    return datetime.datetime.fromisoformat(words)


def log_with_promises(folder, scale, routing):
    random = np.random.default_rng(int(scale))
    rows = [["timestamp", "from", "to", "value", "planned"]]
    for road in ROADS:
        usual = scale * random.uniform(0.6, 1.5)
        promised = round(usual * random.uniform(1, 1.8))
        leaving = departures(random, 42, 5, (5, 20))
        costs = usual * rush(leaving, 7, 9, 1.4) * random.lognormal(0, 0.12, len(leaving))
        rows += [
            [stamp(t), *road, cost, promised]
            for t, cost in zip(leaving, costs.tolist(), strict=True)
        ]
    chosen = settings(unit="min", routing=routing)
    return drspp.load(write(folder / "log.xlsx", Samples=rows, Settings=chosen))


def printed(problem, answers, folder):
    """The terminal's text and the PDF's."""
    drspp.export(problem, answers, folder / "r.pdf")
    pdf = "\n".join(page.extract_text() for page in PdfReader(folder / "r.pdf").pages)
    in_columns = pdf.replace(" ", "  ").replace("\t", " ")  # tabs stand between a cell's words
    return report_text(assemble(problem, answers), in_full=True), in_columns


def rows_shown(table):
    return [
        dict(zip([c.heading for c in table.columns], table.shown(row), strict=True))
        for row in table.rows
    ]


def sheet_of(problem, answers, folder, name):
    drspp.export(problem, answers, folder / "r.xlsx")
    header, *rows = openpyxl.load_workbook(folder / "r.xlsx")[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def check_job(ready, due, leave_by, allow, slack, chance, is_at_risk):
    """Times are moments, and lengths are seconds."""
    assert (due - leave_by).total_seconds() >= allow
    assert (due - ready).total_seconds() == allow + slack
    assert (slack < 0) == is_at_risk == (chance < 0.9)
    assert slack >= 0 or leave_by < ready


@SCALES
def test_a_plans_times_add_up(tmp_path, scale, qapp):
    problem = log_with_promises(tmp_path, scale, "direct")
    random = np.random.default_rng(1)
    jobs = [["Load", "from", "to", "Ready at", "Due"]]
    for number in range(60):
        ready = 43 * DAY + int(random.integers(5 * 60, 11 * 60))
        due = ready + int(scale * random.uniform(0.8, 3)) + 1
        jobs.append([f"L{number}", *random.choice(ROADS).item(), stamp(ready), stamp(due)])
    plan = drspp.plan(problem, write(tmp_path / "jobs.xlsx", Loads=jobs))
    times = {row[0]: row[3:] for row in jobs}

    terminal, pdf = printed(problem, [plan], tmp_path)
    line = rf"^\s*(L\d+) +({MOMENT}) +({TIME}) +({TIME}) +([\d.]+)%( +At risk)?"
    for text, count in ((terminal, 25), (pdf, 60)):
        found = re.findall(line, re.sub(r"(?<=\d) +(?=[dhms])", " ", text), re.MULTILINE)
        assert len(found) == count
        for name, leave_by, allow, slack, chance, remark in found:
            figures = seconds(allow), seconds(slack), float(chance) / 100
            check_job(*times[name], moment(leave_by), *figures, bool(remark))

    drspp.export(problem, plan, tmp_path / "r.csv")
    in_text = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    in_cells = sheet_of(problem, plan, tmp_path, "Plan")
    assert [row["Load"] for row in in_cells] == [row["Load"] for row in in_text] == list(times)[1:]
    for row in in_cells + in_text:
        ready, due, leave_by = (moment(str(row[key])) for key in ("Ready at", "Due", "Leave by"))
        allow, slack = (60 * float(row[f"{key} (min)"]) for key in ("Allow", "Slack"))
        check_job(
            ready, due, leave_by, allow, slack, float(row["Chance"]), row["Remark"] == "At risk"
        )
    assert 0 < sum(row["Remark"] == "At risk" for row in in_cells) < 60


@SCALES
def test_a_reviews_change_is_its_suggestion_less_its_promise(tmp_path, scale, qapp):
    problem = log_with_promises(tmp_path, scale, "direct")
    review = drspp.review(problem)
    line = rf"% +({TIME})  +({TIME})  +({TIME})"
    for text in printed(problem, [review], tmp_path):
        found = re.findall(line, text)
        assert len(found) >= len(ROADS)
        for promised, suggested, change in found:
            assert seconds(promised) + seconds(change) == seconds(suggested)
    rows = sheet_of(problem, review, tmp_path, "Review")
    handed_on = sheet_of(problem, review, tmp_path, "Promises")
    shown = rows_shown(assemble(problem, [review]).sections[0].tables[0])
    for row, words in zip(rows, shown, strict=True):
        assert row["Promised (min)"] + row["Change (min)"] == pytest.approx(row["Suggested (min)"])
        assert 60 * row["Suggested (min)"] == pytest.approx(seconds(words["Suggested"]))
    assert sorted(row["Planned (min)"] for row in handed_on) == sorted(
        row["Suggested (min)"] for row in rows
    )


@SCALES
def test_a_routes_figures_add_up(tmp_path, scale, qapp):
    problem = log_with_promises(tmp_path, scale, "chain")
    for when in ("07:00-09:00", "12:00-15:00", None):
        result = drspp.solve(problem, "A", "D", via=["B", "C"], when=when, alternatives=2)
        legs = rows_shown(legs_table(result))
        shares = [seconds(leg["Average in the worst case"]) for leg in legs]
        assert list(itertools.accumulate(shares)) == [seconds(leg["Running total"]) for leg in legs]
        for leg, share in zip(legs, shares, strict=True):
            assert seconds(leg["Min"]) <= share <= seconds(leg["Highest average"])

        answers = [result, drspp.weak_links(problem, "A", "D", via=["B", "C"], when=when)]
        (weak_links,) = assemble(problem, answers).sections
        terminal, _ = printed(problem, answers, tmp_path)
        headline = seconds(re.search(rf"average at most ({TIME})", terminal)[1])
        assert sum(shares) <= headline
        for row in rows_shown(weak_links.tables[0]):
            if row["Rise"]:
                assert headline + seconds(row["Rise"]) == seconds(row["Estimate: averages at most"])


@SCALES
def test_each_allowance_is_the_sum_that_explains_it(tmp_path, scale):
    problem = log_with_promises(tmp_path, scale, "direct")
    for row in rows_shown(assemble(problem, [drspp.lanes(problem)]).sections[0].tables[0]):
        total, terms = row["Why that allowance"].split(". ")[0].split(" = ")
        found = re.findall(rf"(^|[+−]) ?[a-z ]+ ({TIME})", terms)
        added = sum(seconds(words) * (-1 if sign == "−" else 1) for sign, words in found)
        assert seconds(total) == seconds(row["Allow"])
        assert added == pytest.approx(seconds(total), rel=0.05 * ("about" in terms))
        within = [
            seconds(row[key]) for key in ("Usually", "80% within", "90% within", "95% within")
        ]
        assert within == sorted(within)


@pytest.mark.parametrize("scale", [40, 170])
def test_no_lower_bound_exceeds_its_routes_figure(tmp_path, scale):
    problem = log_with_promises(tmp_path, scale, "chain")
    answers = []
    for hour in range(6, 12):
        when = f"{hour:02}:00-{hour + 1:02}:00"
        answers += [drspp.solve(problem, "A", "D", when=when)]
        answers += [drspp.on_time(problem, "A", "D", level=0.9, when=when)] * (hour % 2)
    rows = sheet_of(problem, answers, tmp_path, "Routes")
    assert len(rows) == 6 and any(row["Allow (min)"] for row in rows)
    for row in rows:
        assert (row["Proven lower bound (min)"] or 0) <= row["Estimate: averages at most (min)"]
        assert row["Lowest average (min)"] <= row["Estimate: averages at most (min)"]


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("It is taken for B. If not, give --column from=HEADER.", "It is taken for B."),
        (
            "No row has “a --b. c”. Say which: --column x=Y. Or save.",
            "No row has “a --b. c”. Or save.",
        ),
        ("It takes 1.5 h - or more.", "It takes 1.5 h - or more."),
    ],
)
def test_only_the_sentences_with_flags_are_dropped(message, shown):
    assert without_flags(message) == shown
