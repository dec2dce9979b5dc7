"""What ``best`` aims for once it has placed the most."""

from typing import NamedTuple


class Goal(NamedTuple):
    """The words that describe a goal on screen and in the papers."""

    title: str
    meaning: str
    claim: str  # worded to follow "No stable matching of this size"


GOALS = {
    "ranks": Goal("Best average choice", "The least sum of the left side's ranks.", "has a better average choice"),
    "first-choices": Goal(
        "Most first choices",
        "The most first choices, then the most second choices, and so on.",
        "has more first choices or, with as many, more second choices, and so on",
    ),
    "worst-off": Goal(
        "Best for the worst off",
        "The fewest at the worst rank, then at the next worst, and so on.",
        "does better for those who are worst off",
    ),
    "equal": Goal(
        "Both sides equal",
        "The least sex-equality cost, then the least total rank. For one-to-one instances.",
        "treats the two sides more equally or, as equally, has a lower total rank",
    ),
}
USUAL_GOAL = "ranks"
EQUAL = "equal"  # the one goal that is not about the left side alone
