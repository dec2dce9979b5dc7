"""The criteria by which one interpretation of the tables is preferred to another, in the order in which they apply."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from tbls_core.files.tables.guess.interpretation import Interpretation
from tbls_core.model.drafts.sides import best_by


class Criterion(NamedTuple):
    """A measure of an interpretation, and the reason that the user is given when it decides a table's layout."""

    reason: str  # worded to follow "because"
    score: Callable[[Interpretation], float]  # the higher the better
    # A slow score must not depend on which side is left. It is then skipped when nothing else is left to decide.
    is_slow: bool = False


def _few_flaws(interpretation: Interpretation) -> float:
    return -sum((candidate.variant_of or candidate).flaws for candidate in interpretation.candidates)


def _likeliest_names(interpretation: Interpretation) -> float:
    return -sum(candidate.variant_of is not None for candidate in interpretation.candidates)


def _plausibility(interpretation: Interpretation) -> float:
    return sum(candidate.block.plausibility for candidate in interpretation.candidates)


def _all_mutual(interpretation: Interpretation) -> bool:
    return interpretation.share_mutual() == 1


def _capacities_on_the_right(interpretation: Interpretation) -> float:
    return interpretation.sides.capacities_on_the_right()


def _words_agree(interpretation: Interpretation) -> float:
    return interpretation.sides.words_agree()


def _usual_way_round(interpretation: Interpretation) -> float:
    return interpretation.sides.usual_way_round()


# Strong evidence. A layout that these criteria decide is taken without comment.
PROOFS = (
    Criterion("that gives two sides", Interpretation.two_sides),
    Criterion("most of its names then appear in the other tables", Interpretation.most_names_known),
    Criterion("fewer lists then repeat a name or name their own side", _few_flaws, is_slow=True),
    Criterion("more of its names then appear in the other tables", Interpretation.names_known),
    Criterion("the lists then name the places", Interpretation.places_known),
    Criterion("its likeliest column then holds the names", _likeliest_names),
    Criterion("the two sides then list each other", _all_mutual, is_slow=True),
    Criterion("you said which side it is", Interpretation.sides_as_instructed),
    Criterion("the places then have the capacities", _capacities_on_the_right),
    Criterion("the headings and the files' names then agree", _words_agree),
)
# Weak evidence. If one of these decides a layout, the user gets a note that says so.
HINTS = (
    Criterion("its cells look most like that", _plausibility),
    Criterion("more of the choices are then mutual", Interpretation.share_mutual, is_slow=True),
    Criterion("the sides are then the usual way round", _usual_way_round),
    Criterion("the shorter table then has the seats", Interpretation.shorter_side_has_seats),
)


class Narrowed(NamedTuple):
    interpretations: list[Interpretation]
    decided_by: dict[int, Criterion]  # by the index of a table: the criterion that left it only one layout


def narrowed(interpretations: list[Interpretation], criteria: Iterable[Criterion]) -> Narrowed:
    """Keep the interpretations that do best by each criterion in turn."""
    decided_by: dict[int, Criterion] = {}
    for criterion in criteria:
        if criterion.is_slow and len({interpretation.candidates for interpretation in interpretations}) <= 1:
            continue
        undecided_before = _undecided_tables(interpretations)
        interpretations = best_by(interpretations, [criterion.score])
        for table in undecided_before - _undecided_tables(interpretations):
            decided_by[table] = criterion
    return Narrowed(interpretations, decided_by)


def _undecided_tables(interpretations: list[Interpretation]) -> set[int]:
    """The indexes of the tables to which these interpretations give more than one layout."""
    candidates_by_table = zip(*(interpretation.candidates for interpretation in interpretations), strict=True)
    return {
        table
        for table, candidates in enumerate(candidates_by_table)
        if len({candidate.plan.layout for candidate in candidates}) > 1
    }
