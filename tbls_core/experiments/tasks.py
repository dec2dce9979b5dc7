"""The unit of work, which is the same on this machine and on a cluster: some algorithms on one instance."""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.own_rules import RuleSettings, running
from tbls_core.experiments.rows import RECIPE_FIELDS, Generated, Row, contender_of, mark_of, recipe_cells
from tbls_core.experiments.rule_moves import pack_moves
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.runs.events import Detail
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_core.solver import prepare, start
from tbls_core.solvers.search.choosing import ChosenRun, prepare_for_rules

# The processor time of the thread leaves out whatever else the machine does. Windows counts it too coarsely.
_PROCESSOR_CLOCK = time.perf_counter if sys.platform == "win32" else time.thread_time


class Task(NamedTuple):
    source: Instance | Generated
    contenders: tuple[Settings, ...]
    file: str | None = None  # the name of a given instance's file
    recipe: Generated | None = None  # how a given instance was generated, if it was

    def perform(self) -> Iterator[Row]:
        return perform(self)


class _Reading(NamedTuple):
    """The clock, as it stood after one slice of a run."""

    iteration: int
    seconds: float


def perform(task: Task) -> Iterator[Row]:
    """Do each run of the task. Raises InputError if an algorithm cannot run, or a user's rule fails."""
    source = task.source
    instance = source if isinstance(source, Instance) else generate(**vars(source.configuration), seed=source.seed)
    # The instance caches these. Working them out now keeps them out of the first algorithm's time.
    _ = instance.largest_matching_size, instance.one_to_one, instance.places, instance.has_ties
    for settings in task.contenders:
        prepare(settings.algorithm)
        detail = Detail(summed=settings.time_limit is not None)
        if isinstance(settings, RuleSettings):
            prepare_for_rules()
            with running(settings.rule, settings.seed, f" on {_name_of(task)}, with the seed {settings.seed}") as rule:
                row = _timed_row(
                    task, settings, partial(ChosenRun, instance, settings, rule, settings.rule.name, detail)
                )
        else:
            row = _timed_row(task, settings, partial(start, instance, settings, detail=detail))
        yield row


def _name_of(task: Task) -> str:
    if isinstance(task.source, Generated):
        return f"the instance with {task.source.configuration} and the instance seed {task.source.seed}"
    return task.file or task.source.title or "the instance"


def _timed_row(task: Task, settings: Settings, begin: Callable[[], SlicedRun]) -> Row:
    """Do one run. Its time takes in its set-up, and leaves out compiling, generating and checking."""
    algorithm, is_given = ALGORITHMS[settings.algorithm], isinstance(task.source, Instance)
    may_use_the_solver = algorithm.proves or algorithm.has_goal  # which works in a process of its own
    clock = time.perf_counter if may_use_the_solver else _PROCESSOR_CLOCK
    began = clock()
    run = begin()
    if not may_use_the_solver:
        run.clock = clock  # so that a time limit is equally fair on a busy machine
    readings: list[_Reading] = []
    try:
        while not run.finished:
            stops_at_the_opening = is_given and not readings  # to learn when the first size was reached
            run.advance(until=0 if stops_at_the_opening else None)
            readings.append(_Reading(run.iteration, clock() - began))
    finally:
        run.cancel()
    return _row(task, settings, run, clock() - began, readings)


def _row(task: Task, settings: Settings, run: SlicedRun, seconds: float, readings: list[_Reading]) -> Row:
    result, instance = run.result(), run.instance
    is_given = isinstance(task.source, Instance)
    recipe = task.source if isinstance(task.source, Generated) else task.recipe
    growth = run.growth() if is_given else []
    growth_seconds = _times_of(growth, readings, result.ended_in_solver)
    has_choices = result.stable and instance.has_preferences[0]
    return Row(
        instance=mark_of(instance) if is_given else None,
        **dict(zip(RECIPE_FIELDS, recipe_cells(recipe), strict=True)),
        **contender_of(settings)._asdict(),
        seed=settings.seed,
        stable=result.stable,
        size=result.size if result.stable else None,
        unfilled=result.metrics.unfilled_places if result.stable else None,
        cost=result.sex_equality_cost if result.stable else None,
        upper_bound=result.upper_bound,
        iterations_done=result.iterations,
        seconds=round(seconds, 6),
        growth=" ".join(f"{iteration}={size}" for iteration, size in growth) or None,
        title=(instance.title or None) if is_given else None,
        first_choices=result.metrics.first_choices if has_choices else None,
        left_rank_sum=result.metrics.left_rank_sum if has_choices else None,
        growth_seconds=" ".join(f"{moment:.6f}" for moment in growth_seconds) or None,
        file=task.file,
        rule_moves=pack_moves(result.moves) if isinstance(settings, RuleSettings) else None,
    )


def _times_of(growth: list[tuple[int, int]], readings: list[_Reading], ended_in_solver: bool) -> list[float]:
    """When each size was reached. The clock is read between slices; within one, iterations count as equally long."""
    iterations, firsts = np.unique([reading.iteration for reading in readings], return_index=True)
    gains = [iteration for iteration, _ in growth]
    times: list[float] = np.interp(gains, iterations, [readings[at].seconds for at in firsts]).tolist()
    if ended_in_solver and gains and gains[-1] == iterations[-1]:
        times[-1] = readings[-1].seconds
    return times
