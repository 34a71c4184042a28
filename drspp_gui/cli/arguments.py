"""The command line's grammar. Scripts depend on it: add to it, and never change it."""

import argparse
import difflib
import json
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from drspp_gui.assets import EXAMPLES
from drspp_gui.model.options import METHODS, SOLVERS
from drspp_gui.version import __version__

COMMANDS = ("solve", "check", "template", "compare", "backtest", "study")
_EPILOG = """With no command, drspp opens the window, on any FILEs given.
Exit status: 0 all proven best; 1 input or output errors; 2 wrong usage; 3 a query is unreachable
or unproven."""


def _number(
    fits: Callable[[float], bool], wanted: str, whole: bool = False
) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            value = int(text) if whole else float(text.removesuffix("%"))
            value = value / 100 if text.endswith("%") else value
            if fits(value):
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"give {wanted}, not {text!r}")

    return convert


_SHARE = _number(lambda value: 0 < value < 1, "a share above 0 and below 1")
_COUNT = _number(lambda value: value >= 1, "a whole number, 1 or more", whole=True)
_NATURAL = _number(lambda value: value >= 0, "a whole number, 0 or more", whole=True)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it as SETTING=VALUE, not {text!r}")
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
    add("files", nargs="+", type=Path, metavar="FILE", help="workbooks or CSV files")
    add("--set", type=_setting, action="append", default=[], metavar="SETTING=VALUE")
    add("--json", action="store_true", help="print one JSON object")


def _add_output(parser: argparse.ArgumentParser, *suffixes: str) -> None:
    told = f"write a report: {', '.join(suffixes)}"
    kind = _file_ending_in(*suffixes)
    parser.add_argument("-o", "--output", type=kind, action="append", default=[], help=told)


def _add_gamma(parser: argparse.ArgumentParser) -> None:
    kind = _number(lambda value: 0 <= value < 1e9, "a number, 0 or more")
    told = "how many legs the budget model lets go wrong; may be repeated"
    parser.add_argument("--gamma", type=kind, action="append", default=[], help=told)


def _add_solving(parser: argparse.ArgumentParser) -> None:
    _add_input(parser)
    _add_output(parser, ".xlsx", ".pdf", ".png", ".svg")
    add = parser.add_argument
    add("--from", dest="source", metavar="NODE", help="with --to, in place of the Queries sheet")
    add("--to", dest="target", metavar="NODE")
    add("--avoid", action="append", default=[], metavar="NAME", help="a node, an arc, or 'A > B'")
    add("--method", choices=METHODS, default="auto", help="polynomial ignores Paths")
    add("--solver", choices=SOLVERS, default="cbc")
    seconds = _number(lambda value: value > 0, "seconds above 0")
    add("--time-limit", type=seconds, metavar="SECONDS", help="for each query")


def _add_solve(parser: argparse.ArgumentParser) -> None:
    _add_solving(parser)
    add = parser.add_argument
    add("--alternatives", type=_NATURAL, default=0, metavar="K", help="list the K next-best routes")
    level = _number(lambda value: 0 <= value < 1, "a level such as 0.9")
    add("--cvar", type=level, metavar="LEVEL", help="plan for bad days: 0.9 is the worst 10%%")
    add("--explain", action="store_true", help="show which rows carry the guarantee")
    more = _number(lambda value: 1 <= value <= 10_000, "a whole number from 1 to 10000", True)
    add("--measure", type=more, metavar="N", help="forecast where N more observations help most")
    add("--collect", type=_WORKBOOK, metavar="OUT.xlsx", help="with --measure: a form to fill in")
    add("--sweep", action="store_true", help="show the guarantee at each confidence level")


def _add_study(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    tables = ("comparison", "n1", "kappa", "time", "all")
    add("--table", choices=tables, action="append", help="default: comparison")
    add("--instances", type=_COUNT, default=100)
    add("--seed", type=_NATURAL, default=1)
    add("--layers", type=_COUNT, default=20, help="the paper's v")
    add("--width", type=_COUNT, default=10, help="nodes in a layer")
    add("--samples", "--n0", type=_COUNT, default=100, help="observations of each arc")
    add("--intervals", "--n1", type=_COUNT, default=4, help="subintervals of each arc")
    add("--kappa", type=_SHARE, default=0.6, help="their relative width")
    add("--confidence", type=_SHARE, default=0.95)
    told = "text: min ~ U(0,100), max = min + U(0,100). split: min ~ U(0,50), max ~ U(50,100)"
    add("--generator", choices=("text", "split"), default="text", help=told)
    _add_gamma(parser)
    add("--jobs", type=_COUNT, help="processes; default: one a core")
    add("--save-instance", type=_WORKBOOK, metavar="OUT.xlsx", help="save one instance, and stop")
    add("--instance", type=_COUNT, default=1, metavar="NUMBER", help="which one to save")
    add("--raw", action="store_true", help="save its samples rather than counts and path means")
    add("--json", action="store_true", help="print one JSON object")
    _add_output(parser, ".xlsx", ".pdf")


def _parser(wants_json: bool) -> argparse.ArgumentParser:
    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            if wants_json:
                nowhere = dict.fromkeys(("file", "sheet", "cell"))
                finding = {"severity": "error", "message": message, **nowhere}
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
    template = command("template", "write a blank workbook, or an example")
    template.add_argument("path", type=_WORKBOOK, metavar="OUT.xlsx")
    template.add_argument("--example", choices=EXAMPLES)
    compare = command("compare", "certify the routes that other methods choose")
    _add_solving(compare)
    _add_gamma(compare)
    compare.add_argument("--route", action="append", default=[], help="your own: 'A > B > C'")
    backtest = command("backtest", "choose by the earlier samples, and judge by the later")
    _add_solving(backtest)
    _add_gamma(backtest)
    backtest.add_argument("--holdout", type=_SHARE, default=0.5, help="the later share")
    _add_study(command("study", "repeat the paper's study on simulated networks"))
    return parser


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = _parser("--json" in arguments)
    first = arguments[0] if arguments else ""
    if first not in COMMANDS and not first.startswith("-"):
        if first and not Path(first).suffix and not Path(first).exists():
            meant = difflib.get_close_matches(first, COMMANDS, n=1)
            advice = f"did you mean {meant[0]}?" if meant else f"use {', '.join(COMMANDS)}"
            parser.error(f"{first!r} is neither a command nor a file; {advice}")
        if any(argument.startswith("-") for argument in arguments):
            parser.error(f"options need a command, as in: drspp solve {first} ...")
        return argparse.Namespace(command="window", files=list(map(Path, arguments)))
    args, unplaced = parser.parse_known_args(arguments)
    if unplaced and ("files" not in args or any(item.startswith("-") for item in unplaced)):
        parser.error(f"unrecognized arguments: {' '.join(unplaced)}")
    if unplaced:
        args.files += map(Path, unplaced)
    if "source" in args and (args.source is None) != (args.target is None):
        parser.error("--from and --to go together")
    if getattr(args, "collect", None) and not args.measure:
        parser.error("--collect needs --measure N")
    return args
