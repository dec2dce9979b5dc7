"""The search's own random numbers: SplitMix64 (Steele, Lea and Flood 2014).

Its whole state is one word kept with the run, so a seed gives the same run on every machine, with every
NumPy, and however the run is sliced.
"""

import numpy as np
from numpy.typing import NDArray

from tbls_core.compiled.compiler import subroutine
from tbls_core.model.lists import Ints

Chance = NDArray[np.uint64]

# Any constant would do. With this one, seed 0 on the paper's Table 1 follows its worked example.
_STREAM = 7


def seeded(seed: int) -> Chance:
    return np.array([int(seed) + (_STREAM << 53)], dtype=np.uint64)


@subroutine
def uniform(chance: Chance) -> float:
    """A number in [0, 1)."""
    chance[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = chance[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@subroutine
def below(chance: Chance, count: int) -> int:
    """One of 0 .. count - 1."""
    return int(uniform(chance) * count)


@subroutine
def shuffle(chance: Chance, values: Ints, first: int, end: int) -> None:
    """Put ``values[first:end]`` in random order."""
    for at in range(end - 1, first, -1):
        pick = first + below(chance, at - first + 1)
        values[at], values[pick] = values[pick], values[at]
