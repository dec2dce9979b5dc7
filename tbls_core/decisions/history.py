"""The history: an organiser's steps, in order. The instance and the allocation are computed from it.

A history is immutable. Deciding, Undo and Redo each give a new one, so a preview is just a history that is not kept.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.data import Data
from tbls_core.decisions.holding import Holding
from tbls_core.decisions.kinds import Announce, ContinueSearch, Decision, Effect, Reading, Rename, TakeBack, UseMethod
from tbls_core.decisions.record import Record
from tbls_core.decisions.state import State
from tbls_core.decisions.terms import Terms
from tbls_core.model.allocation import Allocation, How, ManualSeat
from tbls_core.model.edits import Pair, edited
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.keeping import Keep
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings, fitted
from tbls_core.solver import start

Value = TypeVar("Value")

_CACHED = 4  # values of each kind: for the announcement, the step before, this step, and a preview


@dataclass(frozen=True, eq=False)
class Step:
    """The decisions that one click made."""

    decisions: tuple[Decision, ...]
    state: State  # after them
    data: Data | None  # what the files then gave; None while they have questions open
    record: Record | None = None  # None until the method has run, and for a step that does not ask it to

    @property
    def effect(self) -> Effect:
        """What the step asks of the method."""
        return max(decision.effect for decision in self.decisions)

    def in_words(self, hiding_names: bool = False) -> str:
        """Return a sentence for each of the step's decisions. With ``hiding_names``, they name nobody."""
        with_words = [decision for decision in self.decisions if decision.words]
        sentences = (decision.summary if hiding_names else decision.words for decision in with_words)
        return " ".join(f"{sentence}." for sentence in dict.fromkeys(sentences))


class Problem(NamedTuple):
    """All that a run of the method is given."""

    instance: Instance  # with the terms imposed
    settings: Settings
    steering: Moves
    terms: Terms

    @property
    def keep(self) -> Keep | None:
        return self.terms.keep


class StartingPoint(NamedTuple):
    """What a lottery is given when it is compared with the method."""

    instance: Instance  # in which the moves by hand are fixed
    moves: tuple[ManualSeat, ...]


class Announcement(NamedTuple):
    """The allocation as people were told it, and the date, in ISO 8601."""

    allocation: Allocation
    day: str


class _CacheEntry(NamedTuple):
    sources: tuple[object, ...]  # what the value was computed from
    value: Any


class _Cache:
    """Keeps the last few computed values of each kind. A history shares it with every history made from it."""

    def __init__(self) -> None:
        self._entries: dict[str, list[_CacheEntry]] = {}

    def get(self, kind: str, sources: tuple[object, ...], make: Callable[[], Value]) -> Value:
        """Return the value that was computed from these sources, calling ``make`` if it is not kept."""
        entries = self._entries.get(kind, [])
        entry = next((entry for entry in entries if entry.sources == sources), None)
        if entry is None:
            entry = _CacheEntry(sources, make())
        self._entries[kind] = [entry, *(other for other in entries if other is not entry)][:_CACHED]
        value: Value = entry.value
        return value


@dataclass(frozen=True, eq=False)
class History:
    """An organiser's steps, and those that were undone. Immutable: each change returns a new history."""

    steps: tuple[Step, ...]
    undone: tuple[Step, ...] = ()  # the next for Redo is first
    permanent: int = 1  # how many of the first steps cannot be undone
    hides_names: bool = False  # this is not a decision, so that Undo at a projector cannot reveal them
    _cache: _Cache = field(default_factory=_Cache, repr=False)

    @classmethod
    def start(
        cls, instance: Instance | None = None, settings: Settings | None = None, steering: Moves = ()
    ) -> "History":
        """Return a history with no decisions yet.

        Its data is ``instance``, or None if files are still to come. ``settings`` and ``steering`` are its method.
        """
        method = UseMethod(settings or Settings(), steering)
        return cls((Step((method,), method.apply(State()), Data(instance) if instance else None),))

    # Making a new history

    def decide(self, *decisions: Decision, data: Data | None = None) -> "History":
        """Return the history with one more step, made of these decisions. Nothing is then left to redo.

        If a decision is a ``Reading``, ``data`` is what the files now give, or None if they have questions open.
        Raises ``InputError`` if the edits would contradict one another.
        """
        if not any(isinstance(decision, Reading) for decision in decisions):
            data = self.data
        elif self.data is not None:
            self.data.packed()  # the old data is now needed only for Undo, so free its memory
        step = Step(decisions, self.state.after(decisions), data)
        after = replace(self, steps=(*self.steps, step), undone=())
        if data is not None:
            after.instance  # noqa: B018 (computing it is the check)
        return after

    @property
    def can_undo(self) -> bool:
        return len(self.steps) > self.permanent

    def undo(self) -> "History":
        """Return the history without its last step, or unchanged if that cannot be undone."""
        return replace(self, steps=self.steps[:-1], undone=(self.steps[-1], *self.undone)) if self.can_undo else self

    def redo(self) -> "History":
        """Return the history with the last undone step back, or unchanged if there is none."""
        return replace(self, steps=(*self.steps, self.undone[0]), undone=self.undone[1:]) if self.undone else self

    def recorded(self, result: Result) -> "History":
        """Return the history with ``result``, from a run of ``problem``, stored as its record."""
        return self.with_record(Record.of(result, self.problem.terms))

    def with_record(self, record: Record) -> "History":
        """Return the history with this record on the last step that asked the method to run."""
        steps = list(self.steps)
        steps[self._last_run_index] = replace(steps[self._last_run_index], record=record)
        return replace(self, steps=tuple(steps))

    def solved(self) -> "History":
        """Return the history with a record. If it has none yet, the method is run to its end."""
        if self.record is not None:
            return self
        problem = self.problem
        run = start(problem.instance, problem.settings, problem.steering, keep=problem.keep)
        run.finish()
        return self.recorded(run.result())

    # What is computed from the steps

    @property
    def state(self) -> State:
        return self.steps[-1].state

    @property
    def data(self) -> Data | None:
        return self.steps[-1].data

    @property
    def decisions(self) -> Iterator[Decision]:
        """Every decision in order, except the method that the history started with."""
        return (decision for step in self.steps[1:] for decision in step.decisions)

    def in_words(self) -> list[str]:
        """Return a line for each step. If names are hidden, the lines name nobody."""
        return [line for step in self.steps[1:] if (line := step.in_words(self.hides_names))]

    @property
    def has_decisions_on_seats(self) -> bool:
        """Whether anything was decided besides the files, their reading and the method."""
        return not all(isinstance(decision, Reading | UseMethod | ContinueSearch) for decision in self.decisions)

    @cached_property
    def base(self) -> Instance:
        """The data, with no edit. Raises ``InputError`` if the files have questions open."""
        if (data := self.data) is None:
            raise InputError("The files of this allocation cannot be read yet. Open it in the app to settle them.")
        return self._cache.get("base", (data,), lambda: data.instance)

    @cached_property
    def instance(self) -> Instance:
        """The data, with the edits made."""
        edits = self.state.edits
        return self._cache.get("instance", (self.data, edits), lambda: edited(self.base, edits))

    @property
    def settings(self) -> Settings:
        """The chosen settings, changed as far as is needed to fit the instance."""
        return fitted(vars(self.state.settings), self.instance)

    @property
    def record(self) -> Record | None:
        """What the method found for the last step that asked it to run, or None if it has not run yet."""
        return self.steps[self._last_run_index].record

    @cached_property
    def problem(self) -> Problem:
        """What the method was given or, if it has yet to run, what it is to be given."""
        if (record := self.record) is not None:
            return Problem(self.result.instance, record.settings, record.steering, record.terms)
        when_asked = self._up_to(self._last_run_index)
        terms = when_asked._terms()
        # Steering refers to entries by number, and imposing terms would renumber them.
        steering = () if terms.holds_anything else when_asked.state.steering
        to_solve = terms.imposed_on(when_asked.instance)
        return Problem(to_solve, fitted(vars(when_asked.settings), to_solve), steering, terms)

    @cached_property
    def result(self) -> Result:
        """What the method found. Raises ``LookupError`` if it has not run yet."""
        if (record := self.record) is None:
            raise LookupError("The method has not run for this step.")
        return self._cache.get("result", (record,), lambda: record.result(self._up_to(self._last_run_index).instance))

    @cached_property
    def allocation(self) -> Allocation:
        """The method's seats with the manual ones. Raises ``LookupError`` if the method has not run yet."""
        if (record := self.record) is None:
            raise LookupError("The method has not run for this step.")
        return Allocation.of(self.instance, record.pairs).after(self.state.manual)

    @cached_property
    def method_allocation(self) -> Allocation:
        """The seats that the method itself gave: before later manual seats, and without those that it had to hold."""
        held = self.steps[self._last_run_index].state.manual
        return Allocation.of(self.instance, self.result.pairs).after(held).by_the_method

    @cached_property
    def starting_point(self) -> StartingPoint:
        """Where a lottery starts, to be compared with the method: from the moves by hand that the method had to hold.

        Offers are left out. They go to those who were hardest to place, and a lottery would look worse without them.
        """
        moves = tuple(seat for seat in self.steps[self._last_run_index].state.manual if seat.how is How.BY_HAND)
        terms, pairs = self.problem.terms, {(seat.student, seat.place) for seat in moves}
        terms = replace(terms, held=tuple(pair for pair in terms.held if pair in pairs), keep=None)
        instance = self._cache.get("starting point", (self.instance, terms), lambda: terms.imposed_on(self.instance))
        return StartingPoint(instance, moves)

    @cached_property
    def before(self) -> Allocation | None:
        """The last allocation that there was before this step, under today's names."""
        recorded = (index for index in reversed(range(len(self.steps) - 1)) if self._up_to(index).record is not None)
        return next(map(self._allocation_at, recorded), None)

    @cached_property
    def announced(self) -> Announcement | None:
        """The latest announcement, under today's names."""
        if (day := self.state.announced_on) is None:
            return None
        index = max(
            index
            for index, step in enumerate(self.steps)
            if any(isinstance(decision, Announce) for decision in step.decisions)
        )
        return Announcement(self._allocation_at(index), day)

    def holding(self) -> Holding:
        """Work out which of the seats from before the last step can stay."""
        is_restoring = self.steps[-1].effect is Effect.RESTORE and self.announced is not None
        preferred = self.announced.allocation if self.announced and is_restoring else None
        return Holding(self.instance, self.state, self.before, preferred)

    @cached_property
    def _last_run_index(self) -> int:
        """The index of the last step that asked the method to run."""
        return next(index for index in reversed(range(len(self.steps))) if self.steps[index].effect is not Effect.NONE)

    def _up_to(self, index: int) -> "History":
        """Return the history as it was after the step with this index."""
        return self if index == len(self.steps) - 1 else replace(self, steps=self.steps[: index + 1], undone=())

    def _allocation_at(self, index: int) -> Allocation:
        """Return the allocation after the step with this index, with later corrections of names applied."""
        allocation = self._up_to(index).allocation
        for decision in (decision for step in self.steps[index + 1 :] for decision in step.decisions):
            if isinstance(decision, Rename):
                left = tuple(decision.students.get(name, name) for name in allocation.instance.left)
                right = tuple(decision.places.get(name, name) for name in allocation.instance.right)
                allocation = replace(allocation, instance=replace(allocation.instance, left=left, right=right))
        return allocation

    def _terms(self) -> Terms:
        """Return what the last step asks of the method."""
        holds_everyone = self.state.moves_nobody or self.steps[-1].effect is Effect.RESTORE
        is_continuing = isinstance(self.steps[-1].decisions[0], ContinueSearch)
        if is_continuing and not holds_everyone and (interrupted := self.steps[-2].record):
            return interrupted.terms
        if not (holds_everyone or self.state.manual):
            return Terms(keep=self._keep())
        holding = self.holding()
        held, keep = holding.held(holds_everyone), self._keep()
        return Terms(held, holding.unplaced, holding.capacities, holding.limits, keep, holding.given_up)

    def _keep(self) -> Keep | None:
        """Return the pairs that the method should keep where it can, or None if it is to start afresh.

        They are the announced seats, and the present seats of everyone else. Only ``best`` can keep pairs.
        """
        stays_close = self.announced is not None or self.steps[-1].effect >= Effect.MOVE_THE_FEWEST
        if not stays_close or not ALGORITHMS[self.settings.algorithm].has_goal or self.before is None:
            return None
        announced = self.announced.allocation.pairs if self.announced else []
        were_told = {student for student, _ in announced}
        present = self._present_pairs(self.before)
        return (*announced, *((student, place) for student, place in present if student not in were_told))

    def _present_pairs(self, before: Allocation) -> list[Pair]:
        """Return the pairs of ``before``. A student whose manual seat is now taken back gets the method's seat."""
        returning = {decision.student for decision in self.steps[-1].decisions if isinstance(decision, TakeBack)}
        if not returning or (record := self._up_to(len(self.steps) - 2).record) is None:
            return before.pairs
        staying = [(student, place) for student, place in before.pairs if student not in returning]
        return staying + [(student, place) for student, place in record.pairs if student in returning]
