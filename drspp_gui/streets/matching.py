"""Match pings to streets by the hidden Markov model of Newson and Krumm (2009).

Each ping is given one of its candidates, so as to minimise

    Σ over pings of (off / σ)² / 2  +  Σ over steps of |road − straight| / β.

σ is the noise of a fix, and β grows with σ and with the time between the pings. Any step may
instead end one drive and start another, at a fixed cost.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Bools, Floats, Ints, no_bools, no_floats, no_ints
from drspp_gui.model.control import Control
from drspp_gui.model.network import Network
from drspp_gui.model.origin import Columnar
from drspp_gui.streets import tuning
from drspp_gui.streets.candidates import Candidates, Finder
from drspp_gui.streets.pings import Pings, farthest_in, jumps, parked
from drspp_gui.streets.roads import Roads

_STEPS_AT_ONCE = 2_000
_FEWEST_PINGS = 3


@dataclass(frozen=True, eq=False)
class Legs(Columnar):
    """Each arc that was driven from end to end, in the order of driving."""

    arc: Ints = field(default_factory=no_ints)
    is_forwards: Bools = field(default_factory=no_bools)
    time: Floats = field(default_factory=no_floats)  # of entering it
    seconds: Floats = field(default_factory=no_floats)
    drive: Ints = field(default_factory=no_ints)  # the same for legs that follow without a break
    ping: Ints = field(default_factory=no_ints)  # the number of the last ping before it


@dataclass(frozen=True, eq=False)
class Match:
    legs: Legs
    unused: dict[Fate, Ints]  # the pings' numbers


def match(pings: Pings, network: Network, control: Control) -> Match:
    is_jump = jumps(pings)
    unused = {Fate.JUMP: pings.number[is_jump]}
    pings = pings.take(~is_jump)
    # A logger that is switched off leaves one good ping at each end of its silence.
    traces = _by_trace(pings, np.zeros(len(pings), bool))
    is_alone = np.bincount(traces.vehicle)[traces.vehicle] < _FEWEST_PINGS
    is_parked = parked(traces) | (parked(pings) & is_alone)
    unused[Fate.PARKED] = pings.number[is_parked]
    pings = _by_trace(pings, is_parked)
    if not len(pings):
        return Match(Legs(), unused)

    is_kept = _thinned(pings)
    kept = pings.take(is_kept)
    control.step("Preparing the streets")
    matcher = _Matcher(Roads(network), kept.point, control)
    parts = []
    for first in range(0, len(kept), tuning.PINGS_AT_ONCE):
        control.step(f"Matching the pings: {first / len(kept):.0%}")
        last = min(first + tuning.PINGS_AT_ONCE, len(kept))
        legs, is_off, is_driven = matcher.match(kept.take(np.arange(first, last)))
        parts.append((replace(legs, drive=legs.drive + first), is_off, is_driven))
    all_legs, all_off, all_driven = zip(*parts, strict=True)

    stand_in = np.cumsum(is_kept) - 1
    is_off = np.concatenate(all_off)[stand_in]
    unused[Fate.OFF_THE_MAP] = pings.number[is_off]
    unused[Fate.UNMATCHED] = pings.number[~is_off & ~np.concatenate(all_driven)[stand_in]]
    return Match(Legs.joined(all_legs), unused)


def _by_trace(pings: Pings, is_parked: Bools) -> Pings:
    """Without the parked ones. After a stay or a silence, a vehicle counts as another."""
    goes_on = (pings.steps()[1] <= tuning.LONGEST_GAP) & ~is_parked[:-1]
    trace = np.cumsum(np.append(False, ~goes_on))[: len(pings)]
    return replace(pings, vehicle=trace).take(~is_parked)


def _thinned(pings: Pings) -> Bools:
    is_first = np.diff(pings.vehicle, prepend=-1) != 0
    is_last = np.diff(pings.vehicle, append=-1) != 0
    is_due = np.diff(pings.time // tuning.SECONDS_BETWEEN_PINGS, prepend=0) != 0
    is_kept: Bools = is_first | is_last | is_due
    return is_kept


class _Matcher:
    def __init__(self, roads: Roads, points: Floats, control: Control) -> None:
        self._roads = roads
        self._control = control
        self._finder = Finder(roads, points)
        self._noise = self._finder.noise_of(points)

    def match(self, pings: Pings) -> tuple[Legs, Bools, Bools]:
        """The legs, the pings with no street near them, and the pings that lie on a drive."""
        reach = max(tuning.NOISES_OF_REACH * self._noise, tuning.LEAST_REACH)
        near = self._finder.near(pings.point, reach)
        is_off = near.edge[:, 0] < 0
        on_the_map = np.flatnonzero(~is_off)
        is_driven = np.zeros(len(pings), bool)
        if len(on_the_map) < 2:
            return Legs(), is_off, is_driven
        pings = pings.take(on_the_map)
        near = near.take(on_the_map)
        metres, seconds = pings.steps()
        may_go_on = (seconds <= tuning.LONGEST_GAP) & (
            np.diff(on_the_map) <= tuning.PINGS_OFF_THE_MAP
        )
        may_go_on &= metres <= farthest_in(seconds)
        search = np.where(may_go_on, tuning.LONGEST_DETOUR * metres + tuning.DETOUR_ROOM + reach, 0)

        step_costs = self._step_costs(pings, near, search)
        choice, goes_on = _viterbi((near.off / self._noise) ** 2 / 2, step_costs, self._control)
        chosen = np.arange(len(pings)), choice
        legs = self._timed_legs(pings, near.edge[chosen], near.behind[chosen], goes_on, search)
        is_driven[on_the_map] = np.append(goes_on, False) | np.append(False, goes_on)
        return legs, is_off, is_driven

    def _step_costs(self, pings: Pings, near: Candidates, search: Floats) -> Floats:
        """For each step, from each of its candidates to each of the next ping's."""
        roads = self._roads
        edges = np.where(search[:, None] > 0, near.edge[:-1], -1)
        costs = roads.costs_between(edges, near.edge[1:], pings.point[:-1], search, self._control)
        straight, seconds = (np.nan_to_num(each).astype(np.float32) for each in pings.steps())
        beta = tuning.DETOUR_A_NOISE * self._noise + tuning.DETOUR_A_SECOND * seconds
        behind = (near.behind * roads.dislike[near.edge]).astype(np.float32)
        whole = (roads.length[near.edge] * roads.dislike[near.edge]).astype(np.float32)
        for first in range(0, len(costs), _STEPS_AT_ONCE):
            own = slice(first, first + _STEPS_AT_ONCE)
            gained = behind[1:][own, None, :] - behind[:-1][own, :, None]
            road = costs[own] + gained + whole[:-1][own, :, None]
            # On one edge, a ping may fall behind the last by its noise.
            stays = (edges[own, :, None] == near.edge[1:][own, None, :]) & (
                edges[own, :, None] >= 0
            )
            np.copyto(road, gained, where=stays)
            costs[own] = np.abs(road - straight[own, None, None]) / beta[own, None, None]
        return costs

    def _timed_legs(
        self, pings: Pings, edge: Ints, behind: Floats, goes_on: Bools, search: Floats
    ) -> Legs:
        """Between two pings, the time is shared among the streets as their figures suggest."""
        roads = self._roads
        moves = np.flatnonzero(goes_on & (edge[1:] != edge[:-1]))
        step, passed = roads.ways_between(
            edge[moves], edge[moves + 1], pings.point[moves], search[moves], self._control
        )
        starts = np.flatnonzero(np.append(True, ~goes_on))
        reached_by = np.append(starts, moves[step] + 1)
        order = np.argsort(reached_by, kind="stable")
        reached_by = reached_by[order]
        route = np.append(edge[starts], passed)[order]  # all drives, end to end

        junctions = np.append(0, np.cumsum(roads.length[route] * roads.pace[route]))
        place = np.searchsorted(reached_by, np.arange(len(pings)), side="right") - 1
        progress = junctions[place] + behind * roads.pace[edge]
        # Noise makes a standing vehicle creep back and forth.
        progress = (
            np.maximum.accumulate(progress) + np.minimum.accumulate(progress[::-1])[::-1]
        ) / 2
        progress = progress.clip(junctions[place] + 1e-4, junctions[place + 1] - 1e-4)
        time = np.round(np.interp(junctions, progress, pings.time), 3)

        # A drive's first or last edge counts only if it was driven nearly from end to end.
        ends = np.append(starts[1:], len(pings)) - 1
        entered = time[:-1].copy()
        left = time[1:].copy()
        entered[place[starts]] = pings.time[starts]
        left[place[ends]] = pings.time[ends]
        missed = np.zeros(len(route))
        missed[place[starts]] += behind[starts]
        missed[place[ends]] += roads.length[edge[ends]] - behind[ends]
        is_whole = missed <= tuning.SHARE_OF_AN_END_MISSED * roads.length[route]
        legs = Legs(
            roads.arc[route],
            roads.is_forwards[route],
            entered,
            np.round(left - entered, 3),
            np.searchsorted(starts, reached_by, side="right") - 1,
            pings.number[np.where(np.isin(reached_by, starts), reached_by, reached_by - 1)],
        )
        return legs.take(is_whole)


def _viterbi(ping_costs: Floats, step_costs: Floats, control: Control) -> tuple[Ints, Bools]:
    """Each ping's candidate, and for each step whether the drive goes on."""
    so_far = ping_costs.astype(np.float32)
    for step, costs in enumerate(step_costs):
        if not step % _STEPS_AT_ONCE:
            control.check()
        own = so_far[step]
        own -= own.min()
        so_far[step + 1] += (own[:, None] + costs).min(axis=0, initial=tuning.BREAK_COST)
    choice = np.zeros(len(so_far), np.int64)
    goes_on = np.zeros(len(step_costs), bool)
    choice[-1] = later = so_far[-1].argmin()
    for step in range(len(step_costs) - 1, -1, -1):
        totals = so_far[step] + step_costs[step, :, later]
        later = totals.argmin()
        goes_on[step] = totals[later] < tuning.BREAK_COST
        choice[step] = later = later if goes_on[step] else so_far[step].argmin()
    return choice, goes_on
