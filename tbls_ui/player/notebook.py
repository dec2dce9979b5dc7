"""The player as a notebook's output."""

from html import escape

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.errors import InputError, require_whole
from tbls_core.runs.result import Result
from tbls_core.solvers.search.run import with_steps
from tbls_ui.player.replay import replay_html
from tbls_ui.wording.results import not_playable


class Shown:
    """A frame of its own keeps the player's styles and keys apart from the notebook's."""

    def __init__(self, result: Result, height: int) -> None:
        if not isinstance(result, Result):
            raise TypeError(f"show() takes what solve() returns, not {type(result).__name__}.")
        if not ALGORITHMS[result.settings.algorithm].plays:
            raise InputError(not_playable(result.settings))
        require_whole("The height", height, 200, 5000)
        self._result, self._height = result, height

    def _repr_html_(self) -> str:
        page = escape(replay_html(with_steps(self._result)))
        look = f"width:100%;height:{self._height}px;border:0"
        allowed = 'sandbox="allow-scripts allow-downloads" allow="fullscreen"'
        return f'<iframe title="The player" style="{look}" {allowed} srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        return f"<The player, for a notebook: {self._result!r}>"
