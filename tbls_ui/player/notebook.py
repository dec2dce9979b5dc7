"""The player as a notebook's output."""

from html import escape
from os import PathLike
from pathlib import Path

from tbls_core.algorithms import ALGORITHMS
from tbls_core.files.run_file import write_run
from tbls_core.files.writing import write_whole
from tbls_core.model.errors import InputError, require_whole
from tbls_core.runs.result import Result
from tbls_core.solvers.search.run import with_steps
from tbls_ui.player.replay import replay_html
from tbls_ui.wording.results import not_playable

_MIN_HEIGHT, _MAX_HEIGHT = 200, 5000  # pixels


class Shown:
    """A run that a notebook displays in the player. An iframe keeps the player's styles and keys to itself."""

    def __init__(self, result: Result, height: int) -> None:
        if not isinstance(result, Result):
            raise TypeError(f"show() takes what solve() returns, not {type(result).__name__}.")
        if not ALGORITHMS[result.settings.algorithm].plays:
            raise InputError(not_playable(result.settings))
        require_whole("The height", height, _MIN_HEIGHT, _MAX_HEIGHT)
        self._result, self._height = result, height

    def save(self, path: str | PathLike[str]) -> None:
        """Write a run file, which the app opens, or a replay. The name's ending, ``.json`` or ``.html``, says which."""
        ending = Path(path).suffix.lower()
        if ending not in (".json", ".html"):
            raise InputError("The file's name must end in .json, for a run file, or in .html, for a replay.")
        text = write_run(self._result) if ending == ".json" else self._page()
        write_whole(path, text.encode())

    def _page(self) -> str:
        return replay_html(with_steps(self._result))

    def _repr_html_(self) -> str:
        page = escape(self._page())
        style = f"width:100%;height:{self._height}px;border:0"
        allowed = 'sandbox="allow-scripts allow-downloads" allow="fullscreen"'
        return f'<iframe title="The player" style="{style}" {allowed} srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        return f"<The player, for a notebook: {self._result!r}>"
