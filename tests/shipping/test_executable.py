"""The built program, far from home: a read-only folder with an awkward name, and no PATH."""

import gzip
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from helpers import FIXTURES, PAPER, ROOT, hard_sheets, write
from pypdf import PdfReader

from drspp_gui import __version__

pytestmark = pytest.mark.shipping
NOBODY = 65534


class Program:
    def __init__(self, home):
        self.folder, self.work = home / "Mes programmes à essayer", home / "données"
        shutil.copytree(ROOT / "dist" / "drspp", self.folder, symlinks=True)
        self.work.mkdir()
        self.work.chmod(0o777)
        for path in (home, self.folder, *self.folder.rglob("*")):
            path.chmod(0o555)
        kept = {name: os.environ[name] for name in ("SYSTEMROOT",) if name in os.environ}
        self.environment = (
            kept | dict.fromkeys(("HOME", "TMPDIR", "TEMP"), str(self.work)) | {"PATH": ""}
        )
        # Root could write to a read-only folder all the same.
        self._user = {"user": NOBODY} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}

    def start(self, *arguments, **environment):
        return subprocess.Popen(
            [self.folder / "drspp", *arguments],
            cwd=self.work,
            env=self.environment | environment,
            stdout=subprocess.PIPE,
            **self._user,
        )

    def run(self, *arguments):
        with self.start(*arguments) as process:
            output = process.communicate(timeout=300)[0]
        assert process.returncode == 0
        return json.loads(output) if "--json" in arguments else output.decode(errors="replace")


@pytest.fixture(scope="module")
def program():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        program = Program(Path(home))
        program.run("template", "livraisons é.xlsx", "--example", "delivery")
        yield program


def test_its_size_and_contents(program):
    files = [path for path in program.folder.rglob("*") if path.is_file() and not path.is_symlink()]
    assert sum(path.stat().st_size for path in files) <= 340e6
    assert len([path for path in files if path.stem == "cbc"]) == 1
    assert any("Qt6Widgets" in path.name or path.name == "QtWidgets" for path in files)
    notices = (program.folder / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8")
    assert all(
        words in notices
        for words in ("LESSER GENERAL PUBLIC", "Eclipse Public", "scipy", "highspy")
    )
    compiled_in = "HarfBuzz", "RE2", "libosmium", "quick-xml", "Boost Software License"
    assert all(words in notices for words in compiled_in)
    assert program.run("--version").split() == ["drspp", __version__]


def test_it_solves_on_both_solvers_and_exports(program):
    answers = {
        solver: program.run(
            "solve", "livraisons é.xlsx", "--method=mip", "--solver", solver, "--json"
        )["routes"]
        for solver in ("cbc", "highs")
    }
    for on_cbc, on_highs in zip(*answers.values(), strict=True):
        assert on_cbc["worst_case"] == pytest.approx(on_highs["worst_case"])
        assert on_cbc["solver"] == "cbc" or sys.platform == "darwin"  # its CBC is for Intel only
    outputs = [f"--output=r.{suffix}" for suffix in ("xlsx", "pdf", "png", "svg")]
    program.run("solve", "livraisons é.xlsx", "--cvar=0.9", "--explain", "--measure=50", *outputs)
    assert len(list(program.work.glob("r.*"))) == 4
    assert "Refinery" in " ".join(PdfReader(program.work / "r.pdf").pages[0].extract_text().split())


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_it_stops_a_hard_search_and_keeps_its_route(program, solver):
    write(program.work / "hard.xlsx", **hard_sheets())
    asked = "--from=0_0", "--to=23_23", "--time-limit=5", "--solver", solver, "--json"
    with program.start("solve", "hard.xlsx", *asked) as process:
        (route,) = json.loads(process.communicate(timeout=120)[0])["routes"]
    assert route["status"] == "time_limit" and 0 < route["lower_bound"] < route["worst_case"]


@pytest.mark.parametrize("name", ["awkward_but_sound.xls", "awkward_but_sound.ods", "arcs.csv"])
def test_it_reads_the_other_formats(program, name):
    if name == "arcs.csv":
        (program.work / name).write_bytes("from;to;min;max\nМосква;Тверь;1;2\n".encode("cp1251"))
    else:
        shutil.copy(ROOT / "tests" / "fixtures" / name, program.work)
    assert "No errors" in program.run("check", name)


def test_it_knows_holidays_and_reviews_promises(program):
    for name in ("carriers.csv", "late_starts.csv"):
        shutil.copy(FIXTURES / "routine" / name, program.work)
    table = program.run("lanes", "carriers.csv", "--when=workdays", "--set=holidays=DE", "--json")
    assert table["chosen"]["trips"] == 390
    assert program.run("review", "late_starts.csv", "--json")["lanes"][0]["verdict"] == "tight"


def test_it_plans_jobs_in_working_days(program):
    shutil.copy(ROOT / "tests" / "compatibility" / "format_4_log.xlsx", program.work)
    jobs = program.run("plan", "format_4_log.xlsx", "-o", "plan.xlsx", "--json")["jobs"]
    assert [job["slack"] < 0 for job in jobs] == [False, True]
    assert (program.work / "plan.xlsx").stat().st_size


def test_it_opens_every_kind_of_input_of_the_fixtures(program):
    cases = FIXTURES / "files"
    for name in (
        "gmns/link.csv",
        "town_net.tntp",
        "streets.graphml",
        "lines.geojson",
        "xml_2003.xls",
        "html_called_xls.xls",
        "strict_open_xml.xlsx",
    ):
        copy = shutil.copytree(cases, program.work / "files", dirs_exist_ok=True) / name
        assert "No errors" in program.run(
            "check", *(sorted(copy.parent.iterdir()) if "/" in name else [copy])
        )


def test_it_matches_pings_to_a_map(program):
    program.run("template", "town.zip", "--example", "town")
    routes = program.run("solve", "town.zip", "--on-time=0.9", "--json")["routes"]
    assert routes[0]["streets"] and routes[0]["on_time"]["evidence"] == "trips"


def test_it_answers_from_long_logs_and_a_project(program):
    import duckdb

    stamps = (str(datetime(2026, 1, 5) + timedelta(minutes=5 * n)) for n in range(40_000))
    rows = (f"{stamp}Z,A,B,{10 + n % 7}\n" for n, stamp in enumerate(stamps))
    (log := program.work / "log.csv").write_text("timestamp,from,to,minutes\n" + "".join(rows))
    duckdb.read_csv(str(log), all_varchar=True).write_parquet(str(log.with_suffix(".parquet")))
    log.with_suffix(".csv.gz").write_bytes(gzip.compress(log.read_bytes()))
    for name in ("log.csv", "log.csv.gz", "log.parquet"):
        project = {"drspp_project": 1, "files": [name], "settings": {"timezone": "Europe/Paris"}}
        (program.work / "p.drspp").write_text(json.dumps(project))
        asked = "--from=A", "--to=B", "--when=Mon 7-9", "--on-time=0.9", "--json"
        assert (
            program.run("solve", "p.drspp", *asked)["routes"][0]["on_time"]["evidence"] == "replay"
        )


def test_its_worker_processes_start(program):
    study = program.run("study", "--instances=4", "--layers=3", "--jobs=2", "--json")
    assert {method["instances"] for method in study["methods"]} == {4}


@pytest.fixture
def display():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool")
    command = ["Xvfb", "-displayfd", "1", "-ac", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


def test_its_window_opens_and_launches_programs_with_a_clean_environment(program, display):
    def xdotool(*arguments):
        environment = os.environ | {"DISPLAY": display}
        return subprocess.check_output(
            ["xdotool", *arguments], env=environment, text=True, timeout=60
        )

    opener, seen = program.work / "xdg-open", program.work / "environment"
    opener.write_text("#!/bin/sh\n/usr/bin/env > draft && /bin/mv draft environment\n")
    opener.chmod(0o755)
    shutil.copy(PAPER, program.work / "mine.xlsx")
    with program.start(DISPLAY=display) as bare:
        xdotool("search", "--sync", "--onlyvisible", "--name", "^DRSPP$")
        bare.terminate()
    with program.start("mine.xlsx", DISPLAY=display, PATH=str(program.work)) as process:
        try:
            window = xdotool("search", "--sync", "--onlyvisible", "--name", "mine.xlsx").split()[0]
            for _ in range(60):
                xdotool("windowfocus", "--sync", window, "key", "ctrl+d")
                time.sleep(0.5)
                if seen.exists():
                    break
        finally:
            process.terminate()
    assert process.returncode == 0
    assert "DISPLAY" in seen.read_text()
    assert "_internal" not in seen.read_text()
