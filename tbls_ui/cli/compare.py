"""``tbls compare``: from its flags to a plan, and from the plan to a table of runs."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from tbls_core.experiments.cluster import on_cluster
from tbls_core.experiments.cores import cores
from tbls_core.experiments.own_rules import RuleSettings, read_rule
from tbls_core.experiments.plan import (
    AXES,
    USUAL_INSTANCES,
    USUAL_SEEDS,
    USUAL_SEEDS_FOR_EACH_FILE,
    AnyPlan,
    FilesPlan,
    Plan,
    contenders,
    done_runs,
    grid,
    in_the_same_time,
    split_by_fit,
    usual_algorithms,
)
from tbls_core.experiments.presets import PRESETS
from tbls_core.experiments.rows import PARAMETERS, Row, contender_of
from tbls_core.experiments.table import HEADER, continued, lines_of
from tbls_core.experiments.values import parse_values
from tbls_core.experiments.worker_pool import WorkerPool
from tbls_core.model.errors import InputError, require_whole
from tbls_core.model.features import Feature, features_of
from tbls_core.model.words import counted, some
from tbls_core.runs.settings import Settings
from tbls_ui.cli.compare_inputs import are_separate, one_instance, saved_table, separate_instances
from tbls_ui.cli.files import note
from tbls_ui.wording.time_left import TimeLeft

_MOST_WORKERS = 1024
_NOTE_EVERY = 10  # seconds
# The flags that ask for runs, by where argparse puts them.
_FLAGS_FOR_RUNS = {
    "rules": "--rule",
    "count": "--seeds",
    **{
        name: f"--{name.replace('_', '-')}"
        for name in ("algorithms", "output", "same_time", "preset", *AXES, *PARAMETERS)
    },
}


def run_compare(options: Namespace) -> int:
    _require_sound_flags(options)
    rows = saved_table(options.files)
    if rows is not None:
        if flag := next((flag for name, flag in _FLAGS_FOR_RUNS.items() if getattr(options, name) is not None), None):
            raise InputError(f"A table of runs is only summed up. Leave out {flag}.")
        _print_results(rows, options)
        return 0
    plan = _plan(options)
    if options.against is not None:
        from tbls_ui.cli.compare_report import baseline_among  # imports pandas, which the work need not wait for

        baseline_among({contender_of(settings) for settings in plan.contenders}, options.against)
    if options.output is not None:
        _print_results(_perform_into_file(plan, options), options)
    elif options.format == "csv":
        print(HEADER, end="", flush=True)
        _perform(plan, [], options, lambda row: print(lines_of([row]), end="", flush=True))
    else:
        _print_results(_perform(plan, [], options, lambda row: None), options)
    return 0


def _require_sound_flags(options: Namespace) -> None:
    if options.workers is not None:
        require_whole("The number of workers", options.workers, 1, _MOST_WORKERS)
        if options.scheduler:
            raise InputError("A cluster has its own workers. Leave out --workers or --scheduler.")
    if options.against is not None and options.format == "csv":
        raise InputError(
            "--format csv prints the runs, and --against is about their summary. Use --format summary-csv."
        )
    if options.measure is not None and options.against is None:
        raise InputError("--measure says what --against compares. Add --against ALGORITHM.")
    if options.rule_in is not None and not options.rules:
        raise InputError("--rule-in says which search a rule steers. Add --rule FILE:FUNCTION.")
    if options.each and not options.files:
        raise InputError("--each is for files. Name some, or leave it out.")


def _print_results(rows: list[Row], options: Namespace) -> None:
    if options.format == "csv":
        print(HEADER + lines_of(rows), end="")
    else:
        from tbls_ui.cli.compare_report import print_summaries  # imports pandas, which the work need not wait for

        print_summaries(rows, options)


def _plan(options: Namespace) -> AnyPlan:
    rules = _rules(options)
    if not options.files:
        return _plan_for_generated(options, rules)
    # With files, --left-capacity is an option for reading them.
    flags = [axis for axis in (*AXES, "preset") if axis != "left_capacity" and getattr(options, axis) is not None]
    if flags:
        raise InputError(f"--{flags[0]} is for generated instances. Leave out it or the file.")
    if options.left_capacity is not None:
        options.left_capacity, *others = parse_values("left_capacity", options.left_capacity)
        if others:
            raise InputError("With a file, --left-capacity takes one number.")
    if are_separate(options):
        return _plan_for_files(options, rules)
    instance = one_instance(options)
    settings = _contenders(options, usual_algorithms(features_of(instance)), rules)
    return Plan(instance, settings, _repeats(options, USUAL_SEEDS), options.seed)


def _plan_for_generated(options: Namespace, rules: list[RuleSettings]) -> Plan:
    preset = PRESETS.get(options.preset)
    configurations = grid(_given(options, AXES), preset)
    is_one_to_one = configurations[0].m is None
    if any(configuration.left_capacity > 1 for configuration in configurations):
        usual = usual_algorithms({Feature.LEFT_CAPACITIES})
    elif preset and is_one_to_one == (preset.typical.m is None):
        usual = preset.algorithms
    else:
        usual = usual_algorithms(set() if is_one_to_one else {Feature.CAPACITIES})
    return Plan(configurations, _contenders(options, usual, rules), _repeats(options, USUAL_INSTANCES), options.seed)


def _plan_for_files(options: Namespace, rules: list[RuleSettings]) -> FilesPlan:
    readable = separate_instances(options)
    features = {feature for file in readable for feature in file.features}
    settings = _contenders(options, usual_algorithms(features), rules)
    files, unfit = split_by_fit(readable, settings)
    for name, reason in unfit.items():
        note(f"Left out {name}: {reason}")
    if not files:
        raise InputError("There is no file on which all of these algorithms can run.")
    return FilesPlan(files, settings, _repeats(options, USUAL_SEEDS_FOR_EACH_FILE), options.seed)


def _repeats(options: Namespace, usual: int) -> int:
    return usual if options.count is None else int(options.count)


def _given(options: Namespace, names: Iterable[str]) -> dict[str, list[Any]]:
    return {name: parse_values(name, text) for name in names if (text := getattr(options, name)) is not None}


def _rules(options: Namespace) -> list[RuleSettings]:
    with redirect_stdout(sys.stderr):  # whatever a rule's file prints must not get among the results
        rules = list(dict.fromkeys(map(read_rule, options.rules or ())))
    names = [rule.name for rule in rules]
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"Two rules are called {repeated}. Give one another name: --rule NAME=FILE:{repeated}")
    return [RuleSettings(options.rule_in or Settings.algorithm, rule=rule) for rule in rules]


def _contenders(options: Namespace, usual: Sequence[str], rules: list[RuleSettings]) -> tuple[Settings, ...]:
    algorithms = usual if options.algorithms is None else parse_values("algorithms", options.algorithms)
    parameters = _given(options, PARAMETERS)
    rule_names = {settings.rule.name for settings in rules}  # a rule runs whether or not it is listed too
    algorithms = [name for name in algorithms if name not in rule_names]
    settings = contenders(algorithms, parameters, PRESETS.get(options.preset), rules)
    if options.same_time is None:
        return settings
    if limit := next((name for name in ("iterations", "time_limit") if name in parameters), None):
        raise InputError(f"--same-time takes the place of --{limit.replace('_', '-')}. Leave one of them out.")
    return in_the_same_time(settings, options.same_time)


def _perform_into_file(plan: AnyPlan, options: Namespace) -> list[Row]:
    """Do the runs that the file of ``-o`` lacks, adding each to it. Returns all the plan's runs."""
    with continued(Path(options.output)) as (saved, file):
        done = done_runs(plan, saved, plan.keys()) if saved else []
        if saved:
            note(f"{options.output} has {len(done):,} of these runs, and {len(saved) - len(done):,} others.")
        if edited := _edited_rules(plan, saved):
            note(f"It has runs of {some(edited)} with other code. They stay in it, and are not counted here.")
        try:
            return _perform(plan, done, options, lambda row: file.write(lines_of([row]).encode()))
        except KeyboardInterrupt:
            note(f"Stopped. The same command carries on from what {options.output} has.")
            raise


def _edited_rules(plan: AnyPlan, saved: list[Row]) -> list[str]:
    """The names of the rules whose files have changed since some of the saved runs."""
    digests = {own.rule.name: own.rule.digest for own in plan.contenders if isinstance(own, RuleSettings)}
    of_these_rules = (row for row in saved if row.algorithm in digests)
    return sorted({row.algorithm for row in of_these_rules if row.rule_digest != digests[row.algorithm]})


def _perform(plan: AnyPlan, done: list[Row], options: Namespace, write: Callable[[Row], object]) -> list[Row]:
    """Do the plan's other runs, passing each to ``write`` as it ends. Returns them after those that were done."""
    if len(done) == plan.runs:
        return done
    rows, workers = list(done), options.workers or cores()
    tasks = plan.tasks({row.key for row in done})
    time_left = TimeLeft(plan.runs, len(done), workers * len(plan.contenders))
    where = "the cluster" if options.scheduler else counted(workers, "core")
    note(f"{counted(plan.runs - len(done), 'run')} to do on {where}. An algorithm is compiled when it is first used.")
    last_noted = time.monotonic()
    for row in on_cluster(options.scheduler, tasks) if options.scheduler else WorkerPool(workers).submit(tasks):
        write(row)
        rows.append(row)
        time_left.note(len(rows))
        if time.monotonic() - last_noted > _NOTE_EVERY:
            note(f"{time_left.words()}.")
            last_noted = time.monotonic()
    return rows
