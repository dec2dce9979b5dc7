"""An allocation from its data to its announcement and after: all that an organiser has decided, but the settings."""

from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import NamedTuple

from tbls_core.model.allocation import Allocation, How, Seating
from tbls_core.model.edits import Edits, edited, with_fixed
from tbls_core.model.instance import Instance
from tbls_core.runs.keeping import Keep
from tbls_core.runs.result import Result

Step = tuple[Seating, ...]  # one move by hand, or one round of offers


class Announcement(NamedTuple):
    allocation: Allocation
    date: str  # as in 2027-01-31


@dataclass(frozen=True, eq=False)
class Project:
    """It never changes, so an earlier one is all that undoing needs."""

    base: Instance  # as it was read
    instance: Instance  # with the edits
    to_solve: Instance  # and with those fixed who are not to move
    edits: Edits = field(default_factory=Edits)
    announced: Announcement | None = None
    basis: Allocation | None = None  # from which the fewest are to move
    moves_nobody: bool = False
    steps: tuple[Step, ...] = ()
    steps_on: str = ""  # the matching that they were made on
    title: str = ""
    hides_names: bool = False

    @classmethod
    def of(cls, instance: Instance) -> "Project":
        return cls(instance, instance, instance)

    @property
    def keep(self) -> Keep | None:
        return None if self.basis is None else tuple(self.basis.pairs)

    @property
    def has_decisions(self) -> bool:
        return bool(self.edits != Edits() or self.announced or self.steps or self.title)

    def changed(self, edits: Edits, otherwise_from: Allocation | None = None) -> "Project":
        """It will move the fewest from what was announced or, if nothing was, from the allocation given."""
        return self._with(self.base, self.edits.then(edits), otherwise_from)

    def with_export(self, base: Instance) -> "Project":
        return self._with(base, self.edits, None)

    def _with(self, base: Instance, edits: Edits, otherwise_from: Allocation | None) -> "Project":
        basis = self.announced.allocation if self.announced else otherwise_from
        return replace(self, base=base, instance=edited(base, edits), edits=edits).moving_from(basis, self.moves_nobody)

    def moving_from(self, basis: Allocation | None, moves_nobody: bool) -> "Project":
        """Whoever the organiser placed stays in any case, unless her list has changed."""
        held = []
        for student, (name, place, how) in enumerate(basis.seatings if basis else ()):
            now = self.instance.numbers[0].get(name)
            if basis and place is not None and now is not None and (moves_nobody or how >= How.BY_HAND):
                listed, before = self.instance.ties(now), basis.instance.ties(student)
                still_listed = how == How.ALLOCATED and any(place in tie for tie in listed)
                held += [(name, place)] * (still_listed or (how >= How.BY_HAND and listed == before))
        return replace(self, basis=basis, moves_nobody=moves_nobody, to_solve=with_fixed(self.instance, held))

    def allocation(self, result: Result) -> Allocation:
        """The result, with the steps that were made on it."""
        found = Allocation.of(self.instance, result.pairs)
        if self.basis is not None and result.keep is not None:
            kept = {(name, place) for name, place, how in found.seatings if how == How.ALLOCATED}
            found = found.after(each for each in self.basis.seatings if each.how >= How.BY_HAND and each[:2] in kept)
        return found.after(each for step in self.steps_for(result) for each in step)

    def steps_for(self, result: Result) -> tuple[Step, ...]:
        return self.steps if self.steps and self.steps_on == _digest(result) else ()

    def with_step(self, result: Result, step: Step) -> "Project":
        return replace(self, steps=(*self.steps_for(result), step), steps_on=_digest(result))


def _digest(result: Result) -> str:
    return sha256(ascii((result.instance.fingerprint, result.pairs)).encode()).hexdigest()[:16]
