"""Choosing between "a" and "an" for a word that the user gave."""

import re

# By sound, as far as spelling shows it: "a university" and "a European", but "an heir" and "an MBA student".
_TAKES_AN = re.compile(r"(?i:(?!eu|one\b|uni[^mn]|us[eu]|ut[ie])[aeiou]|heir|hon[eo]|hour)|[FHLMNRSX][A-Z]{1,2}\b")


def with_article(noun: str) -> str:
    """
    >>> [with_article(noun) for noun in ("applicant", "student", "university", "undergraduate", "TA", "RA")]
    ['an applicant', 'a student', 'a university', 'an undergraduate', 'a TA', 'an RA']
    """
    return f"{'an' if _TAKES_AN.match(noun) else 'a'} {noun}"
