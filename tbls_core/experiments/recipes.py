"""Finding the arguments of ``generate`` that made a given instance, so that a table can make it again."""

import re

from tbls_core.experiments.presets import Configuration
from tbls_core.experiments.rows import Generated
from tbls_core.model.generator import expected_pairs, generate
from tbls_core.model.instance import Instance

# As ``generate`` words them. They survive in a saved instance.
_DESCRIPTION = re.compile(r"Generated with p1 = (\S+), p2 = (\S+), (\w+) ties and seed (\d{1,16})\.")
_SPARE_PAIRS = 1000  # by which chance can leave a small instance short of the expected number


def recipe_of(instance: Instance) -> Generated | None:
    """The arguments that the instance's description names, if they do make this very instance."""
    described = _DESCRIPTION.fullmatch(instance.description)
    if described is None:
        return None
    n = len(instance.left)
    m = len(instance.right) if ", m = " in instance.title else None
    try:
        p1, p2, ties, seed = float(described[1]), float(described[2]), described[3], int(described[4])
        if expected_pairs(n, m, p1) > 2 * instance.lists.pair_count + _SPARE_PAIRS:
            return None  # the description is wrong, and checking it could take far more memory than the instance
        configuration = Configuration(n, m, p1, p2, ties, int(instance.lists.capacity[0]))
        is_right = generate(**vars(configuration), seed=seed) == instance
    except (ValueError, OverflowError):  # the description has been edited
        return None
    return Generated(configuration, seed) if is_right else None
