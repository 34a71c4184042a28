"""One function for each command."""

import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields, replace

from drspp_gui import assets
from drspp_gui.cli.answering import answers_to
from drspp_gui.cli.arguments import ask_of, is_asked, options_of, settings_of, settle_costs
from drspp_gui.content.accounts import account_json
from drspp_gui.content.proof import solver_log_of
from drspp_gui.content.report import Report
from drspp_gui.content.route_json import Json
from drspp_gui.content.sentences import query_title
from drspp_gui.content.summary import summary
from drspp_gui.content.trials import proposed_flags
from drspp_gui.histories.selection import Selection
from drspp_gui.inputs import (
    Hints,
    amended,
    checked_roles,
    checked_settings,
    is_project,
    named_query,
    read_project,
)
from drspp_gui.loading import (
    all_findings_of,
    load_files,
    queries_for,
    selection_for,
    with_what_ifs,
    workings_of,
)
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, InputError
from drspp_gui.model.goal import Goal
from drspp_gui.model.names import counted
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result
from drspp_gui.model.settings import Settings
from drspp_gui.output.saving import ExportError, explaining_failure, save
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.catalogue import assemble
from drspp_gui.questions.measure_next.question import MeasurementPlan
from drspp_gui.questions.on_time import question as on_time
from drspp_gui.questions.question import AnyQuestion, Case, chosen_rows_of
from drspp_gui.study.layered import Design, Instance
from drspp_gui.study.run import GAMMAS, TABLES, Study, run_study
from drspp_gui.study.section import study_section

SOLVED, FAILED, WRONG_USAGE, UNPROVEN = range(4)


class UsageError(Exception):
    pass


@dataclass
class Outcome:
    """What a command has to say, gathered so that it is said in full even if the command fails."""

    status: int = SOLVED
    report: Report | None = None
    text: str = ""
    summary: list[str] = field(default_factory=list)  # of what was read
    logs: list[str] = field(default_factory=list)  # of the searches, if they were asked for
    json: Json = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    of_routes: list[Finding] = field(default_factory=list)  # those of them that are about a route
    seconds: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(("read", "bounds", "solve"), 0.0)
    )

    def fail(self, code: Code, message: str, status: int = FAILED) -> None:
        self.findings.append(Finding.of("error", code, message))
        self.status = status


def _load(args: Namespace, outcome: Outcome, control: Control) -> Problem:
    try:
        settings = checked_settings(settings_of(args))
    except ValueError as error:
        raise UsageError(f"--set: {error}") from None
    try:
        roles = checked_roles(args.column)
    except ValueError as error:
        raise UsageError(f"--column: {error}") from None
    ends = frozenset(filter(None, (vars(args).get(end) for end in ("source", "target"))))
    counts_on_minutes = args.json or isinstance(vars(args).get("--deadline"), float)
    hints = Hints(roles, names=ends, may_fit_the_unit=not counts_on_minutes)
    hints = replace(hints, wants_promises=args.command == "review" and len(args.files) > 1)
    names_a_scenario = any(vars(args).get(key) for key in ("scenario", "--scenario"))
    hints = replace(hints, wants_scenarios=names_a_scenario or args.command == "scenarios")
    loaded = load_files(args.files, settings, control, hints, as_a_whole=args.command != "backtest")
    outcome.findings += all_findings_of(loaded) if args.command == "check" else loaded.findings
    outcome.findings += proposed_flags(loaded, Settings(**settings))
    outcome.seconds |= loaded.seconds
    outcome.summary = summary(loaded)
    if loaded.problem and loaded.problem.account.total:
        outcome.json["rows"] = account_json(loaded.problem.account)
    if any(finding.severity == "error" for finding in outcome.findings):
        raise InputError(outcome.findings)
    problem = loaded.require()
    try:
        settle_costs(args, problem.settings.unit)
    except ValueError as error:
        raise UsageError(f"{error} Give a bare number, or set unit.") from None
    return problem


def _queries(args: Namespace, problem: Problem, selection: Selection) -> list[Query]:
    network = problem.network
    queries = queries_for(problem, args.when, args.where)
    if args.command == "backtest" and problem.is_dated_log and args.source is None and not queries:
        return []  # its lanes are judged
    if not network.has_places:
        raise UsageError("This log names its routes, and has no places. Ask with drspp lanes.")
    if args.source is not None:
        query = named_query(network, args.source, args.target, when=selection.window)
        queries = [replace(query, where=selection.where)]
    if not queries:
        raise UsageError("Say which route to find: give --from and --to, or fill in Queries.")
    if vars(args).get("arrive_by") is not None:
        queries = [query.arriving_by(args.arrive_by) for query in queries]
    queries = [amended(query, network, args.avoid, args.via) for query in queries]
    if "any_order" not in args:
        return queries
    scenario = vars(args).get("scenario")
    return [with_what_ifs(each, problem, scenario, args.limit, args.any_order) for each in queries]


@contextmanager
def _solving(args: Namespace, outcome: Outcome, control: Control) -> Iterator[tuple[Problem, Case]]:
    problem = _load(args, outcome, control)
    selection = selection_for(problem, args.when, args.where)
    queries = _queries(args, problem, selection) if "source" in args else []
    start = time.perf_counter()
    planner = Planner(workings_of(problem), options_of(args, problem.settings), control, selection)
    try:
        yield problem, Case(planner, queries)
    finally:
        outcome.seconds["solve"] = time.perf_counter() - start


def _note(results: Sequence[Result], outcome: Outcome) -> None:
    outcome.findings += [finding for result in results for finding in result.findings]
    if any(result.status != "optimal" for result in results):
        outcome.status = UNPROVEN


def _goal(args: Namespace) -> Goal:
    """Asking what to allow is asking to be on time."""
    is_asked_for = is_asked(on_time.QUESTION, args) or args.arrive_by is not None
    return Goal(args.best_for or ("on-time" if is_asked_for else "average"))


def _take_goal_of_project(args: Namespace) -> None:
    """What was chosen in the window applies, where the command says nothing."""
    for project in map(read_project, filter(is_project, args.files)):
        goal = project.goal
        if goal and not (args.best_for or is_asked(on_time.QUESTION, args)):
            args.best_for = goal.aim
            if goal != Goal():
                vars(args).update({"--on-time": goal.level, "--deadline": goal.deadline})


def _take_rows_of_project(args: Namespace) -> None:
    """The same for its rows. A query keeps its own."""
    for project in map(read_project, filter(is_project, args.files)):
        for flag in project.rows.keys() & {"when", "where"}:
            if vars(args)[flag] is None:
                vars(args)[flag] = project.rows[flag]


def solve(args: Namespace, outcome: Outcome, control: Control) -> None:
    routes = outcome.json["routes"] = []
    answers: list[object] = []
    _take_goal_of_project(args)
    is_told = bool(args.output) or not args.json  # JSON has both routes, and needs no choice
    goal = _goal(args) if is_told else Goal()
    with _solving(args, outcome, control) as (problem, case):
        for answer, json, is_complete in answers_to(case.queries, case.any_planner, args, goal):
            if not is_complete:
                outcome.status = UNPROVEN
            if answer is None:
                continue
            answers.append(answer)
            if isinstance(answer, Result):
                _note([answer], outcome)
                outcome.of_routes += answer.findings
                routes.append(json)
                if args.solver_log:
                    outcome.logs.append(f"{query_title(answer)}\n{solver_log_of(answer)}")
            else:
                routes[-1] |= json
                outcome.findings += getattr(answer, "findings", ())
    if is_told:
        asked_goal = goal if args.best_for else None
        outcome.report = assemble(problem, answers, asked_goal, control.cancel.is_set())
    plans = [a for a in answers if isinstance(a, MeasurementPlan)]
    if args.collect and plans:
        from drspp_gui.output.forms import collection_form  # openpyxl is slow to import

        save(args.collect, collection_form(problem, plans), problem.inputs)


def check(args: Namespace, outcome: Outcome, control: Control) -> None:
    outcome.json["routes"] = []
    problem = _load(args, outcome, control)
    sizes = {
        "node": len(problem.network.nodes),
        "arc": problem.network.arc_count,
        "interval": len(problem.intervals.arc),
        "path": len(problem.paths),
        "sample": problem.sample_count,
    }
    listed = ", ".join(counted(count, noun) for noun, count in sizes.items())
    outcome.text = f"No errors: {listed}, {counted(len(problem.queries), 'query', 'queries')}."


def tidy(args: Namespace, outcome: Outcome, control: Control) -> None:
    from drspp_gui.output.tidy import tidy_bytes

    problem = _load(args, outcome, control)
    for path in args.output:
        with explaining_failure(path):
            save(path, tidy_bytes(problem, path.suffix.lower(), control), problem.inputs)
    rows = counted(problem.sample_count, "row")
    outcome.text = f"Wrote {rows} to {' and '.join(map(str, args.output))}"


def template(args: Namespace, outcome: Outcome, control: Control) -> None:
    suffix = assets.template(args.example).suffix
    if args.path.suffix.lower() != suffix:
        raise UsageError(f"{args.path.name} has to end in {suffix}.")
    if args.path.exists():
        raise ExportError(f"{args.path} exists already, and may hold data. Choose another name.")
    save(args.path, assets.template(args.example).read_bytes())
    outcome.text = f"Wrote {args.path}"


def ask(args: Namespace, outcome: Outcome, control: Control) -> None:
    """A question that is a command of its own."""
    question: AnyQuestion = args.question
    outcome.json[question.listed_as] = []
    if not question.needs_query:
        _take_rows_of_project(args)
    with _solving(args, outcome, control) as (problem, case):
        if len(case.queries) > 1 and not question.of_all_queries:
            first = "The first query is compared. Choose another with --from and --to."
            outcome.findings.append(Finding.of("info", Code.FIRST_QUERY_ONLY, first))
        answer = question.answer(case, ask_of(question, args))
    outcome.json |= question.as_json(answer)
    chosen = chosen_rows_of(answer)
    outcome.json["chosen"] = chosen and asdict(chosen)
    if args.output or not args.json or question.needs_query:  # a long table is slow to word
        outcome.report = replace(assemble(problem, [answer]), about=question.title)
        _note(outcome.report.results, outcome)
    outcome.findings += getattr(answer, "findings", ())
    if not question.is_complete(answer):
        outcome.status = UNPROVEN


def study(args: Namespace, outcome: Outcome, control: Control) -> None:
    outcome.json["methods"] = []
    start = time.perf_counter()
    design = Design(**{field.name: getattr(args, field.name) for field in fields(Design)})
    if args.save_instance:
        from drspp_gui.study.workbook import instance_workbook

        instance = Instance(design, args.seed, args.instance)
        save(args.save_instance, instance_workbook(instance, args.raw))
        outcome.text = f"Wrote {args.save_instance}"
        return
    asked = args.table or ["comparison"]
    tables = [table for table in TABLES if table in asked or "all" in asked]
    plan = Study(design, args.instances, args.seed)
    done = run_study(plan, tables, args.gamma or GAMMAS, args.jobs, control)
    outcome.json |= {"methods" if k == "comparison" else k: rows for k, rows in done.tables.items()}
    outcome.json |= {"design": asdict(design), "instances": args.instances, "seed": args.seed}
    outcome.seconds["solve"] = time.perf_counter() - start
    outcome.report = Report(None, sections=[study_section(done)])
