"""The subcommands app, solve, generate, convert and replay. Each returns its exit status."""

import sys
from argparse import Namespace
from collections import defaultdict
from dataclasses import asdict, fields, replace
from typing import Any

from tbls_core import Instance, generate, solve
from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.presets import PRESETS
from tbls_core.files import instance_in
from tbls_core.files.matchings import read_matching, rows_for_people, write_csv, write_result_json
from tbls_core.model.allocation import Allocation
from tbls_core.model.errors import InputError, require_whole
from tbls_core.runs.events import Detail
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tbls_ui.cli.compare_inputs import one_instance
from tbls_ui.cli.files import aligned, note, read_files, source_of, write, write_instance
from tbls_ui.shell.limits import STEPS_ON_REQUEST, require_playable
from tbls_ui.wording.claims import SHORT_LISTS, claims, looks_for_gains, rewards_short_lists
from tbls_ui.wording.results import figures, not_playable, provenance
from tbls_ui.wording.rules import under_minimum

_FOR_SEPARATE_INSTANCES = "To solve separate instances, give one at a time, or give their folder to `tbls compare`."
_SETTINGS_OF_ANY_SEARCH = {"seed", "iterations", "time_limit"}


def run_app(options: Namespace) -> int:
    from tbls_ui.shell.server import serve  # imports Streamlit, which no other command needs

    if options.port is not None:
        require_whole("The port", options.port, 1, 65_535)
    serve(options.host, options.port, open_browser=not options.no_browser)
    return 0


def run_solve(options: Namespace) -> int:
    instance, given = one_instance(options, _FOR_SEPARATE_INSTANCES), _given_settings(options)
    keep = None if options.keep is None else read_matching(source_of(options.keep).content, instance, is_earlier=True)
    has_rules_for_best = instance.limits or instance.minimums or instance.even_sizes
    if keep is not None or "goal" in given or (has_rules_for_best and given.keys() <= _SETTINGS_OF_ANY_SEARCH):
        given.setdefault("algorithm", "best")
    result = solve(instance, **given, keep=keep)
    sys.stdout.write({"table": _table, "csv": write_csv, "json": write_result_json}[options.format](result))
    sys.stdout.flush()  # on a very large instance the notes take seconds
    note(provenance(result))
    for line in (*claims(result), *under_minimum(Allocation.of(instance, result.pairs)), *_moves(result)):
        note(line)
    if result.verdict.broken_limits:
        note("To honour them, use --algorithm best.")
    elif keep is None and looks_for_gains(result) and result.could_gain:
        note(f"For the best allocation, use --{'goal ranks' if result.settings.goal else 'algorithm best'}.")
    elif ALGORITHMS[result.settings.algorithm].has_goal and rewards_short_lists(result):
        note(SHORT_LISTS)
    if result.stop.cut_short and not result.ended_in_solver:
        note(f"To repeat this run exactly, replace the time limit with --iterations {result.iterations}.")
    return 0 if result.stable else 1


def run_generate(options: Namespace) -> int:
    arguments = asdict(PRESETS[options.preset].typical) if options.preset else {}
    for name in ("n", "m", "p1", "p2", "ties", "seed", "left_capacity"):
        if getattr(options, name) is not None:
            arguments[name] = getattr(options, name)
    write_instance(generate(**arguments), options)
    return 0


def run_convert(options: Namespace) -> int:
    write_instance(instance_in(read_files(options.files, options)), options)
    return 0


def run_replay(options: Namespace) -> int:
    from tbls_ui.player.replay import replay_html  # imports Plotly

    found, given = read_files(options.files, options), _given_settings(options)
    if isinstance(found, Instance):
        settings = Settings(**given)
        if not ALGORITHMS[settings.algorithm].plays:
            raise InputError(f"{not_playable(settings)} Use `tbls solve` or `tbls compare`.")
        require_playable(replace(settings, time_limit=None), ())
        run = start(found, settings, detail=Detail(0, STEPS_ON_REQUEST))
        run.finish()
        found = run.result()
    elif given:
        raise InputError(f"A run file is played as it was saved. Leave out --{min(given).replace('_', '-')}.")
    write(replay_html(found, at=options.at).encode(), options.output, provenance(found).removesuffix("."))
    return 0


def _given_settings(options: Namespace) -> dict[str, Any]:
    values = {field.name: getattr(options, field.name) for field in fields(Settings)}
    return {name: value for name, value in values.items() if value is not None}


def _moves(result: Result) -> list[str]:
    """Return a line for each pair that was to be kept and is gone, with the places that the student has instead."""
    if result.keep is None:
        return []
    to_keep = [(student, place) for student, place in result.keep if student in result.instance.numbers[0]]
    pairs, earlier_pairs = set(result.pairs), set(to_keep)
    new_places: defaultdict[str, list[str]] = defaultdict(list)
    for student, place in result.pairs:
        if (student, place) not in earlier_pairs:
            new_places[student].append(place)
    lines = [
        f"  {student}: from {place} to {' or '.join(new_places[student]) or 'no place'}"
        for student, place in to_keep
        if (student, place) not in pairs
    ]
    return [f"Moved: {len(lines):,} of {len(to_keep):,}.", *lines]


def _table(result: Result) -> str:
    pairs = [["-" if cell is None else str(cell) for cell in row] for row in rows_for_people(result)]
    summary = [[figure.label, figure.value] for figure in figures(result)]
    verdict = ["Checked", "stable" if result.stable else "NOT STABLE"]
    return f"{aligned(pairs)}\n{aligned([verdict, *summary])}"
