"""The best allocation at its default budget: what it reaches, how soon, and how its exact case grows."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Report, seconds
from benchmarks.markets import MARKETS, Market
from tbls_core import Instance, load, solve
from tbls_core.flows.assignment import completed
from tbls_core.flows.trimming import trimmed
from tbls_core.model.problem import Problem
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.solver import prepare, start
from tbls_core.solvers.exact.proof import Proof
from tests.public import DATA, wpi_files

SEEDS = range(9000, 9003)  # the search was tuned on seeds below 200
LEAD = 100  # how many times sooner than the solver it should be
MOST_SOLVER_SECONDS = 200


def timed(instance: Instance, seed: int) -> tuple[Result, float]:
    began = time.perf_counter()
    return solve(instance, "best", seed), time.perf_counter() - began


def markets() -> Iterator[tuple[str, Instance, int, int]]:
    """Each with the least that it should place, and the least first choices if it places no more."""
    for year, *least in (("2017-2018", 926, 850), ("2018-2019", 927, 927)) if DATA.is_dir() else ():
        yield f"WPI {year}", load(*wpi_files(year)), least[0], least[1]
    for title, market in MARKETS.items():
        yield title, market.instance(SEEDS[0]), 0, 0


def quality() -> Report:
    report = Report("Market", "Bound", "TBLS+: placed (first choices)", "Best: placed (first choices)", "Seconds")
    for title, instance, *least in markets():
        plus = [solve(instance, "tbls-plus", seed) for seed in SEEDS]
        ours, times = zip(*(timed(instance, seed) for seed in SEEDS), strict=True)
        met = all(
            our.size >= their.size and [our.size, our.metrics.first_choices] >= least
            for our, their in zip(ours, plus, strict=True)
        )
        cells = (", ".join(f"{each.size} ({each.metrics.first_choices})" for each in found) for found in (plus, ours))
        target = f"{least[0]} ({least[1]}) or better" if least[0] else "no fewer than TBLS+"
        bound = str(min(result.upper_bound for result in ours))
        if all(result.goal_proven for result in ours):
            bound += ", choices proven"
        report.row(title, bound, *cells, f"{max(times):.1f}", target=target, met=met)
    print()
    return report


def time_to_reach(result: Result) -> tuple[float, float]:
    """Of its size, and of its choices too, by running it again as far as it had each."""
    rows = result.trace.rows
    firsts = (int(np.argmax(rows["matched"] == result.size)), result.trace.best_iteration)
    began, run, times = time.perf_counter(), start(result.instance, Settings("best", result.settings.seed)), []
    for iteration in rows["iteration"][list(firsts)].tolist():
        while run.iteration < iteration:
            run.advance(iteration)
        times.append(time.perf_counter() - began)
    return times[0], times[1]


def solver_from_no_start(result: Result, limit: float) -> tuple[float | None, int]:
    """When the solver had a matching as good, if it did, and the size that it had then or at the end."""
    problem, began = Problem.of(result.instance), time.perf_counter()
    ours = problem.score(result.matching)
    proof = Proof(completed(trimmed(problem)), np.empty(0, np.int64), SEEDS[0], with_goal=True, seconds=limit)
    while not proof.done and problem.score(proof.matching) > ours:
        proof.wait(0.01)
    taken = time.perf_counter() - began
    proof.cancel()
    return taken if problem.score(proof.matching) <= ours else None, len(proof.matching)


def against_the_solver() -> Report:
    report = Report("Market", "Ours: the size, s", "And the choices, s", "HiGHS from no start")
    for title, instance, *_ in markets():
        result = solve(instance, "best", SEEDS[0])
        size, whole = time_to_reach(result)
        limit = min(LEAD * whole, MOST_SOLVER_SECONDS)
        taken, placed = solver_from_no_start(result, limit)
        theirs = f"as good in {taken:.1f} s" if taken else f"{placed or 'none'} placed after {limit:.0f} s"
        # A solver that is stopped short of our size is behind by more than its time over our time to that size.
        lead = taken / whole if taken else limit / (size if placed < result.size else whole)
        cell = f"{theirs}: {'' if taken else 'over '}{lead:,.0f} times"
        report.row(title, f"{size:.2f}", f"{whole:.2f}", cell, target=f"{LEAD} times", met=round(lead) >= LEAD)
    print()
    return report


def one_sided() -> Report:
    report = Report("Lists of ten, places indifferent", "10,000 students", "100,000", "Ratio")
    for title, seats, popularity in (("20 seats a place, equally popular", 20, 0), ("Some far more popular", 20, 1)):
        shapes = (Market(students, students // seats, 10, 10, 1, popularity) for students in (10_000, 100_000))
        small, large = (seconds(partial(solve, shape.instance(SEEDS[0]), "best"), 5) for shape in shapes)
        ratio = large / small
        report.row(title, f"{small:.2f} s", f"{large:.2f} s", f"{ratio:.1f}", target="at most 15", met=ratio <= 15)
    return report


def main() -> None:
    prepare("best")
    *others, last = quality(), against_the_solver(), one_sided()
    last.missed |= any(report.missed for report in others)
    last.exit()


if __name__ == "__main__":
    main()
