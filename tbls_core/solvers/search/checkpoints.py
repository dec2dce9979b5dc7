"""Copies of a search's state, from which any stretch of a long run can be done again."""

from bisect import bisect_right
from typing import Any, NamedTuple

import numpy as np

from tbls_core.solvers.search.state import Search, empty_log

BUDGET_BYTES = 32_000_000
_FEWEST = 2  # kept however large they are
_FIRST_SPACING = 5000  # iterations


class Checkpoint(NamedTuple):
    iteration: int
    search: Search  # with no log


class Checkpoints:
    """A run's checkpoints, evenly spaced. When they outgrow the budget, half are dropped and the spacing doubles."""

    def __init__(self) -> None:
        self.kept: list[Checkpoint] = []
        self._spacing = _FIRST_SPACING

    @property
    def nbytes(self) -> int:
        return _bytes(self.kept[0].search) * len(self.kept) if self.kept else 0

    def offer(self, search: Search) -> None:
        """Keep a copy of the search, if it has come far enough since the last."""
        iteration = int(search.now["iteration"])
        if self.kept and iteration < self.kept[-1].iteration + self._spacing:
            return
        self.kept.append(Checkpoint(iteration, copy_of(search)))
        if self.nbytes > BUDGET_BYTES and len(self.kept) > _FEWEST:
            self.kept = self.kept[::2]
            self._spacing = max(2 * self._spacing, (iteration - self.kept[0].iteration) // len(self.kept))

    def up_to(self, iteration: int) -> "Checkpoints":
        """Those that were taken no later than this iteration."""
        earlier = Checkpoints()
        earlier.kept = self.kept[: bisect_right(self.kept, iteration, key=lambda checkpoint: checkpoint.iteration)]
        earlier._spacing = self._spacing
        return earlier


def copy_of(search: Search) -> Search:
    """A deep copy, with an empty log."""
    copied: Search = _copied(search._replace(log=empty_log()))
    return copied


def _copied(part: Any) -> Any:
    if isinstance(part, tuple):
        return type(part)(*map(_copied, part))
    return np.array([part])[0] if isinstance(part, np.void) else part.copy()


def _bytes(part: Any) -> int:
    return sum(map(_bytes, part)) if isinstance(part, tuple) else int(part.nbytes)
