"""The dashboard's parts and the command line. Nothing here is a public interface but the command and ``show``."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tbls_core.runs.result import Result

__all__ = ["show"]


def show(result: "Result", height: int = 640) -> object:
    """The player, for the last line of a notebook's cell. It needs no network, and adds about 5 MB to the notebook."""
    from tbls_ui.player.notebook import Shown  # imports Plotly, which the command should not wait for

    return Shown(result, height)
