"""Which options a student's answer names, by their letters or in words.

Every word must be accounted for. An answer with any other word, such as "or" or "except", is not understood.
"""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import BLANKS, word_set

_FILLER = word_set(
    "and the is are it its of in on to for with by only just both answer answers option options letter pair pairs "
    "couple couples size proposal proposals made move moves up front list tie block blocks blocking stable stability "
    "matching favour favor favours favors favoured favored favouring favoring cost partner turned away"
)
_NUMBERS = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
_NOBODY = "nobody"
_SYNONYMS = {
    **{word: str(number) for number, word in enumerate(_NUMBERS.split())},
    **{"weakly": "weak", "strongly": "strong", "superstable": "super"},
    **{"none": _NOBODY, "noone": _NOBODY, "man": "men", "woman": "women"},
}
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^[\d +]+=", ""),  # a sum that leads to the answer
        (r"\bno[ -]one\b", _NOBODY),
        (r"\bnot stable\b", "unstable"),  # so that any other "not" is left over
        (r"(?<=\w)['’]s\b", "'s"),
        (r"\b(?:(m)(?:an)?|(w)(?:oman)?|(r)(?:esident)?)[ _]?(?=\d)", r"\1\2\3"),  # "woman 2" is w2
    )
]
_UNEXPECTED_SIGN = re.compile(r"[^\w\s,;:.+&/|()\[\]{}'\"‘’“”*•=→↔\-\u2010-\u2015−]|^[-−]\d")
_LETTER_RANGE = re.compile(r"^([a-z]) ?(?:[-–—]|\.\.+|to) ?([a-z])$")
_TOKEN = re.compile(r"(?P<before>\b(?:of|in|on|for) )?(?P<agent>[mwr]\d+)(?P<after>'s)?|(?P<word>\d+|[^\W\d_]+)(?:'s)?")


class _Term(NamedTuple):
    text: str
    owns_the_list: bool = False  # as m1 does in "move w2 up in m1's list"


def is_blank(text: str) -> bool:
    """Moodle writes a dash where nothing was answered."""
    return text.lower() in BLANKS and text.lower() != "none"


def chosen_letters(text: str, options: Mapping[str, str]) -> frozenset[str] | None:
    """The letters of the options that the text names, or ``None`` if that is not certain.

    >>> options = {"A": "m1–w3", "B": "m2–w1", "C": "m3–w1"}
    >>> [sorted(chosen_letters(text, options)) for text in ("c, a", "AC", "(w1, m3) and M1-W3")]
    [['A', 'C'], ['A', 'C'], ['A', 'C']]
    >>> chosen_letters("A or C", options), chosen_letters("A: m2-w1", options)
    (None, None)
    """
    text = _plain(text)
    if _UNEXPECTED_SIGN.search(text.replace("->", " ")) or _could_be_a_range(text):
        return None
    by_letter: set[str] = set()
    terms: list[_Term] = []
    for term in _terms(text):
        letters = term.text.upper()
        if set(letters) <= options.keys() and len(set(letters)) == len(letters):
            by_letter.update(letters)
        else:
            terms.append(term)
    if not terms:
        return frozenset(by_letter) or None
    in_words = _options_named(terms, {letter: _terms(_plain(option)) for letter, option in options.items()})
    return None if by_letter and frozenset(by_letter) != in_words else in_words


def _plain(text: str) -> str:
    text = folded(unicodedata.normalize("NFKC", text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text


def _could_be_a_range(text: str) -> bool:
    """Whether it is like "A-C", which may or may not include B."""
    ends = _LETTER_RANGE.match(text)
    return ends is not None and ord(ends[2]) - ord(ends[1]) > 1


def _terms(text: str) -> list[_Term]:
    terms = []
    for token in _TOKEN.finditer(text):
        if token["agent"]:
            terms.append(_Term(token["agent"], bool(token["before"] or token["after"])))
        elif token["word"] not in _FILLER:
            terms.append(_Term(_SYNONYMS.get(token["word"], token["word"])))
    return terms


def _options_named(terms: list[_Term], options: Mapping[str, list[_Term]]) -> frozenset[str] | None:
    """All the options of a question have the same number of terms, so the answer is cut into groups of that many."""
    if terms == [_Term(_NOBODY)] and terms not in options.values():
        return frozenset()
    size = max([1, *map(len, options.values())])
    chosen = set()
    for start in range(0, len(terms), size):
        fitting = [letter for letter, option in options.items() if _fits(terms[start : start + size], option)]
        if len(fitting) != 1:
            return None
        chosen.update(fitting)
    return frozenset(chosen)


def _fits(typed: list[_Term], option: list[_Term]) -> bool:
    """The terms may be in any order, but must not disagree about whose list is meant."""
    if sorted(term.text for term in typed) != sorted(term.text for term in option):
        return False
    typed_owners, owners = ({term.text for term in terms if term.owns_the_list} for terms in (typed, option))
    return not owners or typed_owners <= owners
