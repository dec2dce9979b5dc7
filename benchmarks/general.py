"""``best`` beside HiGHS from no start, on markets with supervisors, several places each, and enforced minimums.

It takes over an hour, since HiGHS has two minutes for each market.
"""

import argparse
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks.harness import Report, seconds
from benchmarks.markets import Market, with_minimums, with_several_each, with_supervisors
from tbls_core import Instance
from tbls_core.decisions.history import History
from tbls_core.explain.choices import lotteries
from tbls_core.files import WRITERS, read_instance
from tbls_core.flows.assignment import completed
from tbls_core.flows.trimming import trimmed
from tbls_core.model.lists import Ints
from tbls_core.model.problem import SHORTFALL, Problem
from tbls_core.runs.settings import Settings
from tbls_core.solver import prepare, start
from tbls_core.solvers.exact.proof import Proof
from tbls_ui.results.headline import headline
from tbls_ui.results.outcome import Outcome

SEEDS = (11, 12, 13)
SIZES = (200, 1000, 3000)
KINDS: dict[str, Callable[[int, int], Instance]] = {
    "Supervisors": lambda n, seed: with_supervisors(Market(n, n * 2 // 5, 6, 3, 5, seats=1.5), seed),
    "Three each": lambda n, seed: with_several_each(Market(n, n // 8, 9, 3, 5, popularity=0.7, seats=3), seed, 3),
    "fill": lambda n, seed: with_minimums(Market(n, n // 8, 6, 3, 5, seats=1.3), seed, "fill"),
    "close": lambda n, seed: with_minimums(Market(n, n // 8, 6, 3, 5, seats=1.3), seed, "close"),
}
_SOLVER_SECONDS = 120
_SECONDS_FOR_A_THOUSAND = 12
_SECONDS_BEFORE_CANCEL = 10


class Answer(NamedTuple):
    size: int
    short: int  # seats under the minimums, where they are to be filled
    rank_sum: int
    seconds: float  # until it was found


def _answer(problem: Problem, matching: Ints, seconds: float) -> Answer:
    return Answer(len(matching), problem.score(matching)[SHORTFALL], int(problem.lists.rank[matching].sum()), seconds)


def is_as_good(ours: Answer, theirs: Answer) -> bool:
    own, other = (ours.size, -ours.short), (theirs.size, -theirs.short)
    return own > other or (own == other and ours.rank_sum <= 1.01 * theirs.rank_sum)


def by_highs(instance: Instance, seed: int) -> Answer:
    began, latest, problem = time.perf_counter(), np.empty(0, np.int64), Problem.of(instance)
    proof = Proof(completed(trimmed(problem)), latest, seed, with_goal=True, seconds=_SOLVER_SECONDS)
    answer, is_done = Answer(0, 0, 0, _SOLVER_SECONDS), False
    while not is_done:
        proof.wait(0.05)
        is_done = proof.done
        if proof.matching is not latest:
            answer = _answer(problem, latest := proof.matching, time.perf_counter() - began)
    return answer


def by_best(instance: Instance, seed: int) -> list[Answer]:
    """Each time that it improved, and at its end."""
    began = time.perf_counter()
    run, times = start(instance, Settings("best", seed)), dict[int, float]()
    while not run.finished:
        run.advance(run.iteration + 1)
        times.setdefault(run.iteration, time.perf_counter() - began)
    result = run.result()
    assert result.stable
    problem, trace = Problem.of(instance), result.trace
    took, rounds = time.perf_counter() - began, trace.rows["iteration"].tolist()
    history = [_answer(problem, trace.matching_at(row), times[done]) for row, done in enumerate(rounds)]
    return [*history, _answer(problem, result.matching, took)]


def _in_words(answer: Answer) -> str:
    if not answer.size:
        return "none"
    return f"{answer.size:,} ({answer.rank_sum:,}{f', {answer.short:,} short' if answer.short else ''})"


def _lead(ours: list[Answer], theirs: Answer) -> str:
    """The time until HiGHS had its answer, over ours until we had one as good. If it had none, there is no lead."""
    if not theirs.size:
        return "–"
    return next((f"{theirs.seconds / each.seconds:,.0f}" for each in ours if is_as_good(each, theirs)), "never")


def add_row(report: Report, kind: str, size: int, ours: list[list[Answer]], theirs: list[Answer]) -> None:
    leads = [_lead(history, their) for history, their in zip(ours, theirs, strict=True)]
    finals = [history[-1] for history in ours]
    slowest = max(each.seconds for each in finals)
    met = all(map(is_as_good, finals, theirs)) and (size != 1000 or slowest <= _SECONDS_FOR_A_THOUSAND)
    placed = ("; ".join(map(_in_words, answers)) for answers in (finals, theirs))
    report.row(f"{kind}, {size:,}", *placed, f"{slowest:.1f}", "; ".join(leads), target="as good", met=met)


def new_report() -> Report:
    return Report("Market, students", "Best: pairs (rank sum)", "HiGHS", "Our seconds", "Times sooner")


def cancelling() -> Report:
    """The wait is the slice that is under way when Cancel comes, and then the making of the result."""
    report = Report("Market of 100,000 students", "Opening, s", "Longest wait after Cancel, s")
    markets = {"One place each": lambda n, seed: Market(n, n // 20, 10, 3, 5).instance(seed), **KINDS}
    del markets["Supervisors"]  # each of ours ranks every student, which is too much to generate at this size
    for kind, market in markets.items():
        instance, began = market(100_000, SEEDS[0]), time.perf_counter()
        run = start(instance, Settings("best"))
        opening, longest_slice = time.perf_counter() - began, 0.0
        while time.perf_counter() < began + opening + _SECONDS_BEFORE_CANCEL and not run.finished:
            longest_slice = max(longest_slice, seconds(run.advance, 1))
        run.cancel()
        wait = longest_slice + seconds(run.result, 1)
        report.row(kind, f"{opening:.1f}", f"{wait:.2f}", target="1 s", met=wait <= 1)
    return report


def reviewers() -> Report:
    """From the bytes of a workbook to the answer's words."""
    report = Report("Reviewers with five papers each", "Pairs", "Proven", "Seconds")
    for title, marks in (("1,000, papers indifferent", 1), ("1,000, papers mark the reviewers", 5)):
        data = Market(1000, 1250, 20, 4, marks, popularity=0.6, seats=5).instance(SEEDS[0]).to_dict()
        content = WRITERS["excel"](Instance.from_dict(data | {"left_capacities": dict.fromkeys(data["left"], 5)}))
        began = time.perf_counter()
        history = History.start(read_instance(content), Settings("best")).solved()
        headline(Outcome(history, lotteries(*history.starting_point)))
        took, result = time.perf_counter() - began, history.result
        proven = "all" if result.goal_proven else "the size" if result.optimal else "nothing"
        report.row(title, f"{result.size:,}", proven, f"{took:.1f}", target="15 s", met=took < 15)
    return report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="*", default=SIZES, help="with none, HiGHS is not run")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    options = parser.parse_args()
    prepare("best")
    missed = False
    for table in (reviewers, cancelling):
        missed |= table().missed
        print()
    report = new_report()
    report.missed |= missed
    for size in options.sizes:
        for kind in options.kinds:
            cases = [(KINDS[kind](size, seed), seed) for seed in SEEDS]
            add_row(report, kind, size, [by_best(*case) for case in cases], [by_highs(*case) for case in cases])
    report.exit()


if __name__ == "__main__":
    main()
