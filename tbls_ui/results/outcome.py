"""The one source for the page and the papers: a history's allocation, and what it is compared with."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from tbls_core.decisions.history import History
from tbls_core.explain.changes import Change, changes_between
from tbls_core.explain.choices import Lotteries
from tbls_core.explain.obstacles import objections
from tbls_core.explain.why_not import Explainer
from tbls_core.model.allocation import Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.masking import masked, masking_order
from tbls_core.model.words import day_in_words
from tbls_core.runs.result import Result
from tbls_ui.wording.reading import assumptions


@dataclass(frozen=True, eq=False)
class Outcome:
    history: History  # with the method's record
    lotteries: Lotteries
    largest_seen: int = 0  # by any other run on the instance

    @property
    def result(self) -> Result:
        """What the method found, for its claims and proofs. Seats and figures come from ``allocation``."""
        return self.history.result

    @property
    def hides_names(self) -> bool:
        return self.history.hides_names

    @cached_property
    def allocation(self) -> Allocation:
        """The allocation to show, with numbers for names if those are hidden. ``history.allocation`` has the names."""
        return masked(self.history.allocation) if self.hides_names else self.history.allocation

    @property
    def instance(self) -> Instance:
        return self.allocation.instance

    @cached_property
    def real_numbers(self) -> Ints:
        """By agent of ``instance``: its number in ``history.instance``, which is another if names are hidden."""
        real = self.history.instance
        return masking_order(real) if self.hides_names else np.arange(len(real.names))

    def as_shown(self, real_students: list[int]) -> dict[int, str]:
        """Return the names to show for students of ``history.instance``, in the order in which to show them."""
        shown = np.flatnonzero(np.isin(self.real_numbers, real_students)).tolist()
        return {int(self.real_numbers[student]): self.instance.called(student) for student in shown}

    @cached_property
    def explainer(self) -> Explainer:
        return Explainer(self.allocation)

    @cached_property
    def objections(self) -> Ints:
        return objections(self.allocation)

    @cached_property
    def since_announced(self) -> list[Change]:
        """What has changed since the announcement, always with the real names."""
        announced = self.history.announced
        return changes_between(announced.allocation, self.history.allocation) if announced else []

    @property
    def is_announced(self) -> bool:
        return self.history.announced is not None and not self.since_announced

    @property
    def title(self) -> str:
        left, right = self.instance.sides
        return self.history.state.title or f"Allocation of {left.many} to {right.many}"

    @property
    def dated(self) -> str:
        if self.history.announced and self.is_announced:
            return f"Announced {day_in_words(self.history.announced.day)}"
        return day_in_words(str(date.today()))

    @property
    def assumptions(self) -> list[str]:
        """What was assumed in reading the files. Empty if names are hidden, since these notes quote the files."""
        return [] if self.hides_names else assumptions(self.instance)
