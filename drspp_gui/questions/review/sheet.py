"""Which row of the sheet Promises is for which trip."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drspp_gui.histories.matching import keeps, lies_in
from drspp_gui.model.arrays import Floats, median_of
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog, InputError
from drspp_gui.model.names import counted, did_you_mean, loose_key, name_key, quoted
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.promises import LanePromise, likeliest_unit
from drspp_gui.model.units import SECONDS_IN
from drspp_gui.model.window import DAY, date_text
from drspp_gui.questions.lanes.listing import Travelled, travelled


class PromiseSheet:
    """Of the rows that fit a trip, the latest wins, and of those the one that says most."""

    def __init__(self, problem: Problem, log: FindingLog) -> None:
        """Raises InputError if the sheet has faults."""
        promises = problem.promises
        self._problem = problem
        self._by_lane: dict[tuple[int, bool], list[LanePromise]] = defaultdict(list)
        self._factor = 1.0
        self.since: float | None = None  # the first day to judge, if all its rows name one
        if not promises.rows:
            _refuse_faults(promises.findings)
            return
        lanes = list(travelled(problem))
        self._assign(promises.rows, lanes, log)
        for rows in self._by_lane.values():
            rows.sort(key=lambda row: (row.since or 0, bool(row.when) + len(row.where)))
            _refuse_rivals(rows, log)
        _refuse_faults([*promises.findings, *log.findings])
        self._settle_the_unit(lanes, log)
        self._settle_the_start(log)

    def planned(self, lane: Travelled, rows: Samples, control: Control) -> Floats:
        """For these rows of the lane. NaN where it promises nothing."""
        planned = np.full(len(rows.value), np.nan)
        for promise in self._by_lane.get(lane.key, ()):
            fits = [np.ones(len(planned), bool)]
            fits += [keeps(rule, rows, self._problem, control) for rule in promise.where]
            fits += [lies_in(promise.when, rows)] if promise.when else []
            if promise.since is not None:
                fits.append(~rows.is_dated | (rows.time >= promise.since * DAY))
            planned[np.all(fits, axis=0)] = promise.planned * self._factor
        return planned

    def _assign(self, rows: Sequence[LanePromise], lanes: list[Travelled], log: FindingLog) -> None:
        network = self._problem.network
        by_ends: dict[tuple[int, ...], list[tuple[int, bool]]] = defaultdict(list)
        by_name = defaultdict(list)
        for lane in lanes:
            if lane.walk:
                by_ends[lane.walk.nodes[0], lane.walk.nodes[-1]].append(lane.key)
            for name in _names_of(lane, self._problem):
                by_name[name].append(lane.key)
        unused = []
        for row in rows:
            ends = tuple(network.node_by_key.get(name_key(end)) for end in (row.source, row.target))
            named = by_name.get(_key(row.name), [])
            between = by_ends.get(ends, [])
            keys = [key for key in between if key in named] or between if row.source else named
            for key in keys:
                self._by_lane[key].append(row)
            unused += [] if keys else [row]
        if unused:
            self._mention(unused, [lane.name for lane in lanes], log)

    def _mention(self, unused: list[LanePromise], names: list[str], log: FindingLog) -> None:
        first = unused[0]
        name = f"{first.source} → {first.target}" if first.source else first.name
        others = f", nor for {counted(len(unused) - 1, 'other promise')}" if unused[1:] else ""
        advice = did_you_mean(name, names, f"Its lanes are such as {quoted(names[0])}.")
        message = f"The log has no trip for {quoted(name)}{others}. {advice}"
        log.add("warning" if self._by_lane else "error", Code.UNKNOWN_NAME, first.place, message)

    def _settle_the_unit(self, lanes: list[Travelled], log: FindingLog) -> None:
        promised = [lane for lane in lanes if lane.key in self._by_lane]
        rows = [self._by_lane[lane.key][0] for lane in promised]
        planned = np.array([row.planned for row in rows])
        usual = np.array([median_of(lane.cost) for lane in promised])
        unit = self._problem.settings.unit
        remark = ""
        if not self._problem.promises.states_unit:
            self._factor, remark = likeliest_unit(planned, usual, unit)
        elif not unit:
            minutes_in_one = likeliest_unit(usual, planned, "min")[0]
            self._factor = 1 / minutes_in_one
            name = next(name for name, size in SECONDS_IN.items() if size / 60 == minutes_in_one)
            remark = (
                f"The log states no unit, and is taken to be in {name}. If it is not, set unit."
            )
        if remark:
            log.add("warning", Code.UNIT_ASSUMED, rows[0].place, remark)

    def _settle_the_start(self, log: FindingLog) -> None:
        first_day = min(row.since or 0 for row in self._problem.promises.rows)
        last_day = self._problem.last_day
        if not first_day or last_day is None:
            return
        if first_day <= last_day:
            self.since = first_day
            return
        message = (
            f"These promises are for trips from {date_text(first_day)} on, and the log ends on "
            f"{date_text(last_day)}. They are judged on its earlier trips, which they may have "
            "been made from. For a fair scorecard, open a later log."
        )
        log.add("warning", Code.PROMISES_READ, self._problem.promises.rows[0].place, message)
        for rows in self._by_lane.values():
            rows[:] = [replace(row, since=None) if row.since == first_day else row for row in rows]


def _key(name: str) -> str:
    return loose_key(name_key(name.replace("->", "→").replace(">", "→"))).replace(" ", "")


def _names_of(lane: Travelled, problem: Problem) -> set[str]:
    is_an_arc = lane.key[0] < problem.network.arc_count
    own = problem.network.arc_names[lane.key[0]] if is_an_arc else ""
    return set(map(_key, filter(None, [lane.name, own])))


def _refuse_rivals(rows: list[LanePromise], log: FindingLog) -> None:
    first: dict[object, LanePromise] = {}
    for row in rows:
        rival = first.setdefault((row.when, frozenset(row.where), row.since), row)
        if rival.planned != row.planned:
            message = f"{rival.place} promises another time for the same trips. Keep one."
            log.add("error", Code.CELLS_CONFLICT, row.place, message)


def _refuse_faults(findings: Sequence[Finding]) -> None:
    if any(finding.severity == "error" for finding in findings):
        raise InputError(findings)
