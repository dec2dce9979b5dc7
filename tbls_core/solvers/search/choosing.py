"""A search whose every move is chosen by a rule, which is a function of the caller's.

The loop here runs once for each iteration, in Python, so it is written to do little: benchmarks/research.py times it.
"""

import time
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.compiled.compiler import at_full_speed
from tbls_core.model.errors import InputError, require_choice, shown
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Flags, Ints, nobody, zeros
from tbls_core.model.words import SIDES
from tbls_core.runs.events import NO_DETAIL, Detail
from tbls_core.runs.hand_moves import LONGEST_RULE_NAME, RuleMove, as_a_rule_sees
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.solvers.search.loop import search_until
from tbls_core.solvers.search.offers import list_offers, offers_of
from tbls_core.solvers.search.run import Run, pairs_in
from tbls_core.solvers.search.state import Script, Search

_SLICE_SECONDS = 0.002  # by which a run can overstay its time limit
_DISRUPTION = NOBODY  # in place of an entry to promote


class Adjustment(NamedTuple):
    """Moving ``agent``, who is free and on ``side``, to the front of its tie in the list of ``owner``."""

    agent: str
    owner: str
    side: str


@dataclass
class _Arrays:
    """What a moment reads of the search. They are the search's own arrays until ``detach`` is called."""

    seats: Ints
    paired: Flags
    order: Ints

    def detach(self) -> None:
        self.seats, self.paired, self.order = self.seats.copy(), self.paired.copy(), self.order.copy()


class Moment:
    """The search as it stands before an iteration. A rule may keep it, and can change nothing through it."""

    def __init__(
        self, instance: Instance, search: Search, arrays: _Arrays, adjustments: tuple[Adjustment, ...]
    ) -> None:
        now = search.now
        self.instance = instance
        self.adjustments = adjustments
        self.iteration = int(now["iteration"]) + 1
        self.size = int(now["matched"])
        self.best_size = int(search.best.totals["matched"])
        self.sex_equality_cost = abs(int(now["left_sum"]) - int(now["right_sum"]))
        self._arrays = arrays

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        lists, names, matching = self.instance.lists, self.instance.names, pairs_in(self._arrays.seats)
        couples = zip(lists.owner[matching].tolist(), lists.other[matching].tolist(), strict=True)
        return [(names[left], names[right]) for left, right in couples]

    def list_of(self, name: str, side: str) -> list[list[str]]:
        """An agent's ties, best first, each in its present order. Raises ValueError if there is no such agent."""
        return self.instance.ties(self._agent(name, side), self._arrays.order)

    def partners_of(self, name: str, side: str) -> list[str]:
        """An agent's partners, in the order of its list. Raises ValueError if there is no such agent."""
        agent, lists = self._agent(name, side), self.instance.lists
        entries = slice(lists.start[agent], lists.start[agent + 1])
        return [self.instance.names[other] for other in lists.other[entries][self._arrays.paired[entries]].tolist()]

    def _agent(self, name: str, side: str) -> int:
        require_choice("The side", side, SIDES)
        agent = self.instance.numbers[SIDES.index(side)].get(name)
        if agent is None:
            raise InputError(f"Nobody on the {side} is called {shown(name)}.")
        return agent

    def __repr__(self) -> str:
        return f"<Moment: iteration {self.iteration}, size {self.size}, {len(self.adjustments)} on offer>"


Rule = Callable[[Moment], Adjustment | None]


class _AdjustmentsByEntry(dict[int, Adjustment]):
    """A cache that makes each adjustment when it is first on offer."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def __missing__(self, entry: int) -> Adjustment:
        lists, names = self._instance.lists, self._instance.names
        agent = lists.other[entry]
        side = "left" if agent < lists.left_count else "right"
        adjustment = self[entry] = Adjustment(names[agent], names[lists.owner[entry]], side)
        return adjustment


class ChosenRun(Run):
    """A run of TBLS or TBLS-E under a rule. Its result has the rule's moves, and so plays without the rule."""

    def __init__(
        self, instance: Instance, settings: Settings, choose: Rule, name: str = "", detail: Detail = NO_DETAIL
    ) -> None:
        algorithm = ALGORITHMS[settings.algorithm]
        if algorithm.is_ours or not (algorithm.plays and algorithm.iterates):
            raise InputError(f"{settings.algorithm} has no moves for a rule to choose. Use tbls or tbls-e.")
        if not callable(choose):
            raise TypeError(f"choose must be a function of the moment, not {type(choose).__name__}.")
        super().__init__(instance, settings, detail=detail)
        self._choose, self._name = choose, name or name_of(choose)
        self._keeps_to_the_favoured_side = algorithm.restricts_by_bias
        self._chosen: list[int] = []  # by iteration, from 1: the entry that was promoted, or _DISRUPTION
        self._adjustments = _AdjustmentsByEntry(instance)
        self._offers = offers_of(self.search)
        # A script of one move, which is rewritten before each iteration.
        self.search = self.search._replace(script=Script(nobody(1), nobody(1), zeros(1)))

    def _advance(self, until: int | None) -> None:
        if self.iteration < 0:
            super()._advance(0)
            return
        last = self.limit if until is None else min(self.limit, until)
        final_size, deadline = self._final_size, time.perf_counter() + _SLICE_SECONDS
        for iteration in range(self.iteration + 1, last + 1):
            if self.search.now["matched"] >= final_size:
                return
            self._make_move(iteration, self._ask_the_rule())
            if time.perf_counter() > deadline:
                return

    def _ask_the_rule(self) -> int:
        """The entry to promote, or ``_DISRUPTION``."""
        search, entries = self.search, self._entries_on_offer()
        adjustments = tuple(map(self._adjustments.__getitem__, entries))
        arrays = _Arrays(search.matching.seat, search.matching.paired, search.tie_breaking.order)
        choice = self._choose(Moment(self.instance, search, arrays, adjustments))
        # Copying the arrays would cost the whole instance, so it is done only if the rule has kept the moment.
        reference = weakref.ref(arrays)
        del arrays
        if (kept := reference()) is not None:
            kept.detach()
        if choice is None:
            return _DISRUPTION
        try:
            return entries[adjustments.index(choice)]
        except ValueError:
            hint = (
                " With --rule, a function that makes the rule must call its argument seed." if callable(choice) else ""
            )
            raise InputError(
                f"In iteration {self.iteration + 1:,} the rule returned {choice!r:.200}. "
                f"It must return one of moment.adjustments, or None to disrupt.{hint}"
            ) from None

    def _entries_on_offer(self) -> list[int]:
        """What ``record_candidates`` logs. TBLS-E keeps to the side with the lower rank sum, while that has any."""
        left_count, agents = self._lists.left_count, len(self._lists.capacity)
        if self._keeps_to_the_favoured_side:
            left_sum, right_sum = self.search.now["left_sum"], self.search.now["right_sum"]
            if left_sum < right_sum and (entries := self._entries_of(0, left_count)):
                return entries
            if right_sum < left_sum and (entries := self._entries_of(left_count, agents)):
                return entries
        return self._entries_of(0, agents)

    def _entries_of(self, first_agent: int, end_agent: int) -> list[int]:
        list_offers(self._lists, self._offers, first_agent, end_agent)
        entries: list[int] = self._offers.entries[: self._offers.used[0]].tolist()
        return entries

    def _make_move(self, iteration: int, entry: int) -> None:
        script = self.search.script
        script.iterations[0], script.entries[0], script.done[0] = iteration, entry, 0
        self._chosen.append(entry)
        search_until(self._lists, self.search, iteration, 1)
        log_was_full = self.iteration < iteration
        if log_was_full or iteration == self._next_summary:
            super()._advance(iteration)  # the slower way, which sees to both

    def result(self) -> Result:
        chosen_under = as_a_rule_sees(self.settings)
        self.moves = tuple(
            RuleMove(iteration, () if entry == _DISRUPTION else (entry,), self._name, chosen_under)
            for iteration, entry in enumerate(self._chosen, 1)
        )
        return super().result()


def name_of(rule: Rule) -> str:
    """The name of a function or, for an object that can be called, of its class.

    >>> name_of(max), name_of(lambda moment: None)
    ('max', 'unnamed')
    """
    function = getattr(rule, "func", rule)  # of functools.partial
    name = str(getattr(function, "__name__", type(function).__name__)).strip()[:LONGEST_RULE_NAME]
    return name if name and name.isprintable() and name != "<lambda>" else "unnamed"


@cache
def prepare_for_rules() -> None:
    """Compile what a rule's run uses, or load that from disk, so that no timed run waits for it."""
    with at_full_speed():
        ChosenRun(generate(200, p1=0.99), Settings(iterations=1), lambda moment: None).finish()
