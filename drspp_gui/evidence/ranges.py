"""The min and max that were left blank. The paper takes them as known, so these are estimates.

Under hoeffding they are the extreme samples. Under tight they allow for what has not been seen:

    y = ln(x / mean + 1/4),       y_max = mean(y) + t · s · √(1 + 1/n),

the 99.5% prediction limit. s² is the series' own variance, joined by 10 degrees of freedom of the
other series'. Incidents escape that limit, so the max is also at least the greatest sample, and
1.35 to 4 times the mean: more where other series have shown incidents that this one could hide.

A dated series has its bounds from `forecast/`, and needs a range only to show what a trip can cost.
"""

from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.logged import Logged, Unsampled
from drspp_gui.model.arrays import Bools, Floats, lies_outside, total_by
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Ranges:
    network: Network  # with every blank filled in
    trip_max: Floats  # each path's own, by its samples; infinite where its arcs' max decide
    has_no_spread: Bools  # inferred arcs for which nothing shows how much costs vary
    by_figure: Bools  # arcs with only a figure, which are taken to overrun it as the others do


def infer_ranges(
    problem: Problem,
    arc_effective_size: Floats,
    path_effective_size: Floats,
    logged: Logged | None = None,
    unsampled: Unsampled | None = None,
) -> Ranges:
    network = problem.network
    paths = problem.paths
    arcs = problem.network.arc_count
    if not network.is_inferred.any():
        return Ranges(network, np.full(len(paths), np.inf), *np.zeros((2, arcs), bool))
    trips = problem.path_samples.about(paths.only_adds)
    series = problem.arc_samples.followed_by(trips, arcs)
    least, greatest = series.extremes(arcs + len(paths))
    is_tight = problem.settings.bounds == "tight"
    varies = bool((greatest > least).any())
    has_no_spread = network.is_inferred & (not varies)
    stated = (network.support_max > network.support_min) & ~network.is_inferred
    is_logged = logged.is_logged if logged else np.zeros(len(least), bool)
    observed = least, greatest
    if is_tight and varies and not is_logged[~np.isnan(least)].all():
        least, greatest = _likely_ends(
            series, np.append(arc_effective_size, path_effective_size), least, greatest
        )
    elif is_tight and not varies and stated.any():
        # One sample shows no spread, but the ranges stated for other arcs do.
        middle = (network.support_min + network.support_max)[stated] / 2
        room = np.median(network.support_max[stated] / middle) ** 2
        once = series.counts(len(least)) == 1
        least = np.where(once, least / room, least)
        greatest = np.where(once, greatest * room, greatest)
        has_no_spread &= ~once[:arcs]
    if logged:
        least = np.where(is_logged, np.fmin(observed[0], logged.mean), least)
        greatest = np.where(is_logged, np.fmax(observed[1], logged.most), greatest)
    # A leg seen only inside whole trips costs from 0 to the most that such a trip can.
    terms = paths.terms
    by_trips = np.full(arcs, np.nan)
    np.fmin.at(by_trips, terms.arc, greatest[arcs:][terms.path] / terms.weight)
    # An arc without any samples keeps what other hours have shown of it, if anything.
    is_sampled = ~np.isnan(greatest[:arcs])
    most = np.where(is_sampled, greatest[:arcs], np.fmax(by_trips, network.support_max))
    least = np.where(is_sampled, least[:arcs], network.support_min)
    most = np.fmax(most, np.where(network.min_inferred, np.nan, network.support_min))
    network = network.with_extremes(np.nan_to_num(least), np.nan_to_num(most))
    by_figure = _has_only_a_figure(problem) & np.isnan(by_trips)
    if by_figure.any():
        assert network.figure is not None
        least, most = (
            (unsampled.least, unsampled.most)
            if unsampled
            else (
                network.figure,
                network.figure * overrun(problem, greatest[:arcs], greatest[arcs:]),
            )
        )
        network = network.with_extremes(
            np.where(by_figure, least, network.support_min),
            np.where(by_figure, most, network.support_max),
        )
    network = _holding_the_trips(problem, network, greatest[arcs:])
    has_own_max = is_tight & paths.touching(network.max_inferred) & ~np.isnan(greatest[arcs:])
    return Ranges(network, np.where(has_own_max, greatest[arcs:], np.inf), has_no_spread, by_figure)


def _has_only_a_figure(problem: Problem) -> Bools:
    network = problem.network
    if network.figure is None:
        return np.zeros(network.arc_count, bool)
    is_blank = np.isnan(network.support_min) & np.isnan(network.support_max)
    only: Bools = (
        is_blank & ~np.isnan(network.figure) & (problem.arc_samples.counts(network.arc_count) == 0)
    )
    return only


def overrun(problem: Problem, of_arcs: Floats, of_trips: Floats) -> float:
    """How many times their figures these costs of the sampled arcs and trips are, near the worst.

    A sampled arc without a figure is set against its own mean.
    """
    network = problem.network
    paths = problem.paths
    assert network.figure is not None
    figures = np.append(
        network.figure, paths.terms.span(network.figure, network.figure, len(paths))[1]
    )
    costs = np.append(of_arcs, of_trips)
    usable = (figures > 0) & ~np.isnan(costs)
    if not usable.any():
        figures = np.append(
            problem.arc_samples.means(network.arc_count), problem.path_samples.means(len(paths))
        )
        usable = (figures > 0) & ~np.isnan(costs)
    ratios = costs[usable] / figures[usable]
    return (
        max(float(np.quantile(ratios, tuning.OVERRUN_QUANTILE, method="higher")), 1)
        if len(ratios)
        else 1
    )


def _likely_ends(
    series: Samples, effective_size: Floats, least: Floats, greatest: Floats
) -> tuple[Floats, Floats]:
    from scipy.special import stdtrit

    subject = series.subject
    count = len(effective_size)
    n = np.maximum(series.counts(count), 1)
    mean = series.means(count)
    effective_size = np.maximum(effective_size, 1)
    ratio = series.value / np.where(mean > 0, mean, 1)[subject]
    y = np.log(ratio + tuning.LOG_SHIFT)
    centre = total_by(subject, y, count) / n
    own_variance = total_by(subject, (y - centre[subject]) ** 2, count) / np.maximum(n - 1, 1)
    own_freedom = np.where((n > 1) & (mean > 0), np.maximum(effective_size - 1, 1), 0)
    common_variance = own_variance @ own_freedom / own_freedom.sum()
    borrowed = np.minimum(own_freedom.sum() - own_freedom, tuning.BORROWED_FREEDOM)
    variance = (own_variance * own_freedom + common_variance * borrowed) / (own_freedom + borrowed)
    reach = stdtrit(own_freedom + borrowed, tuning.PREDICTED_SHARE) * np.sqrt(
        variance * (1 + 1 / effective_size)
    )
    low, high = (
        np.exp(centre + side * np.minimum(reach, tuning.WIDEST_LOG_RANGE)) - tuning.LOG_SHIFT
        for side in (-1, 1)
    )

    # n samples can miss whatever happens in under 3/n of all trips. Other series show what does.
    worst_first = np.sort(ratio[own_freedom[subject] > 0])[::-1]
    missable = np.clip(3 * len(worst_first) // n, 1, len(worst_first) // 33 + 1)
    incident = np.cumsum(worst_first[: missable.max()])[missable - 1] / missable
    room = np.clip(
        incident,
        np.clip(1 + effective_size / tuning.SAMPLES_FOR_DOUBLE_ROOM, tuning.LEAST_ROOM, 2),
        tuning.MOST_BORROWED_ROOM,
    )
    most = np.maximum(greatest, mean * np.maximum(high, room))
    # Nothing but zeros gives no scale, so a few of them borrow the usual one.
    usual_room = np.median((most - mean)[mean > 0])
    most = np.where(greatest == 0, usual_room * np.minimum(3 / n, 1), most)
    return np.minimum(least, mean * np.maximum(low, 0)), most


def _holding_the_trips(problem: Problem, network: Network, likely_max: Floats) -> Network:
    """Widen inferred ranges until every observed trip fits inside them."""
    paths = problem.paths
    terms = problem.paths.terms
    lowest, highest = problem.path_samples.extremes(len(paths))
    lowest = np.fmin(lowest, paths.mean)
    room = tuning.LEAST_ROOM if problem.settings.bounds == "tight" else 1
    highest = np.fmax(np.fmax(highest, likely_max), paths.mean * np.where(paths.only_adds, room, 1))

    # Each inferred arc takes a part of its trip's shortfall, in proportion to its max.
    part = np.where(network.max_inferred[terms.arc], network.support_max[terms.arc] + 1e-30, 0)
    whole = total_by(terms.path, part * terms.weight, len(paths))
    shortfall = np.nan_to_num(highest - paths.support(network)[1]) * paths.only_adds
    raised = np.zeros(network.arc_count)
    np.maximum.at(
        raised, terms.arc, part * (shortfall / np.where(whole > 0, whole, np.inf))[terms.path]
    )
    network = network.with_extremes(network.support_min, network.support_max + raised)

    # What is left are trips below the arcs' min, and sums with negative weights.
    for _ in range(60):
        least, greatest = paths.support(network)
        misfit = lies_outside(lowest, least, greatest)
        misfit |= ~paths.only_adds & lies_outside(highest, least, greatest)
        arcs = np.isin(np.arange(network.arc_count), terms.arc[misfit[terms.path]])
        if not (arcs & network.is_inferred).any():
            break
        signed = np.isin(
            np.arange(network.arc_count), terms.arc[(misfit & ~paths.only_adds)[terms.path]]
        )
        network = widened(
            network, arcs, np.where(signed, np.maximum(2 * network.support_max, 1), 0)
        )
    return network


def widened(network: Network, arcs: Bools, most: Floats) -> Network:
    """For these arcs, an inferred min falls to 0 and an inferred max rises to `most`."""
    greatest = np.where(arcs, np.maximum(network.support_max, most), network.support_max)
    return network.with_extremes(np.where(arcs, 0, network.support_min), greatest)


def _without_samples(problem: Problem) -> Bools:
    """A figure does not count, since samples replace it, even those of other hours."""
    return replace(problem, network=replace(problem.network, figure=None)).unranged()


def with_ranges_of_all_hours(selected: Problem, whole: Problem) -> Problem:
    """An arc with no row in the window gets its range from all its samples, and no credit."""
    unseen = _without_samples(selected)
    if unseen.any():
        unseen &= ~_without_samples(whole)
    if not unseen.any():
        return selected
    of_arcs = whole.arc_samples.about(unseen)
    of_paths = whole.path_samples.about(whole.paths.touching(unseen))
    of_arcs = Samples.joined([selected.arc_samples, of_arcs])
    of_paths = Samples.joined([selected.path_samples, of_paths])
    effective_size = (
        of_arcs.counts(len(unseen)).astype(float),
        of_paths.counts(len(whole.paths)).astype(float),
    )
    ranged = infer_ranges(
        replace(selected, arc_samples=of_arcs, path_samples=of_paths), *effective_size
    ).network
    network = selected.network
    ends = (
        np.where(unseen, new, old)
        for new, old in (
            (ranged.support_min, network.support_min),
            (ranged.support_max, network.support_max),
        )
    )
    return replace(selected, network=network.with_extremes(*ends))
