"""A command that is stopped leaves no solver running."""

import signal
import subprocess
import sys
import time

import psutil
import pytest
from helpers import ROOT, hard_sheets, running_cbc, write


@pytest.mark.skipif(
    sys.platform != "linux", reason="it looks for CBC among the children, and sends signals"
)
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_a_matrix_stops_its_solvers(tmp_path, stop):
    path = write(tmp_path / "hard.xlsx", **hard_sheets())
    command = [sys.executable, "-m", "drspp_gui", "matrix", path, "--json"]
    command += ["--node", "0_0", "--node", "23_23", "--node", "23_22"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as process:
        while not running_cbc(process.pid):
            assert process.poll() is None
            time.sleep(0.05)
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(stop)
        process.communicate(timeout=60)
    assert process.returncode == 3
    assert family
    left = psutil.wait_procs(family, timeout=2)[1]
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in left)
