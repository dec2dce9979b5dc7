"""What is known of a result's size and of its choices, worded once for the page, the downloads and the command."""

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.goals import EQUAL, GOALS
from tbls_core.model.rules import FILL
from tbls_core.model.words import joined
from tbls_core.runs.result import Result, Stop
from tbls_ui.wording.results import no_stable_matching

_LIMITS_LISTED = 30
_PAIRS_POLISHED_IN_A_MOMENT = 100_000

SHORT_LISTS = (
    "Placing the most can reward a short list: someone who names one choice may be given it ahead of someone who names "
    "it and a second. A lottery does not. If people may exploit that, ask everyone for the same number of choices."
)


def claims(result: Result, largest_seen: int = 0) -> list[str]:
    """Return sentences on what is proven of a result, or on why it is not stable.

    ``largest_seen`` is the size of the largest stable matching of the instance that was found in any other way.
    """
    if broken := result.verdict.broken_limits:
        title = ALGORITHMS[result.settings.algorithm].title
        lines = [f"{title} knows nothing of supervisors' limits, and breaks {len(broken):,}.", *broken[:_LIMITS_LISTED]]
        if len(broken) > _LIMITS_LISTED:
            lines.append(f"And {len(broken) - _LIMITS_LISTED:,} more.")
        return lines
    if not result.stable:
        return [no_stable_matching(result)]
    lines = [_on_size(result, largest_seen), _on_choices(result) if result.keep is None else _on_moves(result)]
    return [line for line in lines if line]


def looks_for_gains(result: Result) -> bool:
    """Whether to work out who could gain. On a large instance that takes seconds, so it is skipped after Cancel."""
    return result.stop is not Stop.CANCELLED or result.instance.lists.pair_count <= _PAIRS_POLISHED_IN_A_MOMENT


def _on_size(result: Result, largest_seen: int) -> str:
    instance = result.instance
    number = "The number of seats given" if instance.several_each else "The number placed"
    if result.optimal:
        return f"{number} is proven to be the most possible."
    bound = result.upper_bound
    if looks_for_gains(result):
        largest_seen = max(largest_seen, len(result.bettered))
    if ALGORITHMS[result.settings.algorithm].plays and not (instance.limits or instance.minimums):
        largest_seen = max(largest_seen, int(result.trace.sizes.max()))  # every matching in such a log is stable
    if largest_seen <= result.size:
        return f"{number} is not proven to be the most possible: up to {bound - result.size:,} more might be."
    most = "which is the most possible" if largest_seen == bound else f"and none can place more than {bound:,}"
    return f"More can be placed: another stable matching places {largest_seen:,}, {most}."


def _on_moves(result: Result) -> str:
    fewest = "proven" if result.goal_proven else "not proven"
    claim = f"The number who move is {fewest} to be the fewest for that many placed."
    if not looks_for_gains(result) or not result.could_gain:
        return claim
    gainers = result.instance.sides[0].count(len(result.could_gain))
    return f"{claim} {gainers} could have a better choice with nobody losing, if more moved."


def _on_choices(result: Result) -> str:
    instance, goal = result.instance, result.settings.chosen_goal
    left, (left_ranks, right_ranks) = instance.sides[0], instance.has_preferences
    if not result.size or not (left_ranks or (right_ranks and result.goal_proven)):
        return ""
    if not looks_for_gains(result):
        return "The search was cancelled, so some may be able to have a better choice."
    unbeaten = _that_none_is_better(result)
    if gain := who_could_gain(result):
        return f"The balance is proven: {unbeaten}. {gain}" if result.goal_proven else gain
    if result.goal_proven:
        if left_ranks and not right_ranks and goal != EQUAL:
            unbeaten = unbeaten.replace("stable matching", "allocation")
        return f"The {'balance is' if goal == EQUAL else 'choices are'} proven best too: {unbeaten}."
    if result.metrics.worst_left_rank == 1:
        return f"Every {left.one} who is placed has a first choice."
    if instance.limits or instance.minimums or (instance.several_each and instance.has_ties):
        return "The choices are not proven best."
    if not instance.has_ties:
        return f"Every {left.one} has the best choice that any stable matching gives."
    return f"The choices are not proven best, but no {left.one} can gain unless another loses."


def _that_none_is_better(result: Result) -> str:
    """The goal is proven only among the matchings that are equal in the aims that come before it."""
    instance, earlier_aims = result.instance, []
    if instance.minimums and instance.under_minimum == FILL:
        earlier_aims.append("as near to the minimums")
    if instance.several_each:
        earlier_aims.append("as evenly shared")
    condition = f" that is {joined(earlier_aims)}" if earlier_aims else ""
    return f"no stable matching of this size{condition} {GOALS[result.settings.chosen_goal].claim}"


def who_could_gain(result: Result) -> str:
    """Say how many could have something better with nobody losing. Empty if nobody could."""
    left, gainers = result.instance.sides[0], len(result.could_gain) if looks_for_gains(result) else 0
    if not gainers or not result.instance.has_preferences[0]:
        return ""
    more = "one more place" if result.instance.several_each else "a place at all"
    what = "a better choice" if len(result.bettered) == result.size else f"a better choice, or {more},"
    return f"{left.count(gainers)} could have {what} in a stable matching that is worse for no {left.one}."


def best_might_improve(result: Result) -> bool:
    """Whether it is worth offering the algorithm ``best`` in place of this result."""
    needs_best = result.instance.limits or result.instance.minimums or result.instance.even_sizes
    if needs_best and not ALGORITHMS[result.settings.algorithm].has_goal:
        return True
    if not result.stable or (ALGORITHMS[result.settings.algorithm].has_goal and result.settings.goal != EQUAL):
        return False
    settled = result.optimal and (result.metrics.worst_left_rank <= 1 or not result.instance.has_ties)
    return not settled or (looks_for_gains(result) and bool(result.could_gain))


def rewards_short_lists(result: Result) -> bool:
    """Whether the warning ``SHORT_LISTS`` applies.

    It does not without ties, since every stable matching then has one size, nor where a lottery settles the ties.
    """
    algorithm = ALGORITHMS[result.settings.algorithm]
    return result.instance.has_ties and (algorithm.iterates or not algorithm.plays)
