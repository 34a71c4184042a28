"""The command line's grammar. Scripts depend on it: add to it, and never change it."""

import argparse
import difflib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import NoReturn

from drspp_gui.assets import EXAMPLES
from drspp_gui.inputs import read_clock, read_cost
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.goal import AIMS
from drspp_gui.model.numbers import AMOUNT, COUNT, GAP, NATURAL, SECONDS, SHARE, Numbers
from drspp_gui.model.options import METHODS, SEARCH_SETTINGS, SOLVERS, Options
from drspp_gui.model.settings import Settings
from drspp_gui.questions.catalogue import QUESTIONS
from drspp_gui.questions.compare import BAD_LEGS
from drspp_gui.questions.question import COST, LIMIT, SCENARIO, AnyQuestion, Ask
from drspp_gui.study.layered import GENERATORS, Design
from drspp_gui.study.run import TABLES
from drspp_gui.version import __version__

_EPILOG = """With no command, drspp opens the window, on any FILEs given.
Exit status: 0 all proven best; 1 input or output errors; 2 wrong usage; 3 a query is unreachable
or unproven."""


def _number(numbers: Numbers) -> Callable[[str], float]:
    def convert(text: str) -> float:
        with suppress(ValueError):
            value = int(text) if numbers.kind == "whole" else float(text.removesuffix("%"))
            value = value / 100 if text.endswith("%") else value
            if numbers.fits(value):
                return value
        raise argparse.ArgumentTypeError(f"give {numbers.wanted}, not {text!r}")

    return convert


def _cost(text: str) -> float | str:
    """A time with its own unit, such as 12h, stays text until the files' unit is known."""
    is_a_time = read_cost(text, "s") is not None and text[-1].isalpha()
    return text if is_a_time else _number(AMOUNT)(text)


def settle_costs(args: argparse.Namespace, unit: str) -> None:
    """Raises ValueError if a time was given, and the costs are no times."""
    for each in (own for question in QUESTIONS for own in question.ask.parameters().values()):
        text = vars(args).get(each.flag)
        if each.metavar == COST and isinstance(text, str):
            cost = read_cost(text, unit) if unit else None
            if cost is None:
                raise ValueError(
                    f"{each.flag} is a time, but the costs are in {unit or 'no unit'}."
                )
            vars(args)[each.flag] = cost


def _time_of_day(text: str) -> int:
    try:
        return read_clock(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it as NAME=VALUE, not {text!r}")
    return name, value


def _file_ending_in(*suffixes: str) -> Callable[[str], Path]:
    def convert(text: str) -> Path:
        if Path(text).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"{text!r} has to end in {' or '.join(suffixes)}")
        return Path(text)

    return convert


_WORKBOOK = _file_ending_in(".xlsx")


def _add_input(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="workbooks, logs, maps, networks, folders or zips of them, or a project",
    )
    add("--set", type=_assignment, action="append", default=[], metavar="SETTING=VALUE")
    purpose = "say which column is which, as in value=Minutes"
    add(
        "--column",
        type=_assignment,
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help=purpose,
    )
    add("--json", action="store_true", help="print one JSON object")


def _add_output(parser: argparse.ArgumentParser, *suffixes: str) -> None:
    purpose = f"write a report: {', '.join(suffixes)}"
    kind = _file_ending_in(*suffixes)
    parser.add_argument("-o", "--output", type=kind, action="append", default=[], help=purpose)
    parser.add_argument("--title", default="", metavar="TEXT", help="the report's own title")


def _add_question(parser: argparse.ArgumentParser, question: AnyQuestion) -> None:
    """Each value is kept under its flag, and is None unless it is given."""
    parameters = question.ask.parameters()
    for name, each in parameters.items():
        if each.is_borrowed:
            continue
        parser.add_argument(
            each.flag,
            dest=each.flag,
            type=_cost if each.metavar == COST else _number(each.numbers) if each.numbers else str,
            action="append" if getattr(question.ask, name) == () else "store",
            metavar=each.metavar,
            help=each.help.replace("%", "%%"),
        )
    if not question.is_command and all(each.flag != question.name for each in parameters.values()):
        parser.add_argument(
            question.name, dest=question.name, action="store_true", help=question.help
        )


def ask_of(question: AnyQuestion, args: argparse.Namespace) -> Ask:
    given = {name: vars(args)[each.flag] for name, each in question.ask.parameters().items()}
    ask: Ask = question.ask(
        **{
            name: tuple(v) if isinstance(v, list) else v
            for name, v in given.items()
            if v is not None
        }
    )
    return ask


def is_asked(question: AnyQuestion, args: argparse.Namespace) -> bool:
    """Of solve, by its own flag or by another of its parameters."""
    others = {each.flag for each in question.ask.parameters().values() if not each.is_borrowed} - {
        question.name
    }
    is_given = bool(vars(args).get(question.name)) or any(
        vars(args).get(f) is not None for f in others
    )
    return is_given and not question.is_command


def settings_of(args: argparse.Namespace) -> dict[str, object]:
    """These win over a project's and a workbook's."""
    flags = {name: vars(args).get(name) for name in SEARCH_SETTINGS}
    settings = dict(args.set)
    for name in settings.keys() & {"where", "exclude"}:  # each that is given counts
        settings[name] = "; ".join(value for own, value in args.set if own == name)
    return settings | {name: value for name, value in flags.items() if value is not None}


def options_of(args: argparse.Namespace, settings: Settings) -> Options:
    """These two questions also shape the route that solve reports first."""
    alternatives = vars(args).get("--alternatives") or 0
    return Options.of(settings, alternatives=alternatives, cvar=vars(args).get("--cvar"))


def _add_solving(parser: argparse.ArgumentParser, needs_query: bool = True) -> None:
    _add_input(parser)
    of_routes = (".png", ".svg", ".geojson", ".mps", ".lp")
    _add_output(parser, ".xlsx", ".pdf", *(of_routes if needs_query else (".csv",)))
    add = parser.add_argument
    if needs_query:
        add(
            "--from", dest="source", metavar="NODE", help="with --to, in place of the Queries sheet"
        )
        add("--to", dest="target", metavar="NODE")
        add("--via", action="append", default=[], metavar="NODE", help="a stop; repeat it for more")
        add(
            "--avoid",
            action="append",
            default=[],
            metavar="NAME",
            help='a node, an arc, or "A > B"',
        )
    add("--when", metavar="WINDOW", help='"Mon-Fri 07:00-09:00", April, "last 4 weeks"')
    purpose = "only the rows that keep it, as in Carrier=Alder; repeat it for more"
    add("--where", action="append", metavar="RULE", help=purpose)
    add("--method", choices=METHODS, help="polynomial ignores Paths; default: auto")
    add("--solver", choices=SOLVERS, help="for the MIP method; default: cbc")
    add("--time-limit", type=_number(SECONDS), metavar="SECONDS", help="for each query")
    add("--gap", type=_number(GAP), metavar="SHARE", help="stop this close to a proof, as in 1%%")


def _add_what_ifs(parser: argparse.ArgumentParser, with_scenario: bool = True) -> None:
    add = parser.add_argument
    add("--any-order", action="store_true", help="call at the stops in the best order")
    add(LIMIT.flag, action="append", default=[], metavar=LIMIT.metavar, help=LIMIT.help)
    if with_scenario:
        add(SCENARIO.flag, metavar=SCENARIO.metavar, help=SCENARIO.help)


def _add_solve(parser: argparse.ArgumentParser) -> None:
    _add_solving(parser)
    _add_what_ifs(parser)
    for question in QUESTIONS:
        if not question.is_command:
            _add_question(parser, question)
    purpose = "which route to recommend; on-time if a level, a deadline or an arrival is given"
    parser.add_argument("--best-for", choices=AIMS, help=purpose)
    purpose = "say when to leave; --when then gives only the days"
    parser.add_argument("--arrive-by", type=_time_of_day, metavar="HH:MM", help=purpose)
    parser.add_argument("--solver-log", action="store_true", help="print how each search went")
    purpose = "with --measure: a form to fill in"
    parser.add_argument("--collect", type=_WORKBOOK, metavar="OUT.xlsx", help=purpose)


def _add_study(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    count = _number(COUNT)
    share = _number(SHARE)
    parser.set_defaults(**asdict(Design()))
    add("--table", choices=(*TABLES, "all"), action="append", help="default: comparison")
    add("--instances", type=count, default=100)
    add("--seed", type=_number(NATURAL), default=1)
    add("--layers", type=count, help="the paper's v")
    add("--width", type=count, help="nodes in a layer")
    add("--samples", "--n0", type=count, help="observations of each arc")
    add("--intervals", "--n1", type=count, help="subintervals of each arc")
    add("--kappa", type=share, help="their relative width")
    add("--confidence", type=share)
    purpose = "text: min ~ U(0,100), max = min + U(0,100). split: min ~ U(0,50), max ~ U(50,100)"
    add("--generator", choices=GENERATORS, help=purpose)
    add(BAD_LEGS.flag, type=_number(AMOUNT), action="append", help=BAD_LEGS.help)
    add("--jobs", type=count, help="processes; default: one a core")
    add("--save-instance", type=_WORKBOOK, metavar="OUT.xlsx", help="save one instance, and stop")
    add("--instance", type=count, default=1, metavar="NUMBER", help="which one to save")
    add("--raw", action="store_true", help="save its samples rather than counts and path means")
    add("--json", action="store_true", help="print one JSON object")
    _add_output(parser, ".xlsx", ".pdf")


def _parser(wants_json: bool) -> tuple[argparse.ArgumentParser, list[str]]:
    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            if wants_json:
                finding = asdict(Finding.of("error", Code.WRONG_USAGE, message))
                print(json.dumps({"routes": [], "findings": [finding]}))
            super().error(message)

    about = "Find the route with the least worst-case expected cost."
    parser = Parser("drspp", description=about, epilog=_EPILOG, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"drspp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    _add_solve(command("solve", "find and prove the best routes"))
    _add_input(command("check", "list what is wrong with the input"))
    tidy = command("tidy", "write the log as it was understood, one leg a row")
    _add_input(tidy)
    kind = _file_ending_in(".csv", ".parquet")
    tidy.add_argument(
        "-o", "--output", type=kind, action="append", required=True, help="CSV or Parquet"
    )
    template = command("template", "write a blank workbook, or an example")
    template.add_argument("path", type=_file_ending_in(".xlsx", ".zip"), metavar="OUT.xlsx")
    template.add_argument("--example", choices=EXAMPLES)
    for question in QUESTIONS:
        if question.is_command:
            asking = command(question.name, question.help)
            _add_solving(asking, question.needs_query)
            if question.needs_query and not question.of_all_queries:
                _add_what_ifs(asking, with_scenario=question.name != "scenarios")
            _add_question(asking, question)
            asking.set_defaults(question=question)
    _add_study(command("study", "repeat the paper's study on simulated networks"))
    return parser, list(commands.choices)


def parse(arguments: list[str]) -> argparse.Namespace:
    parser, commands = _parser("--json" in arguments)
    first = arguments[0] if arguments else ""
    if first not in commands and not first.startswith("-"):
        if not Path(first).suffix and not Path(first).exists():
            meant = difflib.get_close_matches(first, commands, n=1)
            advice = f"did you mean {meant[0]}?" if meant else f"use {', '.join(commands)}"
            parser.error(f"{first!r} is neither a command nor a file; {advice}")
        if any(argument.startswith("-") for argument in arguments):
            parser.error(f"options need a command, as in: drspp solve {first} ...")
        return argparse.Namespace(command="window")
    args, unplaced = parser.parse_known_args(arguments)
    if unplaced and ("files" not in args or any(item.startswith("-") for item in unplaced)):
        parser.error(f"unrecognized arguments: {' '.join(unplaced)}")
    if unplaced:
        args.files += map(Path, unplaced)
    if "source" in args and (args.source is None) != (args.target is None):
        parser.error("--from and --to go together")
    if getattr(args, "collect", None) and not vars(args)["--measure"]:
        parser.error("--collect needs --measure N")
    return args
