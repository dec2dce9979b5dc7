"""Generating an instance for a page or a link, within the app's limits."""

from typing import Any

from tbls_core import Instance, generate
from tbls_core.model.generator import expected_pairs
from tbls_ui.shell.limits import require_generable
from tbls_ui.shell.queues import LARGE_PAIRS, in_turn


def generated(recipe: dict[str, Any]) -> Instance:
    """The instance for these arguments of ``generate``. Raises InputError if it would be too large for a page."""
    sizes = recipe["n"], recipe["m"], recipe["p1"]
    require_generable(*sizes)
    given = {name: value for name, value in recipe.items() if value is not None}
    return in_turn(expected_pairs(*sizes) > LARGE_PAIRS, "Generating", lambda: generate(**given))
