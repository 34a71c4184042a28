"""The CBC back end. PuLP carries CBC and writes the model. We run it, so that we can stop it."""

import math
import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from drspp_gui.ambiguity.programs.linear import LinearProgram
from drspp_gui.model.arrays import Floats
from drspp_gui.model.control import Control, Occasionally
from drspp_gui.solvers.formulation import Outcome
from drspp_gui.solvers.interrupt import interrupt
from drspp_gui.solvers.program_files import write_program

_LOG_BYTES_READ = 500_000
_SECONDS_AFTER_CANCEL = 0.5
_SECONDS_AFTER_LIMIT = 2.0


class CbcUnavailableError(Exception):
    """CBC did not start, or ended without an answer."""


def executable() -> Path:
    from pulp.apis.coin_api import PULP_CBC_CMD

    return Path(PULP_CBC_CMD.pulp_cbc_path).resolve()


def solve(program: LinearProgram, start: Floats | None, gap: float, control: Control) -> Outcome:
    try:
        with tempfile.TemporaryDirectory(prefix="drspp-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            write_program(program, folder / "model.mps", list(map(_name, range(len(program.cost)))))
            options = ["model.mps", "-ratio", str(gap), "-allow", "0", "-increment", "1e-7"]
            options += ["-integerT", "1e-8", "-timeMode", "elapsed"]
            # General cuts barely lift this model's bound, and the presolve gives a good route.
            options += ["-cuts", "off", "-heuristics", "off"]
            options += ["-log", "2"]  # it buffers its log, so a terser one shows no progress
            if start is not None:
                lines = [f"{i} {_name(i)} {value:g} 0" for i, value in enumerate(start.tolist())]
                (folder / "start").write_text("\n".join(["Stopped - objective value 0", *lines]))
                options += ["-mips", "start"]
            if math.isfinite(control.deadline):
                options += ["-sec", f"{max(control.seconds_left, 0.01):.2f}"]
            _run([*options, "-solve", "-solution", "solution"], folder, control)
            return _read_outcome(folder, len(program.cost), gap, control)
    except OSError as error:
        raise CbcUnavailableError(error.strerror or str(error)) from error


def _name(variable: int) -> str:
    return f"x{variable:07}"


def _run(options: list[str], folder: Path, control: Control) -> None:
    hidden = 0
    if sys.platform == "win32":
        hidden = subprocess.CREATE_NO_WINDOW
    with (folder / "log").open("wb") as log:
        process = subprocess.Popen(
            [executable(), *options],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            creationflags=hidden,
        )
    try:
        looks = Occasionally()
        while process.poll() is None and not control.must_stop:
            if looks.is_due():
                control.bound_seen(_bound_in(_end_of(folder / "log")))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.02)
        interrupt(process)
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_AFTER_CANCEL if control.cancel.is_set() else _SECONDS_AFTER_LIMIT)
    finally:
        process.kill()
        process.wait()


def _read_outcome(folder: Path, variable_count: int, gap: float, control: Control) -> Outcome:
    solution = folder / "solution"
    verdict, _, listing = (solution.read_text() if solution.exists() else "").partition("\n")
    if verdict.startswith(("Infeasible", "Integer infeasible")) and not control.must_stop:
        return Outcome(None, math.inf, _end_of(folder / "log"))
    if not verdict.startswith(("Optimal", "Stopped")) and not control.must_stop:
        raise CbcUnavailableError(verdict.partition(" - ")[0] or "it ended without an answer")
    x = np.zeros(variable_count)
    for index, value in re.findall(r"x(\d+) +(\S+) +\S+\n", listing):
        x[int(index)] = float(value)
    log = _end_of(folder / "log")
    # CBC can say Optimal when it was stopped early, so its log has to agree.
    if verdict.startswith("Optimal") and "Result - Optimal" in log and not control.must_stop:
        objective = float(verdict.split()[-1])
        return Outcome(x, objective - (gap if "within gap" in log else 0) * abs(objective), log)
    return Outcome(x if listing else None, _bound_in(log), log)


def _end_of(log: Path) -> str:
    with log.open("rb") as file:
        file.seek(max(log.stat().st_size - _LOG_BYTES_READ, 0))
        return file.read().decode(errors="replace")


def _bound_in(log: str) -> float:
    bounds = re.findall(r"best possible (-?\d+\.?\d*(?:e[+-]\d+)?)[ )]", log)
    # The log rounds to eight digits.
    return float(bounds[-1]) * (1 - 1e-7) if bounds else -math.inf
