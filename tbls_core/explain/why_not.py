"""Why someone has what they have: for each option that they preferred, the reason that they did not get it."""

from typing import NamedTuple

import numpy as np

from tbls_core.explain.obstacles import Obstacle, obstacles
from tbls_core.model.allocation import Allocation, How
from tbls_core.model.lists import NOBODY
from tbls_core.model.words import capitalised, counted, joined

_MOST_NAMED = 3  # in one reason


class Reason(NamedTuple):
    """Why an agent does not have one ``option``: a short label, ``kind``, and a full sentence, ``detail``."""

    option: str
    kind: str
    detail: str
    needed: str = ""  # for a student who is needed elsewhere: where, in words that follow "you are"


class Explanation(NamedTuple):
    """A sentence on what an agent has, and a reason for each option that it would prefer, best first."""

    summary: str
    reasons: list[Reason]


class Explainer:
    """Explains one allocation, agent by agent. What the explanations share is computed once."""

    def __init__(self, allocation: Allocation) -> None:
        self.allocation, self.instance, self.lists = allocation, allocation.instance, allocation.instance.written
        self._obstacles, matching = obstacles(allocation), allocation.pair[allocation.pair != NOBODY]
        self._is_barred = (
            self.instance.rules.is_barred(self.lists) if self.instance.rules else np.zeros(self.lists.pair_count, bool)
        )
        self._is_held = np.zeros(len(self.lists.owner), dtype=bool)  # by entry, on both sides
        self._is_held[matching] = self._is_held[self.lists.twin[matching]] = True
        # The entries that were not mutual, sorted by owner. An agent's begin at the row ``_first_dropped[agent]``.
        self._dropped = self.instance.dropped[np.argsort(self.instance.dropped[:, 0], kind="stable")]
        self._first_dropped = np.searchsorted(self._dropped[:, 0], np.arange(len(self.lists.capacity) + 1))

    def explain(self, agent: int) -> Explanation:
        """Explain the outcome for the student or the place with this agent number."""
        lists, held = self.lists, self._held(agent)
        name, capacity = self._subject(agent), int(lists.capacity[agent])
        if capacity == 0:
            return Explanation(f"{name} has no places.", [])
        if self.instance.gave_no_choices[agent]:
            return Explanation(self._summary_without_choices(agent), [])
        # With room, an agent would take anyone on its list; when full, only those above its worst partner.
        worse_than_any_rank = len(lists.capacity)
        rank_to_beat = lists.rank[held[-1]] if len(held) >= capacity else worse_than_any_rank
        wanted = [
            (lists.rank[entry], self._reason(entry))
            for entry in range(lists.start[agent], lists.start[agent + 1])
            if lists.rank[entry] < rank_to_beat and not self._is_held[entry]
        ]
        dropped = self._dropped[self._first_dropped[agent] : self._first_dropped[agent + 1]]
        for _, other, ties_no_worse in dropped.tolist():
            if ties_no_worse < rank_to_beat:
                detail = f"{self._subject(other)} does not list {self.instance.called(agent)}."
                rank = ties_no_worse + 0.5  # a dropped entry has no rank of its own, and goes between two ties
                wanted.append((rank, Reason(self.instance.called(other), "Not listed back", detail)))
        reasons = [reason for _, reason in sorted(wanted, key=lambda ranked: ranked[0])]
        return Explanation(self._summary(agent, reasons), reasons)

    def _summary_without_choices(self, student: int) -> str:
        lead = f"{self._subject(student)} gave no choices, and so came after all who did"
        if self.allocation.loads[student]:
            return f"{lead}. They were given {self._partner(student)}."
        return f"{lead}. They have no place."

    def _summary(self, agent: int, reasons: list[Reason]) -> str:
        name, capacity, load = self._subject(agent), int(self.lists.capacity[agent]), int(self.allocation.loads[agent])
        if capacity == 1 == load:
            partner = f"{name} is matched with {self._partner(agent)}"
            if not reasons:
                return f"{partner}, {'a first choice' if self._held(agent) else 'having listed nobody'}."
            return f"{partner}, and would have preferred {counted(len(reasons), 'other')}."
        if agent < self.lists.left_count and load:
            lead = f"{name} has {self._partner(agent)}"
            if load != capacity:
                lead += f", which is {load:,} of {counted(capacity, 'place')}"
            return f"{lead}, and would have liked {counted(len(reasons), 'other')}." if reasons else f"{lead}."
        if self.allocation.is_too_small_to_run[agent]:
            return f"{name} does not run, since it would be under its minimum of {self._minimum(agent):,}."
        if not load and (capacity == 1 or agent < self.lists.left_count):
            state = "is unmatched"
        else:
            state = f"has filled {load:,} of {counted(capacity, 'place')}"
        if load >= capacity:
            return f"{name} {state}."
        if not reasons:
            return f"{name} {state}, {'and has everyone on its list' if load else 'having listed nobody'}."
        return f"{name} {state}, because nobody {'else ' if load else ''}on the list is available."

    def _reason(self, entry: int) -> Reason:
        """Say why the entry's owner does not have the agent that it names."""
        lists = self.lists
        pair = min(entry, int(lists.twin[entry]))  # a pair is known by the student's entry, which is the lower
        student, place = int(lists.owner[pair]), int(lists.other[pair])
        student_name, place_name, option = (
            self.instance.called(student),
            self.instance.called(place),
            self._name_in(entry),
        )
        obstacle = Obstacle.BARRED if self._is_barred[pair] else Obstacle(self._obstacles[pair])
        match obstacle:
            case Obstacle.BARRED:
                return Reason(option, "Barred", f"A rule bars {student_name} from {place_name}.")
            case Obstacle.FIXED:
                return Reason(option, "Fixed elsewhere", f"A rule fixes {student_name} to {self._fixed_to(student)}.")
            case Obstacle.TOO_SMALL:
                detail = (
                    f"{self._subject(place)} does not run: it would be under its minimum of {self._minimum(place):,}."
                )
                return Reason(option, "Does not run", detail)
            case Obstacle.NEEDED:
                needed = self._where_needed(pair)
                return Reason(option, "Needed elsewhere", f"{self._subject(student)} is {needed}.", needed)
            case Obstacle.BEHIND_SOMEONE_NEEDED:
                detail = (
                    f"{self._subject(place)} has room, but ranks {student_name} below someone who is needed elsewhere."
                )
                return Reason(option, "Others come first", detail)
            case Obstacle.SEATS_FIXED:
                return Reason(option, "Fixed to others", f"Rules fix others to every seat of {place_name}.")
            case Obstacle.SUPERVISOR_FULL if limits := self.allocation.limits:
                supervisor = limits.names[limits.of[place]]
                return Reason(
                    option, "Supervisor full", f"{self._subject(place)} has room, but {supervisor} is at the limit."
                )
            case Obstacle.HAS_ROOM:
                return Reason(
                    option,
                    "Could object",
                    f"{self._subject(place)} has room, and {student_name} would rather be there.",
                )
            case Obstacle.WOULD_BE_PREFERRED:
                preference = f"{self._subject(place)} ranks {student_name} above someone it took"
                return Reason(option, "Could object", f"{preference}, and {student_name} would rather be there.")
        return self._reason_when_full(entry)

    def _reason_when_full(self, entry: int) -> Reason:
        """Give the reason when the agent that the entry names is full of partners that it likes at least as much."""
        lists, other = self.lists, int(self.lists.other[entry])
        asker, option, subject = self.instance.called(lists.owner[entry]), self._name_in(entry), self._subject(other)
        held, rank = self._held(other), lists.rank[lists.twin[entry]]
        if not lists.capacity[other]:
            return Reason(option, "No places", f"{subject} has no places.")
        if self.instance.gave_no_choices[other] and self.allocation.room[other]:  # the one case in which it is not full
            return Reason(option, "Gave no choices", f"{subject} gave no choices, and so came after all who did.")
        side = 0 if other < lists.left_count else 1
        if not self.instance.has_preferences[side]:
            state = f"has {self._partner(other)}" if lists.capacity[other] == 1 else "is full"
            return Reason(option, "Taken", f"{subject} {state}. It has no preferences, so the allocation decided.")
        if tied := [self._name_in(held_entry) for held_entry in held if lists.rank[held_entry] == rank]:
            rivals = joined(
                tied if len(tied) <= _MOST_NAMED else [*tied[:_MOST_NAMED], f"{len(tied) - _MOST_NAMED:,} more"]
            )
            detail = f"{subject} ranks {asker} equal with {rivals}, and the tie went the other way."
            return Reason(option, "Lost on a tie", detail)
        if lists.capacity[other] == 1:
            return Reason(option, "Prefers another", f"{subject} has {self._partner(other)}, ranked above {asker}.")
        above = sum(lists.rank[held_entry] < rank for held_entry in held)
        partners = (
            f"all {above:,} whom it has" if above == self.allocation.loads[other] else "all who are not fixed to it"
        )
        return Reason(option, "Full", f"{subject} is full, and ranks {partners} above {asker}.")

    def _where_needed(self, pair: int) -> str:
        """Name the places that the student would leave for this pair, but which need them for a minimum."""
        allocation, student = self.allocation, int(self.lists.owner[pair])
        rows = (row for row in allocation.rows_of(student) if allocation.how[row] != How.FIXED)
        worse = (int(allocation.place[row]) for row in rows if not 0 < allocation.rank[row] <= self.lists.rank[pair])
        places = [place for place in worse if place != NOBODY and allocation.loads[place] <= self._minimum(place)]
        return f"needed at {', and at '.join(map(self._with_its_need, places))}"

    def _with_its_need(self, place: int) -> str:
        least = self._minimum(place)
        fate = "is already" if self.allocation.loads[place] < least else "would fall"
        return f"{self.instance.called(place)}, which {fate} under {least:,}"

    def _minimum(self, place: int) -> int:
        return int(self.instance.minimums.least[place]) if self.instance.minimums else 0

    def _fixed_to(self, student: int) -> str:
        rows = (row for row in self.allocation.rows_of(student) if self.allocation.how[row] == How.FIXED)
        return joined([self.instance.called(self.allocation.place[row]) for row in rows])

    def _partner(self, agent: int) -> str:
        """Name all of a student's places, or a place's first student."""
        allocation = self.allocation
        if agent >= self.lists.left_count:
            return self.instance.called(allocation.student[allocation.rosters[agent][0]])
        return joined([self.instance.called(place) for place in allocation.places_of(agent)])

    def _held(self, agent: int) -> list[int]:
        """Return the entries of an agent's list that are its partners, best first."""
        first = self.lists.start[agent]
        entries: list[int] = (first + np.flatnonzero(self._is_held[first : self.lists.start[agent + 1]])).tolist()
        return entries

    def _subject(self, agent: int) -> str:
        """Return an agent's name to begin a sentence with: "Student 7", but a real name exactly as it was given."""
        called = self.instance.called(agent)
        return called if called == self.instance.names[agent] else capitalised(called)

    def _name_in(self, entry: int) -> str:
        return self.instance.called(self.lists.other[entry])
