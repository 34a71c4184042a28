"""Tables of answers from forks, against the same from one process.

pytest's own threads rule forking out, so these start a process of their own.
"""

import csv
import itertools
import json
import signal
import subprocess
import sys
import textwrap
import time

import numpy as np
import psutil
import pytest
from helpers import ROOT, drspp, hard_sheets, running_cbc, write
from simulated import HEADER, departures, noisy, rows_of, rush

from drspp_gui.cli import main
from drspp_gui.solvers.cores import core_count

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or core_count() < 2, reason="forks need Linux, and a second core"
)
PRELUDE = """
import os, signal, sys, threading, time
from drspp_gui.model.control import Control
from drspp_gui.planning.forks import in_forks, meanwhile
control = Control(may_fork=True)
parent = os.getpid()
"""


def printed_by(program):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(program)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=60)
    assert not done.stderr
    return done.stdout.strip()


def test_answers_come_in_order_and_from_other_processes():
    program = """
        def work(task):
            time.sleep(0.02 * (task % 3))
            return task, os.getpid()
        tasks, ids = zip(*in_forks(work, range(9), control))
        print(tasks == tuple(range(9)), parent in ids, len(set(ids)) > 1)
    """
    assert printed_by(program) == "True False True"


@pytest.mark.parametrize(
    "mishap", ["os.kill(os.getpid(), signal.SIGKILL)", "raise MemoryError", "return lambda: 0"]
)
def test_what_a_fork_fails_at_is_done_by_its_parent(mishap):
    program = f"""
        def work(task):
            if task >= 2 and os.getpid() != parent:
                {mishap}
            return task
        print(list(in_forks(work, range(7), control)))
    """
    assert printed_by(program) == str(list(range(7)))


def test_an_error_is_raised_after_the_answers_before_it():
    program = """
        try:
            for answer in in_forks(lambda task: 6 // task, [3, 2, 0, 1], control):
                print(answer, end=" ")
        except ZeroDivisionError:
            print("error")
    """
    assert printed_by(program) == "2 3 error"


@pytest.mark.parametrize(
    "obstacle",
    [
        "control = Control()",
        "threading.Thread(target=time.sleep, args=(9,), daemon=True).start()",
        "def fork(): raise BlockingIOError\nos.fork = fork",
    ],
)
def test_where_it_cannot_fork_the_process_does_the_work(obstacle):
    program = "print(set(in_forks(lambda task: os.getpid(), range(4), control)) == {parent})"
    assert printed_by(f"{obstacle}\n{program}") == "True"


def test_work_that_was_begun_stops_when_its_answer_is_not_wanted():
    program = """
        with meanwhile(lambda task: control.cancel.wait(), [1], control):
            pass
        print(control.cancel.is_set())
    """
    assert printed_by(program) == "False"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Two roads each way between A and D, of which one takes over an hour."""
    random = np.random.default_rng(0)
    cost = noisy(random, lambda leg, now: (40 if "B" in leg else 45) * rush(now, 8, 9, 1.5))
    routes = "ABD", "ACD", "DBA", "DCA"
    rows = [row for way in routes for row in rows_of(way, cost, departures(random, 60, 12))]
    tables = {
        "log.csv": [[*HEADER[:-1], "minutes"], *rows],
        "Queries.csv": [["source", "target"], *itertools.permutations("ABCD", 2)],
    }
    folder = tmp_path_factory.mktemp("forks")
    for name, table in tables.items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows(table)
    return folder


@pytest.mark.parametrize(
    "command",
    [
        "solve log.csv --from A --to D --when 07:00-11:00 --by-hour --on-time 0.9",
        "solve log.csv --from A --to D --when 2020-01-01 --by-hour",
        "solve log.csv Queries.csv --when 07:00-10:00 --on-time 0.9 --deadline 100",
        "solve log.csv Queries.csv --when 07:00-09:00 --by-hour --explain --alternatives 1",
        "lanes log.csv --by period --deadline 60",
        "matrix log.csv --on-time 0.9",
    ],
)
@pytest.mark.parametrize("form", [["--json"], []])
def test_forks_give_what_one_process_gives(files, command, form, capsys, monkeypatch):
    monkeypatch.chdir(files)
    words = [*command.split(), *form]
    status = main(words)
    alone = capsys.readouterr().out
    forked = drspp(*words, cwd=files)
    assert forked.returncode == status == (1 if "2020" in command else 0)
    if form:
        assert json.loads(forked.stdout) | {"seconds": 0} == json.loads(alone) | {"seconds": 0}
    else:
        assert forked.stdout == alone


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGKILL", None)])
def test_stopping_the_command_stops_its_forks_and_their_solvers(tmp_path, stop):
    path = write(tmp_path / "hard.xlsx", **hard_sheets())
    command = [sys.executable, "-m", "drspp_gui", "matrix", path, "--json"]
    command += ["--node", "0_0", "--node", "23_23", "--node", "23_22"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as process:
        while not running_cbc(process.pid):
            assert process.poll() is None
            time.sleep(0.05)
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(stop)
        process.communicate(timeout=60)  # until the forks have closed the output too
    assert process.returncode == (-stop if stop == signal.SIGKILL else 3)
    assert len(family) > 1
    left = psutil.wait_procs(family, timeout=2)[1]
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in left)
