"""What an exercise is, and how an answer to it is checked."""

from dataclasses import dataclass

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints

# Exercise number n tries the seeds from n * SEEDS_PER_NUMBER on, until one of them makes a good question.
SEEDS_PER_NUMBER = 100_003


@dataclass(frozen=True)
class Exercise:
    """A multiple-choice question about a small instance."""

    instance: Instance
    question: str
    options: dict[str, str]  # each option's label, and the reason why it is right or wrong
    answer: frozenset[str]  # the labels of the right options
    several: bool = False  # whether it asks for all the options that apply, and not for just one
    matching: Ints | None = None  # the matching to show with the question
    order: Ints | None = None  # the tie-breaking to show with the question

    def mistakes(self, chosen: set[str]) -> list[str]:
        """Explain each mistake in an answer, given the labels that were chosen.

        To choose a wrong option is a mistake. Where all that apply are asked for, so is to miss a right one.
        """
        mistaken = chosen - self.answer
        if self.several:
            mistaken |= self.answer - chosen
        return [reason for option, reason in self.options.items() if option in mistaken]


def written_sum(numbers: Ints) -> str:
    """A sum with its working, such as "1 + 3 = 4", for an explanation."""
    return f"{' + '.join(map(str, numbers))} = {numbers.sum()}"
