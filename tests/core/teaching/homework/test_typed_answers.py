"""Which typed answers are understood, and which are left to the teacher. A bar separates the cases in a string."""

import re

import pytest

from tbls_core.teaching.exercises import TOPICS, exercise
from tbls_core.teaching.homework.key import lettered
from tbls_core.teaching.homework.typed_answers import chosen_letters
from tests.core.teaching.homework.course import PAIRS, SIZES

KINDS = lettered(["Not stable", "Weakly stable", "Strongly stable", "Super-stable"])
MOVES = lettered(["Move w2 up in the list of m1", "Move m1 up in the list of w2", "Move m3 up in the list of w4"])
COSTS = lettered(["3, in favour of the men", "3, in favour of the women", "13, in favour of the men"])
LOSERS = lettered(["r1", "r4", "Nobody"])


@pytest.mark.parametrize(
    ("options", "letters", "typed"),
    [
        (PAIRS, "AC", "A, C|c a|AC|A;C;|a and c|(A) & (C).|A/C|A\n; C|Options A and C|\uff21\uff0c\uff23|A, A, C"),
        (PAIRS, "AC", "m1-w3, m3-w1|(m3,w1),(m1,w3)|W3—M1 and W1—M3|m1w3 m3w1|{m1, w3}; {m3, w1}|m1->w3 m3->w1"),
        (PAIRS, "AC", "A) m1–w3, C) m3–w1|man 1 with woman 3, and man 3 with woman 1|m_1 w_3, m 3 w 1"),
        (PAIRS, "", "none|Nobody|no one"),
        (SIZES, "C", "c|C.|3|3.0|3 pairs|Three|size 3|It's 3|C (3 pairs)|the answer is C"),
        (KINDS, "A", "not stable|Unstable"),
        (KINDS, "B", "weak|Weakly stable.|only weakly stable"),
        (KINDS, "D", "super|superstable|Super stable|super-stability"),
        (MOVES, "A", "move w2 up in the list of m1|In m1's list, move w2 up|w2 in m1|w2 to the front of m1’s tie"),
        (MOVES, "BC", "m1 up in w2's list and m3 up in w4's list|B, C"),
        (MOVES, "C", "m3, w4"),
        (COSTS, "B", "3 women|women, 3|3, in favor of women|cost 3, favours the women|1 + 2 = 3, women"),
        (LOSERS, "B", "r4|R4|resident 4|r4 is turned away"),
        (LOSERS, "C", "nobody|None|no-one"),
    ],
)
def test_an_answer_is_understood_however_it_is_typed(options, letters, typed):
    for text in typed.split("|"):
        assert chosen_letters(text, options) == set(letters), text


@pytest.mark.parametrize(
    ("options", "typed"),
    [
        (PAIRS, "A or C|not A|all but B|A-C|A to C|E|?|idk|m1|m1-w1|m1 m3 w3 w1|A) m2–w1|1, 3|~A|A?|I think A"),
        (SIZES, "5|3 or 4|-3|<4|3.5|34|B (3 pairs)|at least 3"),
        (KINDS, "stable|not strongly stable|weakly but not strongly"),
        (MOVES, "m1 w2|move w4 up in the list of m3"),
        (COSTS, "3|men|3 against the men"),
    ],
)
def test_an_answer_that_could_mean_something_else_is_not_guessed(options, typed):
    for text in typed.split("|"):
        assert chosen_letters(text, options) is None, text


@pytest.mark.parametrize("topic", TOPICS)
def test_every_option_of_a_real_exercise_is_known_by_its_own_words(topic):
    for number in (1, 2):
        options = lettered(exercise(topic, number).options)
        for letter, text in options.items():
            for typed in (text, text.upper().replace("–", " - "), f"{letter}) {text}", re.sub("[,–]", " ", text)):
                assert chosen_letters(typed, options) == {letter}, typed
        assert chosen_letters(", ".join(options.values()), options) == set(options)
