"""Recognising preferences that are given in words, such as yes, maybe and no, in place of numbers."""

from collections.abc import Collection, Sequence

from tbls_core.files.tables.sheet import Column
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import word_set

MAX_SCALE_WORDS = 7  # with more different words than this, columns are not taken for a scale
NOT_MARKED = word_set("no n false 0 nein nee non não falsch faux")  # in a column of marks, these are like a blank

# These only suggest an order, and help to tell a scale from a list of options. The user is always asked.
_LIKED = word_set("yes y ja oui sí si sim eager ideal preferred prefer p love favourite favorite high available")
_TOLERATED = word_set("maybe m willing w possible ok okay neutral medium vielleicht misschien peut-être quizás")
_REFUSED = word_set("no n nein nee non não u unwilling unavailable conflict clash never impossible cannot")
_USUAL_WORDS = _LIKED | _TOLERATED | _REFUSED


def word_in(text: str) -> str:
    """The word in a cell, folded and without a closing full stop or exclamation mark.

    >>> word_in("Maybe.") == word_in(" maybe")
    True
    """
    return folded(text).rstrip(".!") or folded(text)


def words_of(columns: Sequence[Column]) -> tuple[str, ...]:
    """The different words in these columns, as first spelt. Empty if most columns hold numbers, or words are many."""
    columns_of_words = [column for column in columns if not column.holds_values]
    filled_columns = [column for column in columns if column.texts]
    if 2 * len(columns_of_words) <= len(filled_columns):
        return ()
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(text for column in columns for text in column.texts):
        spellings.setdefault(word_in(text), text)
    return tuple(spellings.values()) if len(spellings) <= MAX_SCALE_WORDS else ()


def are_a_known_scale(words: Collection[str], scale: Collection[str] = ()) -> bool:
    """Whether any of the words is on the user's folded ``scale``, or most are words that scales usually have."""
    usual = sum(word_in(word) in _USUAL_WORDS or _is_a_symbol(word) for word in words)
    return any(word_in(word) in scale for word in words) or 2 * usual > len(words)


def _is_a_symbol(word: str) -> bool:
    """Whether the word has no letter or digit, like stars, a tick or a face."""
    return not any(map(str.isalnum, word))


def example_order(words: Collection[str]) -> list[str]:
    """An order of the words to show as an example in advice. It may be wrong, but leaves out known refusals.

    >>> example_order(["Conflict", "If need be", "Preferred"]), example_order(["*", "***", "**"])
    (['Preferred', 'If need be'], ['***', '**', '*'])
    """
    acceptable = [word for word in words if word_in(word) not in _REFUSED] or list(words)
    most_stars_first = sorted(acceptable, key=lambda word: -len(word) if _is_a_symbol(word) else 0)
    return sorted(most_stars_first, key=lambda word: word_in(word) not in _LIKED)


def likeliest_order(words: Collection[str]) -> list[str]:
    """The acceptable words, best first. Empty unless every word is a usual one.

    >>> likeliest_order(["No", "Maybe", "Yes"]), likeliest_order(["Yes", "Purple"])
    (['Yes', 'Maybe'], [])
    """
    if any(word_in(word) not in _USUAL_WORDS for word in words):
        return []
    return [word for level in (_LIKED, _TOLERATED) for word in words if word_in(word) in level]
