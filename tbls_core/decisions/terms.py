"""What a step asks of the method: which seats are held, and which it is to keep where it can."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from tbls_core.model.edits import Pair
from tbls_core.model.instance import Instance
from tbls_core.model.lists import frozen
from tbls_core.model.rules import Rules
from tbls_core.runs.keeping import Keep


@dataclass(frozen=True)
class Terms:
    held: tuple[Pair, ...] = ()  # each comes before the student's list, and before any rule about the student
    unplaced: tuple[str, ...] = ()  # students who were moved to no place
    capacities: Mapping[str, int] = field(default_factory=dict)  # of the places that manual seats put over theirs
    limits: Mapping[str, int] = field(default_factory=dict)  # likewise, of supervisors
    keep: Keep | None = None

    @property
    def holds_anything(self) -> bool:
        return bool(self.held or self.unplaced or self.capacities or self.limits)

    def imposed_on(self, instance: Instance) -> Instance:
        """The instance to solve. The terms become rules, so that every algorithm obeys them."""
        if not self.holds_anything:
            return instance
        rules, (students, places) = instance.rules or Rules(instance.lists), instance.numbers
        capacity = rules.written.capacity.copy()
        for name, seats in self.capacities.items():
            capacity[places[name]] = seats
        written = rules.written._replace(capacity=frozen(capacity))

        held = [(students[student], places[place]) for student, place in self.held]
        unplaced = [students[student] for student in self.unplaced]
        settled = {*unplaced, *(student for student, _ in held)}
        choices_of_the_unplaced = [
            (student, place)
            for student in unplaced
            for place in written.other[written.start[student] : written.start[student + 1]].tolist()
        ]
        rules = replace(
            rules,
            written=written,
            fixed=(*(pair for pair in rules.fixed if pair[0] not in settled), *held),
            barred=(*(pair for pair in rules.barred if pair[0] not in settled), *choices_of_the_unplaced),
            barred_from=tuple(pair for pair in rules.barred_from if pair[0] not in settled),
            supervisors=tuple(
                each._replace(capacity=self.limits.get(each.name, each.capacity)) for each in rules.supervisors
            ),
        )
        lists = rules.in_force()
        return replace(instance, rules=rules, lists=lists, limits=rules.limits_on(lists))
