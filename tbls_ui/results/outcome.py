"""All that the page and the papers tell of: a result, what the organiser made of it, and what it is set against."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from hashlib import blake2b

from tbls_core.explain.changes import Change, changes_between
from tbls_core.explain.choices import Lotteries
from tbls_core.explain.obstacles import objections
from tbls_core.explain.why_not import Explainer
from tbls_core.model.allocation import Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import capitalised
from tbls_core.runs.project import Project
from tbls_core.runs.result import Result
from tbls_ui.wording.reading import assumptions


@dataclass(frozen=True, eq=False)
class Outcome:
    project: Project
    result: Result
    lotteries: Lotteries
    largest_seen: int = 0  # by any other run on the instance

    @cached_property
    def named(self) -> Allocation:
        """With the real names, whether or not they are hidden."""
        return self.project.allocation(self.result)

    @cached_property
    def allocation(self) -> Allocation:
        return replace(self.named, instance=_masked(self.named.instance)) if self.project.hides_names else self.named

    @property
    def instance(self) -> Instance:
        return self.allocation.instance

    @cached_property
    def explainer(self) -> Explainer:
        return Explainer(self.allocation)

    @cached_property
    def objections(self) -> Ints:
        return objections(self.allocation)

    @cached_property
    def since_announced(self) -> list[Change]:
        announced = self.project.announced
        return changes_between(announced.allocation, self.named) if announced else []

    @property
    def is_announced(self) -> bool:
        return self.project.announced is not None and not self.since_announced

    @property
    def title(self) -> str:
        left, right = self.instance.sides
        return self.project.title or f"Allocation of {left.many} to {right.many}"

    @property
    def dated(self) -> str:
        announced = self.project.announced
        return (
            f"Announced {in_words(announced.date)}" if announced and self.is_announced else in_words(str(date.today()))
        )

    @property
    def assumptions(self) -> list[str]:
        """They quote the files, names and all."""
        return [] if self.project.hides_names else assumptions(self.instance)


def in_words(day: str) -> str:
    """
    >>> in_words("2027-01-05")
    '5 January 2027'
    """
    return f"{date.fromisoformat(day):%d %B %Y}".lstrip("0")


def _masked(instance: Instance) -> Instance:
    """The numbers are drawn, since a class list is usually in the order of the alphabet."""
    drawn = sorted(instance.left, key=lambda name: blake2b(ascii((instance.fingerprint, name)).encode()).digest())
    numbers = {name: f"{capitalised(instance.sides[0].one)} {at}" for at, name in enumerate(drawn, 1)}
    return replace(instance, left=tuple(map(numbers.__getitem__, instance.left)), carried=({}, instance.carried[1]))
