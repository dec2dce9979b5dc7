"""The one entry point for solving an instance."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pkgutil import resolve_name

from tbls_core.algorithms import ALGORITHMS
from tbls_core.compiled.compiler import at_full_speed, is_switched_off
from tbls_core.model.errors import InputError
from tbls_core.model.generator import generate
from tbls_core.model.instance import Instance
from tbls_core.runs.events import NO_DETAIL, Detail
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.keeping import Keep, as_keep
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_core.solvers.search.choosing import ChosenRun, Rule


def solve(
    instance: Instance,
    algorithm: str = Settings.algorithm,
    seed: int = Settings.seed,
    iterations: int | None = None,
    time_limit: float | None = None,
    *,
    disruption_probability: float = Settings.disruption_probability,
    disrupted_left: int | None = None,
    disrupted_right: int | None = None,
    repair_budget: int | None = None,
    size_ratio: float = Settings.size_ratio,
    base: str | None = None,
    proposing: str = Settings.proposing,
    goal: str | None = None,
    keep: Iterable[tuple[str, str]] | Mapping[str, str] | None = None,
    choose: Rule | None = None,
) -> Result:
    """Find a large weakly stable matching. The same instance, settings and seed give the same run.

    The run ends after ``iterations`` (3,000 for TBLS), when nothing is left to gain, or after about
    ``time_limit`` seconds of searching, whichever comes first. docs/algorithms.md describes the other parameters.
    The local searches that TBLS is compared with may reach no stable matching; ``stable`` is then false.

    The algorithm ``"best"`` places the most that it can and then pursues a ``goal``: ``"ranks"`` (the default),
    ``"first-choices"``, ``"worst-off"`` or ``"equal"``. Given the pairs of an earlier result to ``keep``, it moves as
    few of them as it can before it turns to the goal. Only it and ``"exact"`` honour supervisors' limits
    and enforced minimums.

    ``choose`` makes each move of TBLS or TBLS-E: given the moment, it returns one of ``moment.adjustments``, or
    ``None`` for a disruption.

    Returns a ``Result``: the best matching of the run, checked, with what is proven of it and the run's log.
    Raises ``ValueError`` if a setting is out of range or the algorithm does not fit the instance.
    Reference: Qiu, "A Tie-breaking based Local Search Algorithm for Stable Matching Problems".

    >>> instance = Instance.from_dict({"left": {"a": [["X", "Y"]], "b": ["X"]},
    ...                                "right": {"X": [["a", "b"]], "Y": ["a"]}})
    >>> result = solve(instance)
    >>> result.pairs, result.stable, result.optimal
    ([('a', 'Y'), ('b', 'X')], True, True)
    >>> result = solve(instance, "best", goal="first-choices")
    >>> result.optimal, result.goal_proven, result.could_gain
    (True, True, [])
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
        time_limit=time_limit,
        goal=goal,
    )
    if choose is not None and keep is not None:
        raise InputError("choose is for tbls and tbls-e, and keep is for best. Leave one of them out.")
    kept = None if keep is None else as_keep(keep, instance.has_left_capacities)
    run = start(instance, settings, keep=kept) if choose is None else ChosenRun(instance, settings, choose)
    run.finish()
    return run.result()


def start(
    instance: Instance, settings: Settings, moves: Moves = (), detail: Detail = NO_DETAIL, keep: Keep | None = None
) -> SlicedRun:
    """A run that has done nothing yet."""
    runner: Callable[..., SlicedRun] = resolve_name(f"tbls_core.solvers.{ALGORITHMS[settings.algorithm].runner}")
    if keep is not None and not ALGORITHMS[settings.algorithm].has_goal:
        raise InputError(f"{settings.algorithm} cannot keep an earlier matching. Use the algorithm best.")
    return runner(instance, settings, moves, detail, *([] if keep is None else [keep]))


@cache
def prepare(algorithm: str) -> None:
    """Compile all that it uses, or load that from disk, so that no later run waits or goes slowly."""
    if is_switched_off():
        return
    with at_full_speed():
        solve(generate(200, p1=0.95), algorithm, iterations=15, time_limit=0 if ALGORITHMS[algorithm].proves else None)
