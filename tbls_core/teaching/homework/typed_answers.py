"""Parsing a typed answer: which options it names, by their letters or in their own words.

Every word must be accounted for. An answer with any other word, such as "or" or "except", is not understood.
"""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import BLANKS, word_set

# Words that never tell one option from another, and so are ignored.
_FILLER_WORDS = word_set(
    "and the is are it its of in on to for with by only just both answer answers option options letter pair pairs "
    "couple couples size proposal proposals made move moves up front list tie block blocks blocking stable stability "
    "matching favour favor favours favors favoured favored favouring favoring cost partner turned away"
)
_NUMBER_WORDS = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
_NOBODY = "nobody"
_SYNONYMS = {
    **{word: str(number) for number, word in enumerate(_NUMBER_WORDS.split())},
    **{"weakly": "weak", "strongly": "strong", "superstable": "super"},
    **{"none": _NOBODY, "noone": _NOBODY, "man": "men", "woman": "women"},
}
# Applied in order, to bring different spellings to one.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^[\d +]+=", ""),  # a sum that leads to the answer
        (r"\bno[ -]one\b", _NOBODY),
        (r"\bnot stable\b", "unstable"),  # any other "not" is then an unknown word
        (r"(?<=\w)['’]s\b", "'s"),
        (r"\b(?:(m)(?:an)?|(w)(?:oman)?|(r)(?:esident)?)[ _]?(?=\d)", r"\1\2\3"),  # "woman 2" is w2
    )
]
# A sign that could change the meaning, such as "?", "<" or the minus of a negative number.
_UNEXPECTED_SIGN = re.compile(r"[^\w\s,;:.+&/|()\[\]{}'\"‘’“”*•=→↔\-\u2010-\u2015−]|^[-−]\d")
_LETTER_RANGE = re.compile(r"^([a-z]) ?(?:[-–—]|\.\.+|to) ?([a-z])$")
# An agent such as m1, with any words that make it the owner of a list; or else a number or a word.
_TOKEN = re.compile(r"(?P<before>\b(?:of|in|on|for) )?(?P<agent>[mwr]\d+)(?P<after>'s)?|(?P<word>\d+|[^\W\d_]+)(?:'s)?")


class _Term(NamedTuple):
    """A word, number or agent that matters to the meaning of an answer or an option."""

    text: str
    owns_the_list: bool = False  # as m1 does in "move w2 up in m1's list"


def is_blank(text: str) -> bool:
    """Whether a cell stands for no answer, as Moodle's dash does. "None" is an answer."""
    return text.lower() in BLANKS and text.lower() != "none"


def chosen_letters(text: str, options: Mapping[str, str]) -> frozenset[str] | None:
    """The letters of the options that the text names, or ``None`` if that is not certain.

    ``options`` has each option's label by its letter. An answer such as "none" gives the empty set.

    >>> options = {"A": "m1–w3", "B": "m2–w1", "C": "m3–w1"}
    >>> [sorted(chosen_letters(text, options)) for text in ("c, a", "AC", "(w1, m3) and M1-W3")]
    [['A', 'C'], ['A', 'C'], ['A', 'C']]
    >>> chosen_letters("A or C", options), chosen_letters("A: m2-w1", options)
    (None, None)
    """
    text = _normalised(text)
    if _UNEXPECTED_SIGN.search(text.replace("->", " ")) or _could_be_a_range(text):
        return None
    named_by_letter: set[str] = set()
    other_terms: list[_Term] = []
    for term in _terms(text):
        if _is_run_of_letters(term.text.upper(), options):
            named_by_letter.update(term.text.upper())
        else:
            other_terms.append(term)
    if not other_terms:
        return frozenset(named_by_letter) if named_by_letter else None
    terms_by_letter = {letter: _terms(_normalised(label)) for letter, label in options.items()}
    named_in_words = _options_named(other_terms, terms_by_letter)
    if named_by_letter and frozenset(named_by_letter) != named_in_words:
        return None
    return named_in_words


def _is_run_of_letters(word: str, options: Mapping[str, str]) -> bool:
    """Whether a word is like "A" or "CA": letters of the options, with none repeated."""
    return set(word) <= options.keys() and len(set(word)) == len(word)


def _normalised(text: str) -> str:
    text = folded(unicodedata.normalize("NFKC", text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text


def _could_be_a_range(text: str) -> bool:
    """Whether the text is like "A-C", which may or may not include B."""
    ends = _LETTER_RANGE.match(text)
    return ends is not None and ord(ends[2]) - ord(ends[1]) > 1


def _terms(text: str) -> list[_Term]:
    terms = []
    for token in _TOKEN.finditer(text):
        if token["agent"]:
            terms.append(_Term(token["agent"], owns_the_list=bool(token["before"] or token["after"])))
        elif token["word"] not in _FILLER_WORDS:
            terms.append(_Term(_SYNONYMS.get(token["word"], token["word"])))
    return terms


def _options_named(terms: list[_Term], options: Mapping[str, list[_Term]]) -> frozenset[str] | None:
    """The letters of the options that the terms spell out, or ``None`` if they do not spell out whole options.

    All the options of a question have the same number of terms, so the answer is cut into groups of that many.
    """
    says_none_of_them = terms == [_Term(_NOBODY)] and terms not in options.values()
    if says_none_of_them:
        return frozenset()
    group_size = max([1, *map(len, options.values())])
    chosen = set()
    for start in range(0, len(terms), group_size):
        group = terms[start : start + group_size]
        fitting = [letter for letter, option in options.items() if _fits(group, option)]
        if len(fitting) != 1:
            return None
        chosen.update(fitting)
    return frozenset(chosen)


def _fits(typed: list[_Term], option: list[_Term]) -> bool:
    """Whether the typed terms are the option's, in any order, and do not disagree with it about whose list is meant."""
    if sorted(term.text for term in typed) != sorted(term.text for term in option):
        return False
    owners = _list_owners(option)
    return not owners or _list_owners(typed) <= owners


def _list_owners(terms: list[_Term]) -> set[str]:
    return {term.text for term in terms if term.owns_the_list}
