"""A full disk gives a sentence, and leaves nothing half written."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import DELIVERY, LOG, ROOT

resource = pytest.importorskip("resource")
FULL = Path("/dev/full")


def run(*arguments, room=None, **streams):
    def limit_files():
        if room is not None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    return subprocess.run(
        [sys.executable, "-B", "-m", "drspp_gui", *map(str, arguments)],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        encoding="utf-8",
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"},
        preexec_fn=limit_files,
        timeout=300,
    )


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (["lanes", LOG, "-o"], "lanes.xlsx"),
        (["tidy", LOG, "-o"], "legs.parquet"),
        (["tidy", LOG, "-o"], "legs.csv"),
        (["solve", DELIVERY, "--measure", "5", "--collect"], "form.xlsx"),
        (["study", "--save-instance"], "instance.xlsx"),
    ],
)
def test_an_output_that_does_not_fit(command, name, tmp_path):
    done = run(*command, tmp_path / name, room=1000)
    assert "could not be written" in done.stderr
    assert "Traceback" not in done.stderr
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])


@pytest.mark.skipif(not FULL.exists(), reason="needs /dev/full")
def test_standard_streams_that_are_full():
    with FULL.open("w") as full:
        no_answer = run("check", LOG, "--json", stdout=full)
        no_remarks = run("lanes", LOG, stderr=full)
    assert no_answer.stderr.startswith("error: The answer could not be written")
    assert len(no_answer.stderr.splitlines()) == 1
    assert "Lanes" in no_remarks.stdout
    assert no_answer.returncode == no_remarks.returncode == 1


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    path = tmp_path / "lanes.csv"
    os.mkfifo(path)
    reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    try:
        assert run("lanes", LOG, "-o", path).returncode == 0
        assert b"Lane,From" in os.read(reader, 100)
    finally:
        os.close(reader)
    assert path.is_fifo()
