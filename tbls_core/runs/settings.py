"""``Settings``: the algorithm, its seed, its goal and its parameters. With the instance, they decide a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tbls_core.algorithms import ALGORITHMS, BASES
from tbls_core.model.errors import InputError, require_choice, require_number, require_whole
from tbls_core.model.features import Feature, lack_in_words
from tbls_core.model.goals import EQUAL, GOALS, USUAL_GOAL
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_AGENTS, MAX_ITERATIONS, MAX_SECONDS, MAX_SEED
from tbls_core.model.words import SIDES

LARGE_FROM = 1000  # agents on the left from which the paper's "large" settings apply
_DISRUPTED_IF_LARGE = 5  # agents of a side; otherwise it is 1
# The least default budget. Without it a classroom instance would fall back instead of being repaired.
REPAIR_BUDGET_FLOOR = 200
USUAL_PROOF_SECONDS = 20


@dataclass(frozen=True)
class Settings:
    """An algorithm and its parameters. The defaults are the paper's (Qiu, section 5.2), and so are the symbols below.

    ``None`` leaves a value to the algorithm. A value that is out of range raises ``InputError``.
    """

    algorithm: str = "tbls"
    seed: int = 0
    iterations: int | None = None  # max_iters
    disruption_probability: float = 0.05  # p_d
    disrupted_left: int | None = None  # k_u
    disrupted_right: int | None = None  # k_w
    repair_budget: int | None = None  # T, counted in list entries examined so that runs repeat
    size_ratio: float = 0.9  # c
    base: str | None = None  # A
    proposing: str = "left"  # the side that proposes in Gale-Shapley
    time_limit: float | None = None  # in seconds
    goal: str | None = None  # of ``best``

    def __post_init__(self) -> None:
        require_choice("The algorithm", self.algorithm, ALGORITHMS)
        require_whole("The seed", self.seed, 0, MAX_SEED)
        if self.iterations is not None:
            require_whole("The number of iterations", self.iterations, 0, MAX_ITERATIONS)
        if self.time_limit is not None:
            require_number("The time limit, in seconds,", self.time_limit, 0, MAX_SECONDS)
        require_number("The disruption probability", self.disruption_probability, 0, 1)
        require_number("The size ratio", self.size_ratio, 0, 1)
        require_choice("The proposing side", self.proposing, SIDES)
        for side, count in zip(SIDES, (self.disrupted_left, self.disrupted_right), strict=True):
            if count is not None:
                require_whole(f"The number of agents disrupted on the {side}", count, 0, MAX_AGENTS)
        if self.repair_budget is not None:
            require_whole("The repair budget", self.repair_budget, 0, MAX_ITERATIONS)
        if self.base is not None:
            require_choice("The base algorithm", self.base, BASES)
            if not ALGORITHMS[self.algorithm].has("base"):
                raise InputError(f"{self.algorithm} has no base algorithm to choose. Leave that setting out.")
        if self.goal is not None:
            require_choice("The goal", self.goal, GOALS)
            if not ALGORITHMS[self.algorithm].has("goal"):
                raise InputError(f"{self.algorithm} has no goal to choose. Use the algorithm best, or leave it out.")

    @property
    def chosen_goal(self) -> str:
        return self.goal or USUAL_GOAL

    @property
    def base_algorithm(self) -> str | None:
        return self.base or ALGORITHMS[self.algorithm].base

    @property
    def one_to_one_only(self) -> bool:
        return ALGORITHMS[self.algorithm].one_to_one_only or self.base_algorithm == "pdb" or self.goal == EQUAL

    @property
    def iteration_limit(self) -> int:
        """The most iterations that a run may take.

        If only a time limit is set, our own searches use all of that time. The others keep their usual limits.
        """
        algorithm = ALGORITHMS[self.algorithm]
        if not algorithm.iterates:
            return 0
        if self.iterations is not None:
            return int(self.iterations)
        uses_all_the_time = self.time_limit is not None and algorithm.is_ours and not algorithm.proves
        return MAX_ITERATIONS if uses_all_the_time else algorithm.usual_iterations

    @property
    def proof_seconds(self) -> float:
        """How long ``exact`` may take, search and solver together."""
        return USUAL_PROOF_SECONDS if self.time_limit is None else self.time_limit

    def disrupted(self, instance: Instance) -> tuple[int, int]:
        """Return how many agents on the left and on the right a disruption picks (Qiu, Table 4)."""
        is_large = len(instance.left) >= LARGE_FROM
        usual_left = _DISRUPTED_IF_LARGE if is_large else 1
        usual_right = _DISRUPTED_IF_LARGE if is_large and instance.one_to_one else 1
        left = usual_left if self.disrupted_left is None else self.disrupted_left
        right = usual_right if self.disrupted_right is None else self.disrupted_right
        return min(int(left), len(instance.left)), min(int(right), len(instance.right))

    def require_fit(self, instance: Instance) -> None:
        """Raise ``InputError`` if these settings cannot run on the instance, saying why and what to use instead."""
        algorithm = ALGORITHMS[self.algorithm]
        if refused := algorithm.refuses(instance):
            other = fitting_algorithm(self.algorithm, instance)
            remedy = f"Use {ALGORITHMS[other].title} instead: its short name is {other}."
            raise InputError(f"{algorithm.title} {lack_in_words(refused[0], instance)}. {remedy}")
        if self.one_to_one_only and not instance.one_to_one:
            title, remedy = (f"The goal {EQUAL}", "another goal") if self.goal else ("PDB", "Gale-Shapley as the base")
            raise InputError(f"{title} {lack_in_words(Feature.CAPACITIES, instance)}. Use {remedy} instead.")


def fitting_algorithm(name: str, instance: Instance) -> str:
    """The algorithm itself or, if it refuses the instance, its nearest relative that does not."""
    algorithm = ALGORITHMS[name]
    relatives = (name, algorithm.with_capacities, "tbls" if algorithm.iterates else "gs", "best")
    return next(relative for relative in relatives if ALGORITHMS[relative].fits(instance))


def fitted(values: Mapping[str, Any], instance: Instance) -> Settings:
    """Return settings that can run on the instance, from a value for each field of ``Settings``.

    An algorithm that refuses the instance is replaced by its nearest relative. Values that do not apply are left at
    their defaults. Raises ``InputError`` if a value is out of range.
    """
    values = dict(values)
    name = fitting_algorithm(values.pop("algorithm"), instance)
    algorithm, seed = ALGORITHMS[name], values.pop("seed")
    if not instance.one_to_one or not algorithm.has("base"):
        values["base"] = None
    if values["goal"] == USUAL_GOAL or (values["goal"] == EQUAL and not instance.one_to_one):
        values["goal"] = None
    if (values["base"] or algorithm.base) != "gs":
        values["proposing"] = Settings.proposing
    return Settings(name, seed, **{key: value for key, value in values.items() if algorithm.has(key)})
