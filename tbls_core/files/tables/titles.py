"""Names that hold a mark which would otherwise divide a cell, such as "Robots; a survey" or "E = mc2"."""

import re
from collections.abc import Iterable

from tbls_core.files.tables.syntax import list_in, name_in, tie_in

_STAND_INS = {";": "\U000f0001", "=": "\U000f0002"}  # private-use characters
_HIDE, _SHOW = str.maketrans(_STAND_INS), str.maketrans({stand_in: mark for mark, stand_in in _STAND_INS.items()})


class Titles:
    """Splits cells as ``syntax.py`` does, but never inside one of these names."""

    def __init__(self, names: Iterable[str]) -> None:
        marked = sorted({name for name in names if ";" in name or "=" in name}, key=len, reverse=True)
        either = "|".join(map(re.escape, marked))
        self._pattern = re.compile(rf"(?<!\w)(?:{either})(?!\w)", re.IGNORECASE) if marked else None

    def __bool__(self) -> bool:
        return self._pattern is not None

    def tie_in(self, text: str, separator: str = "") -> list[str]:
        return [name.translate(_SHOW) for name in tie_in(self._hidden(text), separator)]

    def list_in(self, text: str, separator: str) -> list[list[str]]:
        """
        >>> Titles(["Oak; a study"]).list_in("Elm;Oak; a study;Yew = Ash;", ";")
        [['Elm'], ['Oak; a study'], ['Yew', 'Ash']]
        """
        if not self:
            return list_in(text, separator)
        return [[name.translate(_SHOW) for name in tie] for tie in list_in(self._hidden(text), separator)]

    def _hidden(self, text: str) -> str:
        return self._pattern.sub(lambda match: name_in(match[0]).translate(_HIDE), text) if self._pattern else text
