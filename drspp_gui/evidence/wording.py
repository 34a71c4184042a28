"""Bounds and assumptions in an analyst's words."""

import numpy as np

from drspp_gui.evidence.bounds.estimates import Estimates, Kind
from drspp_gui.evidence.preparation import Evidence
from drspp_gui.model.arrays import Bools
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import amount, confidence_text, counted, figure, percent


def _between(low: str | None, high: str | None) -> str:
    if low is None or high is None:
        return f"at most {high}" if high else f"at least {low}" if low else "anything"
    return low if low == high else f"{low} to {high}"


def interval_text(estimates: Estimates, row: int) -> str:
    masses = estimates.masses
    low = figure(masses.low[row])
    high = figure(masses.high[row])
    if low == high:
        return f"exactly {low}"
    return f"{low} to {'under ' if masses.open[row] else ''}{high}"


def mass_claim(estimates: Estimates, row: int) -> str:
    masses = estimates.masses
    intervals = estimates.problem.intervals
    p_min = masses.p_min[row]
    p_max = masses.p_max[row]
    chance = _between(
        percent(p_min, -1) if p_min > 0 else None, percent(p_max, 1) if p_max < 1 else None
    )
    claim = f"{estimates.problem.network.arc_label(int(masses.arc[row]))} costs "
    claim += f"{interval_text(estimates, row)} with probability {chance}"
    if np.isnan(intervals.n[row]):
        return claim
    evidence = estimates.evidence
    pooled = _pooled(evidence.interval_rows[row], row in evidence.count_periods.row)
    return f"{claim}, judging by {intervals.count[row]:,.0f} of {intervals.n[row]:,.0f}{pooled}"


def _pooled(rows: int, drifts: bool) -> str:
    if drifts:
        return f" ({rows:,} rows that disagree, all covered)"
    return f" (pooled from {rows:,} rows)" if rows > 1 else ""


def mean_subject(estimates: Estimates, row: int) -> str:
    subject = int(estimates.means.subject[row])
    if estimates.means.kind[row] < Kind.PATH_SAMPLES:
        return estimates.problem.network.arc_label(subject)
    return estimates.problem.paths.labels[subject]


def mean_ends(estimates: Estimates, row: int) -> tuple[str | None, str | None]:
    subject = int(estimates.means.subject[row])
    if estimates.means.kind[row] < Kind.PATH_SAMPLES:
        return estimates.problem.network.ends_of(subject)
    return estimates.problem.ends_of_path(subject)


def mean_basis(estimates: Estimates, row: int) -> str:
    means = estimates.means
    if means.is_stated[row]:
        return "a stated range"
    if means.kind[row] == Kind.FIGURE:
        return f"its figure of {amount(means.mean[row])}, and how the sampled arcs overrun theirs"
    n = int(means.n[row])
    if means.kind[row] == Kind.HISTOGRAM:
        return f"a histogram of {counted(n, 'observation')}"
    if means.kind[row] == Kind.PATH_MEAN:
        path = means.subject[row]
        evidence = estimates.evidence
        pooled = _pooled(evidence.path_rows[path], path in evidence.mean_periods.row)
        return f"{counted(n, 'trip')} averaging {amount(means.mean[row])}{pooled}"
    return f"{counted(n, 'sample')} averaging {amount(means.mean[row])}"


def mean_claim(estimates: Estimates, row: int) -> str:
    means = estimates.means
    stated = means.is_stated[row]
    low, high = (
        (figure(end) if stated else amount(end, "", side)) if np.isfinite(end) else None
        for side, end in ((-1, means.low[row]), (1, means.high[row]))
    )
    claim = f"{mean_subject(estimates, row)} averages {_between(low, high)}"
    return claim if stated else f"{claim}, judging by {mean_basis(estimates, row)}"


def _discount(estimates: Estimates) -> tuple[int, str] | None:
    means = estimates.means
    rows = np.flatnonzero(means.effective_n < means.n)
    if not len(rows):
        return None
    effective_size = np.median(means.n[rows] / means.effective_n[rows])
    series = counted(len(rows), "series", "series")
    message = f"Samples come in runs of alike values in {series}, so there "
    message += f"about {effective_size:.2g} in a row"
    if estimates.problem.has_timestamps:
        message = (
            f"Observations of one day, or of days close together, are alike in {series}, so there "
            f"about {effective_size:.2g}"
        )
    return int(rows[0]), f"{message} count as one. This correction is an estimate."


def notices(estimates: Estimates) -> list[Finding]:
    discount = _discount(estimates)
    if estimates.problem.has_timestamps or discount is None:
        return []
    row, text = discount
    advice = "If the rows are sorted rather than in time order, set sample_order to independent."
    return [
        Finding.of("info", Code.SAMPLES_IN_RUNS, f"{text} {advice}", estimates.means.place(row))
    ]


def _about_blank_ranges(arcs: Bools, evidence: Evidence) -> list[str]:
    if not arcs.any():
        return []
    blank = f"For {counted(int(arcs.sum()), 'arc')} with a blank min or max"
    if evidence.problem.settings.bounds == "hoeffding" or evidence.ranges.has_no_spread.any():
        return [
            f"{blank}, the most extreme sample is used: nothing more extreme is assumed to happen. "
            "That flatters an arc with few samples, so the figures are estimates."
        ]
    return [
        f"{blank}, the range is inferred from the samples, with room for what has not been "
        "seen: nothing more extreme is assumed to happen. That makes the figures estimates."
    ]


def assumptions(estimates: Estimates) -> list[str]:
    """What has to be true for a guarantee to hold."""
    network = estimates.problem.network
    settings = estimates.problem.settings
    lines = ["Every cost stays within its arc's min and max, and all stated ranges are correct."]
    evidence = estimates.evidence
    if network.streets and not len(estimates.problem.arc_samples.value):
        return ["Every street is travelled at its speed limit, or at the usual speed of its class."]
    is_logged = np.zeros(network.arc_count, bool)
    if evidence.logged:
        is_logged = evidence.logged.is_logged[: network.arc_count]
    if evidence.rests_on_forecasts:
        lines = []
    if evidence.logged and evidence.logged.is_logged.any():
        lines.append(
            f"For {counted(settings.horizon, 'day')} after the log ends, costs change no more than "
            "they did within it. The margins are set on its own later dates, so they are estimates."
        )
    count = int(evidence.ranges.by_figure.sum())
    is_undriven = evidence.ranges.by_figure & (network.streets is not None)
    lines += _about_blank_ranges(network.is_inferred & ~is_logged & ~is_undriven, evidence)
    if is_undriven.any():
        lines.append(
            "A street that nobody drove is no slower, against its speed limit, than 19 in 20 "
            "stretches of the driven ones."
        )
    elif count:
        lines.append(
            f"With only a figure, {counted(count, 'arc')} would overrun it no worse than nine in "
            "ten sampled arcs do."
        )
    if estimates.shares and not evidence.rests_on_forecasts:
        lines.append(
            f"{counted(estimates.shares, 'bound')} estimated from data ({settings.bounds} rule) "
            f"{'holds' if estimates.shares == 1 else 'hold together'} with "
            f"{confidence_text(settings.confidence)} confidence, if "
            f"{'the inferred ranges are right, ' if network.is_inferred.any() else ''}the "
            "observations are independent and costs keep behaving as they did."
        )
    if (evidence.interval_rows > 1).any() or (evidence.path_rows > 1).any():
        lines.append(
            "Rows about the same interval or path are different observations, and are pooled."
        )
    if (
        len(evidence.count_periods.row)
        or len(evidence.mean_periods.row)
        or (evidence.has_unlike_directions.any() and settings.bounds == "tight")
    ):
        lines.append(
            "Where periods or directions disagree, costs are no worse than in the worst of them."
        )
    discount = _discount(estimates)
    if discount is not None and not evidence.rests_on_forecasts:
        lines.append(discount[1])
    if estimates.masses.open.any():
        lines.append("A cost on the border of two intervals counts in the upper one only.")
    if not evidence.rests_on_forecasts:
        lines.append("Averages assume nothing about how the costs of different arcs move together.")
    return lines
