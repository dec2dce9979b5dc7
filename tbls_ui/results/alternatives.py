"""What the allocation is compared with: a lottery, first come first served, and one of the organiser's own."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbls_core.decisions.history import History
from tbls_core.decisions.state import OwnAllocation
from tbls_core.explain.choices import one_lottery
from tbls_core.explain.comparing import Flaws, Stakes, flaws_of, stakes
from tbls_core.explain.first_come import first_come_first_served
from tbls_core.model.allocation import Allocation
from tbls_core.model.edits import Pair
from tbls_core.model.instance import Instance
from tbls_core.model.words import capitalised, counted, some
from tbls_ui.results.headline import NOT_CHOSEN, lottery_in_words, shares
from tbls_ui.results.tables import Rows

THIS, LOTTERY, FIRST_COME, OWN = "This allocation", "A lottery", "First come, first served", "Your own allocation"
WITHOUT_MANUAL_SEATS = "The counts of choices leave out the offers and moves by hand, so that they compare the methods."

_STRANGERS_NAMED = 3


@dataclass(frozen=True, eq=False)
class Alternative:
    """An allocation of the history's instance, to set beside the present one."""

    title: str
    allocation: Allocation
    now: Allocation
    about: str = ""

    @cached_property
    def counted(self) -> Allocation:
        """The seats that count towards its figures: all but the offers and moves by hand."""
        return self.allocation.by_the_method

    @cached_property
    def stakes(self) -> Stakes:
        return stakes(self.now, self.allocation)

    @cached_property
    def flaws(self) -> Flaws:
        return flaws_of(self.allocation)

    @cached_property
    def choices(self) -> tuple[int, ...]:
        """By choice: how many seats are at it. Position 0 counts the seats that were not chosen."""
        return tuple(np.bincount(self.counted.choice[self.counted.is_seated]).tolist())


def other_methods(history: History) -> list[Alternative]:
    """Return the lottery, first come first served and, if one was uploaded, the organiser's own allocation."""
    instance, now, seed = history.instance, history.allocation, history.result.settings.seed
    starting_instance, moves_by_hand = history.starting_point

    def with_the_moves(pairs: Iterable[Pair]) -> Allocation:
        return Allocation.of(instance, pairs).after(moves_by_hand)

    order = "the times of their responses" if instance.sent else "the rows of your file"
    alternatives = [
        Alternative(
            LOTTERY,
            with_the_moves(one_lottery(starting_instance, seed).pairs),
            now,
            f"The lottery is {lottery_in_words(instance)}.",
        ),
        Alternative(
            FIRST_COME,
            with_the_moves(first_come_first_served(starting_instance, seed)),
            now,
            f"First come, first served takes the {instance.sides[0].many} in the order of {order}.",
        ),
    ]
    if own := history.state.compared_with:
        about = _about_the_file(own, instance, history.hides_names)
        alternatives.append(Alternative(OWN, Allocation.of(instance, own.pairs), now, about))
    return alternatives


def _about_the_file(own: OwnAllocation, instance: Instance, hides_names: bool) -> str:
    sentences = [] if hides_names else [f"Your own allocation is from {own.file_name}.", own.how_it_was_read]
    for position, (side, known) in enumerate(zip(instance.sides, instance.numbers, strict=True)):
        strangers = list(dict.fromkeys(pair[position] for pair in own.pairs if pair[position] not in known))
        if strangers:
            named = "" if hides_names else f": {some(strangers, _STRANGERS_NAMED)}"
            were = "is not among the {} and was" if len(strangers) == 1 else "are not among the {} and were"
            sentences.append(f"{counted(len(strangers), 'name')} in it {were.format(side.many)} skipped{named}.")
    return " ".join(sentences)


def merged(goals: list[Alternative], others: list[Alternative]) -> list[list[Alternative]]:
    """Put together those with the same outcome.

    Two goals have the same outcome if they give each choice equally often. Any other alternative must also have the
    same flaws, and the same numbers of people who gain and lose, as the first of those that it joins.
    """
    cards: list[list[Alternative]] = []
    for alternative in (*goals, *others):
        for card in cards:
            first = card[0]
            is_alike = alternative in goals or (first.stakes, first.flaws) == (alternative.stakes, alternative.flaws)
            if first.choices == alternative.choices and is_alike:
                card.append(alternative)
                break
        else:
            cards.append([alternative])
    return cards


def shares_side_by_side(alternatives: list[Alternative]) -> dict[str, list[int]]:
    """Return, for each choice and for the unplaced, the count in each alternative."""
    worst = max(len(alternative.choices) for alternative in alternatives) - 1
    counts = [shares(alternative.counted, down_to=max(worst, 0)) for alternative in alternatives]
    labels = max(counts, key=lambda own: NOT_CHOSEN in own)
    return {label: [own.get(label, 0) for own in counts] for label in labels}


def flaws_in_words(flaws: Flaws, instance: Instance) -> list[str]:
    students, places = instance.sides
    counts_and_words = [
        (flaws.could_object, f"{students.count(flaws.could_object)} could object"),
        (flaws.over_capacity, f"{counted(flaws.over_capacity, 'seat')} over capacity"),
        (flaws.over_limits, f"{counted(flaws.over_limits, 'seat')} over a supervisor's limit"),
        (flaws.off_the_lists, f"{counted(flaws.off_the_lists, 'seat')} off people's lists"),
        (flaws.too_many_places, f"{students.count(flaws.too_many_places)} with too many places"),
        (flaws.against_rules, f"{counted(flaws.against_rules, 'rule')} broken"),
        (flaws.under_minimum, f"{places.count(flaws.under_minimum)} under the minimum"),
    ]
    return [words for count, words in counts_and_words if count]


def comparison_rows(history: History, others: list[Alternative]) -> Rows:
    """The present allocation and the others, a column each. The first row is the header."""
    instance, now = history.instance, history.allocation
    columns = [Alternative(THIS, now, now), *others]
    rows: Rows = [["", *(column.title for column in columns)]]
    rows += [[label, *counts] for label, counts in shares_side_by_side(columns).items()]
    students = capitalised(instance.sides[0].many)
    rows.append([f"{students} who would gain", None, *(other.stakes.gain for other in others)])
    rows.append([f"{students} who would lose", None, *(other.stakes.lose for other in others)])
    rows.append(["Problems", *("; ".join(flaws_in_words(column.flaws, instance)) or "None" for column in columns)])
    return rows


def comparison_notes(history: History, others: list[Alternative]) -> str:
    notes = [other.about for other in others if other.about]
    return " ".join([*notes, WITHOUT_MANUAL_SEATS] if history.state.manual else notes)
