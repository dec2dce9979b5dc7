"""Finding an exercise by its lesson and its number. A number always gives the same exercise, so a class can share it.

Each lesson has a *maker*: a function that builds an exercise from a seed. It returns ``None`` if that seed would make a
poor question, and the next seed is then tried. Published numbers must go on giving the same exercises, so a maker's
instances, conditions, question and option labels must never change. Its explanations may.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tbls_core.model.errors import InputError, require_choice, require_whole
from tbls_core.teaching import basic_exercises, search_exercises, theory_exercises
from tbls_core.teaching.question import SEEDS_PER_NUMBER, Exercise

MAX_EXERCISE = 999_999
MAX_PER_LESSON = 10  # exercises of one lesson on a handout or a sheet

# The maker for each lesson, by the lesson's name in addresses and flags.
TOPICS: dict[str, Callable[[int], Exercise | None]] = {
    "blocking-pairs": basic_exercises.which_pairs_block,
    "gale-shapley": basic_exercises.final_partner,
    "why-it-works": theory_exercises.proposals_made,
    "lattice": theory_exercises.stable_partners,
    "lying": theory_exercises.who_gains_by_lying,
    "ties": basic_exercises.largest_stable_size,
    "kinds-of-stability": theory_exercises.how_stable,
    "adjustment": search_exercises.which_are_adjustments,
    "disruption": search_exercises.which_disruptions_help,
    "fairness": search_exercises.sex_equality_cost,
    "capacities": basic_exercises.who_is_turned_away,
}

# The numbers of homework exercises. The app does not accept them, so a student cannot look the answers up there.
# Their seeds are far above those of the app's exercises, and still within the generator's range.
_UNLISTED_NUMBERS = range(10**9, 10**9 + 2**36)


class Numbered(NamedTuple):
    """Which exercise is meant."""

    topic: str
    number: int


def exercise(topic: str, number: int) -> Exercise:
    """The exercise that has this number in the lesson ``topic``, which is a key of ``TOPICS``.

    Raises ``InputError`` unless the number is from 0 to ``MAX_EXERCISE``.

    >>> task = exercise("blocking-pairs", 1)
    >>> task.mistakes(set(task.answer))
    []
    """
    require_whole("The exercise number", number, 0, MAX_EXERCISE)
    return _first_good_exercise(topic, number)


def unlisted_exercise(topic: str, draw: int) -> Exercise:
    """An exercise that no number in the app gives. ``draw`` decides which, and may be any whole number."""
    return _first_good_exercise(topic, _UNLISTED_NUMBERS[draw % len(_UNLISTED_NUMBERS)])


def numbered(topics: Sequence[str], per_lesson: int = 1, first: int = 1) -> list[Numbered]:
    """Choose the exercises of a handout: ``per_lesson`` for each of the lessons, with the numbers from ``first`` on.

    Raises ``InputError`` if there is no lesson, if a lesson is unknown, or if a number is out of range.
    """
    if not topics:
        raise InputError("A handout needs at least one lesson.")
    for topic in topics:
        require_choice("A lesson", topic, TOPICS)
    require_whole("The number of exercises for each lesson", per_lesson, 1, MAX_PER_LESSON)
    require_whole("The first exercise number", first, 0, MAX_EXERCISE + 1 - per_lesson)
    distinct_topics = dict.fromkeys(topics)
    return [Numbered(topic, number) for topic in distinct_topics for number in range(first, first + per_lesson)]


def _first_good_exercise(topic: str, number: int) -> Exercise:
    make = TOPICS[topic]
    seed = number * SEEDS_PER_NUMBER
    while (task := make(seed)) is None:
        seed += 1
    return task
