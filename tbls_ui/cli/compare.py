"""``tbls compare``."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from tbls_core import Instance
from tbls_core.experiments.cluster import on_cluster
from tbls_core.experiments.cores import cores
from tbls_core.experiments.plan import (
    AXES,
    USUAL_INSTANCES,
    USUAL_SEEDS,
    Plan,
    contenders,
    grid,
    in_the_same_time,
    usual_algorithms,
)
from tbls_core.experiments.presets import PRESETS, Configuration
from tbls_core.experiments.rows import PARAMETERS, Row
from tbls_core.experiments.table import HEADER, continued, lines_of
from tbls_core.experiments.values import parse_values
from tbls_core.experiments.worker_pool import WorkerPool
from tbls_core.files import instance_in
from tbls_core.model.errors import InputError, require_whole
from tbls_core.model.features import Feature, features_of
from tbls_core.model.words import counted
from tbls_ui.cli.files import aligned, note, read_files
from tbls_ui.wording.time_left import TimeLeft

_MOST_WORKERS = 1024
_NOTE_EVERY = 10  # seconds


def run_compare(options: Namespace) -> int:
    plan = _plan(options)
    if options.workers is not None:
        require_whole("The number of workers", options.workers, 1, _MOST_WORKERS)
        if options.scheduler:
            raise InputError("A cluster has its own workers. Leave out --workers or --scheduler.")
    as_csv = options.format == "csv"
    if options.output is None:
        print(HEADER * as_csv, end="", flush=True)
        rows = _perform(plan, [], options, lambda row: print(lines_of([row]) * as_csv, end="", flush=True))
    else:
        with continued(Path(options.output)) as (saved, file):
            keys = plan.keys() if saved else set()
            done = [row for row in saved if row.key in keys]
            if saved:
                note(f"{options.output} has {len(done):,} of these runs, and {len(saved) - len(done):,} others.")
            try:
                rows = _perform(plan, done, options, lambda row: file.write(lines_of([row]).encode()))
            except KeyboardInterrupt:
                note(f"Stopped. The same command carries on from what {options.output} has.")
                raise
        print((HEADER + lines_of(rows)) if as_csv else "", end="")
    if not as_csv:
        _print_summary(rows)
    return 0


def _given(options: Namespace, names: Iterable[str]) -> dict[str, list[Any]]:
    return {name: parse_values(name, text) for name in names if (text := getattr(options, name)) is not None}


def _plan(options: Namespace) -> Plan:
    parameters, preset = _given(options, PARAMETERS), PRESETS.get(options.preset)
    # With a file, --left-capacity is an option for reading it.
    axes = _given(options, [axis for axis in AXES if axis != "left_capacity" or not options.files])
    subject: Instance | tuple[Configuration, ...]
    if options.files:
        if axes or preset:
            raise InputError(f"--{next(iter(axes), 'preset')} is for generated instances. Leave out it or the file.")
        if options.left_capacity is not None:
            options.left_capacity, *others = parse_values("left_capacity", options.left_capacity)
            if others:
                raise InputError("With a file, --left-capacity takes one number.")
        subject = instance_in(read_files(options.files, options))
        usual = usual_algorithms(features_of(subject))
    else:
        subject = grid(axes, preset)
        if any(each.left_capacity > 1 for each in subject):
            usual = usual_algorithms({Feature.LEFT_CAPACITIES})
        elif preset and (subject[0].m is None) == (preset.typical.m is None):
            usual = preset.algorithms
        else:
            usual = usual_algorithms(set() if subject[0].m is None else {Feature.CAPACITIES})
    algorithms = usual if options.algorithms is None else parse_values("algorithms", options.algorithms)
    repeats = (USUAL_SEEDS if options.files else USUAL_INSTANCES) if options.count is None else options.count
    settings = contenders(algorithms, parameters, preset)
    if options.same_time is not None:
        if limit := next((name for name in ("iterations", "time_limit") if name in parameters), None):
            raise InputError(f"--same-time takes the place of --{limit.replace('_', '-')}. Leave one of them out.")
        settings = in_the_same_time(settings, options.same_time)
    return Plan(subject, settings, repeats, options.seed)


def _perform(plan: Plan, done: list[Row], options: Namespace, write: Callable[[Row], object]) -> list[Row]:
    if len(done) == plan.runs:
        return done
    tasks, workers = plan.tasks({row.key for row in done}), options.workers or cores()
    rows, time_left, noted = (
        list(done),
        TimeLeft(plan.runs, len(done), workers * len(plan.contenders)),
        time.monotonic(),
    )
    where = "the cluster" if options.scheduler else counted(workers, "core")
    note(f"{counted(plan.runs - len(done), 'run')} to do on {where}. An algorithm is compiled when it is first used.")
    for row in on_cluster(options.scheduler, tasks) if options.scheduler else WorkerPool(workers).submit(tasks):
        write(row)
        rows.append(row)
        time_left.note(len(rows))
        if time.monotonic() - noted > _NOTE_EVERY:
            note(f"{time_left.words()}.")
            noted = time.monotonic()
    return rows


def _print_summary(rows: list[Row]) -> None:
    # These import pandas, which the work need not wait for.
    from tbls_core.experiments.summary import frame_of
    from tbls_ui.wording.comparisons import remarks, summary_table

    runs = frame_of(rows)
    table = summary_table(runs)
    sys.stdout.write(aligned([list(table.columns), *table.to_numpy().tolist()]))
    for remark in remarks(runs, len(rows)):
        note(remark)
