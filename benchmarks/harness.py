"""Timing, and reporting against a target."""

import statistics
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The median of several timings."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return statistics.median(timings)


class Report:
    """A Markdown table whose last column says whether each row met its target."""

    def __init__(self, *headings: str) -> None:
        self.missed = False
        print(f"| {' | '.join(headings)} | Target |\n|{'---|' * (len(headings) + 1)}")

    def row(self, *cells: str, target: str, met: bool) -> None:
        self.missed |= not met
        print(f"| {' | '.join(cells)} | {target}: {'met' if met else 'MISSED'} |", flush=True)

    def exit(self) -> None:
        print()
        sys.exit(int(self.missed))
