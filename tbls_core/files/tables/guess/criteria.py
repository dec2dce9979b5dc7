"""How one way of reading the tables is preferred to another. The criteria apply in the order given here."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from tbls_core.files.tables.guess.choice import Choice
from tbls_core.model.drafts.sides import best_by


class Criterion(NamedTuple):
    reason: str  # to follow "because"
    score: Callable[[Choice], float]  # the higher the better
    is_costly: bool = False  # then it is the same both ways round, and is not asked only to turn the sides


def _few_flaws(choice: Choice) -> float:
    return -sum((each.first or each).flaws for each in choice.chosen)


def _likeliest_names(choice: Choice) -> float:
    return -sum(each.first is not None for each in choice.chosen)


def _merit(choice: Choice) -> float:
    return sum(each.block.merit for each in choice.chosen)


PROOFS = (
    Criterion("that gives two sides", Choice.two_sides),
    Criterion("the other tables then know most of its names", lambda choice: choice.names_known(roughly=True)),
    Criterion("fewer lists then repeat a name or name their own side", _few_flaws, is_costly=True),
    Criterion("the other tables then know more of its names", Choice.names_known),
    Criterion("the lists then name the places", Choice.places_known),
    Criterion("its likeliest column then holds the names", _likeliest_names),
    Criterion("the two sides then list each other", lambda choice: choice.share_mutual() == 1, is_costly=True),
    Criterion("you said which side it is", Choice.as_wished),
    Criterion("the places then have the capacities", lambda choice: choice.sides.capacities_on_the_right()),
    Criterion("the headings and the files' names then agree", lambda choice: choice.sides.words_agree()),
)
HINTS = (
    Criterion("its cells look most like that", _merit),
    Criterion("more of the choices are then mutual", Choice.share_mutual, is_costly=True),
    Criterion("the sides are then the usual way round", lambda choice: choice.sides.usual_way_round()),
    Criterion("the shorter table then has the seats", Choice.needs_its_seats),
)


class Narrowed(NamedTuple):
    choices: list[Choice]
    decided_by: dict[int, Criterion]  # by table: the criterion that left it only one layout


def narrowed(choices: list[Choice], criteria: Iterable[Criterion]) -> Narrowed:
    """Keep the choices that do best by each criterion in turn."""
    decided_by: dict[int, Criterion] = {}
    for criterion in criteria:
        if not criterion.is_costly or len({choice.chosen for choice in choices}) > 1:
            before, choices = _in_doubt(choices), best_by(choices, [criterion.score])
            decided_by |= dict.fromkeys(before - _in_doubt(choices), criterion)
    return Narrowed(choices, decided_by)


def _in_doubt(choices: list[Choice]) -> set[int]:
    """The tables to which these choices give more than one layout."""
    by_table = zip(*(choice.chosen for choice in choices), strict=True)
    return {at for at, own in enumerate(by_table) if len({each.plan.layout for each in own}) > 1}
