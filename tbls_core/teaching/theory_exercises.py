"""The makers of the exercises on the proofs, the lattice, lying and the kinds of stability.

A maker builds an exercise from a seed, or returns None if the seed gives a poor one. ``exercises.py`` says what must
not change in a maker. In ``generate``, ``p1`` is the chance that a pair is unacceptable, and ``p2`` that a tie starts.
"""

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.explain.pairs import both_attitudes, couple, pair_names
from tbls_core.model.checker import KINDS, strictest_kind
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.runs.settings import Settings
from tbls_core.teaching.lying import best_by_lying, is_better, partner_and_choice
from tbls_core.teaching.question import SEEDS_PER_NUMBER, Exercise, written_sum
from tbls_core.teaching.trials import (
    all_matchings,
    blocking_pairs,
    gale_shapley_matching,
    partner_entry,
    partner_name,
    trial,
)

_MEN = 4  # and as many women: few enough to work through by hand
_MIN_PROPOSALS = 7  # so that several are refused
_MAX_OPTIONS = 9  # a homework form has boxes from A to I

# By the strictest kind of stability that a matching has, weakest first.
_VERDICTS = {None: "Not stable", "weak": "Weakly stable", "strong": "Strongly stable", "super": "Super-stable"}
_WHY_STABLE = {
    "weak": "there is no pair outside it in which both would gain",
    "strong": "there is no pair outside it in which one would gain and the other would not lose",
    "super": "in every pair outside it, at least one of the two would lose",
}


def proposals_made(seed: int) -> Exercise | None:
    """Count Gale-Shapley's proposals from its result. The wrong options are what three common mistakes would give."""
    instance = generate(_MEN, p1=0, p2=0, seed=seed)
    result = trial(instance, Settings("gs"))
    proposals = result.metrics.left_rank_sum  # a man whose partner has rank k has made k proposals
    refusals, bound = proposals - _MEN, _MEN * _MEN
    hints = {
        proposals: "",
        refusals: " Count the proposals that are kept, as well as those that are refused.",
        result.metrics.right_rank_sum: " It is the men's ranks that count, not the women's.",
        bound: f" {bound} is only the bound: nobody asks anyone below his final partner.",
    }
    figures_all_differ = len(hints) == 4
    if not figures_all_differ or proposals < _MIN_PROPOSALS:
        return None
    working = written_sum(instance.lists.rank[result.matching])
    reason = f"Each man has asked every woman on his list down to his partner, once each: {working}."
    options = {str(figure): reason + hints[figure] for figure in sorted(hints)}
    question = "The men proposed, and this is the result. How many proposals were made?"
    return Exercise(instance, question, options, frozenset([str(proposals)]), matching=result.matching)


def stable_partners(seed: int) -> Exercise | None:
    """Given the men's best stable matching, find the pairs of the other stable matchings."""
    instance = generate(_MEN, p1=0.15, p2=0, seed=seed)
    # A man's better pair has the lower number, so this order runs from the men's best to their worst.
    stable = sorted(stable_pairs(instance), key=sum)
    mens_best = stable[0]
    other_pairs = [pair for pair in range(instance.lists.pair_count) if pair not in mens_best]
    if len(stable) < 2 or len(other_pairs) > _MAX_OPTIONS:
        return None

    options, answer = {}, set()
    for pair in other_pairs:
        label = pair_names(instance, [pair])
        matchings_with_pair = [matching for matching in stable if pair in matching]
        if matchings_with_pair:
            answer.add(label)
            options[label] = f"{label} is in the stable matching {pair_names(instance, matchings_with_pair[0])}."
        else:
            options[label] = f"{label}: {_why_in_no_stable_matching(instance, stable, pair)}."
    question = "This is the men's best stable matching. Which other pairs are in some stable matching?"
    return Exercise(instance, question, options, frozenset(answer), several=True, matching=mens_best)


def _why_in_no_stable_matching(instance: Instance, stable: list[Ints], pair: int) -> str:
    """Explain why a pair is in none of the ``stable`` matchings, which run from the men's best to their worst."""
    mens_best, mens_worst = stable[0], stable[-1]
    man, woman = instance.lists.owner[pair], instance.lists.other[pair]
    for agent in (man, woman):
        if partner_entry(instance, mens_best, agent) == NOBODY:
            return f"{instance.called(agent)} has no partner here, and so has none in any stable matching"
    his_name, _ = couple(instance, pair)
    if pair < partner_entry(instance, mens_best, man):
        best = partner_name(instance, mens_best, man)
        return f"this matching is the men's best, so no stable matching gives {his_name} anyone better than {best}"
    if pair > partner_entry(instance, mens_worst, man):
        worst = partner_name(instance, mens_worst, man)
        return f"even when the women propose, {his_name} gets {worst}, whom he prefers"
    partners = dict.fromkeys(partner_name(instance, matching, man) for matching in stable)
    return f"in each of the {len(stable)} stable matchings, {his_name} has {' or '.join(partners)}"


def who_gains_by_lying(seed: int) -> Exercise | None:
    """Find who could gain by lying to Gale-Shapley. Some of the women can, but not all of them."""
    instance = generate(_MEN, p1=0, p2=0, seed=seed)
    honest = gale_shapley_matching(instance, "left")
    men_with_another_stable_partner = (honest != gale_shapley_matching(instance, "right")).sum()
    if not 0 < men_with_another_stable_partner < _MEN:
        return None

    options, answer = {}, set()
    for agent, name in enumerate(instance.names):
        honest_entry, best_entry = partner_entry(instance, honest, agent), best_by_lying(instance, agent)
        honest_partner = partner_and_choice(instance, honest_entry)
        if is_better(instance, best_entry, honest_entry):
            answer.add(name)
            best_partner = partner_and_choice(instance, best_entry)
            options[name] = f"{name} has {honest_partner}, and gets {best_partner} by listing him alone."
        else:
            why = "a proposer never gains" if agent < _MEN else "she has the same partner when the women propose"
            options[name] = f"No list gives {name} anyone better than {honest_partner}: {why}."
    question = "The men propose, with this result. Who could get a better partner by handing in another list?"
    return Exercise(instance, question, options, frozenset(answer), several=True, matching=honest)


def how_stable(seed: int) -> Exercise | None:
    """Name the strictest kind of stability that a perfect matching has."""
    instance = generate(3, p1=0.1, p2=0.4, seed=seed)
    if not instance.has_ties:
        return None
    kinds = list(_VERDICTS)
    # The answers take turns by exercise number. Each round starts one further on, so the pattern is harder to spot.
    exercise_number = seed // SEEDS_PER_NUMBER
    level = (exercise_number + exercise_number // len(kinds)) % len(kinds)
    strictest = kinds[level]
    perfect = (matching for matching in all_matchings(instance) if len(matching) == len(instance.left))
    matching = next((matching for matching in perfect if strictest_kind(instance, matching) == strictest), None)
    if matching is None:
        return None

    reasons = {kind: explain_stability(instance, matching, kind) for kind in KINDS}
    # The answer rests on two facts: the matching has this kind of stability, and lacks the next.
    deciding_reasons = [reasons[kind] for kind in kinds[level : level + 2] if kind is not None]
    options = {}
    for kind, label in _VERDICTS.items():
        distinct_reasons = dict.fromkeys([reasons[kind or "weak"], *deciding_reasons])
        options[label] = " ".join(distinct_reasons)
    question = "What is the most that can be said of this matching?"
    return Exercise(instance, question, options, frozenset([_VERDICTS[strictest]]), matching=matching)


def explain_stability(instance: Instance, matching: Ints, kind: str) -> str:
    """A sentence that says whether the matching has this kind of stability, and why."""
    adjective = _VERDICTS[kind].lower()
    blocking = blocking_pairs(instance, matching, kind)
    if not blocking:
        return f"It is {adjective}: {_WHY_STABLE[kind]}."
    why = both_attitudes(instance, matching, blocking[0])
    return f"It is not {adjective}, because of {pair_names(instance, blocking[:1])}: {why}."
