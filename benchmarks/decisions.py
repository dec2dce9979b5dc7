"""How long an organiser waits for a decision, and how that grows with the size of the data."""

import json
from collections.abc import Callable

import numpy as np

from benchmarks.harness import Report, seconds
from benchmarks.markets import Market
from tbls_core import Instance, solve
from tbls_core.decisions import kinds
from tbls_core.decisions.history import History
from tbls_core.decisions.proposal import propose
from tbls_core.explain.choices import lotteries
from tbls_core.files.allocation_file import read_allocation, saved, write_allocation
from tbls_core.model.allocation import How, ManualSeat
from tbls_core.runs.settings import Settings
from tbls_core.solver import prepare
from tbls_ui.results.headline import headline
from tbls_ui.results.outcome import Outcome

_REPEATS = 5


def grid(students: int, places: int) -> Instance:
    """Everyone scores every place from 1 to 5."""
    scores = np.random.default_rng(0).integers(5, size=(students, places))
    names = np.array([f"p{at}" for at in range(places)])
    left = {
        f"s{at}": [tie for score in range(5) if (tie := names[row == score].tolist())] for at, row in enumerate(scores)
    }
    return Instance.from_dict({"left": left, "capacities": dict.fromkeys(names.tolist(), students // places + 1)})


def announced(instance: Instance, *more: kinds.Decision) -> History:
    history = History.start(instance, Settings("best")).solved().decide(kinds.Announce("2027-01-05"), *more)
    saved(history)
    return history


def waiting_for(history: History, decision: Callable[[int], kinds.Decision]) -> float:
    """All that the page does, but drawing: the edit, the search, the lotteries, the headline and the browser's copy."""
    turns, drawn = iter(range(_REPEATS)), lotteries(history.instance)

    def decide() -> None:
        after = propose(history, [decision(next(turns))]).after.solved()  # another each time, so nothing is cached
        is_unchanged = after.starting_point == history.starting_point
        headline(Outcome(after, drawn if is_unchanged else lotteries(*after.starting_point)))
        saved(after)

    return seconds(decide, _REPEATS)


def withdrawal(turn: int) -> kinds.Decision:
    return kinds.Withdraw((f"s{turn}",))


def main() -> None:
    prepare("best")
    report = Report("What", "Seconds", "Against", "Ratio")
    instance = Market(1000, 60, 6, 6, 1).instance(0)
    first = seconds(lambda: (solve(instance, "best"), lotteries(instance)), _REPEATS)
    holding = announced(instance, kinds.MoveNobody(True))
    cases: dict[str, Callable[[int], kinds.Decision]] = {
        "A withdrawal": withdrawal,
        "A bar": lambda turn: kinds.Bar(*holding.allocation.pairs[turn]),
        "A move by hand": lambda turn: kinds.GiveSeats((ManualSeat(f"s{turn}", None, How.BY_HAND),)),
    }
    for name, decision in cases.items():
        took = waiting_for(holding, decision)
        cells = f"{name}, 1,000 students, Move nobody", f"{took:.3f}", "the first allocation", f"{took / first:.2f}"
        report.row(*cells, target="at most 2", met=took <= 2 * first)

    for label, more in (("", []), (", Move nobody", [kinds.MoveNobody(True)])):
        small, large = (waiting_for(announced(grid(*size), *more), withdrawal) for size in ((666, 66), (2000, 200)))
        cells = f"A withdrawal, 2,000 × 200 grid{label}", f"{large:.2f}", "a ninth of the grid", f"{large / small:.1f}"
        report.row(*cells, target="at most 12", met=large <= 12 * small)

    history = announced(instance := grid(2000, 200))
    text = write_allocation(history)
    took, plain = seconds(lambda: read_allocation(json.loads(text)), 3), json.dumps(instance.to_dict())
    what, ratio = f"Opening that grid, saved as {len(text) / 10**6:.1f} MB", len(text) / len(plain)
    cells = what, f"{took:.2f}", "the size of its lists as JSON", f"{ratio:.2f}"
    report.row(*cells, target="at most 0.5", met=ratio <= 0.5)
    report.exit()


if __name__ == "__main__":
    main()
