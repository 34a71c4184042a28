"""Read the input and work out its bounds: the first step of every use."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, InputError, gravest_first
from drspp_gui.model.problem import Problem
from drspp_gui.solvers.planner import Planner
from drspp_gui.workbook.grid import Grid
from drspp_gui.workbook.reader import Reading, read_files
from drspp_gui.workbook.sheets.settings import checked_settings


class LoadedProblem(Problem):
    """The API passes only problems around, so this one carries its planner. A copy has none."""

    planner: Planner | None = None


def keeping(planner: Planner, findings: tuple[Finding, ...]) -> LoadedProblem:
    problem = LoadedProblem(**vars(replace(planner.problem, findings=findings)))
    problem.planner = planner
    return problem


def planner_of(problem: Problem) -> Planner:
    return (isinstance(problem, LoadedProblem) and problem.planner) or Planner(problem)


@dataclass(frozen=True, eq=False)
class Loaded:
    problem: LoadedProblem | None  # None if any finding is an error
    findings: tuple[Finding, ...]
    grids: tuple[Grid, ...]
    seconds: dict[str, float]

    def require(self) -> Problem:
        if self.problem is None:
            raise InputError(self.findings)
        return self.problem


def load_files(
    paths: Sequence[Path], settings: Mapping[str, object], control: Control, as_a_whole: bool = True
) -> Loaded:
    """A backtest does not check the data `as_a_whole`: later samples may well break the bounds."""
    overrides, start = checked_settings(settings), time.perf_counter()
    reading = read_files(paths, overrides, control)
    seconds = time.perf_counter() - start
    control.step("Working out the bounds")
    return bounded(reading, seconds, as_a_whole)


def bounded(reading: Reading, seconds_reading: float = 0.0, as_a_whole: bool = True) -> Loaded:
    problem, findings, start = None, reading.findings, time.perf_counter()
    if reading.problem is not None:
        planner = Planner(reading.problem)
        try:
            findings = gravest_first(
                [*findings, *(planner.ambiguity().notices if as_a_whole else ())]
            )
        except InputError as contradiction:
            findings = gravest_first([*findings, *contradiction.findings])
        if not any(finding.severity == "error" for finding in findings):
            problem = keeping(planner, findings)
    seconds = {"read": seconds_reading, "bounds": time.perf_counter() - start}
    return Loaded(problem, findings, reading.grids, seconds)
