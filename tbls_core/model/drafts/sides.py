"""Which of two sets of lists is the left side, and what the sides are called."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from tbls_core.model.drafts.vocabulary import LEFT_WORDS, RIGHT_WORDS, THIRD_WORDS

Choice = TypeVar("Choice")


@dataclass
class Outline:
    """The evidence that one side's lists, or a table of places, give about which side it is. Names are folded."""

    owners: set[str]
    named: set[str] = field(default_factory=set)  # in the owners' lists
    seats: dict[str, bool] = field(default_factory=dict)  # for those with a capacity, whether it is other than 1
    word: str | None = None  # what the owners seem to be called
    other_word: str | None = None  # what those in their lists seem to be called
    label_word: str | None = None  # what the name of the file or sheet says that they are


@dataclass
class Sides:
    """One way to assign the lists to the sides. Its methods score it, and the higher score is the likelier way.

    A side with no lists of its own is ``None``. ``places`` are the tables of capacities.
    """

    left: Outline | None
    right: Outline | None
    places: Sequence[Outline]

    @property
    def lists(self) -> list[Outline]:
        return [side for side in (self.left, self.right) if side]

    @property
    def words(self) -> tuple[str | None, str | None]:
        """What the left and the right side seem to be called."""

        def word(own: Outline | None, other: Outline | None) -> str | None:
            return (own.word or own.label_word if own else None) or (other.other_word if other else None)

        of_places = next((table.word or table.label_word for table in self.places), None)
        return word(self.left, self.right), word(self.right, self.left) or of_places

    def capacities_on_the_right(self) -> float:
        """Score how well the agents with capacities, above all those other than 1, match the right side."""
        tables = [table.seats for table in (*self.places, *self.lists)]
        with_several_seats = {name for seats in tables for name in seats if seats[name]}
        if not self.lists or not with_several_seats:
            return 0
        right = self.right.owners if self.right else self.lists[0].named
        with_a_capacity = set().union(*tables)
        share_on_the_right = len(with_several_seats & right) / len(with_several_seats)
        overlap = len(with_a_capacity & right) / len(with_a_capacity | right)
        return share_on_the_right + overlap

    def words_agree(self) -> int:
        """Score whether each file's name agrees with its headings, and whether the sides have different words."""
        left, right = self.words
        labelled = [side for side in self.lists if side.label_word]
        agreeing = sum(side.label_word == side.word for side in labelled)
        disagreeing = sum(side.label_word == side.other_word for side in labelled)
        if left is not None and left == right:
            disagreeing += 1
        return agreeing - disagreeing

    def usual_way_round(self) -> int:
        """Score whether the words are on their usual sides, such as students on the left and projects on the right."""
        left, right = self.words
        usual = [left in LEFT_WORDS, right in RIGHT_WORDS | THIRD_WORDS]
        unusual = [left in RIGHT_WORDS, right in LEFT_WORDS]
        return usual.count(True) - unusual.count(True)


def best_by(choices: list[Choice], criteria: Iterable[Callable[[Choice], float]]) -> list[Choice]:
    """Return the choices with the highest score by the first criterion, then by the second, and so on."""
    for criterion in criteria:
        if len(choices) > 1:
            scores = list(map(criterion, choices))
            most = max(scores)
            choices = [choice for choice, score in zip(choices, scores, strict=True) if score == most]
    return choices


def plurals(left: str | None, right: str | None) -> tuple[str, str] | None:
    """Return words for both sides, supplying one that is missing. None if both are missing, or are the same."""
    if left == right:
        return None
    counterpart = {"men": "women", "women": "men", "residents": "hospitals", "hospitals": "residents"}
    return left or counterpart.get(right or "", "applicants"), right or counterpart.get(left or "", "options")
