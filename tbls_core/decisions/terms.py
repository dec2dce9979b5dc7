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
    """The seats that the method must hold, and those to keep where it can. It is saved, so fields keep their names."""

    held: tuple[Pair, ...] = ()  # each overrides the student's list, and any rule about the student
    unplaced: tuple[str, ...] = ()  # a student for each seat that was moved to no place
    capacities: Mapping[str, int] = field(default_factory=dict)  # of the places that manual seats put over theirs
    limits: Mapping[str, int] = field(default_factory=dict)  # likewise, of supervisors
    keep: Keep | None = None
    given_up: tuple[Pair, ...] = ()  # for manual seats, by students who take several places

    @property
    def holds_anything(self) -> bool:
        """Whether the terms change the instance. ``keep`` alone does not."""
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
        # For a student with one seat, a manual seat replaces any fixed pair.
        with_manual_seats = {*emptied, *(student for student, _ in held)}
        single_seat_students = {student for student in with_manual_seats if capacity[student] <= 1}
        still_fixed = [
            (student, place)
            for student, place in rules.fixed
            if student not in single_seat_students and (student, place) not in given_up
        ]
        fixed = tuple(dict.fromkeys([*still_fixed, *held]))

        # An emptied seat lowers the capacity of a student with several. A student with one is barred from every choice.
        fixed_seats, written = Counter(student for student, _ in fixed), rules.written
        for student in emptied.keys() - single_seat_students:
            capacity[student] = max(capacity[student] - emptied[student], 0)
        for student, seats in fixed_seats.items():
            capacity[student] = max(capacity[student], seats)
        choices_of_the_unplaced = [
            (student, place)
            for student in emptied.keys() & single_seat_students
            for place in written.other[written.start[student] : written.start[student + 1]].tolist()
        ]
        rules = replace(
            rules,
            written=written._replace(capacity=frozen(capacity)),
            fixed=fixed,
            barred=(*rules.barred, *sorted(given_up), *sorted(choices_of_the_unplaced)),
            supervisors=tuple(
                supervisor._replace(capacity=self.limits.get(supervisor.name, supervisor.capacity))
                for supervisor in rules.supervisors
            ),
        )
        lists = rules.in_force()
        return replace(instance, rules=rules, lists=lists, limits=rules.limits_on(lists))
