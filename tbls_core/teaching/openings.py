"""Choosing the lottery on which an example shows the adjustment, or the disruption, at its best."""

from typing import NamedTuple

from tbls_core.model.instance import Instance
from tbls_core.runs.settings import Settings
from tbls_core.solver import solve
from tbls_core.teaching.trials import adjustments_in, trial

LOTTERIES = 30  # that are tried, by their seeds from 0
DISRUPTION_ITERATIONS = 30


class Opening(NamedTuple):
    seed: int
    makes_the_point: bool


def opening_for_adjustments(instance: Instance) -> Opening:
    """Of the lotteries that leave an adjustment to make, the one that makes the fewest pairs."""
    results = (trial(instance, Settings(seed=seed, iterations=1)) for seed in range(LOTTERIES))
    usable = [(result.trace.sizes[0], result.settings.seed) for result in results if adjustments_in(result, 1)]
    return Opening(min(usable)[1], True) if usable else Opening(0, False)


def opening_for_disruptions(instance: Instance) -> Opening:
    """The first lottery after which the search makes more pairs with disruptions than without.

    If there is none, one that at least leaves the search something to do.
    """
    for seed in range(LOTTERIES):
        without = solve(instance, seed=seed, iterations=DISRUPTION_ITERATIONS, disrupted_left=0, disrupted_right=0)
        could_grow = without.size < instance.largest_matching_size
        if could_grow and solve(instance, seed=seed, iterations=DISRUPTION_ITERATIONS).size > without.size:
            return Opening(seed, True)
    return Opening(opening_for_adjustments(instance).seed, False)
