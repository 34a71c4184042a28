"""One function for each command."""

import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields, replace

from drspp_gui import assets
from drspp_gui.analysis.backtest import backtest as run_backtest
from drspp_gui.analysis.bad_days import bad_days
from drspp_gui.analysis.comparison import compare as run_comparison
from drspp_gui.analysis.explanation import explain
from drspp_gui.analysis.measurement import MeasurementPlan, measure_next
from drspp_gui.analysis.sweep import sweep
from drspp_gui.cli.outcome import UNPROVEN, Outcome, UsageError
from drspp_gui.loading import load_files
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import counted
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result
from drspp_gui.model.route_text import named_query
from drspp_gui.report.content import Report
from drspp_gui.report.json_output import analysis_json, result_json
from drspp_gui.report.saving import ExportError, save
from drspp_gui.report.sections import Analysis, assemble
from drspp_gui.solvers.router import Router
from drspp_gui.workbook.sheets.settings import checked_settings


def _load(args: Namespace, outcome: Outcome, control: Control) -> Problem:
    try:
        settings = checked_settings(dict(args.set))
    except ValueError as error:
        raise UsageError(f"--set: {error}") from None
    loaded = load_files(args.files, settings, control)
    outcome.findings += loaded.findings
    outcome.seconds |= loaded.seconds
    return loaded.require()


def _queries(args: Namespace, problem: Problem) -> list[Query]:
    network, queries = problem.network, list(problem.queries)
    if args.source is not None:
        queries = [named_query(network, args.source, args.target)]
    if not queries:
        raise UsageError("Say which route to find: give --from and --to, or fill in Queries.")
    for text in args.avoid:
        closed = named_query(network, network.nodes[0], network.nodes[0], text)
        queries = [
            replace(
                query,
                avoided_nodes=query.avoided_nodes | closed.avoided_nodes,
                avoided_arcs=query.avoided_arcs | closed.avoided_arcs,
            )
            for query in queries
        ]
    return queries


@contextmanager
def _solving(
    args: Namespace, outcome: Outcome, control: Control
) -> Iterator[tuple[Router, list[Query]]]:
    problem = _load(args, outcome, control)
    queries, start = _queries(args, problem), time.perf_counter()
    options = Options(**{f.name: getattr(args, f.name) for f in fields(Options) if f.name in args})
    try:
        yield Router(problem, options, control), queries
    finally:
        outcome.seconds["solve"] = time.perf_counter() - start


def _note(results: list[Result], outcome: Outcome) -> None:
    outcome.findings += [finding for result in results for finding in result.findings]
    if any(result.status != "optimal" for result in results):
        outcome.status = UNPROVEN


def _follow_ups(
    args: Namespace, router: Router, query: Query, result: Result
) -> Iterator[Analysis]:
    if result.worst_case is None:
        return
    if args.cvar:
        yield bad_days(router, query, args.cvar, known=result)
    if args.explain:
        yield explain(router, result)
    if args.measure:
        yield measure_next(router, query, args.measure)
    if args.sweep:
        yield sweep(router, query)


def solve(args: Namespace, outcome: Outcome, control: Control) -> None:
    routes = outcome.json["routes"] = []
    answers: list[Result | Analysis] = []
    with _solving(args, outcome, control) as (router, queries):
        results = router.solve_all(queries)
        _note(results, outcome)
        for query, result in zip(queries, results, strict=True):
            answers.append(result)
            routes.append(result_json(result))
            try:
                for analysis in _follow_ups(args, router, query, result):
                    answers.append(analysis)
                    routes[-1] |= analysis_json(analysis)
            except CancelledError:  # the routes are still worth reporting
                outcome.status = UNPROVEN
    outcome.report = assemble(router.problem, answers)
    plans = [answer for answer in answers if isinstance(answer, MeasurementPlan)]
    if args.collect and plans:
        from drspp_gui.report.input_workbooks import collection_workbook

        best_first = sorted((m for p in plans for m in p.measurements), key=lambda m: -m.gain)
        merged = replace(
            plans[0], measurements=list({m._subject.key: m for m in best_first}.values())
        )
        save(args.collect, collection_workbook(router.problem, merged), router.problem.inputs)


def check(args: Namespace, outcome: Outcome, control: Control) -> None:
    outcome.json["routes"] = []
    problem = _load(args, outcome, control)
    sizes = {
        "node": len(problem.network.nodes),
        "arc": problem.network.arc_count,
        "interval": len(problem.intervals.arc),
        "path": len(problem.paths),
        "sample": len(problem.arc_samples.value) + len(problem.path_samples.value),
    }
    listed = ", ".join(counted(count, noun) for noun, count in sizes.items())
    outcome.text = f"No errors: {listed}, {counted(len(problem.queries), 'query', 'queries')}."


def template(args: Namespace, outcome: Outcome, control: Control) -> None:
    if args.path.exists():
        raise ExportError(f"{args.path} exists already, and may hold data. Choose another name.")
    save(args.path, assets.template(args.example).read_bytes())
    outcome.text = f"Wrote {args.path}"


def compare(args: Namespace, outcome: Outcome, control: Control) -> None:
    outcome.json["methods"] = []
    with _solving(args, outcome, control) as (router, queries):
        if len(queries) > 1:
            first = "The first query is compared. Choose another with --from and --to."
            outcome.findings.append(Finding("info", first))
        comparison = run_comparison(router, queries[0], args.route, args.gamma)
    _note([comparison.result], outcome)
    outcome.json |= analysis_json(comparison)
    outcome.report = assemble(router.problem, [comparison])


def backtest(args: Namespace, outcome: Outcome, control: Control) -> None:
    outcome.json["methods"] = []
    with _solving(args, outcome, control) as (router, queries):
        test = run_backtest(router, queries, args.holdout, args.gamma)
    outcome.json |= analysis_json(test)
    outcome.report = assemble(router.problem, [test])


def study(args: Namespace, outcome: Outcome, control: Control) -> None:
    from drspp_gui.analysis.layered import Design, Instance
    from drspp_gui.analysis.study import GAMMAS, TABLES, Study, run_study
    from drspp_gui.report.study_section import study_section

    outcome.json["methods"], start = [], time.perf_counter()
    design = Design(**{field.name: getattr(args, field.name) for field in fields(Design)})
    if args.save_instance:
        from drspp_gui.report.input_workbooks import instance_workbook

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
