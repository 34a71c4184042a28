"""The command line's contract: output, JSON and exit status."""

import json
import signal
import subprocess
import sys
import time

import pytest
from helpers import (
    ARCS,
    COMMUTE,
    DELIVERY,
    FIXTURES,
    PAPER,
    ROOT,
    drspp,
    hard_sheets,
    running_cbc,
    write,
)

from drspp_gui import __version__
from drspp_gui.cli import main

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="about Linux displays and signals")


@pytest.fixture
def run(capsys):
    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments else out, err

    return run


def test_the_json_of_a_solved_query(run):
    status, answer, _ = run("solve", PAPER, "--alternatives", 1, "--json")
    (route,) = answer["routes"]
    wanted = {
        "source": "1",
        "target": "4",
        "status": "optimal",
        "method": "polynomial",
        "solver": None,
    }
    wanted |= {
        "nodes": ["1", "2", "4"],
        "worst_case": 174.0,
        "lower_bound": 174.0,
        "confidence": None,
    }
    assert (status, answer["findings"]) == (0, [])
    assert wanted.items() <= route.items()
    assert [(r["nodes"], r["worst_case"]) for r in route["alternatives"]] == [
        (["1", "3", "4"], 200)
    ]
    assert answer["seconds"].keys() == {"read", "bounds", "solve"}


@pytest.mark.parametrize("command", ["solve", "check", "compare", "backtest"])
def test_input_errors_are_json_too(run, command):
    status, answer, _ = run(command, FIXTURES / "messy" / "error_cell.xlsx", "--json")
    (finding,) = answer["findings"]
    assert status == 1
    assert list(finding.values())[2:5] == ["error_cell.xlsx", "Intervals", "F2"]


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["check", PAPER], 0),
        (["solve", PAPER, "--from", 1, "--to", "nowhere"], 1),
        (["solve", PAPER, "-o", "no/such/folder.xlsx"], 1),
        (["solve", PAPER, "-o", PAPER], 1),
        (["backtest", PAPER], 1),
        (["solve", PAPER, "--from", 1], 2),
        (["solve", PAPER, "--cvar", 1], 2),
        (["solve", PAPER, "--time-limit", "nan"], 2),
        (["solve", PAPER, "--set", "confidence=95"], 2),
        (["solve", PAPER, "-o", "r.docx"], 2),
        (["slove", PAPER], 2),
        (["solve", PAPER, "--from", 4, "--to", 1], 3),
        (["solve", PAPER, "--avoid", "2", "--avoid", "1 > 3"], 3),
    ],
)
def test_exit_status(run, arguments, status):
    assert run(*arguments)[0] == run(*arguments, "--json")[0] == status


def test_results_and_notices_go_to_different_streams(run):
    status, out, err = run("solve", DELIVERY, "--method", "polynomial", "--set", "confidence=0.99")
    assert (status, out.count("[Best without Paths]"), err.count("ignores Paths")) == (0, 4, 1)
    assert "with 99% confidence" in out


def test_every_follow_up_has_its_key(run, tmp_path):
    extras = (
        "--cvar",
        "90%",
        "--explain",
        "--sweep",
        "--measure",
        50,
        "--collect",
        tmp_path / "c.xlsx",
    )
    _, answer, _ = run("solve", DELIVERY, "--from", "depot", "--to", "port", *extras, "--json")
    (route,) = answer["routes"]
    assert route["bad_days"]["best_on_bad_days"]["cvar"] == route["worst_case"]
    assert (
        route["explanation"]["reasons"] and route["measure_next"]["measurements"] and route["sweep"]
    )
    assert run("check", DELIVERY, tmp_path / "c.xlsx")[0] == 0


def test_compare_backtest_and_study(run, tmp_path):
    small = "--instances", 2, "--layers", 3, "--width", 2
    for arguments in (
        ("compare", COMMUTE),
        ("backtest", COMMUTE, "--holdout", 0.3),
        ("study", *small),
    ):
        status, answer, _ = run(*arguments, "--json", "-o", tmp_path / f"{arguments[0]}.xlsx")
        assert status == 0
        assert answer["methods"][-1]["method"] in ("moments_clipped", "average")
        assert (tmp_path / f"{arguments[0]}.xlsx").exists()
    assert [m["method"] for m in answer["methods"]] == [
        *("polynomial", "mip", "moments", "moments_clipped"),
        *("budget_0", "budget_7", "budget_14", "budget_21", "tight", "samples", "average"),
    ]


def test_a_template_never_replaces_a_file(run, tmp_path):
    path = tmp_path / "t.xlsx"
    assert run("template", path, "--example", "paper")[0] == 0
    assert run("template", path)[0] == 1
    assert path.read_bytes() == PAPER.read_bytes()


def test_version(run):
    assert run("--version")[:2] == (0, f"drspp {__version__}\n")


def test_any_console_can_show_any_name(tmp_path):
    (tmp_path / "arcs.csv").write_text("from,to,min,max\n東京,b\x1b[2J,1,2\n", encoding="utf-8")
    done = drspp(
        "solve",
        tmp_path / "arcs.csv",
        "--from",
        "東京",
        "--to",
        "b\x1b[2J",
        PYTHONIOENCODING="ascii",
    )
    assert r"\u6771\u4eac -> b\x1b[2J" in done.stdout


def test_the_start_page_does_not_wait_for_numpy():
    modules = "drspp_gui.cli, drspp_gui.output.qt_setup, drspp_gui.ui.application"
    script = f"import sys, {modules}; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"False"


def test_qt_loads_only_for_drawing(tmp_path):
    script = (
        "import sys, drspp_gui; assert 'numpy' not in sys.modules; from drspp_gui.cli import main;"
        "main(sys.argv[1:]); assert 'PySide6' not in sys.modules"
    )
    arguments = (
        "solve",
        write(tmp_path / "a.xlsx", Arcs=ARCS),
        "--from=A",
        "--to=C",
        "-o",
        tmp_path / "r.xlsx",
    )
    subprocess.run([sys.executable, "-c", script, *arguments], check=True, cwd=ROOT)
    assert (tmp_path / "r.xlsx").exists()


@only_linux
def test_without_a_display_the_pdf_works_and_the_window_says_why_not(tmp_path):
    bare = {"DISPLAY": None, "WAYLAND_DISPLAY": None, "QT_QPA_PLATFORM": None}
    assert drspp("solve", PAPER, "-o", tmp_path / "r.pdf", **bare).returncode == 0
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    window = drspp(**bare)
    assert window.returncode == 1
    assert "no display" in window.stderr


@only_linux
def test_a_missing_system_library_is_named_with_its_package(monkeypatch):
    from drspp_gui.output import qt_setup

    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", ":99")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setattr(qt_setup, "_FOR_X11", {"libabsent.so.0": "libabsent0"})
    assert qt_setup.window_obstacle().endswith("sudo apt-get install libabsent0")


@only_linux
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_prints_the_best_route_so_far(tmp_path, stop):
    command = [
        sys.executable,
        "-m",
        "drspp_gui",
        "solve",
        write(tmp_path / "h.xlsx", **hard_sheets()),
        "--json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as process:
        while not (solvers := running_cbc(process.pid)):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(stop)
        (route,) = json.loads(process.communicate(timeout=60)[0])["routes"]
    assert (process.returncode, route["status"], route["nodes"][-1]) == (3, "cancelled", "23_23")
    assert not solvers[0].is_running()
