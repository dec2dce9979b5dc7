"""An exercise, and its marking."""

from dataclasses import dataclass

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints

DRAWS = 100_003  # seeds set aside for each exercise number, tried in turn until one makes a good question


@dataclass(frozen=True)
class Exercise:
    """A question with ``options``, each with the reason why it is right or wrong."""

    instance: Instance
    question: str
    options: dict[str, str]
    answer: frozenset[str]
    several: bool = False  # whether every right option is to be chosen
    matching: Ints | None = None  # shown with the question
    order: Ints | None = None  # the tie-breaking shown with it

    def mistakes(self, chosen: set[str]) -> list[str]:
        """The reason for each option that was chosen wrongly or, if all are to be found, missed."""
        wrong = chosen ^ self.answer if self.several else chosen - self.answer
        return [reason for option, reason in self.options.items() if option in wrong]
