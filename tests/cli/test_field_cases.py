"""Small simulated inputs, after faults seen in real files, and what has to come of each.

A case gives `files` and `args`, perhaps a `command`, and any of:

    error, asks   a word of an error; or of an error or a warning. No answer is checked
    or_asks       the same as asks, but an answer that is given all the same has to be right
    exit          the exit status, if not 0
    worst_case    the figure of each route
    same_as       other files and args that give the same figures, and the same allowances
    nodes         the first route
    notice        a word of a warning or a notice
    is            {key: value}
    has           [key, least, greatest], or a list of such

A key is a dotted path in the JSON. In a list, `target=Port` picks an entry and `#` is the length.
"""

import contextlib
import datetime
import json
import random
from typing import NamedTuple

import pytest
from helpers import FIXTURES, expected
from pytest import approx

from drspp_gui.cli import main

FOLDERS = ["truth", "logs", "files", "journeys", "exports", "routine", "decisions"]
FOLDERS += ["reports", "standards"]
CASES = {(f, name): case for f in FOLDERS for name, case in expected(FIXTURES / f).items()}

# Names that are nearly alike stay two places. The warning says so, and this is the figure then.
# Without a time zone, so it says, the window is taken in UTC.
WARNED_OF_ANOTHER_FIGURE = {
    "name_nearly_alike": ("routes.0.worst_case", 47),
    "pandas_zone": ("lanes.0.usual", 21),
}
# Their loads in transit are long overdue, which the files without those rows cannot know.
WITH_OPEN_TRIPS = ("remarks_for_dates.csv", "guard_blanks_for_dates.csv")


class Reply(NamedTuple):
    status: int
    answer: dict

    def each_route(self, key):
        return [at(route, key) for route in self.answer.get("routes", [])]

    def mentions(self, word, *severities):
        return any(
            word.lower() in f"{f['message']} {f['sheet']}!{f['cell']}".lower()
            for f in self.answer["findings"]
            if f["severity"] in severities
        )


def at(value, key):
    for step in key.split("."):
        if isinstance(value, dict):
            value = value[step]
        elif step == "#":
            value = len(value)
        elif "=" in step:
            name, wanted = step.split("=")
            value = next(entry for entry in value if entry[name] == wanted)
        else:
            value = value[int(step)]
    return value


@pytest.fixture(scope="module")
def long_logs(tmp_path_factory):
    """Over a megabyte, so it is read in blocks. A quotation mark near its end is never closed."""
    draw = random.Random(0)
    legs = [("Depot", "South gate"), ("South gate", "Port"), ("Depot", "North gate")]
    legs.append(("North gate", "Port"))
    rows = []
    for number in range(21_600):
        left = datetime.datetime(2026, 2, 2, 5) + datetime.timedelta(minutes=20 * number)
        rows.append(",".join([*legs[number % 4], str(left), str(draw.randint(15, 50))]))
    notes = ["no remarks made"] * len(rows)
    notes[-150] = '"left at gate'
    noted = list(map(",".join, zip(rows, notes, strict=True)))
    folder = tmp_path_factory.mktemp("long")
    (folder / "clean").mkdir()
    header = "from,to,timestamp,value"
    (folder / "clean" / "long.csv").write_text("\n".join([header, *rows, ""]))
    (folder / "long_with_open_mark.csv").write_text("\n".join([f"{header},note", *noted, ""]))
    return folder


@pytest.fixture
def run(capsys):
    def run(case, *further):
        command = case.get("command", "solve")
        status = main([command, *case["files"], *case.get("args", []), *further, "--json"])
        return Reply(status, json.loads(capsys.readouterr().out))

    return run


@pytest.mark.parametrize(("folder", "name"), CASES)
def test_case(folder, name, run, request):
    case = CASES[folder, name]
    is_generated = name == "long_unclosed_quote"
    with contextlib.chdir(
        request.getfixturevalue("long_logs") if is_generated else FIXTURES / folder
    ):
        reply = run(case)
        is_asked = "or_asks" in case and reply.mentions(case["or_asks"], "error", "warning")
        if "error" in case:
            assert reply.status == 1 and reply.mentions(case["error"], "error")
        elif "asks" in case:
            assert reply.mentions(case["asks"], "error", "warning")
        elif is_asked and reply.status == 1:
            assert not reply.each_route("worst_case")
        elif name in WARNED_OF_ANOTHER_FIGURE:
            assert is_asked and reply.status == 0
            key, figure = WARNED_OF_ANOTHER_FIGURE[name]
            assert at(reply.answer, key) == approx(figure)
        else:
            check_answer(case, reply)
            if "same_as" in case:
                check_same(case, reply, run)


def check_answer(case, reply):
    assert reply.status == case.get("exit", 0)
    if "worst_case" in case:
        assert reply.each_route("worst_case") == approx(case["worst_case"])
    if "nodes" in case:
        assert at(reply.answer, "routes.0.nodes") == case["nodes"]
    if "notice" in case:
        assert reply.mentions(case["notice"], "warning", "info")
    for key, value in case.get("is", {}).items():
        assert at(reply.answer, key) == value, key
    ranges = case.get("has", [])
    for key, least, greatest in [ranges] if ranges and isinstance(ranges[0], str) else ranges:
        assert least <= at(reply.answer, key) <= greatest, key


def check_same(case, reply, run):
    other = case["same_as"]
    assert reply.each_route("worst_case") == approx(run(other).each_route("worst_case"))
    if "rows" in reply.answer:  # only logs with times account for their rows
        replies = (run(each, "--on-time", "0.9") for each in (case, other))
        own, others = (each.each_route("on_time.allowance") for each in replies)
        # An estimate for a window may lean on the other hours, which the other file lacks.
        leans = "--when" in case["args"] and "--when" not in other["args"]
        if case["files"][0] in WITH_OPEN_TRIPS:
            assert own > others
        else:
            assert own and own == approx(others, rel=0.03 if leans else None)
