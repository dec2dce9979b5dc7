"""Keeping a name whole although it holds a mark that divides cells, as "Robots; a survey" and "E = mc2" do."""

import re
from collections.abc import Iterable

from tbls_core.files.tables.syntax import list_in, name_in, tie_in

# While a cell is split, private-use characters stand in for the marks inside a protected name.
_STAND_INS = {";": "\U000f0001", "=": "\U000f0002"}
_HIDE_MARKS = str.maketrans(_STAND_INS)
_RESTORE_MARKS = str.maketrans({stand_in: mark for mark, stand_in in _STAND_INS.items()})


class ProtectedNames:
    """Splits cells as ``syntax.py`` does, but never inside one of the given names. False if none holds a mark."""

    def __init__(self, names: Iterable[str]) -> None:
        longest_first = sorted({name for name in names if ";" in name or "=" in name}, key=len, reverse=True)
        any_name = "|".join(map(re.escape, longest_first))
        self._pattern = re.compile(rf"(?<!\w)(?:{any_name})(?!\w)", re.IGNORECASE) if longest_first else None

    def __bool__(self) -> bool:
        return self._pattern is not None

    def tie_in(self, text: str, separator: str = "") -> list[str]:
        """The tied names in a cell that holds one choice."""
        return _restore_marks(tie_in(self._hide_marks(text), separator))

    def list_in(self, text: str, separator: str) -> list[list[str]]:
        """The ties in a cell that holds a whole list.

        >>> ProtectedNames(["Oak; a study"]).list_in("Elm;Oak; a study;Yew = Ash;", ";")
        [['Elm'], ['Oak; a study'], ['Yew', 'Ash']]
        """
        if not self:
            return list_in(text, separator)
        return [_restore_marks(tie) for tie in list_in(self._hide_marks(text), separator)]

    def _hide_marks(self, text: str) -> str:
        if self._pattern is None:
            return text
        return self._pattern.sub(lambda match: name_in(match[0]).translate(_HIDE_MARKS), text)


def _restore_marks(names: list[str]) -> list[str]:
    return [name.translate(_RESTORE_MARKS) for name in names]
