"""Parsing the text of one cell as a name, a tie, a whole list, or a rank."""

import json
import re
from functools import lru_cache

from tbls_core.model.drafts.draft import tidy
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import CHOICE, RANK, mentions

SEPARATORS = (";", "\n", ">", "|", ",")  # between the names of a whole list, likeliest first
SPREADSHEET_ERRORS = frozenset({"#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"})

_FLOAT_ID = re.compile(r"\d+[.,]0+")
_TIE_MARK = re.compile(r"\s*;\s*|\s+=\s+")
# A pattern for each ordinal number, from "first" on. The first five are in several languages.
_ORDINALS = (
    "first|erste?|eerste|premi[eè]re?|primer[ao]?|prim[ao]|primeir[ao]",
    "second[aeo]?|zweite?|tweede|deuxi[eè]me|segund[ao]",
    "third|dritte?|derde|troisi[eè]me|tercer[ao]?|terz[ao]|terceir[ao]",
    "fourth|vierte?|vierde|quatri[eè]me|cuart[ao]|quart[ao]",
    "fifth|fünfte?|vijfde|cinqui[eè]me|quint[ao]",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
)
_ENGLISH_ORDINALS = ("first", "second", "third", "fourth", "fifth", *_ORDINALS[5:])
_CHOICE_IN_ENGLISH = "choice|pref|preference|pick|priority|wish"
_CHOICE_IN_OTHER_LANGUAGES = (
    r"\b(?:wahl|wunsch|keuze|voorkeur|choix|v(?:œ|oe)u|opci[oó]n|elecci[oó]n|prefer[eê]n[cz]i?a|scelta|escolha|opção|valg?"
    r"|ønske|toive|wyb[oó]r|volba|tercih|выбор)(?![^\W\d])|志[愿願望]|희망|지망"
)
_CHOICE_WORD = f"{_CHOICE_IN_ENGLISH}|{_CHOICE_IN_OTHER_LANGUAGES}"
_FOREIGN_CHOICE = re.compile(_CHOICE_IN_OTHER_LANGUAGES)
# Group 1 holds the digits of "2nd". Each later group is one of _ORDINALS, so group 2 is "first".
_ORDINAL = re.compile(rf"(\d{{1,6}})\s?(?:st|nd|rd|th)\b|\b(?:{'|'.join(f'({words})' for words in _ORDINALS)})\b")
_WORD_THEN_NUMBER = re.compile(rf"(?:{_CHOICE_WORD}|option|rank)[\s.#-]*(?:no\.?\s*)?(\d{{1,6}})(?!\d)")  # "choice 2"
_NUMBER_THEN_WORD = re.compile(rf"第?(\d{{1,6}})(?:\.|[eºª°]|e?re?|[eè]me)?\s*(?:{_CHOICE_WORD})")  # "2e keuze"
_LABELLED_NUMBER = re.compile(r"(\d{1,3})\s*(?:[-–:=]\s+\D+|\(\D+\))")  # "5 - love it" or "5 (love it)"


def name_in(text: str) -> str:
    """The name in a cell. An id that a program has turned into 1.0 becomes 1, and a line break or tab a space."""
    if text.isalnum():
        return text
    if text.endswith("0") and _FLOAT_ID.fullmatch(text):
        return re.split("[.,]", text)[0]
    return " ".join(text.split()) if "\n" in text or "\t" in text else text


def tie_in(text: str, separator: str = "") -> list[str]:
    """The tied names in a cell that holds one choice. A semicolon, " = " or the ``separator`` divides them."""
    if text.isalnum():
        return [text]
    if separator:
        text = text.replace(separator, ";")
    if ";" not in text and "=" not in text:
        return [name_in(text)]
    return [name_in(name) for name in _TIE_MARK.split(text) if name]


def list_in(text: str, separator: str) -> list[list[str]]:
    """The ties in a cell that holds a whole list. Outer brackets only enclose the list; inner ones hold a tie.

    >>> list_in("A;B (old);", ";"), list_in("[A, (B, 'C')]", ","), list_in('["A, B", ["C", 1]]', ",")
    ([['A'], ['B (old)']], [['A'], ['B', 'C']], [['A, B'], ['C', '1']])
    """
    if text[:1] == "[" and text[-1] == "]":
        try:
            return [[tidy(str(name)) for name in (tie if isinstance(tie, list) else [tie])] for tie in json.loads(text)]
        except (ValueError, RecursionError):
            text = text[1:-1]
    ties: list[list[str]] = []
    is_in_a_tie = False
    for item in filter(None, map(str.strip, text.split(separator))):
        if not is_in_a_tie:
            ties.append([])
        unclosed_brackets = sum(map(item.count, "([")) - sum(map(item.count, ")]"))
        if not is_in_a_tie and unclosed_brackets > 0 and item[0] in "([":
            item, is_in_a_tie = item[1:].strip(), True
        elif is_in_a_tie and unclosed_brackets < 0 and item[-1] in ")]":
            item, is_in_a_tie = item[:-1].strip(), False
        is_quoted = len(item) > 1 and item[0] == item[-1] and item[0] in "'\""
        ties[-1] += [item[1:-1].strip()] if is_quoted else tie_in(item)
    return ties


@lru_cache(maxsize=4096)
def choice_number(text: str) -> int | None:
    """Which choice a heading or a cell stands for, or ``None``.

    >>> list(map(choice_number, ["Choice 2", "pref_10", "3rd_choice", "Your first pick", "First name", "2e keuze"]))
    [2, 10, 3, 1, None, 2]
    """
    text = text.lower().replace("_", " ")
    if match := _WORD_THEN_NUMBER.search(text) or _NUMBER_THEN_WORD.match(text):
        return int(match[1])
    match = _ORDINAL.search(text)
    if not match:
        return None
    # An ordinal beside other words, as in "First name", counts only if one of them is a word for a choice.
    ordinal, digits = match[0], match[1]
    stands_alone = ordinal == text.strip("[] ") or text.endswith(f"[{ordinal}]")
    is_clear_alone = stands_alone and (digits or ordinal in _ENGLISH_ORDINALS)
    if not (is_clear_alone or mentions(text, CHOICE | RANK) or _FOREIGN_CHOICE.search(text)):
        return None
    assert match.lastindex  # every branch of the pattern has a group
    return int(digits) if digits else match.lastindex - 1


def stands_for_a_rank(text: str) -> bool:
    """Whether the text is like "Choice 2" or "2nd". "Option 2" does not count, since it may be an option's name."""
    return bool(choice_number(text)) and "option" not in text.lower()


@lru_cache(maxsize=4096)
def value_in(text: str) -> float | None:
    """The rank or score in a cell, or ``None``.

    >>> [value_in(text) for text in ("0,5", "2nd choice", "5 - love it", "good")]
    [0.5, 2, 5, None]
    """
    if (number := number_in(text)) is not None:
        return number
    if match := _LABELLED_NUMBER.fullmatch(text):
        return int(match[1])
    return choice_number(text)
