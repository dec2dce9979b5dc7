"""Opening and steering a late iteration of a long search, against running it again from its seed."""

from benchmarks.harness import Report, seconds
from tbls_core import generate
from tbls_core.runs.events import Detail
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.solver import prepare
from tbls_core.solvers.search.run import Run
from tbls_core.solvers.search.windows import opened_at
from tbls_ui.player.payload import run_payload
from tbls_ui.shell.limits import STEPS_WITH_THE_RUN

_DETAIL = Detail(0, STEPS_WITH_THE_RUN)
_MOVE = HandMove(383_520, ())


def measure(report: Report, algorithm: str, iterations: int) -> None:
    instance, settings = generate(1000, p1=0.99, p2=0.9), Settings(algorithm, iterations=iterations)
    prepare(algorithm)
    run = Run(instance, settings, detail=_DETAIL)
    whole, result = seconds(run.finish, 1), run.result()

    def opening(iteration: int) -> float:
        return seconds(lambda: run_payload(result, trace=opened_at(result, iteration, run.checkpoints)), 3)

    def steer(until: int) -> None:
        steered = Run(instance, settings, (_MOVE,), _DETAIL)
        steered.go_on_from(run)
        while steered.iteration < until and not steered.finished:
            steered.advance()

    slowest = max(opening(iterations * tenth // 10) for tenth in range(1, 11))
    steering, megabytes = seconds(lambda: steer(_MOVE.iteration), 3), run.checkpoints.nbytes / 1e6
    finishing = seconds(lambda: steer(iterations), 1)
    cells = (
        f"{algorithm}, {iterations:,}",
        f"{whole:.1f} s",
        f"{slowest:.2f} s",
        f"{steering:.2f} s",
        f"{finishing:.1f} s",
        f"{megabytes:.0f} MB",
    )
    report.row(*cells, target="1 s, 32 MB", met=max(slowest, finishing) <= 1 and megabytes <= 32)


def main() -> None:
    report = Report(
        "Search and iterations",
        "The whole run",
        "Opening, slowest of ten",
        "A late move",
        "With the rest of its run",
        "Checkpoints",
    )
    for algorithm, iterations in (("tbls-plus", 10**6), ("tbls-e-plus", 10**6), ("tbls-plus", 10**7)):
        measure(report, algorithm, iterations)
    report.exit()


if __name__ == "__main__":
    main()
