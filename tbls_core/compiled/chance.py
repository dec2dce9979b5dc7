"""The search's own random numbers: SplitMix64 (Steele, Lea and Flood 2014).

Its whole state is one word kept with the run, so a seed gives the same run on every machine, with every
NumPy, and however the run is sliced.
"""

import numpy as np
from numpy.typing import NDArray

from tbls_core.compiled.compiler import subroutine
from tbls_core.model.lists import Ints

Chance = NDArray[np.uint64]  # a generator's state: one number, which each draw changes

# The bits of the first state above the seed's 53. Any constant would do. With this one, seed 0 on the paper's Table 1
# follows its worked example.
_STREAM = 7
_FLOAT_BITS = 53  # the precision of a float, and the width of a seed


def seeded(seed: int) -> Chance:
    """A generator's first state."""
    return np.array([int(seed) + (_STREAM << _FLOAT_BITS)], dtype=np.uint64)


@subroutine
def uniform(chance: Chance) -> float:
    """Draw a number in [0, 1). The constants and shifts are those of SplitMix64."""
    chance[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = chance[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits = bits ^ (bits >> np.uint64(31))
    return float(bits >> np.uint64(64 - _FLOAT_BITS)) * 2.0**-_FLOAT_BITS


@subroutine
def below(chance: Chance, count: int) -> int:
    """Draw one of 0 .. count - 1."""
    return int(uniform(chance) * count)


@subroutine
def shuffle(chance: Chance, values: Ints, first: int, end: int) -> None:
    """Put ``values[first:end]`` in random order."""
    for at in range(end - 1, first, -1):
        pick = first + below(chance, at - first + 1)
        values[at], values[pick] = values[pick], values[at]
