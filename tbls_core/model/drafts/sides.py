"""Which of two sets of lists is the left side, and what the sides are called."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from tbls_core.model.drafts.vocabulary import LEFT_WORDS, RIGHT_WORDS, THIRD_WORDS

Choice = TypeVar("Choice")


@dataclass
class Outline:
    """What is needed of one side's lists, or of a table of places. Names are folded."""

    owners: set[str]
    named: set[str] = field(default_factory=set)
    seats: dict[str, bool] = field(default_factory=dict)  # for those with a capacity, whether it is other than 1
    word: str | None = None  # what the owners seem to be called
    other_word: str | None = None
    label_word: str | None = None  # what the name of the file or sheet says that they are


@dataclass
class Sides:
    """A side with no lists of its own is ``None``."""

    left: Outline | None
    right: Outline | None
    places: Sequence[Outline]

    @property
    def lists(self) -> list[Outline]:
        return [side for side in (self.left, self.right) if side]

    @property
    def words(self) -> tuple[str | None, str | None]:
        def word(own: Outline | None, other: Outline | None) -> str | None:
            return (own.word or own.label_word if own else None) or (other.other_word if other else None)

        of_places = next((table.word or table.label_word for table in self.places), None)
        return word(self.left, self.right), word(self.right, self.left) or of_places

    def capacities_on_the_right(self) -> float:
        tables = [table.seats for table in (*self.places, *self.lists)]
        if not self.lists or not (several := {name for seats in tables for name in seats if seats[name]}):
            return 0
        right, listed = self.right.owners if self.right else self.lists[0].named, set().union(*tables)
        return len(several & right) / len(several) + len(listed & right) / len(right | listed)

    def words_agree(self) -> int:
        left, right = self.words
        labelled = (side for side in self.lists if side.label_word)
        labels = sum((side.label_word == side.word) - (side.label_word == side.other_word) for side in labelled)
        return labels - (left is not None and left == right)

    def usual_way_round(self) -> int:
        left, right = self.words
        usual = (left in LEFT_WORDS) + (right in RIGHT_WORDS | THIRD_WORDS)
        return usual - (left in RIGHT_WORDS) - (right in LEFT_WORDS)


def best_by(choices: list[Choice], criteria: Iterable[Callable[[Choice], float]]) -> list[Choice]:
    """Keep those that do best by each criterion in turn."""
    for criterion in criteria:
        if len(choices) > 1:
            scores = list(map(criterion, choices))
            most = max(scores)
            choices = [choice for choice, score in zip(choices, scores, strict=True) if score == most]
    return choices


def plurals(left: str | None, right: str | None) -> tuple[str, str] | None:
    if left == right:
        return None
    usual = {"men": "women", "women": "men", "residents": "hospitals", "hospitals": "residents"}
    return left or usual.get(right or "", "applicants"), right or usual.get(left or "", "options")
