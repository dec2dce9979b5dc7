"""The words by which people label sides, columns and keys."""

import re
from functools import lru_cache

from tbls_core.model.words import Side


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_LEFT = (
    "men residents students applicants candidates doctors suitors proposers participants workers interns pupils "
    "mentees trainees employees children boys volunteers"
)
_RIGHT = (
    "women hospitals projects programs programmes schools colleges universities reviewers courses firms companies "
    "employers topics centres centers mentors placements departments workshops seminars teams girls labs"
)
_THIRD = "lecturers supervisors advisors advisers"

LEFT_WORDS, RIGHT_WORDS, THIRD_WORDS = map(word_set, (_LEFT, _RIGHT, _THIRD))
_PLURALS = {
    **{form: plural for plural in LEFT_WORDS | RIGHT_WORDS | THIRD_WORDS for form in (plural, Side.called(plural).one)},
    **{"male": "men", "males": "men", "female": "women", "females": "women"},
}

CAPACITY = word_set("capacity capacities cap caps places seats quota quotas slots spots positions upper max maximum")
LOWER_QUOTA = word_set("lower min minimum")
RANK = word_set("rank ranks ranking rankings ranked position priority order")
SCORE = word_set("score scores rating ratings rate utility utilities points weight weights")
CHOICE = word_set("choice choices pref prefs preference preferences option options pick picks list wish")
COUPLE = word_set("couple couples")
IDENTIFIER = word_set("id ids number no nr num code username login")
NAME = word_set("name names person people agent who respondent")
CONTACT = word_set("email mail")
TIME = word_set("timestamp time date submitted modified")
ASIDE = CONTACT | TIME | word_set("phone age year gpa grade comment comments note notes total")

# What stands for an empty cell, in lower case.
BLANKS = word_set("na n/a #n/a <na> nan null none - – —") | {""}

_WORD = re.compile(r"[A-Z]+s?(?![a-z])|[A-Z]?[^\W\dA-Z_]+")


def words_in(text: str) -> list[str]:
    """Split a heading or a key into lower-case words, at capitals too.

    >>> words_in("StudentID \\\\ males_pref 2")
    ['student', 'id', 'males', 'pref']
    >>> words_in("PRÉNOM")
    ['prénom']
    """
    return list(_cached_words(text) if len(text) <= _LONGEST_CACHED else _words(text))


def _words(text: str) -> tuple[str, ...]:
    if not text.isascii():  # the pattern for words knows only the capitals of ASCII
        text = re.sub(r"[^\W\d_]+", lambda word: word[0].lower() if word[0].isupper() else word[0], text)
    return tuple(word.lower() for word in _WORD.findall(text))


# The guess asks about each heading dozens of times.
_LONGEST_CACHED = 100  # characters
_cached_words = lru_cache(maxsize=2000)(_words)


def mentions(text: str, vocabulary: frozenset[str]) -> bool:
    """Whether any word of the text is in the vocabulary."""
    return not vocabulary.isdisjoint(words_in(text))


def side_words(text: str) -> list[str]:
    """The plurals of the kinds of agent that a label names, in order."""
    return [_PLURALS[word] for word in words_in(text) if word in _PLURALS]


def side_word(text: str) -> str | None:
    """Return the first of ``side_words``, or None."""
    return next(iter(side_words(text)), None)
