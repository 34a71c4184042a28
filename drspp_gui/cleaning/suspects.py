"""Figures so far beyond all others of their arc or path that they can hardly be trips.

1. One or two figures are suspect if they are many times the usual cost, and several times the next.
2. A logger's code for "no reading", such as 9999, is suspect however often it stands there.
3. Any other figure that recurs is an incident, and counts. So does any within a stated max.
"""

from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.cleaning import tuning
from drspp_gui.model.arrays import Bools, Floats, Ints, blocks, no_floats, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, FindingLog, Place
from drspp_gui.model.names import amount
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.settings import Settings

_MOST_WARNINGS = 5
_LOGGER_CODES = (
    999,
    999.9,
    999.99,
    9999,
    9999.9,
    9999.99,
    99_999,
    999_999,
    9_999_999,
    32_767,
    65_535,
    2**31 - 1,
)


@dataclass(frozen=True)
class Suspect:
    place: Place
    arcs: frozenset[int]  # that its row is about
    description: str


def without_suspects(problem: Problem, log: FindingLog) -> tuple[Problem, list[Suspect]]:
    """They are named, whether they are kept or not."""
    network = problem.network
    if network.streets:  # a red light makes any block take ten times as long
        return problem, []
    paths = problem.paths
    settings = problem.settings
    is_kept = keeps_suspects(settings)
    fate = "is kept, but may be a faulty reading" if is_kept else "is set aside"
    suspects = []

    def cleaned(samples: Samples, is_open_ended: Bools, is_of_paths: bool) -> Samples:
        rows, usual = _suspect_rows(samples, is_open_ended)
        for row, usual_cost in zip(rows.tolist(), usual.tolist(), strict=True):
            subject = int(samples.subject[row])
            label = paths.labels[subject] if is_of_paths else network.arc_label(subject)
            arcs = (
                paths.terms.arc[paths.terms.path == subject].tolist() if is_of_paths else [subject]
            )
            description = (
                f"{amount(samples.value[row], settings.unit)} {fate}. "
                f"{label} usually costs {amount(usual_cost, settings.unit)}."
            )
            suspects.append(Suspect(samples.place(row), frozenset(arcs), description))
        if is_kept or not len(rows):
            return samples
        is_credible = np.ones(len(samples.value), bool)
        is_credible[rows] = False
        return samples.take(is_credible)

    open_ended_paths = paths.touching(network.max_inferred) & paths.only_adds
    problem = replace(
        problem,
        arc_samples=cleaned(problem.arc_samples, network.max_inferred, False),
        path_samples=cleaned(problem.path_samples, open_ended_paths, True),
    )
    note_suspects(suspects, log)
    return problem, suspects


def note_suspects(suspects: list[Suspect], log: FindingLog) -> None:
    log.add_alike(
        "info",
        Code.SUSPECT_ROW,
        range(len(suspects)),
        lambda number: suspects[number].place,
        lambda number: suspects[number].description,
    )


def suspect_warnings(suspects: list[Suspect], consequence: str) -> list[Finding]:
    """For the suspects on a route. The first says what they do to its answer."""
    endings = [consequence, *[""] * (_MOST_WARNINGS - 1)]
    return [
        Finding.of(
            "warning", Code.SUSPECT_ROW, f"{suspect.description} {ending}".strip(), suspect.place
        )
        for suspect, ending in zip(suspects, endings, strict=False)
    ]


def credible_rows(problem: Problem, arc: int) -> Ints:
    """One arc's rows, without those that are set aside."""
    rows = problem.arc_samples.rows_of(arc)
    return rows[problem.arc_samples.value[rows] <= greatest_credible(problem, arc)]


def greatest_credible(problem: Problem, arc: int) -> float:
    """One arc's rows above this are set aside."""
    rows = problem.arc_samples.rows_of(arc)
    if keeps_suspects(problem.settings) or problem.network.streets:
        return np.inf
    if not problem.network.max_inferred[arc] or len(rows) < tuning.FEWEST_TO_SUSPECT:
        return np.inf
    return _greatest_credible(np.sort(problem.arc_samples.value[rows]))


def keeps_suspects(settings: Settings) -> bool:
    """The figures of hoeffding are fixed."""
    return settings.suspect_rows == "keep" or settings.bounds == "hoeffding"


def _suspect_rows(samples: Samples, is_open_ended: Bools) -> tuple[Ints, Floats]:
    """The suspect rows, and for each the median of its series."""
    count = len(is_open_ended)
    is_candidate = is_open_ended & (samples.counts(count) >= tuning.FEWEST_TO_SUSPECT)
    least, greatest = samples.extremes(count)
    has_a_code = np.isin(greatest, _LOGGER_CODES)
    is_candidate &= has_a_code | (greatest >= tuning.SUSPECT_OVER_THE_USUAL * least)
    if not is_candidate.any():
        return no_ints(), no_floats()
    near_the_top = greatest / tuning.SUSPECT_OVER_THE_NEXT
    rows_near_the_top = np.zeros(count, np.int64)
    for block in blocks(len(samples.value)):
        subjects = samples.subject[block]
        is_near = samples.value[block] > near_the_top.take(subjects)
        rows_near_the_top += np.bincount(subjects[is_near], minlength=count)
    is_lone = rows_near_the_top <= tuning.MOST_LONE_FIGURES
    is_candidate &= is_lone | has_a_code
    among = samples.rows_about(np.flatnonzero(is_candidate))
    candidates = Samples(samples.subject[among], samples.value[among])
    rows = [no_ints()]
    usual = [no_floats()]
    for subject in np.flatnonzero(is_candidate).tolist():
        own = among[candidates.rows_of(subject)]
        costs = np.sort(samples.value[own])
        found = own[samples.value[own] > _greatest_credible(costs)]
        rows.append(found)
        usual.append(np.full(len(found), costs[len(costs) // 2]))
    return np.concatenate(rows), np.concatenate(usual)


def _greatest_credible(costs: Floats) -> float:
    """The costs are in ascending order."""
    usual = costs[len(costs) // 2]
    if not usual > 0:  # a cost that is mostly 0, such as a fine, gives no scale
        return float(costs[-1])
    while costs[-1] in _LOGGER_CODES:
        others = costs[costs < costs[-1]]
        if 2 * len(others) < len(costs) or costs[-1] < tuning.CODE_OVER_THE_NEXT * others[-1]:
            break
        costs = others
    most = min(
        tuning.MOST_LONE_FIGURES, 1 + len(costs) // tuning.ROWS_FOR_A_SECOND_SUSPECT, len(costs) - 1
    )
    for count in range(most, 0, -1):
        is_far = costs[-count] >= tuning.SUSPECT_OVER_THE_USUAL * usual
        if is_far and costs[-count] >= tuning.SUSPECT_OVER_THE_NEXT * costs[-count - 1]:
            return float(costs[-count - 1])
    return float(costs[-1])
