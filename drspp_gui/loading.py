"""Read the input and work out its bounds: the first step of every use."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from drspp_gui.ambiguity.ambiguity_set import ambiguity_set, with_findings
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, InputError, gravest_first
from drspp_gui.model.problem import Problem
from drspp_gui.workbook.grid import Grid
from drspp_gui.workbook.reader import Reading, read_files
from drspp_gui.workbook.sheets.settings import checked_settings


@dataclass(frozen=True, eq=False)
class Loaded:
    problem: Problem | None  # None if any finding is an error
    findings: tuple[Finding, ...]
    grids: tuple[Grid, ...]
    seconds: dict[str, float]

    def require(self) -> Problem:
        if self.problem is None:
            raise InputError(self.findings)
        return self.problem


def load_files(paths: Sequence[Path], settings: Mapping[str, object], control: Control) -> Loaded:
    overrides, start = checked_settings(settings), time.perf_counter()
    reading = read_files(paths, overrides, control)
    seconds = time.perf_counter() - start
    control.step("Working out the bounds")
    return bounded(reading, seconds)


def bounded(reading: Reading, seconds_reading: float = 0.0) -> Loaded:
    problem, findings, start = reading.problem, reading.findings, time.perf_counter()
    if problem is not None:
        try:
            findings = gravest_first([*findings, *ambiguity_set(problem).notices])
        except InputError as contradiction:
            findings = gravest_first([*findings, *contradiction.findings])
        has_errors = any(finding.severity == "error" for finding in findings)
        problem = None if has_errors else with_findings(problem, findings)
    seconds = {"read": seconds_reading, "bounds": time.perf_counter() - start}
    return Loaded(problem, findings, reading.grids, seconds)
