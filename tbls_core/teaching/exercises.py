"""An exercise for each lesson. The same number always gives the same exercise, so a class can share one."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from tbls_core.explain.pairs import attitude, both_attitudes, couple, held_by, pair_names
from tbls_core.model.errors import InputError, require_choice, require_whole
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted, joined
from tbls_core.runs.events import Event
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.teaching import theory_exercises as theory
from tbls_core.teaching.question import DRAWS, Exercise
from tbls_core.teaching.trials import adjustments_in, all_matchings, blocking_pairs, changes_in, stable_matchings, trial

MAX_EXERCISE = 999_999
MOST_OF_EACH = 10  # exercises of one lesson on a sheet

# Numbers that the app does not accept. Their seeds are far above those of its exercises, and within the generator's.
_UNLISTED = range(10**9, 10**9 + 2**36)


class Numbered(NamedTuple):
    topic: str
    number: int


def exercise(topic: str, number: int) -> Exercise:
    """
    >>> task = exercise("blocking-pairs", 1)
    >>> task.mistakes(set(task.answer))
    []
    """
    require_whole("The exercise number", number, 0, MAX_EXERCISE)
    return _exercise(topic, number)


def unlisted_exercise(topic: str, draw: int) -> Exercise:
    """An exercise that no number in the app gives. Any whole number will do for ``draw``, which decides it."""
    return _exercise(topic, _UNLISTED[draw % len(_UNLISTED)])


def numbered(topics: Sequence[str], each: int = 1, first: int = 1) -> list[Numbered]:
    """The exercises of a sheet: so many of each lesson, with the numbers from ``first`` on."""
    if not topics:
        raise InputError("A handout needs at least one lesson.")
    for topic in topics:
        require_choice("A lesson", topic, TOPICS)
    require_whole("The number of exercises for each lesson", each, 1, MOST_OF_EACH)
    require_whole("The first exercise number", first, 0, MAX_EXERCISE + 1 - each)
    return [Numbered(topic, number) for topic in dict.fromkeys(topics) for number in range(first, first + each)]


def _exercise(topic: str, number: int) -> Exercise:
    return next(filter(None, map(TOPICS[topic], count(number * DRAWS))))


def _blocking_pairs(seed: int) -> Exercise | None:
    instance = generate(4, p1=0.4, p2=0.3, seed=seed)
    large = [matching for matching in all_matchings(instance) if len(matching) >= 3]
    if not large or not 8 <= instance.lists.pair_count <= 10:
        return None
    matching = large[seed % len(large)]
    blocking = blocking_pairs(instance, matching)
    options = {
        pair_names(instance, [pair]): f"{pair_names(instance, [pair])} "
        f"{'blocks' if pair in blocking else 'does not block'}: {both_attitudes(instance, matching, pair)}."
        for pair in range(instance.lists.pair_count)
        if pair not in matching
    }
    if not 1 <= len(blocking) <= 3 or not any("equally" in reason for reason in options.values()):
        return None
    answer = frozenset(pair_names(instance, [pair]) for pair in blocking)
    return Exercise(instance, "Which pairs block this matching?", options, answer, True, matching)


def _gale_shapley(seed: int) -> Exercise | None:
    instance = generate(4, p1=0, p2=0, seed=seed)
    lists, man = instance.lists, seed % 4
    matching, mirrored = (trial(instance, Settings("gs", proposing=side)).matching for side in ("left", "right"))
    final = matching[man]
    if lists.rank[final] == 1 or final == mirrored[man]:
        return None
    name, partner = couple(instance, final)
    options = {}
    for pair in sorted(range(lists.start[man], lists.start[man + 1]), key=lambda pair: lists.other[pair]):
        woman = couple(instance, pair)[1]
        if pair < final:
            reason = f"{name} does ask {woman}, but loses her: {attitude(instance, matching, lists.twin[pair])}."
        elif pair > final:
            reason = f"{name} never asks {woman}, because someone higher in his list keeps him."
        else:
            reason = f"{woman} is the first in his list who keeps him."
        options[woman] = reason + (" She is his partner if the women propose." if pair == mirrored[man] else "")
    return Exercise(instance, f"The men propose. Who is {name}'s partner at the end?", options, frozenset([partner]))


def _ties(seed: int) -> Exercise | None:
    instance = generate(4, p1=0.6, p2=0.5, seed=seed)
    stable = stable_matchings(instance)
    largest = stable[-1]
    examples = {len(matching): matching for matching in all_matchings(instance)}
    # Everyone could be matched if stability did not matter; for odd exercise numbers it does.
    if 4 not in examples or len(stable[0]) == len(largest) or (len(largest) == 4) == bool(seed // DRAWS % 2):
        return None
    options = {}
    for size in range(1, 5):
        example = examples[size]
        if size <= len(largest):
            reason = f"{pair_names(instance, largest)} is stable, and has {counted(len(largest), 'pair')}."
        else:
            blocker = blocking_pairs(instance, example)[0]
            reason = (
                f"Every matching of {size} pairs is blocked. In {pair_names(instance, example)}, for one, "
                f"{both_attitudes(instance, example, blocker)}."
            )
        options[counted(size, "pair")] = reason
    answer = frozenset([counted(len(largest), "pair")])
    return Exercise(instance, "How large is the largest weakly stable matching?", options, answer)


def promotion(instance: Instance, entry: int) -> str:
    owner, moved = couple(instance, entry)
    return f"Move {moved} up in the list of {owner}"


def _adjustment(seed: int) -> Exercise | None:
    instance = generate(5, p1=0.6, p2=0.5, seed=seed)
    lists, result = instance.lists, trial(instance, Settings(seed=seed, iterations=1))
    matching, available = result.trace.matching_at(0), adjustments_in(result, 1)
    naming_the_free = [entry for entry, agent in enumerate(lists.other) if not held_by(instance, matching, agent)]
    if not available or not len(available) + 2 <= len(naming_the_free) <= 6:
        return None
    options = {}
    for entry in naming_the_free:
        owner, free = couple(instance, entry)
        partner = couple(instance, held_by(instance, matching, lists.owner[entry])[0])[1]
        options[promotion(instance, entry)] = (
            f"{free} is free and is tied with {partner}, the partner of {owner}, so {free} can be moved ahead."
            if entry in available
            else f"{owner} strictly prefers {partner} to {free}, and no reordering of a tie can change that."
        )
    answer = frozenset(promotion(instance, entry) for entry in available)
    question = "Which of these are adjustments that TBLS could make?"
    return Exercise(instance, question, options, answer, True, matching, result.trace.tie_breaking_at(0))


def _disruption(seed: int) -> Exercise | None:
    instance = generate(4, p1=0.5, p2=0.5, seed=seed)
    ties = len(np.unique(instance.lists.tie_start))
    if not 3 <= len(instance.lists.tie_start) - ties <= 6:  # the entries that are not first in their tie
        return None
    settings = Settings(seed=seed, iterations=1)
    stuck = trial(instance, settings)
    order = stuck.trace.tie_breaking_at(0)
    behind = order[np.arange(len(order)) > instance.lists.tie_start].tolist()
    if not stuck.iterations or adjustments_in(stuck, 1):
        return None
    options, answer = {}, set()
    for entry in behind:
        after = trial(instance, settings, (HandMove(1, (entry,)),))
        label, added, (before, size) = promotion(instance, entry), changes_in(after, 1)["added"], after.trace.sizes
        effect = f"{pair_names(instance, added)} pair up" if added else "no pair blocks"
        options[label] = f"{label}: {effect}, and the size {'stays at' if size == before else 'becomes'} {size}."
        answer |= {label} if size > before else set()
    if not 0 < len(answer) < len(options):
        return None
    question = "TBLS has no adjustment here. Which moves to the front of a tie would make the matching larger?"
    return Exercise(instance, question, options, frozenset(answer), True, stuck.trace.matching_at(0), order)


def _fairness(seed: int) -> Exercise | None:
    instance = generate(4, p1=0.15, p2=0.25, seed=seed)
    lists, result = instance.lists, trial(instance, Settings("gs", seed, proposing=("left", "right")[seed % 2]))
    metrics, cost = result.metrics, result.sex_equality_cost
    # A common slip is to count places in the list where tied names should share a rank.
    ends = (result.matching, lists.twin[result.matching])
    slip = abs(int(np.subtract(*((entries - lists.start[lists.owner[entries]]).sum() for entries in ends))))
    if len({0, cost, slip, metrics.total_rank}) < 4:
        return None
    men, women = (f"{' + '.join(map(str, lists.rank[entries]))} = {lists.rank[entries].sum()}" for entries in ends)
    sums = f"The men's ranks are {men}, and the women's {women}."
    hints = {cost: "", slip: " Tied names share one rank.", metrics.total_rank: " The cost is the gap, not the total."}
    options = {
        f"{value}, in favour of the {side.many}": f"{sums}{hints[value]} The side with the lower sum is favoured."
        for value in sorted(hints)
        for side in instance.sides
    }
    answer = frozenset([f"{cost}, in favour of the {instance.sides[metrics.favoured_side == 'right'].many}"])
    question = "What is this matching's sex-equality cost, and whom does it favour?"
    return Exercise(instance, question, options, answer, matching=result.matching)


def _capacities(seed: int) -> Exercise | None:
    instance = generate(6, 2, p1=0.2, p2=0, seed=seed)
    lists = instance.lists
    steps = trial(instance, Settings("gs")).trace.events(0)
    clash = next((at for at, (event, _) in enumerate(steps) if event in (Event.LEFT, Event.REFUSED)), None)
    if clash is None:
        return None
    (_, pair), (_, loser) = steps[clash - 1 : clash + 1]  # the proposal, and the pair that loses by it
    matching = np.array(sorted(joining for event, joining in steps[:clash] if event is Event.JOINED))
    applicant, hospital = couple(instance, pair)
    rivals = sorted([*held_by(instance, matching, lists.other[pair]), lists.twin[pair]])
    ranked = [couple(instance, entry)[1] for entry in rivals]
    ranking = f"{hospital} has {len(ranked) - 1} places, and ranks these in the order {joined(ranked)}."
    options = dict.fromkeys(sorted(ranked), f"{ranking} It keeps the best, however early or late they asked.")
    options["Nobody"] = f"{ranking} It is already full, so one of them must go."
    question = f"Gale-Shapley has come this far. Now {applicant} applies to {hospital}. Who is turned away?"
    return Exercise(instance, question, options, frozenset([couple(instance, loser)[0]]), matching=matching)


TOPICS: dict[str, Callable[[int], Exercise | None]] = {
    "blocking-pairs": _blocking_pairs,
    "gale-shapley": _gale_shapley,
    "why-it-works": theory.proposals_made,
    "lattice": theory.stable_partners,
    "lying": theory.who_gains_by_lying,
    "ties": _ties,
    "kinds-of-stability": theory.how_stable,
    "adjustment": _adjustment,
    "disruption": _disruption,
    "fairness": _fairness,
    "capacities": _capacities,
}
