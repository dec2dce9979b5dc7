"""What the text of one cell says: a name, a tie, a whole list, or a rank."""

import json
import re
from functools import lru_cache

from tbls_core.model.drafts.draft import tidy
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import CHOICE, RANK, mentions

SEPARATORS = (";", "\n", ">", "|", ",")
SPREADSHEET_ERRORS = frozenset({"#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"})

_FLOAT_ID = re.compile(r"\d+[.,]0+")
_TIE_MARK = re.compile(r"\s*;\s*|\s+=\s+")
_ORDINALS = (
    "first|erste?|eerste|premi[eè]re?|primer[ao]?|prim[ao]|primeir[ao]",
    "second[aeo]?|zweite?|tweede|deuxi[eè]me|segund[ao]",
    "third|dritte?|derde|troisi[eè]me|tercer[ao]?|terz[ao]|terceir[ao]",
    "fourth|vierte?|vierde|quatri[eè]me|cuart[ao]|quart[ao]",
    "fifth|fünfte?|vijfde|cinqui[eè]me|quint[ao]",
    *("sixth", "seventh", "eighth", "ninth", "tenth"),
)
_ABROAD = (
    r"\b(?:wahl|wunsch|keuze|voorkeur|choix|v(?:œ|oe)u|opci[oó]n|elecci[oó]n|prefer[eê]n[cz]i?a|scelta|escolha|opção|valg?"
    r"|ønske|toive|wyb[oó]r|volba|tercih|выбор)(?![^\W\d])|志[愿願望]|희망|지망"
)
_CHOICE_ABROAD = re.compile(_ABROAD)
_ORDINAL = re.compile(rf"(\d{{1,6}})\s?(?:st|nd|rd|th)\b|\b(?:{'|'.join(f'({each})' for each in _ORDINALS)})\b")
_WORDS = "choice|pref|preference|pick|priority|wish"
_NUMBERED = re.compile(rf"(?:{_WORDS}|option|rank|{_ABROAD})[\s.#-]*(?:no\.?\s*)?(\d{{1,6}})(?!\d)")
_NUMBER_FIRST = re.compile(rf"第?(\d{{1,6}})(?:\.|[eºª°]|e?re?|[eè]me)?\s*(?:{_WORDS}|{_ABROAD})")
_LEADING_NUMBER = re.compile(r"(\d{1,3})\s*(?:[-–:=]\s+\D+|\(\D+\))")


def name_in(text: str) -> str:
    """An id that a program has turned into 1.0 is 1, and a line break or a tab in a cell is a space."""
    if text.isalnum():
        return text
    if text.endswith("0") and _FLOAT_ID.fullmatch(text):
        return re.split("[.,]", text)[0]
    return " ".join(text.split()) if "\n" in text or "\t" in text else text


def tie_in(text: str, separator: str = "") -> list[str]:
    """Names that share a choice's cell, divided by a semicolon or an equals sign, are tied."""
    if text.isalnum():
        return [text]
    text = text.replace(separator, ";") if separator else text
    if ";" not in text and "=" not in text:
        return [name_in(text)]
    return [name_in(name) for name in _TIE_MARK.split(text) if name]


def list_in(text: str, separator: str) -> list[list[str]]:
    """The names in order. Outer brackets only enclose the list; inner ones hold a tie.

    >>> list_in("A;B (old);", ";"), list_in("[A, (B, 'C')]", ","), list_in('["A, B", ["C", 1]]', ",")
    ([['A'], ['B (old)']], [['A'], ['B', 'C']], [['A, B'], ['C', '1']])
    """
    if text[:1] == "[" and text[-1] == "]":
        try:
            return [[tidy(str(name)) for name in (tie if isinstance(tie, list) else [tie])] for tie in json.loads(text)]
        except (ValueError, RecursionError):
            text = text[1:-1]
    ties: list[list[str]] = []
    tied = False
    for item in filter(None, map(str.strip, text.split(separator))):
        if not tied:
            ties.append([])
        depth = sum(map(item.count, "([")) - sum(map(item.count, ")]"))
        if not tied and depth > 0 and item[0] in "([":
            item, tied = item[1:].strip(), True
        elif tied and depth < 0 and item[-1] in ")]":
            item, tied = item[:-1].strip(), False
        quoted = len(item) > 1 and item[0] == item[-1] and item[0] in "'\""
        ties[-1] += [item[1:-1].strip()] if quoted else tie_in(item)
    return ties


@lru_cache(maxsize=4096)
def choice_number(text: str) -> int | None:
    """Which choice a heading or a cell stands for.

    >>> list(map(choice_number, ["Choice 2", "pref_10", "3rd_choice", "Your first pick", "First name", "2e keuze"]))
    [2, 10, 3, 1, None, 2]
    """
    text = text.lower().replace("_", " ")
    if match := _NUMBERED.search(text) or _NUMBER_FIRST.match(text):
        return int(match[1])
    if not (match := _ORDINAL.search(text)):
        return None
    alone = match[0] == text.strip("[] ") or text.endswith(f"[{match[0]}]")
    if match[1] and alone:
        return int(match[1])
    in_english = match[0] in ("first", "second", "third", "fourth", "fifth", *_ORDINALS[5:])
    if (alone and in_english) or mentions(text, CHOICE | RANK) or _CHOICE_ABROAD.search(text):
        return int(match[1]) if match[1] else (match.lastindex or 2) - 1
    return None


@lru_cache(maxsize=4096)
def value_in(text: str) -> float | None:
    """
    >>> [value_in(text) for text in ("0,5", "2nd choice", "5 - love it", "good")]
    [0.5, 2, 5, None]
    """
    if (number := number_in(text)) is not None:
        return number
    return int(match[1]) if (match := _LEADING_NUMBER.fullmatch(text)) else choice_number(text)
