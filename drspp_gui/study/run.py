"""The paper's computational study: each method's true mean cost, relative to the best route's."""

import multiprocessing
import signal
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from drspp_gui.baselines import methods
from drspp_gui.baselines.moments import moment_costs
from drspp_gui.model.arrays import Floats
from drspp_gui.model.control import Control
from drspp_gui.model.finding import InputError
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Query
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.workings import Workings
from drspp_gui.solvers.cores import core_count
from drspp_gui.study.layered import Design, Instance

TABLES = ("comparison", "n1", "kappa", "time")
GAMMAS = (0, 7, 14, 21)
VARIED = {
    "n1": ("intervals", (1, 2, 3, 4)),
    "kappa": ("kappa", (0.2, 0.4, 0.6, 0.8)),
    "time": ("layers", (20, 40, 60, 80, 100)),
}
Row = dict[str, str | float | None]
Measures = dict[str, tuple[float, ...]]


@dataclass(frozen=True)
class Study:
    design: Design
    instances: int
    seed: int
    tables: dict[str, list[Row]] = field(default_factory=dict)


def run_study(
    study: Study, tables: Sequence[str], gammas: Sequence[float], jobs: int | None, control: Control
) -> Study:
    if study.instances < 1 or study.seed < 0 or (jobs is not None and jobs < 1):
        raise ValueError("Instances and jobs are at least 1, and the seed is 0 or more.")
    found: dict[str, list[Row]] = {}
    # Forking a process whose libraries have started threads can hang, so workers are spawned.
    context = multiprocessing.get_context("spawn")
    workers = min(jobs or core_count(), study.instances)
    with context.Pool(workers, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:

        def measure(
            task: Callable[[Instance], Measures], design: Design, what: str
        ) -> list[Measures]:
            measures = []
            numbers = range(1, study.instances + 1)
            for measured in pool.imap(partial(_on_instance, task, design, study.seed), numbers):
                measures.append(measured)
                control.step(f"{what}: {len(measures)} of {study.instances} instances")
            return measures

        for table in tables:
            if table == "comparison":
                task = partial(losses, gammas=gammas, everything=True)
                found[table] = _loss_rows(measure(task, study.design, "Comparison"))
                continue
            parameter, values = VARIED[table]
            found[table] = []
            for value in values:
                design = replace(study.design, **{parameter: value})  # type: ignore[arg-type]
                what = f"{parameter} = {value}"
                if table == "time":
                    rows = _time_rows(measure(_running_times, design, what))
                else:
                    rows = _loss_rows(measure(losses, design, what))
                found[table] += [{parameter: value, **row} for row in rows]
    return replace(study, tables=found)


def _on_instance(
    task: Callable[[Instance], Measures], design: Design, seed: int, number: int
) -> Measures:
    try:
        return task(Instance(design, seed, number))
    except InputError:  # bounds at a low confidence can contradict each other
        return {}


def losses(instance: Instance, gammas: Sequence[float] = (), everything: bool = False) -> Measures:
    """Each method's true mean and stated bound, over the true mean of the best route."""
    counted = instance.counted
    query = instance.query
    workings = Workings(instance.counted)
    # HiGHS runs in this process, so that stopping the workers leaves no solver behind.
    options = Options(solver="highs")
    planner = Planner(workings, replace(options, method="polynomial"))
    censored = replace(counted, arc_samples=instance.sampled.arc_samples)
    moments = moment_costs(censored, planner.ambiguity.estimates)
    ways: dict[str, Callable[[Query], methods.Choice] | None] = {
        "polynomial": methods.robust(planner)
    }
    if everything:
        ways["mip"] = methods.robust(Planner(workings, options))
    ways["moments"] = methods.shortest(planner, moments)
    ways["moments_clipped"] = methods.shortest(
        planner, np.minimum(moments, counted.network.support_max)
    )
    if everything:
        ways |= {way.key: way.choose for way in (methods.budget(planner, g) for g in gammas)}
        tight = replace(counted, settings=replace(counted.settings, bounds="tight"))
        ways["tight"] = methods.robust(Planner(Workings(tight), options))
        ways["samples"] = methods.robust(Planner(Workings(instance.sampled)))
        ways["average"] = methods.shortest(planner, instance.samples.mean(axis=1))
    best = planner.graph(query).tree(instance.true_mean, query.source).distance[query.target]
    choices = {key: choice for key, choose in ways.items() if choose and (choice := choose(query))}
    return {
        key: (float(instance.true_mean[walk.arcs].sum() / best), float(stated / best))
        for key, (walk, stated) in choices.items()
    }


def _running_times(instance: Instance) -> Measures:
    workings = Workings(instance.counted)
    start = time.perf_counter()
    workings.ambiguity()
    bounded = time.perf_counter()
    Planner(workings, Options(solver="highs")).solve(instance.query)
    return {"bounds": (bounded - start,), "solve": (time.perf_counter() - bounded,)}


def _by_key(measures: list[Measures]) -> dict[str, Floats]:
    keys = dict.fromkeys(key for measured in measures for key in measured)
    return {key: np.array([m[key] for m in measures if key in m]).T for key in keys}


def _loss_rows(measures: list[Measures]) -> list[Row]:
    return [
        {
            "method": key,
            "loss": float(loss.mean()),
            "loss_sd": float(loss.std(ddof=1)) if len(loss) > 1 else 0.0,
            "held": float((loss <= stated).mean()),
            "guarantee": float(stated.mean()),
            "instances": len(loss),
        }
        for key, (loss, stated) in _by_key(measures).items()
    ]


def _time_rows(measures: list[Measures]) -> list[Row]:
    return [
        {"stage": key, "mean_seconds": float(seconds.mean()), "max_seconds": float(seconds.max())}
        for key, seconds in _by_key(measures).items()
    ]
