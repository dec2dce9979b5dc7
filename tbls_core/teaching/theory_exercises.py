"""The exercises on the proofs, the lattice, lying and the kinds of stability. Each may pass over its seed."""

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.explain.pairs import both_attitudes, couple, pair_names
from tbls_core.files.matchings import pairs_named
from tbls_core.model.checker import KINDS, check_numbered, strictest_kind
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.runs.settings import Settings
from tbls_core.teaching.lying import best_by_lying, in_words, is_better, share_of
from tbls_core.teaching.question import DRAWS, Exercise
from tbls_core.teaching.trials import all_matchings, trial

VERDICTS = {None: "Not stable", "weak": "Weakly stable", "strong": "Strongly stable", "super": "Super-stable"}


def proposals_made(seed: int) -> Exercise | None:
    instance = generate(4, p1=0, p2=0, seed=seed)
    result = trial(instance, Settings("gs"))
    ranks, made = instance.lists.rank[result.matching], result.metrics.left_rank_sum
    hints = {
        made: "",
        made - 4: " Count the proposals that are kept, as well as those that are lost.",
        result.metrics.right_rank_sum: " It is the men's ranks that count, not the women's.",
        16: " 16 is only the bound: nobody asks anyone below his final partner.",
    }
    if len(hints) < 4 or made < 7:
        return None
    reason = f"Each man has asked everyone down to his partner, once: {' + '.join(map(str, ranks))} = {made}."
    options = {str(count): reason + hints[count] for count in sorted(hints)}
    question = "The men proposed, and this is the result. How many proposals were made?"
    return Exercise(instance, question, options, frozenset([str(made)]), matching=result.matching)


def stable_partners(seed: int) -> Exercise | None:
    instance = generate(4, p1=0.15, p2=0, seed=seed)
    lists, stable = instance.lists, sorted(stable_pairs(instance), key=sum)
    top, bottom, options, answer = stable[0], stable[-1], {}, set()
    others = [pair for pair in range(lists.pair_count) if pair not in top]
    if len(stable) < 2 or len(others) > 9:
        return None
    for pair in others:
        label, (man, woman) = pair_names(instance, [pair]), couple(instance, pair)
        best, worst = (share_of(instance, each, lists.owner[pair]) for each in (top, bottom))
        if holding := [matching for matching in stable if pair in matching]:
            answer.add(label)
            options[label] = f"{label} is in the stable matching {pair_names(instance, holding[0])}."
        elif best < 0 or share_of(instance, top, lists.other[pair]) < 0:
            options[label] = f"{label}: {man if best < 0 else woman} is left out here, and so of every stable matching."
        elif pair < best:
            options[label] = (
                f"{label}: this is the men's best, so {man} never has better than {couple(instance, best)[1]}."
            )
        elif pair > worst:
            options[label] = (
                f"{label}: even when the women propose, {man} has {couple(instance, worst)[1]}, who is better."
            )
        else:
            partners = " or ".join(dict.fromkeys(couple(instance, each[each >= best][0])[1] for each in stable))
            options[label] = f"{label}: in all {len(stable)} stable matchings, {man} has {partners}."
    question = "This is the men's best stable matching. Which other pairs are in some stable matching?"
    return Exercise(instance, question, options, frozenset(answer), True, top)


def who_gains_by_lying(seed: int) -> Exercise | None:
    instance = generate(4, p1=0, p2=0, seed=seed)
    honest, mirrored = (trial(instance, Settings("gs", proposing=side)).matching for side in ("left", "right"))
    if not 0 < (honest != mirrored).sum() < 4:
        return None
    options, answer = {}, set()
    for agent, name in enumerate(instance.names):
        has, best = share_of(instance, honest, agent), best_by_lying(instance, agent)
        if is_better(instance, best, has):
            answer.add(name)
            options[name] = (
                f"{name} has {in_words(instance, has)}, and gets {in_words(instance, best)} by listing nobody else."
            )
        else:
            why = "a proposer never gains" if agent < 4 else "she has the same partner when the women propose"
            options[name] = f"No list gets {name} better than {in_words(instance, has)}: {why}."
    question = "The men propose, with this result. Who could get a better partner by handing in another list?"
    return Exercise(instance, question, options, frozenset(answer), True, honest)


def how_stable(seed: int) -> Exercise | None:
    instance, wanted = generate(3, p1=0.1, p2=0.4, seed=seed), [*VERDICTS][(seed // DRAWS + seed // DRAWS // 4) % 4]
    whole = (each for each in all_matchings(instance) if len(each) == 3 and instance.has_ties)
    matching = next((each for each in whole if strictest_kind(instance, each) == wanted), None)
    if matching is None:
        return None
    reasons = {kind: judged(instance, matching, kind) for kind in KINDS}
    # The answer rests on the kind that is met and on the next, which is not.
    order = [*VERDICTS]
    basis = [reasons[kind] for kind in order[order.index(wanted) :][:2] if kind]
    options = {label: " ".join(dict.fromkeys([reasons[kind or "weak"], *basis])) for kind, label in VERDICTS.items()}
    question = "What is the most that can be said of this matching?"
    return Exercise(instance, question, options, frozenset([VERDICTS[wanted]]), matching=matching)


def blockers(instance: Instance, matching: Ints, kind: str) -> list[int]:
    verdict = check_numbered(instance, instance.lists.owner[matching], instance.lists.other[matching], kind)
    return [int(pair) for pair in pairs_named(instance, verdict.blocking_pairs)]


def judged(instance: Instance, matching: Ints, kind: str) -> str:
    adjective, found = VERDICTS[kind].lower(), blockers(instance, matching, kind)
    if found:
        why = both_attitudes(instance, matching, found[0])
        return f"It is not {adjective}, because of {pair_names(instance, found[:1])}: {why}."
    others = {
        "weak": "would both gain",
        "strong": "would one gain and the other not lose",
        "super": "would neither lose",
    }
    return f"It is {adjective}: in no other pair {others[kind]}."
