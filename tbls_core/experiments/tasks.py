"""The unit of work, which is the same on this machine and on a cluster: some algorithms on one instance."""

import sys
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.rows import Generated, Row, key_of
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.runs.events import Detail
from tbls_core.runs.settings import Settings
from tbls_core.solver import prepare, start

# The processor time of the thread leaves out whatever else the machine does. Windows counts it too coarsely.
_CLOCK = time.perf_counter if sys.platform == "win32" else time.thread_time


class Task(NamedTuple):
    source: Instance | Generated
    contenders: tuple[Settings, ...]


def perform(task: Task) -> Iterator[Row]:
    """A run's time takes in its set-up, and leaves out compiling, generating and checking."""
    source, given = task.source, isinstance(task.source, Instance)
    instance = source if isinstance(source, Instance) else generate(**vars(source.configuration), seed=source.seed)
    _ = instance.largest_matching_size, instance.one_to_one, instance.places, instance.has_ties  # kept, so untimed
    for settings in task.contenders:
        prepare(settings.algorithm)
        algorithm = ALGORITHMS[settings.algorithm]
        clock = time.perf_counter if algorithm.proves or algorithm.has_goal else _CLOCK  # HiGHS has its own process
        began = clock()
        run = start(instance, settings, detail=Detail(summed=settings.time_limit is not None))
        slices: list[tuple[int, float]] = []
        try:
            while not run.finished:
                run.advance(until=None if slices or not given else 0)
                slices.append((run.iteration, clock() - began))
        finally:
            run.cancel()
        seconds = clock() - began
        result, growth = run.result(), run.growth() if given else []
        found = (result.size, result.metrics.unfilled_places, result.sex_equality_cost)
        choices = (result.metrics.first_choices, result.metrics.left_rank_sum)
        yield Row._make(
            (
                *key_of(source, settings),
                result.stable,
                *(found if result.stable else (None, None, None)),
                result.upper_bound,
                result.iterations,
                round(seconds, 6),
                " ".join(f"{iteration}={size}" for iteration, size in growth) or None,
                (instance.title or None) if given else None,
                *(choices if result.stable and instance.has_preferences[0] else (None, None)),
                " ".join(f"{time:.6f}" for time in _times_of(growth, slices, result.ended_in_solver)) or None,
            )
        )


def _times_of(growth: list[tuple[int, int]], slices: list[tuple[int, float]], ended_in_solver: bool) -> list[float]:
    """The clock is read between slices. Within one, iterations are taken to be equally long."""
    iterations, firsts = np.unique([iteration for iteration, _ in slices], return_index=True)
    times: list[float] = np.interp([at for at, _ in growth], iterations, [slices[at][1] for at in firsts]).tolist()
    if ended_in_solver and growth and growth[-1][0] == iterations[-1]:
        times[-1] = slices[-1][1]
    return times
