"""Preferences in words, such as yes, maybe and no."""

from collections import Counter
from collections.abc import Collection, Sequence

from tbls_core.files.tables.sheet import Column
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import word_set

MOST_WORDS = 7  # on one scale

# These only suggest an order, and help to tell a scale from a list of options. The user is always asked.
_LIKED = word_set("yes y ja oui sí si sim eager ideal preferred prefer p love favourite favorite high available")
_TOLERATED = word_set("maybe m willing w possible ok okay neutral medium vielleicht misschien peut-être quizás")
_REFUSED = word_set("no n nein nee non não u unwilling unavailable conflict clash never impossible cannot")


def word_in(text: str) -> str:
    """
    >>> word_in("Maybe.") == word_in(" maybe")
    True
    """
    return folded(text).rstrip(".!") or folded(text)


def words_of(columns: Sequence[Column]) -> tuple[str, ...]:
    """The words that fill these columns, each as it is first spelt. Empty if they mostly hold numbers."""
    verbal = [column for column in columns if not column.holds_values]
    if 2 * len(verbal) <= sum(bool(column.texts) for column in columns):
        return ()
    spellings: dict[str, str] = {}
    for text in Counter(text for column in columns for text in column.texts):
        spellings.setdefault(word_in(text), text)
    return tuple(spellings.values()) if len(spellings) <= MOST_WORDS else ()


def are_a_known_scale(words: Collection[str], scale: Collection[str] = ()) -> bool:
    """Whether any is on the user's scale, which is folded, or most are words that scales usually have."""
    usual = sum(word_in(word) in _LIKED | _TOLERATED | _REFUSED or _is_a_symbol(word) for word in words)
    return any(word_in(word) in scale for word in words) or 2 * usual > len(words)


def _is_a_symbol(word: str) -> bool:
    """Such as stars, ticks or faces."""
    return not any(map(str.isalnum, word))


def example_order(words: Collection[str]) -> list[str]:
    """An order to show in advice, which at least does not put a refusal first.

    >>> example_order(["Conflict", "If need be", "Preferred"]), example_order(["*", "***", "**"])
    (['Preferred', 'If need be'], ['***', '**', '*'])
    """
    acceptable = [word for word in words if word_in(word) not in _REFUSED] or list(words)
    return sorted(acceptable, key=lambda word: (word_in(word) not in _LIKED, -len(word) if _is_a_symbol(word) else 0))


def likeliest_order(words: Collection[str]) -> list[str]:
    """The acceptable ones, best first. Empty unless every word is known.

    >>> likeliest_order(["No", "Maybe", "Yes"]), likeliest_order(["Yes", "Purple"])
    (['Yes', 'Maybe'], [])
    """
    if any(word_in(word) not in _LIKED | _TOLERATED | _REFUSED for word in words):
        return []
    return [word for level in (_LIKED, _TOLERATED) for word in words if word_in(word) in level]
