"""The one entry point for solving an instance."""

import time

from tbls_core.errors import require_number
from tbls_core.instance import Instance
from tbls_core.limits import MAX_SECONDS
from tbls_core.result import Result
from tbls_core.settings import Settings


def solve(
    instance: Instance,
    algorithm: str = Settings.algorithm,
    seed: int = Settings.seed,
    iterations: int = Settings.iterations,
    time_limit: float | None = None,
    *,
    disruption_probability: float = Settings.disruption_probability,
    disrupted_left: int | None = None,
    disrupted_right: int | None = None,
    repair_budget: int | None = None,
    size_ratio: float = Settings.size_ratio,
    base: str | None = None,
    proposing: str = Settings.proposing,
) -> Result:
    """Find a large weakly stable matching. The same instance, settings and seed give the same run.

    The run ends after ``iterations``, when one side has no free place, or after about ``time_limit``
    seconds of searching, whichever comes first. docs/algorithms.md describes the other parameters.

    Raises ``ValueError`` if a setting is out of range or the algorithm does not fit the instance.
    Reference: Qiu, "A Tie-breaking based Local Search Algorithm for Stable Matching Problems".

    >>> instance = Instance.from_dict({"left": {"a": [["X", "Y"]], "b": ["X"]},
    ...                                "right": {"X": [["a", "b"]], "Y": ["a"]}})
    >>> result = solve(instance)
    >>> result.pairs, result.stable, result.optimal
    ([('a', 'Y'), ('b', 'X')], True, True)
    """
    if not isinstance(instance, Instance):
        raise TypeError(
            f"solve() takes an Instance, not {type(instance).__name__}. Use load() or Instance.from_dict()."
        )
    settings = Settings(
        algorithm=algorithm,
        seed=seed,
        iterations=iterations,
        disruption_probability=disruption_probability,
        disrupted_left=disrupted_left,
        disrupted_right=disrupted_right,
        repair_budget=repair_budget,
        size_ratio=size_ratio,
        base=base,
        proposing=proposing,
    )
    if time_limit is not None:
        require_number("The time limit, in seconds,", time_limit, 0, MAX_SECONDS)

    from tbls_core.search.run import Run  # imports Numba, which reading and checking files do not need

    run = Run(instance, settings)
    if time_limit is None:
        run.finish()
    else:
        run.advance(until=0)  # any compiling happens here, before the clock starts
        deadline = time.monotonic() + time_limit
        while not run.finished and time.monotonic() < deadline:
            run.advance()
    return run.result()
