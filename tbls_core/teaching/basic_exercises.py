"""The makers of the exercises on blocking pairs, Gale-Shapley, ties and capacities.

A maker builds an exercise from a seed, or returns None if the seed gives a poor one. ``exercises.py`` says what must
not change in a maker. In ``generate``, ``p1`` is the chance that a pair is unacceptable, and ``p2`` that a tie starts.
"""

import numpy as np

from tbls_core.explain.pairs import attitude, both_attitudes, couple, held_by, pair_names
from tbls_core.model.generator import generate
from tbls_core.model.words import counted, joined
from tbls_core.runs.events import Event
from tbls_core.runs.settings import Settings
from tbls_core.teaching.question import SEEDS_PER_NUMBER, Exercise
from tbls_core.teaching.trials import (
    all_matchings,
    blocking_pairs,
    gale_shapley_matching,
    stable_matchings_by_size,
    trial,
)

_MEN = 4  # and as many women: few enough to work through by hand


def which_pairs_block(seed: int) -> Exercise | None:
    """Find the pairs that block a matching. Among the options is one that a tie keeps from blocking."""
    instance = generate(_MEN, p1=0.4, p2=0.3, seed=seed)
    nearly_perfect = [matching for matching in all_matchings(instance) if len(matching) >= _MEN - 1]
    has_a_handy_number_of_pairs = 8 <= instance.lists.pair_count <= 10
    if not nearly_perfect or not has_a_handy_number_of_pairs:
        return None
    matching = nearly_perfect[seed % len(nearly_perfect)]
    blocking = blocking_pairs(instance, matching)

    options = {}
    for pair in range(instance.lists.pair_count):
        if pair not in matching:
            label = pair_names(instance, [pair])
            verdict = "blocks" if pair in blocking else "does not block"
            options[label] = f"{label} {verdict}: {both_attitudes(instance, matching, pair)}."
    has_a_few_blocking_pairs = 1 <= len(blocking) <= 3
    # ``attitude`` says "equally" of a tie. Rewording it there would change which exercise each number gives.
    a_tie_matters = any("equally" in reason for reason in options.values())
    if not has_a_few_blocking_pairs or not a_tie_matters:
        return None
    answer = frozenset(pair_names(instance, [pair]) for pair in blocking)
    return Exercise(instance, "Which pairs block this matching?", options, answer, several=True, matching=matching)


def final_partner(seed: int) -> Exercise | None:
    """Run Gale-Shapley by hand. The man in question is refused at least once, and it matters to him who proposes."""
    instance = generate(_MEN, p1=0, p2=0, seed=seed)
    lists = instance.lists
    man = seed % _MEN
    matching = gale_shapley_matching(instance, "left")
    final_pair = matching[man]  # the lists are complete, so every man has a pair, and the pairs are in the men's order
    pair_if_women_propose = gale_shapley_matching(instance, "right")[man]
    if lists.rank[final_pair] == 1 or final_pair == pair_if_women_propose:
        return None

    name, partner = couple(instance, final_pair)
    his_pairs = range(lists.start[man], lists.start[man + 1])
    options = {}
    for pair in sorted(his_pairs, key=lambda pair: lists.other[pair]):
        _, woman = couple(instance, pair)
        if pair < final_pair:
            reason = f"{name} does ask {woman}, but loses her: {attitude(instance, matching, lists.twin[pair])}."
        elif pair > final_pair:
            reason = f"{name} never asks {woman}, because someone higher in his list keeps him."
        else:
            reason = f"{woman} is the first in his list who keeps him."
        if pair == pair_if_women_propose:
            reason += " She would be his partner if the women proposed."
        options[woman] = reason
    return Exercise(instance, f"The men propose. Who is {name}'s partner at the end?", options, frozenset([partner]))


def largest_stable_size(seed: int) -> Exercise | None:
    """Find the size of the largest weakly stable matching, where the stable matchings differ in size.

    Everyone could be matched if stability did not matter. So that the answer varies, that is possible in a stable
    matching too for the even exercise numbers, and not for the odd ones.
    """
    instance = generate(_MEN, p1=0.6, p2=0.5, seed=seed)
    stable = stable_matchings_by_size(instance)
    smallest, largest = stable[0], stable[-1]
    example_of_size = {len(matching): matching for matching in all_matchings(instance)}
    if _MEN not in example_of_size or len(smallest) == len(largest):
        return None
    exercise_number = seed // SEEDS_PER_NUMBER
    should_be_perfect = exercise_number % 2 == 0
    is_perfect = len(largest) == _MEN
    if is_perfect != should_be_perfect:
        return None

    options = {}
    for size in range(1, _MEN + 1):
        if size <= len(largest):
            reason = f"{pair_names(instance, largest)} is stable, and has {counted(len(largest), 'pair')}."
        else:
            example = example_of_size[size]
            blocking_pair = blocking_pairs(instance, example)[0]
            reason = (
                f"Every matching of {size} pairs is blocked. For example, in {pair_names(instance, example)}: "
                f"{both_attitudes(instance, example, blocking_pair)}."
            )
        options[counted(size, "pair")] = reason
    answer = frozenset([counted(len(largest), "pair")])
    return Exercise(instance, "How large is the largest weakly stable matching?", options, answer)


def who_is_turned_away(seed: int) -> Exercise | None:
    """Say what a hospital does, the first time in Gale-Shapley that a resident applies to a full one."""
    instance = generate(6, 2, p1=0.2, p2=0, seed=seed)
    lists = instance.lists
    events = trial(instance, Settings("gs")).trace.events(0)
    # A hospital turns away either the applicant (REFUSED) or a resident whom it held (LEFT).
    refusals = [position for position, (event, _) in enumerate(events) if event in (Event.LEFT, Event.REFUSED)]
    if not refusals:
        return None
    first_refusal = refusals[0]
    _, proposed_pair = events[first_refusal - 1]
    _, refused_pair = events[first_refusal]
    matching = np.array(sorted(pair for event, pair in events[:first_refusal] if event is Event.JOINED))

    applicant, hospital = couple(instance, proposed_pair)
    held_entries = held_by(instance, matching, lists.other[proposed_pair])
    competing_entries = sorted([*held_entries, lists.twin[proposed_pair]])
    best_first = [instance.called(lists.other[entry]) for entry in competing_entries]
    ranking = f"{hospital} has {len(held_entries)} places, and ranks these residents in the order {joined(best_first)}."
    options = dict.fromkeys(sorted(best_first), f"{ranking} It keeps the best, however early or late they asked.")
    options["Nobody"] = f"{ranking} It is already full, so one of them must go."
    question = f"Gale-Shapley has come this far. Now {applicant} applies to {hospital}. Who is turned away?"
    turned_away, _ = couple(instance, refused_pair)
    return Exercise(instance, question, options, frozenset([turned_away]), matching=matching)
