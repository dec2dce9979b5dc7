"""Algorithm 1, the main loop of TBLS, in a form that can stop after any iteration and go on later."""

from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.compiled.pool import add, clear
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import Event
from tbls_core.solvers.search.adjustments import revise_adjustments
from tbls_core.solvers.search.base import run_base_algorithm
from tbls_core.solvers.search.plateau import beats_the_best, note_if_free, try_a_move
from tbls_core.solvers.search.recording import has_room, is_logged, record, record_step, tally
from tbls_core.solvers.search.repair import repair
from tbls_core.solvers.search.state import Search
from tbls_core.solvers.search.tie_breaking import break_ties, is_steered, refine_tie_breaking, steer

_ITERATION_OVERHEAD = 50  # what an iteration costs besides its repair, in list entries


@entry_point
def search_until(lists: Lists, search: Search, limit: int, effort: int) -> None:
    """Iterate up to ``limit``, pausing once about ``effort`` list entries are examined or the log is full."""
    now = search.now
    while not finished(search, limit) and effort > 0 and has_room(lists, search):
        begin_iteration(search)
        size_before = now.matched
        if search.rules.on_plateaus and now.iteration > 0 and not is_steered(search) and len(search.tied):
            try_a_move(lists, search)
            effort -= now.examined + _ITERATION_OVERHEAD
        else:
            change_tie_breaking(lists, search)  # Algorithm 2
            effort -= obtain_stable_matching(lists, search) + _ITERATION_OVERHEAD  # Algorithm 4
        take_stock(lists, search)
        keep_if_best(search)
        tally(search, size_before)
        if is_logged(search):
            search.log.rows[now.iteration - search.rules.logged_from] = now


@subroutine
def finished(search: Search, limit: int) -> bool:
    """Whether the search is at its limit, or is large enough and has no move by hand ahead."""
    now = search.now
    large_enough = now.matched >= search.rules.final_size and now.iteration >= search.rules.steered_until
    return bool(now.iteration >= limit or large_enough)


@subroutine
def begin_iteration(search: Search) -> None:
    now = search.now
    now.iteration += 1
    now.adjusted, now.examined, now.repairs, now.fell_back, now.undone = NOBODY, 0, 0, False, False
    now.detailed = is_logged(search) and now.iteration >= search.rules.detail_from and search.rules.detail_left > 0


@subroutine
def change_tie_breaking(lists: Lists, search: Search) -> None:
    if search.now.iteration == 0:
        break_ties(lists, search, 0, len(lists.owner))
        steer(lists, search)
    else:
        refine_tie_breaking(lists, search)


@subroutine
def obtain_stable_matching(lists: Lists, search: Search) -> int:
    """Repair the matching or, at the start and when that takes too long, build it. Returns the effort spent."""
    now = search.now
    if now.iteration > 0:
        if repair(lists, search):
            return int(now.examined)
        now.fell_back = True
        record_step(search, Event.FELL_BACK, NOBODY)
    proposals = run_base_algorithm(lists, search)
    if now.iteration == 0:
        now.examined = proposals
    return int(now.examined + proposals + len(lists.capacity))


@subroutine
def take_stock(lists: Lists, search: Search) -> None:
    """Log what the iteration changed on balance, and bring the totals and the adjustments up to date."""
    matching, touched = search.matching, search.matching.touched
    # Additions first: a tie that only swaps one partner for another then never looks empty.
    for slot in range(touched.used[0]):
        pair = matching.seat[touched.members[slot]]
        if pair != NOBODY and not matching.was_paired[pair]:
            matching.was_paired[pair] = True
            count_pair(lists, search, pair, 1)
    for slot in range(touched.used[0]):
        seat = touched.members[slot]
        pair, matching.previous[seat] = matching.previous[seat], matching.seat[seat]
        if pair != NOBODY and not matching.paired[pair]:
            matching.was_paired[pair] = False
            count_pair(lists, search, pair, -1)
        add(search.best.stale, seat)
    clear(touched)


@subroutine
def count_pair(lists: Lists, search: Search, pair: int, change: int) -> None:
    """Take in that a pair was added (+1) or removed (-1): in the log, the totals and the adjustments."""
    now = search.now
    record(search, Event.ADDED if change == 1 else Event.REMOVED, pair)
    now.matched += change
    now.left_sum += change * lists.rank[pair]
    now.right_sum += change * lists.rank[lists.twin[pair]]
    for agent in (lists.owner[pair], lists.other[pair]):
        now.slack -= change * (lists.start[agent + 1] - lists.start[agent])
        if search.rules.on_plateaus:
            note_if_free(lists, search, agent)
    revise_adjustments(lists, search, pair, change)


@subroutine
def keep_if_best(search: Search) -> None:
    """Keep the matching if it is the best so far: in the paper, if E = size * bigM + slack is at least the best's."""
    now, best, kept = search.now, search.best, search.best.totals
    if now.iteration == 0:
        calibrate(search)
    elif search.rules.on_plateaus:
        if not beats_the_best(search):
            return
    elif (now.matched - kept.matched) * search.rules.big_m + (now.slack - kept.slack) < 0:
        return
    now.best_iteration = now.iteration
    kept.matched, kept.slack, kept.left_sum, kept.right_sum = now.matched, now.slack, now.left_sum, now.right_sum
    for slot in range(best.stale.used[0]):
        seat = best.stale.members[slot]
        best.seat[seat] = search.matching.seat[seat]
    clear(best.stale)


@subroutine
def calibrate(search: Search) -> None:
    """Fix bigM and the repair budget, which the paper derives from the opening matching."""
    rules = search.rules
    rules.big_m = rules.longest_lists * (rules.places - rules.size_ratio * search.now.matched)
    if rules.budget_from_base:
        rules.repair_budget = max(rules.repair_budget, search.now.examined)
