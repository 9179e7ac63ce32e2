"""The command line's grammar. Each command is in `commands/`, and is imported only when it runs."""

import argparse
import importlib
import io
import math
import os
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from .commands.reader_flags import add_place_file_flags, add_reader_flags
from .commands.status import FAILED, INTERRUPTED, MISUSED
from .reports.release import release

_PLACE_OPTIONS = ("--source", "--sink", "--depot", "--incident", "--shelter")
_DEMOS = "coquimbo-coast, liechtenstein-village, coquimbo, liechtenstein or paper"
_PLACES = (
    "A place is a node id or, on a geographic network, LAT,LON. For --source and --sink, list several with "
    "commas or repeat the option; LAT,LON@500 takes every junction within 500 m."
)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A street name must not end the run on a console that lacks its letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    options = _parser().parse_args(_normalised(sys.argv[1:] if argv is None else argv))
    try:
        return _run(options)
    except KeyboardInterrupt:
        print("contraflow: Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED


def _run(options: argparse.Namespace) -> int:
    from .commands.terminal import printable
    from .model import ContraflowError
    from .readers.options import with_flags

    try:
        status = importlib.import_module(f".commands.{options.command}", __package__).run(options)
    except ContraflowError as error:
        print(f"contraflow: {printable(with_flags(str(error)))}", file=sys.stderr)
        return FAILED
    sys.stdout.flush()
    return status


def _normalised(argv: Sequence[str]) -> list[str]:
    words: list[str] = []
    for word in argv:
        # argparse would take a southern latitude, or a list of negative ids, for an option.
        if words and words[-1] in _PLACE_OPTIONS and re.match(r"-[\d.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "solve" if any(word.startswith("--demo") for word in words[:1]) else "app")
    return words


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(MISUSED, f"contraflow: {message}. See '{self.prog} --help'.\n")


def _parser() -> _Parser:
    parser = _Parser(
        prog="contraflow",
        description="Plan an evacuation: which roads to reverse, and which path to keep open for responders.",
        epilog="Without a command, it opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"contraflow {release()}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        # Abbreviations would make every new option a breaking change.
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog, allow_abbrev=False)

    _app_options(command("app", "Open the dashboard."))
    _solve_options(command("solve", "Find the plans for a network, a scenario file or a demo.", _PLACES))
    convert = command("convert", "Write any network as an arc table.")
    convert.add_argument("files", nargs="+", type=Path, metavar="NETWORK", help="its file, or files")
    convert.add_argument(
        "out", type=Path, metavar="OUT.csv", help="the table to write; .csv.gz is compressed"
    )
    add_reader_flags(convert)
    return parser


def _app_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=_whole(1, 65535), metavar="N", help="default: the first free one from 8501")
    add("--no-browser", action="store_true", help="do not open a browser")
    add(
        "--host",
        default="localhost",
        metavar="ADDRESS",
        help="default: localhost. 0.0.0.0 serves everyone on your network, with no password or encryption",
    )


def _solve_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="a network, or a SCENARIO.json")
    parser.add_argument("--demo", metavar="NAME", help=f"{_DEMOS}, instead of a file")

    add = parser.add_argument_group(
        "scenario (these override a demo's or a scenario file's values)"
    ).add_argument
    add("--source", action="append", metavar="A[,B...]", help="the danger area")
    add("--sink", action="append", metavar="C[,D...]", help="the safe area")
    add("--depot", metavar="E", help="where the responders start")
    add("--supply", type=_number, metavar="Q", help="the number of vehicles")
    add("--reversed-capacity", type=_number, metavar="SHARE", help="what a reversed lane carries (default 1)")
    add("--keep-one-lane", action=argparse.BooleanOptionalAction, help="responders get one lane, not all")
    add("--safe-beyond", type=_amount, metavar="METRES", help="all this far from the danger area is safe")
    _home_options(parser)

    add = parser.add_argument_group("search").add_argument
    add("--tolerance", type=_number, metavar="SHARE", help="default 0.005; 0 gives the exact front")
    add("--method", choices=("cuts", "milp"), default="cuts", help="milp is the paper's, for small networks")
    add("--time-limit", type=_number, metavar="S", help="stop after S seconds and keep what was found")

    group = parser.add_argument_group("the chosen plan (default: the quickest; times in seconds on roads)")
    choose = group.add_mutually_exclusive_group().add_argument
    choose("--plan", type=_whole(1, 10**6), metavar="N", help="its number in the table")
    choose("--drive-limit", type=_amount, metavar="TIME", help="the longest drive allowed for responders")
    add = group.add_argument
    add("--slack", type=_share, metavar="SHARE", help="allow this much more time for the fewest reversals")
    add("--deadline", type=_amount, metavar="TIME", help="say how many are out by then")
    add("--posts", type=_whole(0, 10**6), metavar="N", help="its version that needs at most N staffed posts")
    add("--set-up", type=_amount, metavar="TIME", help="the time before reversed lanes open")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--export", type=Path, metavar="DIR", help="write the chosen plan's report and data files")
    add("--simulate", action="store_true", help="test the chosen plan and no contraflow in UXsim")
    add("--seeds", type=_whole(1, 10), metavar="N", help="simulate N times over, and give the range")
    add("--sumo", type=Path, metavar="DIR", help="write the chosen plan and no contraflow as SUMO scenarios")
    add_place_file_flags(parser)
    add_reader_flags(parser)


def _home_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "leaving from home", "Without --population, the next three imply --population roads."
    ).add_argument
    add(
        "--population",
        metavar="FILE|roads",
        help="where the vehicles start: a table node,vehicles, points or polygons with a count, or a "
        "GeoTIFF; roads spreads --supply over --source",
    )
    add("--incident", metavar="PLACE", help="where the saved path ends (default: near the middle)")
    add("--shelter", action="append", metavar="PLACE=VEHICLES", help="a safe area that fills; repeatable")
    add(
        "--departures",
        metavar="NAME|FILE",
        help="when people are ready: at-once, visitors, drill, residents, commuters, or a table time,share",
    )
    add("--people-per-vehicle", type=_positive, metavar="N", help="for a population of people (default 1)")
    add("--one-source", action="store_true", help="solve a stored scenario as the paper's one source")

    add = parser.add_argument_group("reading a population or a departure curve").add_argument
    add("--population-column", metavar="NAME", help="the count: a column, a band, or one-each")
    add("--population-layer", metavar="NAME", help="the layer, if the file has several")
    add("--population-crs", metavar="EPSG:N", help="the coordinate system, if the file names none")
    add("--departures-column", metavar="NAME", help="the shares, if the table has several curves")
    add("--departures-unit", choices=("s", "min", "h"), help="if the header names none (default s)")
    for kind in ("population", "departures"):
        add(f"--{kind}-decimal", choices=("point", "comma"), help="as --decimal")
        add(f"--{kind}-encoding", metavar="NAME", help="as --encoding")


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 12000 or 0.7")
    return value


def _amount(text: str) -> float:
    if not 0 <= (value := _number(text)) <= 1e12:
        raise argparse.ArgumentTypeError(f"{text} is not from 0 to 1e12")
    return value


def _positive(text: str) -> float:
    if not 1e-6 <= (value := _number(text)) <= 1e6:
        raise argparse.ArgumentTypeError(f"{text} is not a number above zero, such as 2.5")
    return value


def _share(text: str) -> float:
    if not 0 <= (value := _number(text)) <= 1:
        raise argparse.ArgumentTypeError(f"{text} is not a share from 0 to 1, such as 0.01")
    return value


def _whole(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (re.fullmatch(r"[0-9]{1,9}", text) and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {low} to {high}")
        return int(text)

    return read
