"""A search whose every move is chosen by a function of the caller's, and kept as a move by hand."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.errors import InputError, require_choice, shown
from tbls_core.model.instance import Instance
from tbls_core.model.words import SIDES
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.solvers.search.run import Run, pairs_in
from tbls_core.solvers.search.state import Search, script_of


class Adjustment(NamedTuple):
    """Moving ``agent``, who is free and on ``side``, to the front of its tie in the list of ``owner``."""

    agent: str
    owner: str
    side: str


class Moment:
    """The search as it stands before an iteration. It is a copy, so a rule may keep it, and can change nothing."""

    def __init__(self, instance: Instance, search: Search, adjustments: tuple[Adjustment, ...]) -> None:
        now = search.now
        self.instance = instance
        self.adjustments = adjustments
        self.iteration = int(now["iteration"]) + 1
        self.size = int(now["matched"])
        self.best_size = int(search.best.totals["matched"])
        self.sex_equality_cost = abs(int(now["left_sum"] - now["right_sum"]))
        self._seats, self._order = search.matching.seat.copy(), search.tie_breaking.order.copy()

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        lists, names = self.instance.lists, self.instance.names
        return [(names[lists.owner[pair]], names[lists.other[pair]]) for pair in pairs_in(self._seats).tolist()]

    def list_of(self, name: str, side: str) -> list[list[str]]:
        """An agent's ties, best first, each in its present order."""
        require_choice("The side", side, SIDES)
        agent = self.instance.numbers[SIDES.index(side)].get(name)
        if agent is None:
            raise InputError(f"Nobody on the {side} is called {shown(name)}.")
        return self.instance.ties(agent, self._order)

    def __repr__(self) -> str:
        return f"<Moment: iteration {self.iteration}, size {self.size}, {len(self.adjustments)} on offer>"


Rule = Callable[[Moment], Adjustment | None]


class ChosenRun(Run):
    def __init__(self, instance: Instance, settings: Settings, choose: Rule) -> None:
        algorithm = ALGORITHMS[settings.algorithm]
        if algorithm.is_ours or not (algorithm.plays and algorithm.iterates):
            raise InputError(f"{settings.algorithm} has no moves for a rule to choose. Use tbls or tbls-e.")
        if not callable(choose):
            raise TypeError(f"choose must be a function of the moment, not {type(choose).__name__}.")
        super().__init__(instance, settings)
        self._choose = choose
        self._chosen: list[HandMove] = []
        self._named: dict[int, Adjustment] = {}

    def _advance(self, until: int | None) -> None:
        if self.iteration < 0:
            super()._advance(0)
            return
        offered = {self._adjustment(entry): entry for entry in self._on_offer()}
        moment = Moment(self.instance, self.search, tuple(offered))
        choice = self._choose(moment)
        if choice is not None and not (isinstance(choice, tuple) and choice in moment.adjustments):
            raise InputError(
                f"In iteration {self.iteration + 1:,} the rule returned {choice!r:.200}. "
                "It must return one of moment.adjustments, or None to disrupt."
            )
        move = HandMove(self.iteration + 1, () if choice is None else (offered[choice],))
        self._chosen.append(move)
        self.search = self.search._replace(script=script_of((move,)))
        super()._advance(move.iteration)

    def _on_offer(self) -> list[int]:
        """What ``record_candidates`` logs, by free agent and then in the order of its list."""
        lists, search, book = self._lists, self.search, self.search.adjustments
        free = np.flatnonzero(book.weight)
        favoured = np.sign(search.now["right_sum"] - search.now["left_sum"]) * search.rules["restricts_by_bias"]
        allowed = free[(free < lists.left_count) == (favoured > 0)]
        free = allowed if favoured and len(allowed) else free
        lengths = lists.start[free + 1] - lists.start[free]
        entries = lists.twin[np.arange(lengths.sum()) + np.repeat(lists.start[free + 1] - lengths.cumsum(), lengths)]
        found: list[int] = entries[
            (book.held[lists.tie_start[entries]] > 0) & ~search.matching.paired[entries]
        ].tolist()
        return found

    def _adjustment(self, entry: int) -> Adjustment:
        if entry not in self._named:
            lists, names = self._lists, self.instance.names
            side = SIDES[int(lists.other[entry] >= lists.left_count)]
            self._named[entry] = Adjustment(names[lists.other[entry]], names[lists.owner[entry]], side)
        return self._named[entry]

    def result(self) -> Result:
        self.moves = tuple(self._chosen)
        return super().result()
