"""A table as LaTeX that needs no package, with users' text kept as text."""

import re
import unicodedata
from collections.abc import Sequence

_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "ø": "o", "Ø": "O", "œ": "oe", "Œ": "OE", "ł": "l", "Ł": "L"}
_COMMANDS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    # In LaTeX's first font encoding these would print as other signs.
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    # At the start of a row, these would be read as part of the line break before it.
    "[": "{[}",
    "*": "{*}",
    "±": r"$\pm$",
    "−": "$-$",
    "–": r"\textendash{}",
    "“": "``",
    "”": "''",
    "’": "'",
    **{letter: f"\\{name}{{}}" for letter, name in _LETTERS.items()},
}
# The combining accents that every LaTeX font has.
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0304": "=",
    "\u0306": "u",
    "\u0307": ".",
    "\u0308": '"',
    "\u030a": "r",
    "\u030b": "H",
    "\u030c": "v",
    "\u0327": "c",
}


def escaped(text: str) -> str:
    r"""LaTeX that prints this text. A character that pdfLaTeX has no font for becomes its code point.

    >>> print(escaped("50% of_Zoë & λ"))
    50\% of\_Zo\"{e} \& {[}U+03BB]
    """
    one_line = unicodedata.normalize("NFC", " ".join(text.split()))
    latex = "".join(map(_escaped_character, one_line))
    return re.sub("-(?=-)", "-{}", latex)  # two hyphens would print as a dash


def _escaped_character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if character.isascii() and character.isprintable():
        return character
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}]"


def latex_table(header: Sequence[str], rows: Sequence[Sequence[str]], caption: str) -> str:
    """A ``table`` environment. The first column is of names, and the others are of figures."""
    lines = [
        r"\begin{table}",
        r"  \centering\footnotesize\setlength{\tabcolsep}{2.5pt}\renewcommand{\arraystretch}{1.15}",
        rf"  \caption{{{escaped(caption)}}}\medskip",
        rf"  \begin{{tabular}}{{@{{}}l{'r' * (len(header) - 1)}@{{}}}}",
        r"    \hline",
        _line([_heading(text) for text in header]),
        r"    \hline",
        *(_line([escaped(cell) for cell in row]) for row in rows),
        r"    \hline",
        r"  \end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _heading(text: str) -> str:
    """A heading of several words takes two lines, so that the table fits the width of a page."""
    spaces = [space.start() for space in re.finditer(" ", text)]
    if not spaces:
        return escaped(text)
    middle = min(spaces, key=lambda position: abs(position - len(text) / 2))
    return rf"\shortstack[r]{{\strut {escaped(text[:middle])}\\\strut {escaped(text[middle:])}}}"


def _line(cells: Sequence[str]) -> str:
    return "    " + " & ".join(cells) + r" \\"
