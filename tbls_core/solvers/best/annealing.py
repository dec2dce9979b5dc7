"""Annealing over the cut-offs, with the best assignment for them kept up by a warm flow.

The flow may breach some of the rules at a fine. Only the states with no breach are kept.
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

_MOVE_OVERHEAD = 40  # what a move costs besides its flow, in list entries


@entry_point
def anneal(lists: Lists, annealing: Annealing, heat: float, work: int) -> None:
    """Try moves until the flow's tally of work reaches ``work``."""
    flow, move = annealing.flow, annealing.move
    while flow.tally.work < work:
        flow.tally.work += _MOVE_OVERHEAD
        if not has_drawn_a_move(lists, annealing):
            continue
        # Drawing beforehand how much worse the move may be lets the flow give up on most moves early.
        allowance = int(-heat * math.log(1 - uniform(annealing.chance)))
        annealing.state.moves += 1
        for at in range(len(move.nodes)):
            if move.nodes[at] != NOBODY:
                move.old[at] = annealing.cutoff[move.nodes[at]]
                set_cutoff(lists, annealing, move.nodes[at], move.new[at])
        if settle(lists, flow, allowance):
            take_stock(lists, annealing)
            commit(flow)
        else:
            for at in range(len(move.nodes)):
                if move.nodes[at] != NOBODY:
                    take_back_cutoff(lists, annealing, move.nodes[at], move.old[at])
            roll_back(lists, flow)


@subroutine
def has_drawn_a_move(lists: Lists, annealing: Annealing) -> bool:
    nodes, new, _ = annealing.move
    if annealing.state.closing_share > 0 and uniform(annealing.chance) < annealing.state.closing_share:
        nodes[0], nodes[1] = draw_closing(lists, annealing)
        new[0], new[1] = CLOSED, NOBODY if nodes[1] == NOBODY else cutoff_for_running(lists, annealing, nodes[1])
        return bool(nodes[0] != NOBODY or nodes[1] != NOBODY)
    nodes[0], new[0] = draw_move(lists, annealing)
    nodes[1] = NOBODY
    return bool(nodes[0] != NOBODY and new[0] != annealing.cutoff[nodes[0]])


@subroutine
def take_stock(lists: Lists, annealing: Annealing) -> None:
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
        for at in range(len(annealing.score)):
            best.score[at] = annealing.score[at]
        for slot in range(best.stale.used[0]):
            best.held[best.stale.members[slot]] = flow.pairs.held[best.stale.members[slot]]
        clear(best.stale)


@subroutine
def count_node(lists: Lists, annealing: Annealing, node: int, nodes: Nodes, sign: int) -> None:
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
    facts, score = annealing.facts, annealing.score
    if pairs.held[pair]:
        score[SIZE] -= sign
        score[facts.figure[lists.rank[pair]]] += sign * facts.weight[lists.rank[pair]]
        if facts.kept[pair]:
            score[annealing.state.kept_figure] -= sign
    elif pairs.cost[pair] < facts.cost[pair]:
        annealing.state.breaches += sign


@subroutine
def beats_the_best(annealing: Annealing) -> bool:
    for at in range(len(annealing.score)):
        annealing.flow.tally.work += 1
        if annealing.score[at] != annealing.best.score[at]:
            return bool(annealing.score[at] < annealing.best.score[at])
    return False
