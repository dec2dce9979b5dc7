"""The makers of the exercises on TBLS: adjustments, disruptions and fairness.

``exercises.py`` says what a maker is, and what must not change in one.
"""

import numpy as np

from tbls_core.explain.pairs import couple, held_by, pair_names
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, Lists
from tbls_core.model.words import SIDES
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.teaching.question import Exercise, written_sum
from tbls_core.teaching.trials import adjustments_in, changes_in, partner_name, trial

# A question needs enough options not to be guessed, and few enough to be worked through by hand.
_MIN_OPTIONS, _MAX_OPTIONS = 3, 6
_MIN_WRONG_OPTIONS = 2


def promotion_label(instance: Instance, entry: int) -> str:
    """The words for moving an entry to the front of its tie."""
    owner, promoted = couple(instance, entry)
    return f"Move {promoted} up in the list of {owner}"


def which_are_adjustments(seed: int) -> Exercise | None:
    """Tell which promotions of a free agent are adjustments, and which would go against a strict preference."""
    instance = generate(5, p1=0.6, p2=0.5, seed=seed)
    lists = instance.lists
    result = trial(instance, Settings(seed=seed, iterations=1))
    matching, adjustments = result.trace.matching_at(0), adjustments_in(result, 1)
    entries_of_free_agents = [
        entry for entry, agent in enumerate(lists.other) if not held_by(instance, matching, agent)
    ]
    if not adjustments or not len(adjustments) + _MIN_WRONG_OPTIONS <= len(entries_of_free_agents) <= _MAX_OPTIONS:
        return None

    options = {}
    for entry in entries_of_free_agents:
        owner, free = couple(instance, entry)
        partner = partner_name(instance, matching, lists.owner[entry])
        if entry in adjustments:
            reason = f"{free} is free and is tied with {partner}, the partner of {owner}, so {free} can be moved ahead."
        else:
            reason = f"{owner} strictly prefers {partner} to {free}, and no reordering of a tie can change that."
        options[promotion_label(instance, entry)] = reason
    answer = frozenset(promotion_label(instance, entry) for entry in adjustments)
    question = "Which of these are adjustments that TBLS could make?"
    order = result.trace.tie_breaking_at(0)
    return Exercise(instance, question, options, answer, several=True, matching=matching, order=order)


def which_disruptions_help(seed: int) -> Exercise | None:
    """Where TBLS has no adjustment, find the promotions that would make the matching larger. Only some of them do."""
    instance = generate(4, p1=0.5, p2=0.5, seed=seed)
    tie_start = instance.lists.tie_start
    is_behind_in_a_tie = np.arange(len(tie_start)) > tie_start  # by position in the tie-breaking
    if not _MIN_OPTIONS <= is_behind_in_a_tie.sum() <= _MAX_OPTIONS:
        return None
    settings = Settings(seed=seed, iterations=1)
    unsteered = trial(instance, settings)
    is_stuck = unsteered.iterations > 0 and not adjustments_in(unsteered, 1)
    if not is_stuck:
        return None

    order = unsteered.trace.tie_breaking_at(0)
    options, answer = {}, set()
    for entry in order[is_behind_in_a_tie].tolist():
        steered = trial(instance, settings, (HandMove(1, (entry,)),))
        size_before, size_after = steered.trace.sizes
        added = changes_in(steered, 1)["added"]
        effect = f"{pair_names(instance, added)} pair up" if added else "no pair blocks"
        size_change = "stays at" if size_after == size_before else "becomes"
        label = promotion_label(instance, entry)
        options[label] = f"{label}: {effect}, and the size {size_change} {size_after}."
        if size_after > size_before:
            answer.add(label)
    if not 0 < len(answer) < len(options):
        return None
    question = "TBLS has no adjustment here. Which moves to the front of a tie would make the matching larger?"
    matching = unsteered.trace.matching_at(0)
    return Exercise(instance, question, options, frozenset(answer), several=True, matching=matching, order=order)


def sex_equality_cost(seed: int) -> Exercise | None:
    """Work out a matching's sex-equality cost. The wrong options are what two common mistakes would give."""
    instance = generate(4, p1=0.15, p2=0.25, seed=seed)
    lists = instance.lists
    result = trial(instance, Settings("gs", seed, proposing=SIDES[seed % 2]))
    mens_entries, womens_entries = result.matching, lists.twin[result.matching]
    cost = result.sex_equality_cost
    cost_ignoring_ties = abs(_sum_of_positions(lists, mens_entries) - _sum_of_positions(lists, womens_entries))
    hints = {
        cost: "",
        cost_ignoring_ties: " Tied names share one rank.",
        result.metrics.total_rank: " The cost is the gap, not the total.",
    }
    figures_all_differ = len(hints) == 3
    if not figures_all_differ or 0 in hints:  # a cost of 0 favours neither side
        return None

    sums = (
        f"The men's ranks are {written_sum(lists.rank[mens_entries])}, "
        f"and the women's are {written_sum(lists.rank[womens_entries])}."
    )
    options = {
        f"{figure}, in favour of the {side.many}": f"{sums}{hints[figure]} The side with the lower sum is favoured."
        for figure in sorted(hints)
        for side in instance.sides
    }
    men, women = instance.sides
    favoured = women if result.metrics.favoured_side == "right" else men
    answer = frozenset([f"{cost}, in favour of the {favoured.many}"])
    question = "What is this matching's sex-equality cost, and whom does it favour?"
    return Exercise(instance, question, options, answer, matching=result.matching)


def _sum_of_positions(lists: Lists, entries: Ints) -> int:
    """Add up how far down their lists the entries are written, as if tied names did not share a rank."""
    return int((entries - lists.start[lists.owner[entries]]).sum())
