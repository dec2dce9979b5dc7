"""The command's flags and help."""

import csv
from argparse import ArgumentParser, BooleanOptionalAction
from importlib.metadata import PackageNotFoundError, version

from tbls_core.algorithms import ALGORITHMS, BASES
from tbls_core.experiments.own_rules import SEARCHES_FOR_RULES
from tbls_core.experiments.plan import USUAL_INSTANCES, USUAL_SEEDS, USUAL_SEEDS_FOR_EACH_FILE
from tbls_core.experiments.presets import PRESETS
from tbls_core.experiments.rows import PARAMETERS
from tbls_core.files import WRITERS
from tbls_core.files.options import AUTO, LAST_RESORT, REPEATS
from tbls_core.files.samples import SAMPLES
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.roles import ROLES, VALUES
from tbls_core.model.generator import TIE_RULES
from tbls_core.model.goals import GOALS, USUAL_GOAL
from tbls_core.model.rules import UNDER_MINIMUM
from tbls_core.model.words import SIDES
from tbls_core.runs.settings import Settings
from tbls_core.teaching.exercises import TOPICS
from tbls_ui.cli import checking, commands, compare, teaching
from tbls_ui.printing.handout import USUAL_TITLE

_FILE_HELP = (
    "an instance in any known format, or the two sides' tables and the capacities; - for standard input; "
    f"or sample:NAME ({', '.join(SAMPLES)})"
)


def parser() -> ArgumentParser:
    # No abbreviated flags: a flag added later must not break a script that relied on one.
    top = ArgumentParser(prog="tbls", description="See and solve stable matchings with ties.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"tbls {_version()}")
    subparsers = top.add_subparsers(metavar="COMMAND", required=True)
    for name, run, add_flags, summary in (
        ("app", commands.run_app, _app, "open the dashboard"),
        ("solve", commands.run_solve, _solve, "find a large stable matching"),
        ("compare", compare.run_compare, _compare, "compare algorithms on an instance, or over generated ones"),
        ("generate", commands.run_generate, _generate, "make a random instance as the paper does"),
        ("convert", commands.run_convert, _convert, "write an instance in another format"),
        ("replay", commands.run_replay, _replay, "write a run as one HTML file that plays offline"),
        ("handout", teaching.run_handout, _handout, "write exercises to print, or homework for a class, and the key"),
        ("mark", teaching.run_mark, _mark, "turn a table of answers to homework into marks"),
        ("check", checking.run_check, _check, "check an instance, a matching of it, or a saved allocation"),
    ):
        command = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(run=run)
        add_flags(command)
    return top


def _version() -> str:
    try:
        return version("tbls")
    except PackageNotFoundError:
        return "(not installed)"


def _app(command: ArgumentParser) -> None:
    command.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    command.add_argument("--host", metavar="ADDRESS", help="the address to listen on (default: 127.0.0.1)")
    command.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _solve(command: ArgumentParser) -> None:
    _files(command, _FILE_HELP)
    command.add_argument("--format", choices=("table", "csv", "json"), default="table", help="default: %(default)s")
    command.add_argument(
        "--keep", metavar="MATCHING", help="place the most, and then move the fewest from this matching"
    )
    _settings(command)


def _replay(command: ArgumentParser) -> None:
    _files(command, f"a run file, which is played as it was saved; or {_FILE_HELP}")
    command.add_argument("--output", "-o", metavar="FILE", help="default: standard output")
    command.add_argument("--at", type=int, metavar="N", help="open at this iteration or, for best, this improvement")
    _settings(command)


def _handout(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--lessons", metavar="LIST", help=f"of {', '.join(TOPICS)} (default: all)")
    add("--count", type=int, default=1, metavar="N", help="exercises for each lesson (default: 1)")
    add("--first", type=int, default=1, metavar="K", help="the first exercise number (default: 1)")
    add("--title", default=USUAL_TITLE, help="default: %(default)s")
    add("--output", "-o", default="exercises.html", metavar="FILE", help="default: %(default)s")
    add("--key", metavar="FILE", help="the answers (default: as the output, with -key added)")
    add = command.add_argument_group(
        "homework",
        "a different sheet for each student, and a key in CSV for `tbls mark`. An output that ends in .zip "
        "has a file for each student",
    ).add_argument
    add("--class", dest="class_list", metavar="FILE", help="the students, in CSV or a workbook; - for standard input")
    add("--secret", metavar="WORD", help="decides the sheets; keep it from the students")
    add("--encoding", help="of a class list that is not UTF-8, like windows-1250")


def _mark(command: ArgumentParser) -> None:
    command.epilog = "It exits with 1 if any response could not be marked."
    add = command.add_argument
    add("answers", metavar="ANSWERS", help="a form's export, in CSV or a workbook; - for standard input")
    add("--key", required=True, metavar="FILE", help="as `tbls handout --class` wrote it")
    add("--repeats", choices=("first", "last"), help="which of a student's differing responses counts")
    add("--format", choices=("table", "csv"), help="default: csv for a file, and otherwise table")
    add("--output", "-o", metavar="FILE", help="default: standard output")
    add("--encoding", help="of answers that are not UTF-8, like windows-1250")


def _settings(command: ArgumentParser) -> None:
    """A flag that is not given is ``None``, so that the command can tell it from one set to its default."""
    add = command.add_argument
    add(
        "--algorithm",
        choices=ALGORITHMS,
        help=f"default: {Settings.algorithm}; best for a goal, --keep, supervisors' limits or enforced minimums",
    )
    add("--goal", choices=GOALS, help=f"of best, once it has placed the most (default: {USUAL_GOAL})")
    add("--seed", type=int, metavar="S", help=f"default: {Settings.seed}")
    add("--iterations", type=int, metavar="N", help="default: 3000 for TBLS, and the usual limit of any other")
    add("--time-limit", type=float, metavar="SECONDS", help="stop sooner if the search takes this long")
    add = command.add_argument_group("the paper's parameters").add_argument
    add(
        "--disruption-probability",
        type=float,
        metavar="P",
        help=f"p_d (default: {Settings.disruption_probability})",
    )
    add("--disrupted-left", type=int, metavar="K", help="k_u (default: 1, or 5 from 1,000 agents)")
    add("--disrupted-right", type=int, metavar="K", help="k_w (default: 1, or 5 for SMTI from 1,000 agents)")
    add("--repair-budget", type=int, metavar="N", help="T, in list entries (default: as the first base run)")
    add("--size-ratio", type=float, metavar="C", help=f"c (default: {Settings.size_ratio})")
    add("--base", choices=BASES, help="the base algorithm (default: gs for tbls, pdb for tbls-e)")
    add(
        "--proposing",
        choices=SIDES,
        help=f"in Gale-Shapley (default: {Settings.proposing})",
    )


def _compare(command: ArgumentParser) -> None:
    command.epilog = "A LIST is values with commas between, where FIRST:LAST:STEP is a range: 0.1:0.5:0.1,1"
    others = "or a folder of instances; or a table of runs to sum up. With none, instances are generated"
    _files(command, f"{_FILE_HELP}; {others}", "*", takes_lists=True)
    add = command.add_argument
    add("--each", action="store_true", help="run each FILE as its own instance, as is done for a folder")
    add("--algorithms", metavar="LIST", help=f"of {', '.join(ALGORITHMS)} (default: the paper's for the problem)")
    add(
        "--rule",
        action="append",
        dest="rules",
        metavar="[NAME=]FILE:FUNCTION",
        help="also run a rule of your own, like mine.py:tabu. It may be repeated",
    )
    add("--rule-in", choices=SEARCHES_FOR_RULES, help="the search whose moves the rules choose (default: tbls)")
    usual = (
        f"{USUAL_SEEDS} seeds on a file, {USUAL_SEEDS_FOR_EACH_FILE} on each of several, "
        f"or {USUAL_INSTANCES} instances of each configuration"
    )
    add("--seeds", "--instances", dest="count", type=int, metavar="N", help=f"default: {usual}")
    add("--seed", type=int, default=0, metavar="S", help="the first seed (default: 0)")
    add("--output", "-o", metavar="FILE", help="a CSV table that takes each run as it ends; runs in it are not redone")
    add("--against", metavar="ALGORITHM", help="test each other algorithm's paired difference from this one")
    add("--measure", choices=("size", "cost", "time"), help="what --against compares (default: size)")
    add(
        "--format",
        choices=("table", "latex", "summary-csv", "csv"),
        default="table",
        help="how to print the summary; csv prints the runs in its place (default: table)",
    )
    add("--same-time", type=float, metavar="SECONDS", help="give every search this long, and no iteration limit")
    add("--workers", type=int, metavar="N", help="default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add = command.add_argument_group("generated instances", "every combination is run").add_argument
    add("--preset", choices=PRESETS, help="one of the paper's experiments; other flags override it")
    add("--n", "-n", metavar="LIST", help="agents on the left (default: 100)")
    add("--m", "-m", metavar="LIST", help="hospitals; leave it out for one-to-one instances")
    add("--p1", metavar="LIST", help="the chance that a pair is unacceptable (default: 0.9)")
    add("--p2", metavar="LIST", help="the chance that a tie starts (default: 0.5)")
    add("--ties", metavar="LIST", help=f"of {', '.join(TIE_RULES)} (default: short)")
    add("--left-capacity", metavar="LIST", help="how many partners each left agent takes (default: 1); one for a file")
    group = command.add_argument_group("settings", "as in solve; an algorithm runs every combination of those it has")
    for name in PARAMETERS:
        group.add_argument(f"--{name.replace('_', '-')}", metavar="LIST")


def _generate(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--preset", choices=PRESETS, help="start from one of the paper's settings; other flags override it")
    add("--n", "-n", type=int, help="agents on the left (default: 100)")
    add("--m", "-m", type=int, help="hospitals; leave it out for a one-to-one instance")
    add("--p1", type=float, help="the chance that a pair is unacceptable (default: 0.9)")
    add("--p2", type=float, help="the chance that a tie starts (default: 0.5)")
    add("--ties", choices=TIE_RULES, help="tie lengths Geom(p2) or Geom(1 - p2) (default: short)")
    add("--left-capacity", type=int, metavar="N", help="how many partners each left agent takes (default: 1)")
    add("--seed", type=int, metavar="S", help="default: 0")
    _output(command)


def _check(command: ArgumentParser) -> None:
    _files(command, f"{_FILE_HELP}. After an instance in one file, a second file is the matching")
    command.add_argument(
        "--matching",
        metavar="FILE",
        help="pairs in CSV or JSON, as `tbls solve` writes them; exits with 1 if they are not a stable matching",
    )


def _convert(command: ArgumentParser) -> None:
    _files(command, _FILE_HELP)
    _output(command)


def _output(command: ArgumentParser) -> None:
    command.add_argument("--format", choices=WRITERS, help="default: excel for a .xlsx file, and otherwise json")
    command.add_argument("--output", "-o", metavar="FILE", help="default: standard output")


def _files(command: ArgumentParser, help_text: str, count: str = "+", takes_lists: bool = False) -> None:
    command.add_argument("files", metavar="FILE", nargs=count, help=help_text)
    add = command.add_argument_group(
        "reading files", "needed only if a file is ambiguous or misunderstood"
    ).add_argument
    each = "; one for all tables, or one for each with commas between"
    add(
        "--role",
        action="append",
        dest="roles",
        metavar="'HEADING=ROLE'",
        help=f"what a column is for: {', '.join(ROLES)}; as in 'Q7=choice 2'. It may be repeated",
    )
    add("--mapping", metavar="FILE", help="the roles and answers that the Instance page saved; other flags override it")
    add("--capacity", type=int, metavar="N", help="give every place this capacity")
    if not takes_lists:
        add("--left-capacity", type=int, metavar="N", help="let everyone on the left take this many places")
    add("--under-minimum", choices=UNDER_MINIMUM, help="what to do about a place under its minimum (default: report)")
    add("--even-sizes", action="store_true", help="have best keep the places' sizes even, where that costs nothing")
    add("--last-resort", choices=LAST_RESORT, help="this side takes those whom it did not list, after all whom it did")
    add("--layout", type=_one_or_several, help=f"{AUTO}, {', '.join(LAYOUTS)}{each}")
    add("--values", type=_one_or_several, help=f"what numbers are: {AUTO}, {', '.join(VALUES)}{each}")
    add("--scale", type=_words, default=(), metavar="WORDS", help="the acceptable words, best first, like yes,maybe")
    add("--sides", type=lambda text: text.split(","), metavar="LEFT,RIGHT", help="plurals, like students,projects")
    add("--swap-sides", action="store_true", help="exchange the two sides")
    add("--capacity-column", action=BooleanOptionalAction, help="whether numbered text has capacities")
    add("--name-column", metavar="HEADING", help="the column that holds the agents' names")
    add("--repeats", choices=REPEATS, help="which of someone's responses to keep; also drops repeated choices")
    add("--encoding", help="of text that is not UTF-8, like windows-1250")


def _words(text: str) -> list[str]:
    return [word.strip() for word in next(csv.reader([text]), [])]


def _one_or_several(text: str) -> str | list[str]:
    return [part.strip() or AUTO for part in text.split(",")] if "," in text else text
