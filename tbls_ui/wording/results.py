"""A result's figures in words, worded once for the Results page and the command."""

import re
from itertools import compress
from typing import NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.allocation import Allocation
from tbls_core.model.goals import GOALS
from tbls_core.model.instance import Instance
from tbls_core.model.words import SIDES, capitalised, counted
from tbls_core.runs.hand_moves import moves_in_words
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings

STABILITY = {
    "weak": ("Weakly stable", "both would gain"),
    "strong": ("Strongly stable", "one would gain, and the other not lose"),
    "super": ("Super-stable", "neither would lose"),
}


class Figure(NamedTuple):
    label: str
    value: str
    help: str


def problem_name(instance: Instance) -> tuple[str, str]:
    """Return the short name of the instance's kind of problem, and what that name means."""
    if instance.several_each:
        return "b-matching", "Stable b-matching with ties: both sides can take several partners."
    if instance.one_to_one:
        return "SMTI", "Stable marriage with ties and incomplete lists: everyone takes at most one partner."
    return "HRT", "Hospitals/residents with ties: one side can take several partners."


def no_stable_matching(result: Result) -> str:
    title, blocking = ALGORITHMS[result.settings.algorithm].title, len(result.verdict.blocking_pairs)
    return (
        f"{title} reached no stable matching in {counted(result.iterations, 'iteration')}: its last has "
        f"{counted(blocking, 'blocking pair')}. Allow more iterations, or use TBLS, whose matchings are always stable."
    )


def not_playable(settings: Settings) -> str:
    return (
        f"{ALGORITHMS[settings.algorithm].title} does not work by breaking ties, so the player cannot show its steps."
    )


def title_of(instance: Instance) -> str:
    return instance.title or "Your instance"


def file_stem(instance: Instance) -> str:
    return re.sub(r"\W+", "-", re.sub("[',]", "", instance.title.lower())).strip("-")[:60] or "instance"


def figures(subject: Result | Allocation) -> list[Figure]:
    instance, metrics = subject.instance, subject.metrics
    left, right = instance.sides
    favoured = {"left": capitalised(left.many), "right": capitalised(right.many), None: "Neither"}
    unfilled = metrics.unfilled_places
    ranks = "A first choice has rank 1, and tied choices share a rank."
    sums = ((left, metrics.left_rank_sum), (right, metrics.right_rank_sum))
    both_sides = [
        Figure(
            "Sex-equality cost",
            counted(metrics.sex_equality_cost, "rank"),
            "The gap between the two sides' rank sums. 0 treats the sides equally.",
        ),
        Figure("Side favoured", favoured[metrics.favoured_side], "The side with the lower rank sum."),
        Figure("Total rank", counted(metrics.total_rank, "rank"), "Both sides' rank sums together. Lower is better."),
    ]
    if instance.several_each:
        why = f"It is defined where the {left.many} take one partner each."
        both_sides[0] = Figure("Sex-equality cost", "Not defined", why)
    return [
        Figure("Matching size", counted(metrics.size, "pair"), "How many pairs are matched."),
        Figure(
            "Worst rank",
            f"Choice {metrics.worst_rank:,}" if metrics.size else "None",
            f"The furthest down its list that anyone is matched. {ranks}",
        ),
        Figure(f"Unmatched {left.many}", left.count(metrics.unmatched_left), f"The {left.many} with no partner."),
        Figure(f"Unmatched {right.many}", right.count(unfilled), f"The {right.many} with no partner.")
        if instance.one_to_one and instance.places == len(instance.right)
        else Figure("Unfilled places", counted(unfilled, "place"), f"The places left free at the {right.many}."),
        *(both_sides[:2] if all(instance.has_preferences) else []),
        *(
            Figure(
                f"Rank sum, {side.many}",
                counted(total, "rank"),
                f"The ranks that the {side.many} give their partners, added up. {ranks} Lower is better.",
            )
            for side, total in compress(sums, instance.has_preferences)
        ),
        *(both_sides[2:] if all(instance.has_preferences) else []),
    ]


def provenance(result: Result) -> str:
    """Which run this is, and how it ended."""
    settings = result.settings
    algorithm = ALGORITHMS[settings.algorithm]
    by_hand = f", and {moves_in_words(result.moves)}" if result.moves else ""
    if algorithm.iterates:
        goal = f"the goal “{GOALS[settings.chosen_goal].title}” and " if algorithm.has_goal else ""
        return f"{algorithm.title} with {goal}seed {settings.seed}{by_hand}. {ending(result)}"
    if not algorithm.has("proposing"):
        return f"{algorithm.title} with seed {settings.seed}{by_hand}."
    proposing = result.instance.sides[SIDES.index(settings.proposing)]
    return f"{algorithm.title} with seed {settings.seed} and the {proposing.many} proposing{by_hand}."


def ending(result: Result) -> str:
    """Say why the run ended."""
    if not ALGORITHMS[result.settings.algorithm].iterates:
        advice = "" if result.optimal else " Choose TBLS to try to place more."
        return f"This algorithm makes a single pass.{advice}"
    if result.iterations == 0 and not result.ended_in_solver:
        if result.stop is Stop.GOAL_PROVEN:
            return f"It was solved exactly, with no search: {result.stop.value}."
        if result.stop in (Stop.SIDE_FULL, Stop.PROVEN, Stop.NO_TIES):
            return f"There was nothing to search for, because {result.stop.value}."
    stopped = f"stopped after {counted(result.iterations, 'iteration')} because {result.stop.value}."
    if result.ended_in_solver:
        return f"The search, and the solver after it, {stopped}"
    if not result.stable:
        return f"The search {stopped}"
    best_at = result.trace.rows["iteration"][result.trace.best_iteration]
    return f"The search {stopped} It had its best matching by iteration {best_at:,}."


def difference(settings: Settings, other: Settings) -> str:
    """A short name for one run that tells it from another.

    >>> difference(Settings("tbls-e", 2, size_ratio=0.5), Settings())
    'TBLS-E, seed 2, size ratio 0.5'
    """
    changed = {name: value for name, value in vars(settings).items() if value != getattr(other, name)}
    notes = (
        f"{name.replace('_', ' ')} {'as usual' if value is None else value}"
        for name, value in changed.items()
        if name not in ("algorithm", "seed")
    )
    return ", ".join([ALGORITHMS[settings.algorithm].title, f"seed {settings.seed}", *notes])
