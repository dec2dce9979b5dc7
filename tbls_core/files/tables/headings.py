"""What a heading says, where it says anything. A table must be readable without these words."""

import re

from tbls_core.model.drafts.vocabulary import (
    ASIDE,
    CAPACITY,
    COUPLE,
    IDENTIFIER,
    LOWER_QUOTA,
    NAME,
    RANK,
    SCORE,
    mentions,
    side_word,
    side_words,
    word_set,
    words_in,
)

_FILLER = word_set("of number no num total available the size per full first last e start completion address")
_CAPACITY = CAPACITY | word_set("plätze kapazität plaatsen capaciteit capacité plazas capacidad posti vagas platser")
_GIVEN = word_set("forename firstname vorname prénom prenom voornaam förnamn fornavn etunimi imię имя")
_FAMILY = word_set("surname lastname nachname familienname achternaam apellido apellidos cognome sobrenome efternamn")
_FAMILY |= word_set("etternavn efternavn sukunimi nazwisko фамилия")
NAMES = NAME | word_set("naam nom nombre nome namn navn nimi 姓名 氏名 名前 이름")
VETO = word_set("veto vetoes exclude excluded exclusions avoid never conflict conflicts unacceptable blacklist")
FIXED = word_set("fixed pre preassigned preallocated locked pinned")
BARRED = word_set("barred forbidden banned")
PAIRING = word_set("to from pair pairs assigned allocated")
NEEDS = word_set("needed needs required wanted")
MERIT = RANK | word_set("merit seniority lottery")
# What Qualtrics records of each response.
QUALTRICS = word_set(
    "startdate enddate status responsetype ipaddress progress durationinseconds finished recordeddate locationlatitude "
    "locationlongitude distributionchannel userlanguage externalreference externaldatareference"
)

_BRACKETED = re.compile(r"(.*?)\s*\[(.+)\]", re.DOTALL)
_DASHED = re.compile(r"(.+?)(?: - |:\s*)(.+)", re.DOTALL)
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,6})(?:[^\W\d_]{1,3}\b)?(\D*)", re.DOTALL)


def only_says(heading: str, vocabulary: frozenset[str]) -> bool:
    """Whether a heading means one of these and nothing else. "Max capacity" does; "Max Planck" does not."""
    words = [word for word in words_in(heading) if word not in _FILLER and not side_word(word)]
    return bool(words) and set(words) <= vocabulary and not any(map(str.isdigit, heading))


def is_capacity(heading: str) -> bool:
    return only_says(heading, _CAPACITY)


def is_minimum(heading: str) -> bool:
    return mentions(heading, LOWER_QUOTA) and only_says(heading, LOWER_QUOTA | CAPACITY)


def is_about_the_row(heading: str) -> bool:
    """Whether a heading plainly describes the row's agent, and so is not the name of an agent."""
    names_a_side = 0 < len(words_in(heading)) == len(side_words(heading)) and not any(map(str.isdigit, heading))
    return names_a_side or only_says(heading, _ABOUT_THE_ROW)


_ABOUT_THE_ROW = ASIDE | IDENTIFIER | NAMES | _GIVEN | _FAMILY | _CAPACITY | LOWER_QUOTA | COUPLE


def part_of_a_name(heading: str) -> int | None:
    """1 for a given name, and 2 for a family name."""
    words = set(words_in(heading))
    if words & _GIVEN or ("name" in words and words & {"first", "given"}):
        return None if words & _FAMILY or "last" in words else 1
    return 2 if words & _FAMILY or ("name" in words and words & {"last", "family"}) else None


def ranks_or_scores(*labels: str) -> str | None:
    """What the nearest label that says either calls the numbers."""
    for label in labels:
        if mentions(label, RANK) != mentions(label, SCORE):
            return "ranks" if mentions(label, RANK) else "scores"
    return None


def question_and_option(heading: str, dashed: bool) -> tuple[str, str] | None:
    """As Google Forms heads a grid's columns or, if ``dashed``, as Qualtrics does too."""
    match = _BRACKETED.fullmatch(heading) or (_DASHED.fullmatch(heading) if dashed else None)
    return (match[1], match[2].strip()) if match else None


def stem_and_number(heading: str) -> tuple[str, int] | None:
    """
    >>> stem_and_number("Q7_2"), stem_and_number("3e keuze"), stem_and_number("Name")
    (('q7_#', 2), ('# keuze', 3), None)
    """
    match = _LAST_NUMBER.fullmatch(heading[:300].casefold())
    return (f"{match[1]}#{match[3]}", int(match[2])) if match else None


def squeezed(heading: str) -> str:
    return "".join(words_in(heading))
