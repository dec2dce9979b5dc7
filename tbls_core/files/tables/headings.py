"""What the words in a column's heading say about the column.

Headings are only hints: a table in a language that these word lists lack must still be readable.
"""

import re
from typing import NamedTuple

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

# Words that add nothing to a heading's meaning.
_FILLER = word_set("of number no num total available the size per full first last e start completion address")
_CAPACITY = CAPACITY | word_set("plätze kapazität plaatsen capaciteit capacité plazas capacidad posti vagas platser")
_GIVEN_NAME = word_set("forename firstname vorname prénom prenom voornaam förnamn fornavn etunimi imię имя")
_FAMILY_NAME = word_set(
    "surname lastname nachname familienname achternaam apellido apellidos cognome sobrenome efternamn etternavn "
    "efternavn sukunimi nazwisko фамилия"
)
NAMES = NAME | word_set("naam nom nombre nome namn navn nimi 姓名 氏名 名前 이름")
VETO = word_set("veto vetoes exclude excluded exclusions avoid never conflict conflicts unacceptable blacklist")
FIXED = word_set("fixed pre preassigned preallocated locked pinned")
BARRED = word_set("barred forbidden banned")
PAIRING = word_set("to from pair pairs assigned allocated")
NEEDS = word_set("needed needs required wanted")
MERIT = RANK | word_set("merit seniority lottery")
_ABOUT_THE_ROW = ASIDE | IDENTIFIER | NAMES | _GIVEN_NAME | _FAMILY_NAME | _CAPACITY | LOWER_QUOTA | COUPLE
# The columns that Qualtrics adds to each response.
QUALTRICS_METADATA = word_set(
    "startdate enddate status responsetype ipaddress progress durationinseconds finished recordeddate locationlatitude "
    "locationlongitude distributionchannel userlanguage externalreference externaldatareference"
)

GIVEN_NAME_PART = 1
FAMILY_NAME_PART = 2

_BRACKETED = re.compile(r"(.*?)\s*\[(.+)\]", re.DOTALL)  # "Rank the projects [Oak]"
_DASHED = re.compile(r"(.+?)(?: - |:\s*)(.+)", re.DOTALL)  # "Rank the projects - Oak"
# The groups are the text before the last number, the number, and the text after any ordinal ending such as "nd".
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,6})(?:[^\W\d_]{1,3}\b)?(\D*)", re.DOTALL)
_SEARCHED_CHARACTERS = 300  # keeps that pattern fast on a very long heading


class GridHeading(NamedTuple):
    """The heading of one column in a form's grid."""

    question: str
    option: str


class NumberedHeading(NamedTuple):
    stem: str  # the heading in lower case, with "#" in place of its number
    number: int


def only_says(heading: str, vocabulary: frozenset[str]) -> bool:
    """Whether a heading has words from the vocabulary and, apart from filler and the names of sides, nothing else.

    >>> only_says("Max capacity", CAPACITY), only_says("Max Planck", CAPACITY)
    (True, False)
    """
    words = [word for word in words_in(heading) if word not in _FILLER and not side_word(word)]
    return bool(words) and set(words) <= vocabulary and not has_a_digit(heading)


def has_a_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def is_capacity(heading: str) -> bool:
    return only_says(heading, _CAPACITY)


def is_minimum(heading: str) -> bool:
    return mentions(heading, LOWER_QUOTA) and only_says(heading, LOWER_QUOTA | CAPACITY)


def is_about_the_row(heading: str) -> bool:
    """Whether a heading describes each row's agent, as "Student", "Email" and "Capacity" do, and so is no name."""
    only_names_sides = 0 < len(words_in(heading)) == len(side_words(heading)) and not has_a_digit(heading)
    return only_names_sides or only_says(heading, _ABOUT_THE_ROW)


def part_of_a_name(heading: str) -> int | None:
    """``GIVEN_NAME_PART`` or ``FAMILY_NAME_PART``, or ``None`` if the heading says neither or both."""
    words = set(words_in(heading))
    if words & _GIVEN_NAME or ("name" in words and words & {"first", "given"}):
        says_both = bool(words & _FAMILY_NAME) or "last" in words
        return None if says_both else GIVEN_NAME_PART
    if words & _FAMILY_NAME or ("name" in words and words & {"last", "family"}):
        return FAMILY_NAME_PART
    return None


def ranks_or_scores(*labels: str) -> str | None:
    """Which of "ranks" and "scores" the labels call the numbers. The first label that mentions just one decides."""
    for label in labels:
        if mentions(label, RANK) != mentions(label, SCORE):
            return "ranks" if mentions(label, RANK) else "scores"
    return None


def grid_heading(heading: str, allow_dash: bool) -> GridHeading | None:
    """Split Google Forms' "Question [Option]" or, with ``allow_dash``, also Qualtrics's "Question - Option"."""
    match = _BRACKETED.fullmatch(heading)
    if not match and allow_dash:
        match = _DASHED.fullmatch(heading)
    return GridHeading(match[1], match[2].strip()) if match else None


def numbered_heading(heading: str) -> NumberedHeading | None:
    """Split a heading into its last number and the rest. ``None`` if it has no number.

    >>> numbered_heading("Q7_2"), numbered_heading("3e keuze"), numbered_heading("Name")
    (NumberedHeading(stem='q7_#', number=2), NumberedHeading(stem='# keuze', number=3), None)
    """
    match = _LAST_NUMBER.fullmatch(heading[:_SEARCHED_CHARACTERS].casefold())
    return NumberedHeading(f"{match[1]}#{match[3]}", int(match[2])) if match else None


def squeezed(heading: str) -> str:
    """The heading's words run together in lower case, so that "Response ID" and "ResponseId" are the same."""
    return "".join(words_in(heading))
