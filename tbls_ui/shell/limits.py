"""The app's limits on sizes and running times, which apply whether a value comes from a widget, a link or a file.

They are lower than the library's, because a browser tab holds a whole run and visitors share the server.
docs/hosting.md lists them.
"""

from tbls_core import Instance, InstanceError
from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.history import History
from tbls_core.experiments.plan import Plan
from tbls_core.model.errors import InputError, as_instance_error, require_number, require_whole
from tbls_core.model.generator import expected_pairs
from tbls_core.model.limits import ReadLimits
from tbls_core.runs.hand_moves import Moves, require_within_reach
from tbls_core.runs.settings import Settings

MAX_PAGE_AGENTS = 100_000
MAX_PAGE_PAIRS = 2_000_000
PAGE_LIMITS = ReadLimits(
    megabytes=50,
    unpacked_megabytes=100,
    values=5_000_000,
    agents=MAX_PAGE_AGENTS,
    pairs=MAX_PAGE_PAIRS,
    remedy="The tbls command takes more.",
)
MAX_PLAYED_ITERATIONS = 200_000  # of the searches that log each one
MAX_SUMMED_ITERATIONS = 100_000_000  # of the searches that do not log each one
MAX_BEST_ITERATIONS = 300_000  # about a quarter of an hour
MAX_PROOF_SECONDS = 600
MAX_PROOF_PAIRS = 200_000
MAX_SAME_SECONDS = 60  # for each run of a comparison
MAX_PAGE_RUNS = 100_000  # in a comparison, and kept for one visitor
MAX_PAGE_WORKERS = 8  # processes, for all visitors' comparisons together
MAX_LOG_BYTES = 50_000_000
MAX_COURSE_REPLAYS = 12  # on one course page
MAX_COURSE_BYTES = 50_000_000

STEPS_WITH_THE_RUN = 300_000  # sent at once, which covers the whole of a run on a thousand agents
STEPS_ON_REQUEST = 2_000_000  # sent when the player asks for later ones
ITERATIONS_ON_REQUEST = 200  # that one such request covers


def require_generable(n: int, m: int | None, p1: float) -> None:
    """Raise ``InstanceError`` if the generator's arguments are out of range, or would give too many pairs."""
    with as_instance_error():
        require_whole("n", n, 1, MAX_PAGE_AGENTS)
        require_whole("m", 1 if m is None else m, 1, MAX_PAGE_AGENTS)
        require_number("p1", p1, 0, 1)
    if (pairs := expected_pairs(n, m, p1)) > MAX_PAGE_PAIRS:
        raise InstanceError(
            f"That would make about {pairs:,} acceptable pairs, and this page takes {MAX_PAGE_PAIRS:,}. "
            "Lower n or raise p1."
        )


def most_iterations(algorithm: str) -> int:
    """The most iterations that the app lets this algorithm do."""
    entry = ALGORITHMS[algorithm]
    if entry.has_goal:
        return MAX_BEST_ITERATIONS
    return MAX_PLAYED_ITERATIONS if entry.plays and not entry.on_plateaus else MAX_SUMMED_ITERATIONS


def further_limit(algorithm: str, limit: int) -> int:
    """The limit on iterations after the visitor asks to search further: one more usual run, if that is allowed."""
    return min(limit + ALGORITHMS[algorithm].usual_iterations, most_iterations(algorithm))


def require_playable(settings: Settings, moves: Moves) -> None:
    """Raise ``InputError`` if a run with these settings and steered moves would be too long for the app."""
    what = "In the app, the number of iterations"
    if settings.iterations is not None:
        require_whole(what, settings.iterations, 0, most_iterations(settings.algorithm))
    for move in moves:
        require_whole(what, move.iteration, 0, most_iterations(settings.algorithm))
    require_within_reach(settings, moves)
    if settings.time_limit is not None:
        if not ALGORITHMS[settings.algorithm].proves:
            raise InputError("In the app only the exact solver has a time limit. Set the iterations instead.")
        require_number("In the app, the time limit", settings.time_limit, 0, MAX_PROOF_SECONDS)


def require_playable_history(history: History) -> None:
    """Apply ``require_playable`` to every step of a history, including those that Redo could bring back."""
    for step in (*history.steps, *history.undone):
        require_playable(step.state.settings, step.state.steering)
        if step.record:
            require_playable(step.record.settings, step.record.steering)


def require_provable(settings: Settings, pairs: int) -> None:
    """Raise ``InputError`` if the settings choose the exact solver, and so many acceptable pairs are too many."""
    if ALGORITHMS[settings.algorithm].proves and pairs > MAX_PROOF_PAIRS:
        raise InputError(
            f"In the app the exact solver takes {MAX_PROOF_PAIRS:,} acceptable pairs, and here there are {pairs:,}. "
            "Choose TBLS+, or use the tbls command."
        )


def require_comparable(plan: Plan) -> None:
    """Raise ``InputError`` if a comparison has too many runs, or any run or instance of it is over a limit."""
    if plan.runs > MAX_PAGE_RUNS:
        raise InputError(
            f"That would be {plan.runs:,} runs, and this page takes {MAX_PAGE_RUNS:,}. `tbls compare` takes more."
        )
    for settings in plan.contenders:
        if settings.time_limit is None:
            require_playable(settings, ())
        else:
            require_number("In the app, the time for each run", settings.time_limit, 0, MAX_SAME_SECONDS)
    if isinstance(plan.subject, Instance):
        pairs = plan.subject.lists.pair_count
    else:
        for recipe in plan.subject:
            require_generable(recipe.n, recipe.m, recipe.p1)
        pairs = max(expected_pairs(recipe.n, recipe.m, recipe.p1) for recipe in plan.subject)
    for settings in plan.contenders:
        require_provable(settings, pairs)
