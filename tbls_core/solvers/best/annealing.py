"""Simulated annealing over the cut-offs. After each move, a minimum-cost flow is repaired to fit the new cut-offs.

The flow may breach some of the rules in ``flows/cutoffs.py``, for a fine. Only an assignment with no breach can be
kept as the best.
"""

import math

from tbls_core.compiled.chance import uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.compiled.pool import add, clear
from tbls_core.flows.cutoffs import CLOSED
from tbls_core.flows.flow import Nodes, Pairs, commit, roll_back
from tbls_core.flows.paths import settle
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.model.problem import SHORTFALL, SIZE
from tbls_core.solvers.best.moves import cutoff_for_running, draw_closing, draw_move
from tbls_core.solvers.best.revising import set_cutoff, take_back_cutoff
from tbls_core.solvers.best.state import Annealing

_WORK_PER_MOVE = 40  # what a move costs besides its flow, in list entries


@entry_point
def anneal(lists: Lists, annealing: Annealing, heat: float, work: int) -> None:
    """Try moves at the temperature ``heat``, until the flow's tally of work reaches ``work``."""
    flow, move = annealing.flow, annealing.move
    while flow.tally.work < work:
        flow.tally.work += _WORK_PER_MOVE
        if not draw_next_move(lists, annealing):
            continue
        # Drawing beforehand how much worse the move may be lets the flow give up on most moves early.
        allowance = int(-heat * math.log(1 - uniform(annealing.chance)))
        annealing.state.moves += 1
        for slot in range(len(move.nodes)):
            if move.nodes[slot] != NOBODY:
                move.old[slot] = annealing.cutoff[move.nodes[slot]]
                set_cutoff(lists, annealing, move.nodes[slot], move.new[slot])
        if settle(lists, flow, allowance):
            update_score(lists, annealing)
            commit(flow)
        else:
            for slot in range(len(move.nodes)):
                if move.nodes[slot] != NOBODY:
                    take_back_cutoff(lists, annealing, move.nodes[slot], move.old[slot])
            roll_back(lists, flow)


@subroutine
def draw_next_move(lists: Lists, annealing: Annealing) -> bool:
    """Draw a move into ``annealing.move``. Return whether it would change anything."""
    nodes, new_cutoffs = annealing.move.nodes, annealing.move.new
    if annealing.state.closing_share > 0 and uniform(annealing.chance) < annealing.state.closing_share:
        to_close, to_run = draw_closing(lists, annealing)
        nodes[0], new_cutoffs[0] = to_close, CLOSED
        nodes[1] = to_run
        new_cutoffs[1] = NOBODY if to_run == NOBODY else cutoff_for_running(lists, annealing, nodes[1])
        return bool(to_close != NOBODY or to_run != NOBODY)
    node, cutoff = draw_move(lists, annealing)
    nodes[0], new_cutoffs[0] = node, cutoff
    nodes[1] = NOBODY
    return bool(node != NOBODY and cutoff != annealing.cutoff[node])


@subroutine
def update_score(lists: Lists, annealing: Annealing) -> None:
    """Bring the score and the breaches up to date, and keep the assignment if it has none and is the best yet."""
    flow, best = annealing.flow, annealing.best
    for slot in range(flow.touched.used[0]):
        count_node(lists, annealing, flow.touched.members[slot], flow.nodes, 1)
        count_node(lists, annealing, flow.touched.members[slot], flow.nodes_before, -1)
    for slot in range(flow.changed.used[0]):
        pair = flow.changed.members[slot]
        count_pair(lists, annealing, pair, flow.pairs, 1)
        count_pair(lists, annealing, pair, flow.pairs_before, -1)
        add(best.stale, pair)
    flow.tally.work += 2 * (flow.touched.used[0] + flow.changed.used[0])
    if annealing.state.breaches == 0 and beats_the_best(annealing):
        annealing.state.improvements += 1
        for figure in range(len(annealing.score)):
            best.score[figure] = annealing.score[figure]
        for slot in range(best.stale.used[0]):
            pair = best.stale.members[slot]
            best.held[pair] = flow.pairs.held[pair]
        clear(best.stale)


@subroutine
def count_node(lists: Lists, annealing: Annealing, node: int, nodes: Nodes, sign: int) -> None:
    """Add a node's part of the score and of the breaches, as ``nodes`` has it. A ``sign`` of -1 takes it away."""
    state, load = annealing.state, nodes.load[node]
    is_fined = nodes.usual[node] > (state.usual_seat if node < lists.left_count else 0)
    if is_fined and load < annealing.flow.network.most[node]:
        state.breaches += sign
    if node < lists.left_count:
        for figure in range(SHORTFALL + 1, min(SHORTFALL + 1 + load, state.kept_figure)):
            annealing.score[figure] -= sign
    elif load < nodes.least[node]:
        if annealing.facts.may_close[node]:
            state.breaches += sign
        else:
            annealing.score[SHORTFALL] += sign * (nodes.least[node] - load)


@subroutine
def count_pair(lists: Lists, annealing: Annealing, pair: int, pairs: Pairs, sign: int) -> None:
    """Add a pair's part of the score and of the breaches, as ``pairs`` has it. A ``sign`` of -1 takes it away."""
    facts, score = annealing.facts, annealing.score
    if pairs.held[pair]:
        score[SIZE] -= sign
        score[facts.figure[lists.rank[pair]]] += sign * facts.weight[lists.rank[pair]]
        if facts.kept[pair]:
            score[annealing.state.kept_figure] -= sign
    elif pairs.cost[pair] < facts.cost[pair]:  # only a claim that must be met is made cheaper
        annealing.state.breaches += sign


@subroutine
def beats_the_best(annealing: Annealing) -> bool:
    """Whether the present score is lower than the best, comparing figure by figure."""
    for figure in range(len(annealing.score)):
        annealing.flow.tally.work += 1
        if annealing.score[figure] != annealing.best.score[figure]:
            return bool(annealing.score[figure] < annealing.best.score[figure])
    return False
