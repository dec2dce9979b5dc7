"""Each exercise's answer, found again from the definitions."""

import json
import re
from pathlib import Path

import pytest

from tbls_core.teaching.arguments import proposals
from tbls_core.teaching.exercises import TOPICS, exercise
from tests.core.solvers.search.views import model_of
from tests.small import Definition, couples_of

NUMBERS = range(8)


def tasks(topic):
    return [(task := exercise(topic, number), Definition(task.instance)) for number in NUMBERS]


def promotions(task):
    """Each option of the form "Move w2 up in the list of m1", with those two as agent numbers."""
    return {option: tuple(map(task.instance.names.index, re.findall(r"[mw]\d", option))) for option in task.options}


@pytest.mark.parametrize("topic", TOPICS)
def test_numbers_repeat_and_differ_and_every_wrong_answer_is_explained(topic):
    exercises = [exercise(topic, number) for number in NUMBERS]
    assert len({task.instance for task in exercises}) == len(exercises)
    assert exercise(topic, 3).options == exercises[3].options
    for task in exercises:
        assert set() < task.answer < set(task.options)
        assert task.mistakes(set(task.answer)) == []
        for wrong in set(task.options) - task.answer:
            assert task.options[wrong] in task.mistakes({wrong})
        if task.several:
            assert len(task.mistakes(set())) == len(task.answer)


def test_blocking_pairs():
    for task, definition in tasks("blocking-pairs"):
        assert task.answer == set(map("–".join, definition.blocking_pairs(couples_of(task.instance, task.matching))))


def test_gale_shapley():
    for task, definition in tasks("gale-shapley"):
        man = re.search(r"m\d", task.question)[0]
        partners = {dict(couples)[man] for couples in definition.stable_matchings()}
        assert task.answer == {min(partners, key=definition.left[man].get)} != partners


def test_ties():
    answers = set()
    for task, definition in tasks("ties"):
        assert task.answer == {f"{max(map(len, definition.stable_matchings()))} pairs"}
        answers |= task.answer
    assert len(answers) > 1


def test_adjustment():
    for task, _ in tasks("adjustment"):
        available = model_of(task.instance, task.matching, task.order).all_adjustments()
        assert {promotions(task)[option] for option in task.answer} == set().union(*available.values())


def test_disruption():
    for task, _ in tasks("disruption"):
        for option, (promoted, owner) in promotions(task).items():
            model = model_of(task.instance, task.matching, task.order)
            assert not model.obtain_adjustments()
            model.adjust(promoted, owner)
            model.base_algorithm()
            assert (model.size() > len(task.matching)) == (option in task.answer)


def test_fairness():
    for task, definition in tasks("fairness"):
        gap = sum(
            definition.left[left][right] - definition.right[right][left]
            for left, right in couples_of(task.instance, task.matching)
        )
        assert task.answer == {f"{abs(gap)}, in favour of the {'men' if gap < 0 else 'women'}"}


def test_capacities():
    for task, definition in tasks("capacities"):
        applicant, hospital = re.search(r"(r\d) applies to (h\d)", task.question).groups()
        held = [left for left, right in couples_of(task.instance, task.matching) if right == hospital]
        assert len(held) == definition.capacity[hospital]
        assert task.answer == {max([*held, applicant], key=definition.right[hospital].get)}


def test_why_it_works():
    for task, _ in tasks("why-it-works"):
        assert task.answer == {str(len(proposals(task.instance)))}


def test_lattice():
    for task, definition in tasks("lattice"):
        others = set().union(*definition.stable_matchings()) - set(couples_of(task.instance, task.matching))
        assert task.answer == set(map("–".join, others))


def test_lying():
    for task, definition in tasks("lying"):
        others = set().union(*definition.stable_matchings()) - set(couples_of(task.instance, task.matching))
        assert task.answer == {woman for _, woman in others}


def test_kinds_of_stability():
    answers = set()
    for task, definition in tasks("kinds-of-stability"):
        couples = couples_of(task.instance, task.matching)
        kinds_met = sum(couples in definition.stable_matchings(kind) for kind in ("weak", "strong", "super"))
        assert task.answer == {["Not stable", "Weakly stable", "Strongly stable", "Super-stable"][kinds_met]}
        answers |= task.answer
    assert len(answers) == 4


def test_the_first_releases_exercise_numbers_give_what_they_gave():
    released = json.loads((Path(__file__).parents[2] / "saved" / "exercises-v1.json").read_text("utf-8"))
    for key, saved in released.items():
        topic, number = key.split()
        task = exercise(topic, int(number))
        assert [task.instance.fingerprint[:12], task.question, list(task.options), sorted(task.answer)] == saved
