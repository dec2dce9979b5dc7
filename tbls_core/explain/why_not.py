"""Why someone has what they have: for each option that they preferred, the reason that they did not get it."""

from typing import NamedTuple

import numpy as np

from tbls_core.model.words import capitalised, counted, joined
from tbls_core.runs.result import Result

_NAMED = 3


class Reason(NamedTuple):
    option: str
    kind: str
    detail: str


class Explanation(NamedTuple):
    summary: str
    reasons: list[Reason]


class Explainer:
    def __init__(self, result: Result) -> None:
        self.instance, self.lists = result.instance, result.instance.lists
        self._paired = np.zeros(len(self.lists.owner), dtype=bool)
        self._paired[result.matching] = self._paired[self.lists.twin[result.matching]] = True

    def explain(self, agent: int) -> Explanation:
        instance, lists, held = self.instance, self.lists, self._held(agent)
        name, capacity = self._subject(agent), int(lists.capacity[agent])
        if capacity == 0:
            return Explanation(f"{name} has no places.", [])
        # With room, an agent would take anyone on its list; when full, only those above its worst partner.
        bar = lists.rank[held[-1]] if len(held) == capacity else len(lists.capacity)
        entries = range(lists.start[agent], lists.start[agent + 1])
        wanted = [(lists.rank[e], self._reason(e)) for e in entries if lists.rank[e] < bar and not self._paired[e]]
        for _, other, below in instance.dropped[instance.dropped[:, 0] == agent].tolist():
            if below < bar:
                option = instance.called(other)
                wanted.append(
                    (
                        below + 0.5,
                        Reason(
                            option, "Not listed back", f"{self._subject(other)} does not list {instance.called(agent)}."
                        ),
                    )
                )
        reasons = [reason for _, reason in sorted(wanted, key=lambda item: item[0])]
        return Explanation(self._summary(name, held, capacity, reasons), reasons)

    def _summary(self, name: str, held: list[int], capacity: int, reasons: list[Reason]) -> str:
        if capacity == 1 and held:
            partner = f"{name} is matched with {self._called(held[0])}"
            if not reasons:
                return f"{partner}, a first choice."
            return f"{partner}, and would have preferred {counted(len(reasons), 'other')}."
        state = "is unmatched" if capacity == 1 else f"has filled {len(held):,} of {counted(capacity, 'place')}"
        if len(held) == capacity:
            return f"{name} {state}."
        if not reasons:
            return f"{name} {state}, {'and has everyone on its list' if held else 'having listed nobody'}."
        return f"{name} {state}, because nobody {'else ' if held else ''}on the list is available."

    def _reason(self, entry: int) -> Reason:
        """The matching is stable, so the agent that this entry names is full, and of partners no worse."""
        lists = self.lists
        asker, option = self.instance.called(lists.owner[entry]), self._called(entry)
        subject = self._subject(lists.other[entry])
        held, rank = self._held(lists.other[entry]), lists.rank[lists.twin[entry]]
        if not held:
            return Reason(option, "No places", f"{subject} has no places.")
        tied = [self._called(e) for e in held if lists.rank[e] == rank]
        if not self.instance.has_preferences[int(lists.other[entry] >= lists.left_count)]:
            has = f"has {tied[0]}" if lists.capacity[lists.other[entry]] == 1 else "is full"
            return Reason(option, "Taken", f"{subject} {has}. It has no preferences, so the allocation decided.")
        if tied:
            rivals = joined(tied if len(tied) <= _NAMED else [*tied[:_NAMED], f"{len(tied) - _NAMED:,} more"])
            return Reason(
                option, "Lost on a tie", f"{subject} ranks {asker} equal with {rivals}, and the tie went the other way."
            )
        if lists.capacity[lists.other[entry]] == 1:
            return Reason(option, "Prefers another", f"{subject} has {self._called(held[0])}, ranked above {asker}.")
        return Reason(option, "Full", f"{subject} is full, and ranks all {len(held):,} whom it has above {asker}.")

    def _held(self, agent: int) -> list[int]:
        first = self.lists.start[agent]
        entries: list[int] = (first + np.flatnonzero(self._paired[first : self.lists.start[agent + 1]])).tolist()
        return entries

    def _subject(self, agent: int) -> str:
        """To begin a sentence: "Student 7", but a name exactly as it was given."""
        called = self.instance.called(agent)
        return called if called == self.instance.names[agent] else capitalised(called)

    def _called(self, entry: int) -> str:
        return self.instance.called(self.lists.other[entry])
