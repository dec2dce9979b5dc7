"""Supervisors' limits against a lottery, and a late change against starting afresh."""

import time

import numpy as np

from benchmarks.harness import Report
from benchmarks.markets import MARKETS, Market, with_supervisors
from tbls_core import Instance, solve
from tbls_core.runs.result import Result
from tbls_core.solver import prepare

_WITHDRAWN = 5
_SUPERVISED = {
    "60 students": Market(60, 30, 5, 5, 4, seats=1.5),
    "200 students": Market(200, 90, 6, 6, 4, seats=1.5),
    "1,000 students": Market(1000, 400, 6, 3, 5, seats=1.5),
    "3,000 students, supervisors indifferent": Market(3000, 1200, 6, 6, 1, seats=1.5),
}


def _proven(result: Result) -> str:
    return "all" if result.goal_proven else "the size" if result.optimal else "nothing"


def supervisors() -> Report:
    report = Report("Market", "Its opening", "Best", "Bound", "Proven", "Seconds")
    for name, market in _SUPERVISED.items():
        instance, began = with_supervisors(market, seed=1), time.perf_counter()
        result = solve(instance, "best")
        took, opening = time.perf_counter() - began, int(result.trace.sizes[0])
        cells = (f"{opening:,}", f"{result.size:,}", f"{result.upper_bound:,}", _proven(result), f"{took:.1f}")
        report.row(name, *cells, target="stable, within the limits", met=result.stable)
    return report


def _without(instance: Instance, gone: set[str]) -> Instance:
    data = instance.to_dict()
    data["left"] = {name: own for name, own in data["left"].items() if name not in gone}
    for place, agent in instance.numbers[1].items():
        data["right"][place] = [kept for tie in instance.ties(agent) if (kept := [u for u in tie if u not in gone])]
    return Instance.from_dict(data)


def late_changes() -> Report:
    report = Report("Market", "Afresh: placed (moved)", "Keeping: placed (moved)", "Proven", "Seconds")
    for name, market in MARKETS.items():
        instance = market.instance(seed=1)
        announced = solve(instance, "best").pairs
        gone = {announced[at][0] for at in np.random.default_rng(0).choice(len(announced), _WITHDRAWN, replace=False)}
        changed, staying = _without(instance, gone), {pair for pair in announced if pair[0] not in gone}
        afresh, began = solve(changed, "best"), time.perf_counter()
        kept = solve(changed, "best", keep=announced)
        took = time.perf_counter() - began
        moved = [len(staying - set(result.pairs)) for result in (afresh, kept)]
        cells = (f"{afresh.size} ({moved[0]})", f"{kept.size} ({moved[1]})", _proven(kept), f"{took:.1f}")
        report.row(
            name, *cells, target="no fewer placed, fewer moved", met=kept.size >= afresh.size and moved[1] < moved[0]
        )
    return report


def main() -> None:
    prepare("best")
    first = supervisors()
    print()
    second = late_changes()
    second.missed |= first.missed
    second.exit()


if __name__ == "__main__":
    main()
