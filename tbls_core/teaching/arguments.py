"""Step-by-step arguments that Gale-Shapley ends, is stable and is best for the proposers.

Each argument is made on the run of one example. The example is one-to-one and has no ties, and its left side proposes.
"""

from collections.abc import Callable
from typing import NamedTuple

from tbls_core.explain.pairs import couple, pair_names
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY
from tbls_core.model.words import counted, joined
from tbls_core.runs.events import Event
from tbls_core.runs.settings import Settings
from tbls_core.teaching.trials import partner_name, trial


class Step(NamedTuple):
    """One step of an argument: what to say, and what to draw."""

    text: str
    matching: list[int]
    struck: list[int]  # the pairs that are ruled out so far, which the lists show struck out
    marks: dict[str, list[int]]  # the pairs to highlight, by the graph's name for the highlight


class Proposal(NamedTuple):
    """One proposal of Gale-Shapley, and its effect."""

    pair: int
    refused: int  # the pair that the receiver turns away (the new one or its old one), or NOBODY
    kept: int  # the pair that the receiver has afterwards
    matching: list[int]  # the whole matching afterwards


def proposals(instance: Instance) -> list[Proposal]:
    """Run Gale-Shapley, and return its proposals in order."""
    events = trial(instance, Settings("gs")).trace.events(0)  # the whole of Gale-Shapley is iteration 0
    pair_of_receiver: dict[int, int] = {}
    history = []
    for position, (event, pair) in enumerate(events):
        if event is not Event.PROPOSED:
            continue
        receiver = instance.lists.other[pair]
        # The next event is the reply: JOINED if the receiver was free, REFUSED, or LEFT for the pair that it gives up.
        reply, pair_in_reply = events[position + 1]
        if reply is not Event.REFUSED:
            pair_of_receiver[receiver] = pair
        refused = NOBODY if reply is Event.JOINED else pair_in_reply
        history.append(Proposal(pair, refused, pair_of_receiver[receiver], sorted(pair_of_receiver.values())))
    return history


def _why_it_ends(instance: Instance) -> list[Step]:
    history = proposals(instance)
    total = instance.lists.pair_count
    opening = (
        f"The lists of the {instance.sides[0].many} hold {counted(total, 'name')} in all. Each proposal uses one of "
        "them up, because a proposer only ever moves down the list."
    )
    steps = [Step(opening, [], [], {})]
    for number, proposal in enumerate(history, 1):
        proposer, receiver = couple(instance, proposal.pair)
        text = (
            f"Proposal {number}: {proposer} asks {receiver}, and will never do so again. "
            f"That leaves {counted(total - number, 'name')} unused."
        )
        steps.append(Step(text, proposal.matching, _refused_pairs(history[:number]), {"asked": [proposal.pair]}))
    ending = (
        f"It has ended after {counted(len(history), 'proposal')}, and could not have made more than {total}. "
        "With n people on each side, there are at most n × n proposals."
    )
    return [*steps, steps[-1]._replace(text=ending, marks={})]


def _why_it_is_stable(instance: Instance) -> list[Step]:
    history = proposals(instance)
    final, refused = history[-1].matching, _refused_pairs(history)
    opening = (
        f"A pair can block only if the {instance.sides[0].one} in it is free, or would rather have this partner. "
        f"Then that proposal was made, and turned away. That happened to {counted(len(refused), 'pair')}, "
        "struck out here. Take each in turn."
    )
    steps = [Step(opening, final, refused, {})]
    refusals = [proposal for proposal in history if proposal.refused != NOBODY]
    for proposal in sorted(refusals, key=lambda proposal: proposal.refused):
        proposer, receiver = couple(instance, proposal.refused)
        rival, _ = couple(instance, proposal.kept)
        final_partner = partner_name(instance, final, instance.lists.other[proposal.kept])
        if final_partner == rival:
            afterwards = f"and stayed with {rival}"
        else:
            afterwards = f"and later changed only for the better, to {final_partner}"
        text = (
            f"{proposer} would rather have {receiver}. But {receiver} turned {proposer} away for {rival}, "
            f"{afterwards}. So {receiver} prefers {final_partner} to {proposer}, and the pair does not block."
        )
        steps.append(Step(text, final, refused, {"refused": [proposal.refused]}))
    return [*steps, Step("No other pair could block, so the matching is stable.", final, refused, {})]


def _why_it_is_best(instance: Instance) -> list[Step]:
    history = proposals(instance)
    opening = (
        "The claim: a pair that is struck out is in no stable matching at all. "
        "Take the refusals in the order in which they came, so that each step can use the earlier ones."
    )
    steps = [Step(opening, [], [], {})]
    for number, proposal in enumerate(history, 1):
        if proposal.refused != NOBODY:
            text = _why_refused_pair_is_impossible(instance, proposal)
            struck = _refused_pairs(history[:number])
            steps.append(Step(text, [proposal.refused], struck, {"blocking": [proposal.kept]}))
    final = history[-1].matching
    left, right = instance.sides
    ending = (
        f"In {pair_names(instance, final)}, each matched {left.one} has the first name that is not ruled out. So no "
        f"stable matching is better for any of the {left.many}, and none is worse for any of the {right.many}."
    )
    return [*steps, Step(ending, final, _refused_pairs(history), {})]


def _why_refused_pair_is_impossible(instance: Instance, proposal: Proposal) -> str:
    lists = instance.lists
    loser, receiver = couple(instance, proposal.refused)
    rival, _ = couple(instance, proposal.kept)
    rivals_better_pairs = range(lists.start[lists.owner[proposal.kept]], proposal.kept)
    better_choices = [instance.called(lists.other[pair]) for pair in rivals_better_pairs]
    if better_choices:
        why = f"could do better only with {joined(better_choices)} (already ruled out)"
    else:
        why = f"has {receiver} as first choice"
    return (
        f"{receiver} turns {loser} away for {rival}. Suppose that a stable matching had {loser}–{receiver}. "
        f"{rival} {why}, and so would rather have {receiver}. And {receiver} prefers {rival}. "
        "Those two would block the matching."
    )


def _refused_pairs(history: list[Proposal]) -> list[int]:
    return [proposal.refused for proposal in history if proposal.refused != NOBODY]


# Each claim, and the function that argues it on an example.
ARGUMENTS: dict[str, Callable[[Instance], list[Step]]] = {
    "It ends": _why_it_ends,
    "It is stable": _why_it_is_stable,
    "It is best for the proposers": _why_it_is_best,
}
