"""What a browser tab can hold, whether it is asked for by a widget, a link or a file. The library goes further."""

from typing import Any

from tbls_core import Instance, InstanceError, generate
from tbls_core.errors import as_instance_error, require_number, require_whole
from tbls_core.generator import expected_pairs
from tbls_core.settings import Settings
from tbls_core.steering import Moves

MAX_PAGE_AGENTS = 100_000
MAX_PAGE_PAIRS = 2_000_000
MAX_PLAYED_ITERATIONS = 200_000
MAX_LOG_BYTES = 50_000_000

STEPS_WITH_THE_RUN = 300_000  # sent at once, which covers the whole of a run on a thousand agents
STEPS_ON_REQUEST = 2_000_000
ITERATIONS_ON_REQUEST = 200


def generate_within_limits(recipe: dict[str, Any]) -> Instance:
    n, m, p1 = recipe["n"], recipe["m"], recipe["p1"]
    with as_instance_error():
        require_whole("n", n, 1, MAX_PAGE_AGENTS)
        require_whole("m", 1 if m is None else m, 1, MAX_PAGE_AGENTS)
        require_number("p1", p1, 0, 1)
    if (pairs := expected_pairs(n, m, p1)) > MAX_PAGE_PAIRS:
        raise InstanceError(
            f"That would make about {pairs:,} acceptable pairs, and this page takes {MAX_PAGE_PAIRS:,}. "
            "Lower n or raise p1."
        )
    return generate(**recipe)


def require_playable(settings: Settings, moves: Moves) -> None:
    for iterations in (settings.iterations, *(move.iteration for move in moves)):
        require_whole("In the app, the number of iterations", iterations, 0, MAX_PLAYED_ITERATIONS)
