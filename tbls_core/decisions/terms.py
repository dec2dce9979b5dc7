"""What a step asks of the method: which seats are held, and which it is to keep where it can."""

from collections import Counter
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
    unplaced: tuple[str, ...] = ()  # a student for each seat that was moved to no place
    capacities: Mapping[str, int] = field(default_factory=dict)  # of the places that manual seats put over theirs
    limits: Mapping[str, int] = field(default_factory=dict)  # likewise, of supervisors
    keep: Keep | None = None
    given_up: tuple[Pair, ...] = ()  # for manual seats, by students who take several places

    @property
    def holds_anything(self) -> bool:
        return bool(self.held or self.unplaced or self.given_up or self.capacities or self.limits)

    def imposed_on(self, instance: Instance) -> Instance:
        """The instance to solve. The terms become rules, so that every algorithm obeys them."""
        if not self.holds_anything:
            return instance
        rules, (students, places) = instance.rules or Rules(instance.lists), instance.numbers
        capacity = rules.written.capacity.copy()
        for name, seats in self.capacities.items():
            capacity[places[name]] = seats
        held = [(students[student], places[place]) for student, place in self.held]
        given_up = {(students[student], places[place]) for student, place in self.given_up}
        emptied = Counter(students[student] for student in self.unplaced)
        # For a student with one seat, a manual seat is all that there is to decide.
        settled = {student for student in (*emptied, *(student for student, _ in held)) if capacity[student] <= 1}
        own = (pair for pair in rules.fixed if pair[0] not in settled and pair not in given_up)
        fixed = tuple(dict.fromkeys([*own, *held]))
        fixed_seats, written = Counter(student for student, _ in fixed), rules.written
        for student in emptied.keys() - settled:
            capacity[student] = max(capacity[student] - emptied[student], 0)
        for student, seats in fixed_seats.items():
            capacity[student] = max(capacity[student], seats)
        choices_of_the_unplaced = [
            (student, place)
            for student in emptied.keys() & settled
            for place in written.other[written.start[student] : written.start[student + 1]].tolist()
        ]
        rules = replace(
            rules,
            written=written._replace(capacity=frozen(capacity)),
            fixed=fixed,
            barred=(*rules.barred, *sorted(given_up), *sorted(choices_of_the_unplaced)),
            supervisors=tuple(
                each._replace(capacity=self.limits.get(each.name, each.capacity)) for each in rules.supervisors
            ),
        )
        lists = rules.in_force()
        return replace(instance, rules=rules, lists=lists, limits=rules.limits_on(lists))
