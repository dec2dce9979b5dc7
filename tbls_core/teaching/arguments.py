"""Why Gale-Shapley ends, is stable and is best for the proposers, argued on its run of one example.

The example is one-to-one and has no ties, and its left side proposes.
"""

from collections.abc import Callable
from typing import NamedTuple

from tbls_core.explain.pairs import couple, held_by, pair_names
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY
from tbls_core.model.words import counted, joined
from tbls_core.runs.events import Event
from tbls_core.runs.settings import Settings
from tbls_core.teaching.trials import trial


class Step(NamedTuple):
    text: str
    matching: list[int]
    struck: list[int]  # pairs that are ruled out so far
    marks: dict[str, list[int]]


class Proposal(NamedTuple):
    pair: int
    refused: int  # the pair that loses by it, which may be itself, or NOBODY
    kept: int  # the pair that the one asked then has
    matching: list[int]  # after it


def proposals(instance: Instance) -> list[Proposal]:
    place, found = instance.lists.other, []
    events = trial(instance, Settings("gs")).trace.events(0)
    held: dict[int, int] = {}
    for at, (event, pair) in enumerate(events):
        if event is Event.PROPOSED:
            answer, subject = events[at + 1]
            if answer is not Event.REFUSED:
                held[place[pair]] = pair
            found.append(
                Proposal(pair, NOBODY if answer is Event.JOINED else subject, held[place[pair]], sorted(held.values()))
            )
    return found


def _it_ends(instance: Instance) -> list[Step]:
    made, total = proposals(instance), instance.lists.pair_count
    opening = (
        f"The lists of the {instance.sides[0].many} hold {counted(total, 'name')} in all. Each proposal uses one of "
        "them up, because a proposer only ever moves down the list."
    )
    steps = [Step(opening, [], [], {})]
    for number, proposal in enumerate(made, 1):
        asker, asked = couple(instance, proposal.pair)
        text = (
            f"Proposal {number}: {asker} asks {asked}, and will never do so again. That leaves {total - number} unused."
        )
        steps.append(Step(text, proposal.matching, _refused(made[:number]), {"asked": [proposal.pair]}))
    ending = (
        f"It has ended after {counted(len(made), 'proposal')}, and could not have made more than {total}. "
        "With n on each side, that is at most n × n."
    )
    return [*steps, steps[-1]._replace(text=ending, marks={})]


def _it_is_stable(instance: Instance) -> list[Step]:
    made, lists = proposals(instance), instance.lists
    final, refused = made[-1].matching, _refused(made)
    opening = (
        f"A pair can block only if its {instance.sides[0].one} is free or prefers the other. Those are just the "
        f"names that were tried and lost: {counted(len(refused), 'pair')}, struck out here. Take each in turn."
    )
    steps = [Step(opening, final, refused, {})]
    for proposal in sorted((each for each in made if each.refused != NOBODY), key=lambda each: each.refused):
        (asker, asked), rival = couple(instance, proposal.refused), couple(instance, proposal.kept)[0]
        last = couple(instance, held_by(instance, final, lists.other[proposal.kept])[0])[1]
        since = "and kept to that" if last == rival else f"and later changed only for the better, to {last}"
        text = (
            f"{asker} would rather have {asked}. But {asked} turned {asker} away for {rival}, {since}. "
            f"So {asked} prefers {last} to {asker}, and the pair does not block."
        )
        steps.append(Step(text, final, refused, {"refused": [proposal.refused]}))
    return [*steps, Step("No other pair could block, so the matching is stable.", final, refused, {})]


def _it_is_best(instance: Instance) -> list[Step]:
    made, lists, (left, right) = proposals(instance), instance.lists, instance.sides
    opening = (
        "The claim: a pair that is struck out is in no stable matching at all. "
        "Take the refusals in the order in which they came, so that each may lean on those before it."
    )
    steps = [Step(opening, [], [], {})]
    for number, proposal in enumerate(made, 1):
        if proposal.refused == NOBODY:
            continue
        (loser, asked), rival = couple(instance, proposal.refused), couple(instance, proposal.kept)[0]
        above = [couple(instance, pair)[1] for pair in range(lists.start[lists.owner[proposal.kept]], proposal.kept)]
        why = (
            f"could do better only with {joined(above)}, already ruled out" if above else f"has {asked} as first choice"
        )
        text = (
            f"{asked} turns {loser} away for {rival}. Suppose that a stable matching had {loser}–{asked}. "
            f"{rival} {why}, so would rather have {asked}; and {asked} prefers {rival}. They would block it."
        )
        marks = {"blocking": [proposal.kept]}
        steps.append(Step(text, [proposal.refused], _refused(made[:number]), marks))
    final = made[-1].matching
    ending = (
        f"In {pair_names(instance, final)}, each matched {left.one} has the first name that is not ruled out. So no "
        f"stable matching is better for any of the {left.many}, and none is worse for any of the {right.many}."
    )
    return [*steps, Step(ending, final, _refused(made), {})]


def _refused(made: list[Proposal]) -> list[int]:
    return [proposal.refused for proposal in made if proposal.refused != NOBODY]


ARGUMENTS: dict[str, Callable[[Instance], list[Step]]] = {
    "It ends": _it_ends,
    "It is stable": _it_is_stable,
    "It is best for the proposers": _it_is_best,
}
