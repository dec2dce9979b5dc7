"""Choosing the seed with which a visitor's own example best shows an adjustment, or a disruption."""

from typing import NamedTuple

from tbls_core.model.instance import Instance
from tbls_core.runs.settings import Settings
from tbls_core.solver import solve
from tbls_core.teaching.trials import adjustments_in, trial

LOTTERIES = 30  # how many seeds are tried, from 0 on
DISRUPTION_ITERATIONS = 30  # the length of the search in the lesson on disruptions


class Opening(NamedTuple):
    """The seed that a lesson starts from."""

    seed: int
    makes_the_point: bool  # False if no seed showed what the lesson is about


def opening_for_adjustments(instance: Instance) -> Opening:
    """The seed whose lottery makes the fewest pairs, among those that leave an adjustment to make."""
    size_by_seed = {}
    for seed in range(LOTTERIES):
        result = trial(instance, Settings(seed=seed, iterations=1))
        if adjustments_in(result, 1):
            size_by_seed[seed] = result.trace.sizes[0]
    if not size_by_seed:
        return Opening(0, makes_the_point=False)
    return Opening(min(size_by_seed, key=lambda seed: size_by_seed[seed]), makes_the_point=True)


def opening_for_disruptions(instance: Instance) -> Opening:
    """The first seed with which the search makes more pairs with disruptions than without.

    If there is none, the seed is that of ``opening_for_adjustments``, which gives the search the most to do.
    """
    for seed in range(LOTTERIES):
        undisrupted = solve(instance, seed=seed, iterations=DISRUPTION_ITERATIONS, disrupted_left=0, disrupted_right=0)
        could_grow = undisrupted.size < instance.largest_matching_size
        if could_grow and solve(instance, seed=seed, iterations=DISRUPTION_ITERATIONS).size > undisrupted.size:
            return Opening(seed, makes_the_point=True)
    return Opening(opening_for_adjustments(instance).seed, makes_the_point=False)
