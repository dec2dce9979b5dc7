"""How far a comparison has come, and how long the rest should take."""

import time

from tbls_core.model.words import counted

_TRUSTED_AFTER = 2  # seconds


class TimeLeft:
    """The clock starts after the first few runs, in which workers start and algorithms are compiled."""

    def __init__(self, total: int, done: int, warm_after: int) -> None:
        self.total, self.done = total, done
        self._warm_at = done + warm_after
        self._since: tuple[float, int] | None = None

    def note(self, done: int) -> None:
        self.done = done
        if self._since is None and done >= self._warm_at:
            self._since = (time.monotonic(), done)

    @property
    def warming_up(self) -> bool:
        return self._since is None

    def words(self) -> str:
        progress = f"{self.done:,} of {counted(self.total, 'run')}"
        if self._since is None or self.done == self._since[1] or time.monotonic() - self._since[0] < _TRUSTED_AFTER:
            return progress
        each = (time.monotonic() - self._since[0]) / (self.done - self._since[1])
        return f"{progress}; about {duration(each * (self.total - self.done))} left"


def duration(seconds: float) -> str:
    """
    >>> duration(0.2), duration(200), duration(9000)
    ('1 second', '3 minutes', '2 hours')
    """
    unit, word = next(
        each for each in ((3600, "hour"), (60, "minute"), (1, "second")) if max(seconds, 2) >= 2 * each[0]
    )
    return counted(max(round(seconds / unit), 1), word)
