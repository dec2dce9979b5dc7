"""Twenty other draws of an allocation on all cores: when the first sentence can be shown, and when all are done.

With ``--full``, the same seeds are also run to their end, to see what stopping early does to the figures.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Report
from benchmarks.markets import MARKETS, Market
from tbls_core import Instance, load
from tbls_core.decisions.history import History
from tbls_core.experiments.cores import cores
from tbls_core.experiments.worker_pool import WorkerPool
from tbls_core.explain.luck import USUAL_DRAWS, Luck, Redraw, redraws
from tbls_core.runs.settings import Settings
from tbls_core.solver import prepare
from tbls_ui.results.luck import FEWEST_DRAWS
from tests.public import DATA, wpi_files

TARGET_SECONDS = 60


def instances() -> Iterator[tuple[str, Instance]]:
    yield "1,000 students, places that are indifferent", Market(1000, 60, 6, 6, 1).instance(0)
    yield "1,000 students, three tiers, ten marks", MARKETS["Three tiers, ten marks"].instance(0)
    if DATA.is_dir():
        yield "WPI 2017-2018", load(*wpi_files("2017-2018"))


def drawn(instance: Instance, tasks: list[Redraw]) -> tuple[Luck, list[float]]:
    """Return the draws, and the seconds after which each came. Those include starting the workers."""
    began, draws, arrivals = time.perf_counter(), [], []
    for _, draw in WorkerPool(cores()).submit(tasks):
        draws.append(draw)
        arrivals.append(time.perf_counter() - began)
    return Luck(instance, tuple(draws)), arrivals


def main() -> None:
    prepare("best")
    report = Report("Instance", "Draws", "First sentence", "All", "Same level", "Depend on the draw", "Always left out")
    for title, instance in instances():
        tasks = redraws(History.start(instance, Settings("best")).solved(), USUAL_DRAWS)
        ways = {"As in the app": tasks}
        if "--full" in sys.argv:
            ways["Each to its end"] = [replace(task, to_match=None) for task in tasks]
        for way, own_tasks in ways.items():
            luck, arrivals = drawn(instance, own_tasks)
            times = (f"{arrivals[position]:.0f} s" for position in (FEWEST_DRAWS - 1, -1))
            counts = (f"{len(each):,}" for each in (luck.same_level, luck.depend_on_the_draw, luck.always_left_out))
            has_a_target = own_tasks is tasks
            target = f"{TARGET_SECONDS} s on {cores()} cores" if has_a_target else "none"
            report.row(
                title, way, *times, *counts, target=target, met=not has_a_target or arrivals[-1] < TARGET_SECONDS
            )
    report.exit()


if __name__ == "__main__":
    main()
