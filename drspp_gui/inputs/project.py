"""A project file: which inputs, read how, and what was asked of them."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self, get_args

from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.inputs.hints import Use
from drspp_gui.inputs.schema.choices import Role
from drspp_gui.inputs.sheets.settings import checked_settings
from drspp_gui.inputs.text.limits import read_limits
from drspp_gui.inputs.text.routes import avoided, named_query
from drspp_gui.inputs.text.rules import read_rules
from drspp_gui.inputs.text.windows import read_clock, read_window
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, InputError, Place, refusing_trouble
from drspp_gui.model.goal import Goal
from drspp_gui.model.job_list import JobSheet
from drspp_gui.model.limits import limits_text
from drspp_gui.model.names import name_text, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.rules import rules_text
from drspp_gui.model.scenarios import NewRange
from drspp_gui.model.settings import Settings
from drspp_gui.model.units import known_unit
from drspp_gui.model.window import clock_text

SUFFIX = ".drspp"
VERSION = 1
_MOST_BYTES = 10_000_000
_OPTIONS = ("method", "solver", "time_limit")  # settings that a project lists apart


@dataclass(frozen=True)
class SavedQuery:
    """By names, since an edit may move any node or arc."""

    source: str
    target: str
    name: str = ""
    via: Sequence[str] = ()
    avoid: Sequence[str] = ()
    when: str = ""
    arrive_by: str = ""
    where: str = ""
    any_order: bool = False
    limits: str = ""
    scenario: str = ""
    ranges: Sequence[tuple[str, float, float]] = ()  # an arc, and its min and max

    @classmethod
    def of(cls, query: Query, network: Network) -> Self:
        names = network.nodes
        arcs = (_typed_arc(arc, network) for arc in sorted(query.avoided_arcs))
        return cls(
            names[query.source],
            names[query.target],
            query.name,
            [names[stop] for stop in query.via],
            [*(names[node] for node in sorted(query.avoided_nodes)), *arcs],
            query.when.text if query.when else "",
            "" if query.arrive_by is None else clock_text(query.arrive_by),
            rules_text(query.where),
            query.any_order,
            limits_text(query.limits),
            query.scenario.name,
            [
                (_typed_arc(new.arc, network), new.least, new.greatest)
                for new in query.scenario.ranges
            ],
        )

    def on(self, problem: Problem) -> Query:
        """Raises InputError."""
        window = read_window(self.when, problem.almanac)
        query = named_query(problem.network, self.source, self.target, self.avoid, window, self.via)
        with refusing_trouble():
            limits = read_limits(self.limits, problem.network)
            scenario = problem.scenario_named(self.scenario)
            for name, least, greatest in self.ranges:
                for arc in avoided([name], problem.network)[1]:
                    scenario = scenario.with_range(NewRange(arc, least, greatest))
        query = replace(query, name=self.name, where=read_rules(self.where), scenario=scenario)
        query = replace(query, any_order=self.any_order, limits=limits)
        return query.arriving_by(read_clock(self.arrive_by) if self.arrive_by else None)


def _typed_arc(arc: int, network: Network) -> str:
    return network.arc_names[arc] or " > ".join(network.ends_of(arc))


@dataclass(frozen=True)
class Project:
    files: Sequence[Path] = ()
    columns: Mapping[str, Mapping[str, Role]] = field(default_factory=dict)  # by `signature`
    settings: Mapping[str, object] = field(default_factory=dict)
    queries: Sequence[SavedQuery] = ()  # besides those in the files
    shown: int = 0  # which query the window was on, counting the files' own first
    goal: Goal | None = None  # None in a project of an earlier release
    rows: Mapping[str, str] = field(default_factory=dict)  # the when and where that were on show
    jobs: JobSheet | None = None  # a list that was added, or whose columns were chosen
    uses: Mapping[str, Use] = field(default_factory=dict)  # of tables, by `table_key`

    @property
    def has_deadline(self) -> bool:
        return self.goal is not None and self.goal.deadline is not None

    def queries_on(self, problem: Problem) -> tuple[list[Query], list[Finding]]:
        queries = []
        troubles = []
        for saved in self.queries:
            try:
                queries.append(saved.on(problem))
            except InputError as error:
                ends = f"from {quoted(saved.source)} to {quoted(saved.target)}"
                message = f"The project's query {ends} is left out. {error.findings[0].message}"
                troubles.append(Finding.of("warning", Code.PROJECT_QUERY_LEFT_OUT, message))
        return queries, troubles


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def project_bytes(project: Project, path: Path) -> bytes:
    def relative(file: Path) -> str:
        with suppress(ValueError):  # on another drive
            file = Path(os.path.relpath(file.resolve(), path.resolve().parent))
        return file.as_posix()

    options = {name: project.settings.get(name, getattr(Settings, name)) for name in _OPTIONS}
    chosen = _chosen_options(options)
    content = {
        "drspp_project": VERSION,
        "files": list(map(relative, project.files)),
        "columns": [
            {"headers": headers.split("\n"), "roles": {h: r._asdict() for h, r in roles.items()}}
            for headers, roles in project.columns.items()
        ],
        "settings": {name: value for name, value in project.settings.items() if name not in chosen},
        "queries": [{k: v for k, v in asdict(query).items() if v} for query in project.queries],
        "shown": project.shown,
        "goal": project.goal and asdict(project.goal),
        "options": options,
        "rows": dict(project.rows),
        "jobs": project.jobs and asdict(project.jobs) | {"path": relative(project.jobs.path)},
        "uses": dict(project.uses),
    }
    return (json.dumps(content, indent=2, ensure_ascii=False) + "\n").encode()


def read_project(path: Path) -> Project:
    """Raises InputError."""
    try:
        with open_shared(path) as file:
            return _parsed(json.loads(file.read(_MOST_BYTES)), path.resolve().parent)
    except FileNotFoundError:
        code = Code.FILE_NOT_FOUND
        message = f"There is no file at {path}. Check the name."
    except OSError as error:
        code = Code.FILE_NOT_OPENED
        message = f"This file cannot be opened: {error.strerror}."
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        code = Code.PROJECT_UNREADABLE
        what = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        message = f"This project cannot be read: {what}."
    raise InputError([Finding.of("error", code, message, Place(path.name))])


def _parsed(content: dict[str, Any], folder: Path) -> Project:
    if content["drspp_project"] > VERSION:
        raise ValueError("it was saved by a later DRSPP. Update this one")
    files = _texts(content["files"])
    if not files:
        raise ValueError("it lists no files")
    queries = [
        SavedQuery(
            source=name_text(query["source"]),
            target=name_text(query["target"]),
            name=name_text(query.get("name", "")),
            via=_texts(query.get("via", [])),
            avoid=_texts(query.get("avoid", [])),
            when=str(query.get("when", "")),
            arrive_by=clock_text(read_clock(query["arrive_by"])) if query.get("arrive_by") else "",
            where=rules_text(read_rules(str(query.get("where", "")))),
            any_order=query.get("any_order") is True,
            limits=str(query.get("limits", "")),
            scenario=name_text(query.get("scenario", "")),
            ranges=[_range(*entry) for entry in query.get("ranges", ())],
        )
        for query in content.get("queries", ())
    ]
    columns = {
        "\n".join(_texts(table["headers"])): {
            header: Role(str(role["name"]), known_unit(role.get("unit") or ""))
            for header, role in table["roles"].items()
        }
        for table in content.get("columns", ())
    }
    settings = _chosen_options(content.get("options") or {}) | content.get("settings", {})
    checked_settings(settings)
    paths = [Path(os.path.normpath(folder / name)) for name in files]
    goal = Goal(**content["goal"]) if content.get("goal") else None
    rows = {key: str(text) for key, text in content.get("rows", {}).items()}
    read_rules(rows.get("where", ""))
    shown = int(content.get("shown", 0))
    jobs = _job_sheet(content["jobs"], folder) if content.get("jobs") else None
    uses = {key: use for key, use in content.get("uses", {}).items() if use in get_args(Use)}
    return Project(paths, columns, settings, queries, shown, goal, rows, jobs, uses)


def _job_sheet(saved: dict[str, Any], folder: Path) -> JobSheet:
    return JobSheet(
        Path(os.path.normpath(folder / saved["path"])),
        str(saved.get("stem", "")),
        str(saved.get("sheet", "")),
        {role: str(header) for role, header in saved.get("columns", {}).items()},
    )


def _chosen_options(options: Mapping[str, object]) -> dict[str, object]:
    """A default here was not chosen, so it leaves the choice to the workbook."""
    return {name: value for name, value in options.items() if value != getattr(Settings, name)}


def _range(arc: object, least: float, greatest: float) -> tuple[str, float, float]:
    if not 0 <= least <= greatest < math.inf:
        raise ValueError(f"{least} to {greatest} is no range of costs")
    return name_text(arc), float(least), float(greatest)


def _texts(items: object) -> list[str]:
    if not isinstance(items, list):
        raise TypeError(f"{quoted(items)} should be a list")
    return list(map(name_text, items))
