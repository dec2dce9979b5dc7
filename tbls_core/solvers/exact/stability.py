"""The rows of the integer model that forbid blocking pairs. ``model.py`` defines *content* and *above*.

Arrays such as ``model.content`` hold the numbers of variables, and not their values. A pair's variable has the pair's
own number. ``model.require(n, Term(x), Term(y, -1), least=0)`` adds the n rows x[i] - y[i] >= 0. A function of
``values`` works out new variables from a known matching, so that the solver can start from it.
"""

from functools import cached_property
from itertools import groupby

import numpy as np

from tbls_core.model.lists import NOBODY, Flags, Ints
from tbls_core.model.problem import Problem
from tbls_core.solvers.exact.model import Model
from tbls_core.solvers.exact.programme import Term


def stable_model(problem: Problem, with_cutoffs: bool | None = None, allows_waste: bool = False) -> Model:
    """Return a model whose solutions are the problem's stable matchings.

    ``with_cutoffs`` chooses the form for a problem with no supervisors or minimums; None picks the faster one.
    Where minimums are enforced, ``allows_waste`` gives a far smaller model, of the matchings that pass nobody over.
    """
    model = Model(problem)
    if problem.minimums:
        with_minimums = _WithMinimums(model)
        if not allows_waste:
            with_minimums.forbid_waste()
    elif problem.limits or (model.suits_cutoffs if with_cutoffs is None else with_cutoffs):
        _full_by_the_cutoff(model)
    else:
        # For each pair: the student is content, or the place's seats all go to students in this tie or a better one.
        seats = model.seats[model.places_tie]
        model.require(len(seats), Term(model.content, seats), Term(model.counts[model.places_tie]), least=seats)
    return model


def _full_by_the_cutoff(model: Model) -> None:
    """Require that a student above a place's cut-off is content, or that its supervisor is full of no worse students.

    Even in the second case, the student may not have a worse place of the same supervisor.
    """
    ties, count = model.places_ties, len(model.pairs)
    counts, seats = model.counts[ties], model.seats[ties]
    above = model.cutoffs(lambda values: values[counts] < seats)
    # A tie is above the cut-off unless the place is full by the end of that tie.
    model.require(len(ties), Term(counts), Term(above[ties], seats), least=seats)
    is_above = above[model.places_tie]
    model.require(count, Term(model.content), Term(_Supervisors(model).full_by), Term(is_above, -1), least=0)

    # A student who is above a place's cut-off has no worse place of the same supervisor, unless they have both.
    better, worse = _with_one_supervisor(model)
    pairs, row = np.unique(better, return_inverse=True)
    most = model.lists.capacity[model.student[pairs]]
    has_it_too = Term(pairs, np.where(most > 1, -most, 0))
    model.require(len(pairs), Term(worse, rows=row), Term(is_above[pairs], most), has_it_too, most=most)


class _Supervisors:
    """Adds variables that say, by pair, whether the place's supervisor is full. They are 0 if there is none."""

    def __init__(self, model: Model) -> None:
        problem, width = model.problem, model.lists.left_count + 1
        self.full_by = np.full(len(model.pairs), model.zero)  # full of students whom it ranks no lower
        self.is_full = self.full_by.copy()
        self.pairs = pairs = np.flatnonzero(problem.supervisor[model.place] != NOBODY)
        if problem.limits is None:
            return
        supervisor = problem.supervisor[model.place[pairs]].astype(np.int64)
        keys, tie = np.unique(supervisor * width + problem.standing[pairs], return_inverse=True)
        owner_of_tie = keys // width
        limit = problem.limits.capacity[owner_of_tie]
        follows_a_tie = np.diff(owner_of_tie, prepend=NOBODY) == 0
        counts = model.cumulative(tie, pairs, follows_a_tie, limit)
        self.full_by[pairs] = model.at_least(counts, limit)[tie]
        if problem.minimums:
            last = np.flatnonzero(np.diff(owner_of_tie, append=NOBODY) != 0)
            is_full = model.at_least(counts[last], limit[last], limit[last])
            self.is_full[pairs] = is_full[np.searchsorted(owner_of_tie[last], supervisor)]


def _with_one_supervisor(model: Model) -> tuple[Ints, Ints]:
    """Return (better, worse): every two pairs of one student with one supervisor that the student does not tie."""
    supervisor, tie_end = model.problem.supervisor[model.place], model.lists.tie_end.tolist()
    pairs = np.flatnonzero(supervisor != NOBODY)
    keyed = sorted(zip(model.student[pairs].tolist(), supervisor[pairs].tolist(), pairs.tolist(), strict=True))
    groups = ([pair for *_, pair in group] for _, group in groupby(keyed, lambda key: key[:2]))
    both = [
        (better, worse)
        for pairs_of_group in groups
        for better in pairs_of_group
        for worse in pairs_of_group
        if worse >= tie_end[better]
    ]
    better, worse = np.array(both, np.int64).reshape(-1, 2).T
    return better, worse


class _WithMinimums:
    """Adds the rows for a problem with enforced minimums.

    A place need not be full by its cut-off here. The cut-off stands at the best student who is not content.
    """

    def __init__(self, model: Model) -> None:
        self._model, self._supervisors = model, _Supervisors(model)
        problem, place, count = model.problem, model.place, len(model.pairs)
        self._above = model.cutoffs(self._is_everyone_content)
        model.require(count, Term(model.content), Term(self._above[model.places_tie], -1), least=0)

        closable = np.flatnonzero(problem.may_close)
        load, self._is_closed = model.load[closable], np.full(len(model.load), model.zero)
        self._is_closed[closable] = model.variables(len(closable), 1, lambda values: values[load] == 0)
        # A place that may close has either nobody, or between its minimum and its capacity.
        is_closed, minimum, capacity = (
            self._is_closed[closable],
            problem.least[closable],
            model.lists.capacity[closable],
        )
        model.require(len(closable), Term(load), Term(is_closed, minimum), least=minimum)
        model.require(len(closable), Term(load), Term(is_closed, capacity), most=capacity)
        pairs = np.flatnonzero(problem.may_close[place])
        model.require(len(pairs), Term(pairs), Term(self._is_closed[place[pairs]]), most=1)

        # A full supervisor must not prefer a student who wants an empty seat to one of their own students.
        pairs, is_full, full_by = self._supervisors.pairs, self._supervisors.is_full, self._supervisors.full_by
        if len(pairs):
            no_seat = self._no_seat(pairs)
            model.require(
                len(pairs),
                Term(model.content[pairs]),
                *no_seat,
                Term(full_by[pairs]),
                Term(is_full[pairs], -1),
                least=0,
            )

    @cached_property
    def _is_full(self) -> Ints:
        """By agent: a variable that can be 1 only if the agent is full."""
        return self._model.at_least(self._model.load, self._model.lists.capacity)

    def _no_seat(self, pairs: Ints) -> tuple[Term, Term]:
        """Return the two reasons for which a pair's place can have no empty seat: it is full, or closed."""
        place = self._model.place[pairs]
        return Term(self._is_full[place]), Term(self._is_closed[place])

    def _is_everyone_content(self, values: Ints) -> Flags:
        """By tie of a place: whether all the students in that tie and the better ones are content in a solution."""
        model, lists = self._model, self._model.lists
        is_wanted = 1 - values[model.content[lists.twin[lists.pair_count :]]]
        so_far, ties = np.concatenate([[0], np.cumsum(is_wanted)]), model.ties[model.places_ties]
        first, end = lists.start[lists.owner[ties]] - lists.pair_count, lists.tie_end[ties] - lists.pair_count
        content: Flags = so_far[end] == so_far[first]
        return content

    def forbid_waste(self) -> None:
        """Require that the best students who want an empty seat are needed elsewhere, or refused by a supervisor."""
        model, pairs, ties, above = self._model, self._model.pairs, self._model.places_ties, self._above
        # The cut-off is no tighter than it must be. Before a list's first tie, all is above it.
        follows_a_tie, sizes = model.follows_a_tie[ties], np.bincount(model.places_tie, minlength=len(model.ties))[ties]
        content = Term(model.content, -1, np.searchsorted(ties, model.places_tie))
        earlier = Term(np.where(follows_a_tie, above[ties - 1], model.zero), -1)
        model.require(len(ties), Term(above[ties]), earlier, content, least=np.where(follows_a_tie, 0, 1) - sizes)

        capacity, least = model.lists.capacity, model.problem.least
        has_spare = model.at_least(model.load, least + 1, capacity)  # by place: it does not need its students
        can_leave = model.variables(len(pairs), 1, lambda values: values[pairs] & values[has_spare[model.place]])
        model.require(len(pairs), Term(can_leave), Term(pairs, -1), Term(has_spare[model.place], -1), least=-1)

        supervisor_is_full = Term(self._supervisors.is_full)
        self._require_where_a_seat_is_wanted(pairs, Term(self._is_full[model.student]), supervisor_is_full, least=1)
        self._require_where_a_seat_is_wanted(pairs, Term(self._any_worse(can_leave), -1), supervisor_is_full, least=0)
        better, worse = _with_one_supervisor(model)
        self._require_where_a_seat_is_wanted(better, Term(can_leave[worse], -1), least=0)

    def _any_worse(self, flags: Ints) -> Ints:
        """By pair: a variable that must be 1 if the flag is 1 for any pair that the student likes less."""
        model, lists, pairs = self._model, self._model.lists, self._model.pairs
        last = lists.start[model.student + 1]

        def from_there_on(values: Ints) -> Flags:
            so_far = np.concatenate([[0], np.cumsum(values[flags])])
            is_any_set: Flags = so_far[last] > so_far[pairs]
            return is_any_set

        onwards, not_last = model.variables(len(pairs), 1, from_there_on), np.flatnonzero(pairs + 1 < last)
        model.require(len(pairs), Term(onwards), Term(flags, -1), least=0)
        model.require(len(not_last), Term(onwards[not_last]), Term(onwards[not_last + 1], -1), least=0)
        return np.where(lists.tie_end[pairs] < last, np.append(onwards, model.zero)[lists.tie_end[pairs]], model.zero)

    def _require_where_a_seat_is_wanted(self, pairs: Ints, *terms: Term, least: int) -> None:
        """Require the terms to reach ``least`` where the student is among the best who want an empty seat there."""
        model = self._model
        tie = model.places_tie[pairs]
        follows_a_tie = model.follows_a_tie[tie]
        # That a better student wants the seat is 1 - above. The 1 is moved into the row's bound.
        better_is_wanting = Term(np.where(follows_a_tie, self._above[tie - 1], model.zero), -1)
        excuses = Term(model.content[pairs]), *self._no_seat(pairs), better_is_wanting
        model.require(len(pairs), *terms, *excuses, least=np.where(follows_a_tie, least - 1, least))
