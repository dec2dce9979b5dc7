"""``Instance``: both sides with their lists, capacities and rules.

Every problem is held in one form, in which agents on both sides have capacities (a stable b-matching). In HRT
(hospitals and residents) every capacity on the left is 1, and in SMTI (marriage) every capacity on the right is too.

Agents are numbered from 0, through the left side and on through the right. ``Lists`` says how pairs are numbered.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, islice
from typing import Any

import numpy as np

from tbls_core.model.bound import maximum_matching_size
from tbls_core.model.display import ROWS_SHOWN, card, shortened
from tbls_core.model.drafts.dictionary import from_dictionary
from tbls_core.model.drafts.draft import FORMAT_VERSION, usual_sides
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.lists import Flags, Ints, Lists, in_a_tie
from tbls_core.model.rules import GENERAL_RULE_KEYS, GENERAL_VERSION, REPORT, RULES_VERSION, Limits, Minimums, Rules
from tbls_core.model.words import Side, counted


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Two sides' preference lists, with ties, and their capacities and rules. Immutable.

    Make one with :meth:`from_dict`, :func:`tbls_core.load` or :func:`tbls_core.generate`, and not by calling the class.

    ``left`` and ``right`` are the names on each side, in the order given. ``warnings`` has a sentence for each thing
    that was dropped or assumed in reading. Two instances are equal if their names, lists, capacities, rules and
    labels are; the warnings play no part.
    """

    left: tuple[str, ...]
    right: tuple[str, ...]
    lists: Lists
    sides: tuple[Side, Side]
    title: str = ""
    description: str = ""
    warnings: tuple[str, ...] = ()
    reading: tuple[str, ...] = ()  # how each file was understood
    # A row for each entry that was dropped because it was not mutual: whose list it was in, whom it named, and how
    # many of that list's remaining ties are at least as good.
    dropped: Ints = field(default_factory=lambda: np.empty((0, 3), dtype=np.int64))
    # For each side, the user's own columns, such as e-mail. ``to_dict`` leaves out these, and ``warnings``,
    # ``reading``, ``dropped``, ``merit`` and ``sent``.
    carried: tuple[Mapping[str, tuple[str, ...]], Mapping[str, tuple[str, ...]]] = ({}, {})
    merit: tuple[float | None, ...] = ()  # by left agent, if all the places follow one merit order; lowest is best
    rules: Rules | None = None  # ``lists`` has the fixed and barred pairs worked in
    limits: Limits | None = None
    # By left agent: when its response was sent, in ISO 8601, or "" if that is not known. Empty if no time is known.
    sent: tuple[str, ...] = ()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Instance":
        """Build an instance from lists, best first, in which an inner list is a tie.

        ``data`` has the shape of the JSON format in docs/formats.md. Its keys ``left`` and ``right`` give each agent's
        list by name. ``capacities``, ``left_capacities``, the labels and the rules are optional.

        Returns the instance. An entry that is not mutual is dropped, with a sentence in ``warnings``.
        Raises :class:`InstanceError`, with every fault found, if ``data`` describes no instance.

        >>> instance = Instance.from_dict({"left": {"a": [["X", "Y"]], "b": ["X"]},
        ...                                "right": {"X": ["a", "b"], "Y": ["a", "b"]},
        ...                                "capacities": {"X": 2}})
        >>> instance
        <Instance: 2 residents, 2 hospitals, 3 acceptable pairs>
        >>> instance.warnings
        ('Y lists b, but b does not list Y: the entry was dropped.',)
        """
        return cls(*from_dictionary(data))

    @without_collecting()
    def to_dict(self) -> dict[str, Any]:
        """Return a new dictionary, ready for JSON, from which :meth:`from_dict` builds an equal instance."""
        data, lists = self.labels(), self.all_ties()
        for key, names in (("left", self.left), ("right", self.right)):
            data[key] = {name: [tie if len(tie) > 1 else tie[0] for tie in next(lists)] for name in names}
        data["capacities"] = dict(self.capacities) if set(self.capacities.values()) != {1} else {}
        return data | self.optional_parts()

    def optional_parts(self) -> dict[str, Any]:
        """Return the parts of :meth:`to_dict` that many instances lack: the left capacities and the rules."""
        left_capacities = {name: seats for name, seats in self.left_capacities.items() if seats != 1}
        return ({"left_capacities": left_capacities} if left_capacities else {}) | self.rules_by_name()

    def rules_by_name(self) -> dict[str, Any]:
        """Return the rules as :meth:`to_dict` gives them."""
        return self.rules.to_dict(self.names) if self.rules else {}

    @property
    def version(self) -> int:
        """The earliest version of the file formats that can hold this instance."""
        if self.has_left_capacities or self.rules_by_name().keys() & GENERAL_RULE_KEYS:
            return GENERAL_VERSION
        return RULES_VERSION if self.rules else FORMAT_VERSION

    @property
    def written(self) -> Lists:
        """The lists as they were given, before any rule."""
        return self.rules.written if self.rules else self.lists

    def labels(self) -> dict[str, Any]:
        """The title, description and words for the sides, where they are not the usual ones."""
        sides = [side.many for side in self.sides] if self.sides != usual_sides(self.one_to_one) else None
        labels = {"title": self.title, "description": self.description, "sides": sides}
        return {key: value for key, value in labels.items() if value}

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Names by agent number. A name is unique within its side, but both sides may use it."""
        return self.left + self.right

    @cached_property
    def numbers(self) -> tuple[dict[str, int], dict[str, int]]:
        """Agent numbers by name, for each side."""
        left = {name: agent for agent, name in enumerate(self.left)}
        return left, {name: agent for agent, name in enumerate(self.right, len(self.left))}

    @cached_property
    def capacities(self) -> dict[str, int]:
        """The capacity of each agent on the right, by name."""
        return dict(zip(self.right, self.lists.capacity[len(self.left) :].tolist(), strict=True))

    @cached_property
    def left_capacities(self) -> dict[str, int]:
        """The capacity of each agent on the left, by name."""
        return dict(zip(self.left, self.lists.capacity[: len(self.left)].tolist(), strict=True))

    @cached_property
    def has_left_capacities(self) -> bool:
        """Whether anyone on the left takes some other number of partners than one."""
        return bool((self.lists.capacity[: len(self.left)] != 1).any())

    @cached_property
    def several_each(self) -> bool:
        """Whether anyone on the left can take two partners."""
        return bool((self.lists.capacity[: len(self.left)] > 1).any())

    @property
    def under_minimum(self) -> str:
        """What is done about a place that would be under its minimum: one of ``UNDER_MINIMUM``."""
        return self.rules.under_minimum if self.rules else REPORT

    @property
    def even_sizes(self) -> bool:
        """Whether ``best`` is to keep the places' sizes even, where that costs nothing."""
        return self.rules is not None and self.rules.even_sizes

    @cached_property
    def gave_no_choices(self) -> Flags:
        """By agent: a student whose whole list is a last resort, and who therefore comes after all others."""
        flags = np.zeros(len(self.names), bool)
        if self.rules:
            flags[list(self.rules.gave_no_choices)] = True
        return flags

    @cached_property
    def standing(self) -> Ints:
        """By pair of the lists as written: how the place ranks the student, with those who gave no choices last."""
        lists, count = self.written, self.written.pair_count
        ranks = lists.rank[lists.twin[:count]]
        return self.rules.with_last_those_who_gave_no_choices(ranks, lists.owner[:count]) if self.rules else ranks

    @cached_property
    def minimums(self) -> Minimums | None:
        """The minimums that are enforced, or None if there are none."""
        return self.rules.minimums_in_force() if self.rules else None

    @cached_property
    def one_to_one(self) -> bool:
        """Whether nobody can take two partners, which makes this an SMTI instance."""
        return bool((self.lists.capacity <= 1).all())

    @cached_property
    def places(self) -> int:
        """The total capacity of the right side. It counts seats; the number of places is ``len(right)``."""
        return int(self.lists.capacity[len(self.left) :].sum())

    @cached_property
    def seats_wanted(self) -> int:
        """The total capacity of the left side."""
        return int(self.lists.capacity[: len(self.left)].sum())

    @cached_property
    def has_ties(self) -> bool:
        """Whether any list has a tie, once the rules are worked in."""
        return bool(in_a_tie(self.lists).any())

    @cached_property
    def ranks_on(self) -> tuple[bool, bool]:
        """For each side, whether anyone on it prefers someone to someone else."""
        left, right = np.split(self.lists.rank, 2)  # each pair has one entry on each side, and the left's come first
        return bool((left > 1).any()), bool((right > 1).any())

    @cached_property
    def has_preferences(self) -> tuple[bool, bool]:
        """For each side: False if every list, as written, is one tie.

        Unlike ``ranks_on``, it is True for a side on which nobody lists more than one name, since they still chose.
        """
        left_lengths, right_lengths = np.split(np.diff(self.written.start), [len(self.left)])
        left_ranks, right_ranks = np.split(self.written.rank, 2)
        return (
            bool((left_ranks > 1).any() or (left_lengths <= 1).all()),
            bool((right_ranks > 1).any() or (right_lengths <= 1).all()),
        )

    @cached_property
    def largest_matching_size(self) -> int:
        """The size of a maximum matching that ignores stability, within the supervisors' limits."""
        return maximum_matching_size(self.lists, self.limits)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything that counts for equality."""
        lists, plurals = self.written, [side.many for side in self.sides]
        digest = hashlib.sha256(json.dumps([self.left, self.right, plurals, self.title, self.description]).encode())
        for array in (lists.capacity, lists.start, lists.other, lists.rank):
            digest.update(array.tobytes())
        digest.update(json.dumps(self.rules_by_name()).encode() if self.rules else b"")
        return digest.hexdigest()

    def called(self, agent: int) -> str:
        """Return an agent's name as a sentence gives it: "Ana", but "student 7"."""
        left_side, right_side = self.sides
        side = left_side if agent < len(self.left) else right_side
        return side.agent(self.names[agent])

    def ties(self, agent: int, order: Ints | None = None) -> list[list[str]]:
        """Return the list of the agent with this number, as groups of equally ranked names, best first.

        Without ``order``, it is the list as written. ``order`` is a tie-breaking, as an ordering of the entries of
        ``lists``. With it, the list has the rules worked in, and each group is in that order.
        """
        lists = self.written if order is None else self.lists
        positions = slice(lists.start[agent], lists.start[agent + 1])
        entries = positions if order is None else order[positions]
        ranked = zip(lists.tie_start[entries].tolist(), lists.other[entries].tolist(), strict=True)
        names = self.names
        return [[names[other] for _, other in tie] for _, tie in groupby(ranked, key=lambda item: item[0])]

    def all_ties(self) -> Iterator[list[list[str]]]:
        """Yield ``ties(agent)`` for each agent in turn. This is several times faster than calling it for each."""
        lists = self.written
        name_by_entry = np.array(self.names, dtype=object)[lists.other].tolist()
        tie_starts = np.flatnonzero(lists.tie_start == np.arange(len(name_by_entry)))
        tie_slices = map(slice, tie_starts.tolist(), lists.tie_end[tie_starts].tolist())
        ties = map(name_by_entry.__getitem__, tie_slices)
        ties_per_agent = np.diff(np.searchsorted(tie_starts, lists.start)).tolist()
        return (list(islice(ties, count)) for count in ties_per_agent)

    def outline(self) -> str:
        """Return the size in words, as in "2 residents, 2 hospitals, 3 acceptable pairs"."""
        left, right = self.sides
        pairs = counted(self.lists.pair_count, "acceptable pair")
        return f"{left.count(len(self.left))}, {right.count(len(self.right))}, {pairs}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance: {self.outline()}>"

    def _repr_html_(self) -> str:
        rows = []
        for side, numbers in zip(self.sides, self.numbers, strict=True):
            rows += [(name, shortened(self.ties(agent))) for name, agent in islice(numbers.items(), ROWS_SHOWN)]
            if len(numbers) > ROWS_SHOWN:
                rows.append(("…", f"{side.count(len(numbers))} in all"))
        return card(f"{self.title or 'Instance'}: {self.outline()}", rows)
