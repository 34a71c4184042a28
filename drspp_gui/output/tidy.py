"""The log as it was understood, one leg a row, in a form that opens again."""

import csv
import glob
import io
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import ALWAYS, CLOCK_ONLY, DATE_ONLY, DAY, UNSAID
from drspp_gui.output.grid_csv import as_text
from drspp_gui.output.saving import ExportError, using_temporary_files

_ROWS_AT_ONCE = 100_000
_Columns = dict[str, list[object]]


def tidy_bytes(problem: Problem, suffix: str, control: Control) -> bytes:
    """CSV, or Parquet."""
    if not problem.sample_count:
        raise ExportError("These files hold no log and no samples, so there is nothing to tidy.")
    titles = _titles(problem)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(titles.values())
    for columns in _batches(problem, as_text if suffix == ".csv" else str):
        control.step("Writing the log")
        blanks = [""] * len(columns["value"])
        writer.writerows(zip(*(columns.get(role, blanks) for role in titles), strict=True))
    if suffix == ".csv":
        return text.getvalue().encode("utf-8-sig")
    return _as_parquet(text.getvalue(), titles, problem)


def _titles(problem: Problem) -> dict[str, str]:
    """By role, of the columns that hold anything."""
    network = problem.network
    series = problem.arc_samples, problem.path_samples
    has_legs = len(problem.arc_samples.value) > 0
    is_used = {
        "trip": any((each.trip >= 0).any() for each in series),
        "arc": has_legs and any(network.arc_names),
        "from": has_legs and network.has_places,
        "to": has_legs and network.has_places,
        "path": len(problem.path_samples.value) > 0,
        "timestamp": problem.has_timestamps,
        "when": any(((each.when >= 0) | (each.when == ALWAYS)).any() for each in series),
        "value": True,
        "street": has_legs and bool(network.street_names),
    }
    titles = {role: role for role, used in is_used.items() if used}
    titles |= {role: role for role in problem.columns.planned_roles}
    if problem.settings.unit:
        for role in titles.keys() & {"value", "planned"}:
            titles[role] = f"{role} ({problem.settings.unit})"
    return titles


def _batches(problem: Problem, spell: Callable[[str], str]) -> Iterator[_Columns]:
    network = problem.network
    paths = problem.paths

    def named(names: Sequence[str], numbers: Ints) -> list[object]:
        used, code = np.unique(numbers, return_inverse=True)
        return list(np.array([spell(names[number]) for number in used], object)[code])

    for legs in _in_batches(problem.arc_samples):
        tail, head = network.ends_as_driven(legs.subject, legs.direction)
        yield _common_columns(legs, problem, spell) | {
            "arc": named(network.arc_names, legs.subject),
            "from": named(network.nodes, tail),
            "to": named(network.nodes, head),
            "street": named(network.street_names or network.arc_names, legs.subject),
        }
    texts = [
        " > ".join(network.nodes[node] for node in nodes) or name
        for nodes, name in zip(paths.nodes, paths.names, strict=True)
    ]
    for trips in _in_batches(problem.path_samples):
        yield _common_columns(trips, problem, spell) | {"path": named(texts, trips.subject)}


def _in_batches(samples: Samples) -> Iterator[Samples]:
    count = len(samples.value)
    for first in range(0, count, _ROWS_AT_ONCE):
        yield samples.take(np.arange(first, min(first + _ROWS_AT_ONCE, count)))


def _common_columns(samples: Samples, problem: Problem, spell: Callable[[str], str]) -> _Columns:
    periods = {number: spell(period.text) for number, period in enumerate(problem.periods)}
    periods[ALWAYS] = "always"
    planned = {
        role: _figures(own) if role == "planned" else _planned_moments(own, samples.when)
        for role, own in problem.columns.planned(samples).items()
    }
    return planned | {
        "trip": [trip + 1 if trip >= 0 else "" for trip in samples.trip.tolist()],
        "timestamp": _timestamps(samples.time, samples.when),
        "when": [periods.get(when, "") for when in samples.when.tolist()],
        "value": _figures(samples.value),
    }


def _figures(costs: Floats) -> list[object]:
    return ["" if np.isnan(cost) else float(f"{cost:.12g}") for cost in costs.tolist()]


def _planned_moments(time: Floats, precision: Ints) -> list[object]:
    """A promised date may stand beside times with a clock, and the other way round."""
    own = UNSAID if np.nansum(time % DAY) else DATE_ONLY
    return _timestamps(time, np.where(precision == CLOCK_ONLY, CLOCK_ONLY, own))


def _timestamps(time: Floats, precision: Ints) -> list[object]:
    """On the local clock, and no more precise than they were given."""
    moments = np.round(np.nan_to_num(time) * 1000).astype("datetime64[ms]")
    parts = {DATE_ONLY: slice(10), CLOCK_ONLY: slice(11, None)}
    return [
        ""
        if is_blank
        else text.replace("T", " ").removesuffix(".000")[parts.get(when, slice(None))]
        for text, when, is_blank in zip(
            moments.astype(str).tolist(),
            precision.tolist(),
            np.isnan(time).tolist(),
            strict=True,
        )
    ]


def _as_parquet(text: str, titles: dict[str, str], problem: Problem) -> bytes:
    import duckdb

    series = problem.arc_samples, problem.path_samples
    has_moments = not any(np.isin(each.when, (DATE_ONLY, CLOCK_ONLY)).any() for each in series)
    kinds = {"value": "DOUBLE", "planned": "DOUBLE", "trip": "BIGINT"} | (
        {"timestamp": "TIMESTAMP"} if has_moments else {}
    )
    columns = {title: kinds.get(role, "VARCHAR") for role, title in titles.items()}
    offline = {"autoinstall_known_extensions": "false", "autoload_known_extensions": "false"}
    with using_temporary_files("The log"), tempfile.TemporaryDirectory(prefix="drspp-") as folder:
        source = Path(folder, "log.csv")
        target = Path(folder, "log.parquet")
        source.write_text(text, encoding="utf-8", newline="")
        with duckdb.connect(config=dict(offline)) as connection:
            connection.execute("SET enable_progress_bar = false")
            table = connection.read_csv(
                glob.escape(str(source)), header=True, columns=columns, auto_detect=False
            )
            try:
                table.write_parquet(str(target))
            except duckdb.IOException as error:
                raise OSError(str(error)) from error
        return target.read_bytes()
