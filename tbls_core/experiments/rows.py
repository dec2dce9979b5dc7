"""One run as one row of a tidy table."""

from dataclasses import replace
from typing import Any, NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.presets import Configuration
from tbls_core.model.instance import Instance
from tbls_core.runs.settings import Settings

Key = tuple[Any, ...]


class Generated(NamedTuple):
    configuration: Configuration
    seed: int


class Row(NamedTuple):
    """The fields up to ``seed`` say which run this is, and the rest what it found."""

    instance: str | None  # the fingerprint of an instance that was given; the next seven are for a generated one
    n: int | None
    m: int | None
    p1: float | None
    p2: float | None
    ties: str | None
    left_capacity: int | None  # None also stands for 1
    instance_seed: int | None
    algorithm: str
    iterations: int  # the limit
    time_limit: float | None
    disruption_probability: float | None  # here and below, None where the algorithm has no such setting
    disrupted_left: int | None
    disrupted_right: int | None
    repair_budget: int | None
    size_ratio: float | None
    base: str | None
    proposing: str | None
    goal: str | None
    seed: int
    stable: bool
    size: int | None  # this and the next two are None if no stable matching was reached
    unfilled: int | None  # places on the right; in SMTI, its singles
    cost: int | None
    upper_bound: int
    iterations_done: int
    seconds: float
    growth: str | None  # on a given instance: "iteration=size" for each change in the best size
    title: str | None
    first_choices: int | None  # these two are of the left side, and None if it has no preferences
    left_rank_sum: int | None
    growth_seconds: str | None  # when each change in ``growth`` came

    @property
    def key(self) -> Key:
        return self[: len(KEY_FIELDS)]

    @property
    def contender(self) -> Key:
        """The algorithm, and its ``PARAMETERS``."""
        return self[_ALGORITHM : len(KEY_FIELDS) - 1]

    @property
    def settings(self) -> Settings:
        return replace(settings_of(self.contender), seed=self.seed)

    @property
    def recipe(self) -> dict[str, Any] | None:
        """The arguments of ``generate``, if the instance came from it."""
        names = ("n", "m", "p1", "p2", "ties", *(["left_capacity"] if self.left_capacity is not None else []))
        return None if self.instance else {name: getattr(self, name) for name in names} | {"seed": self.instance_seed}


KEY_FIELDS = Row._fields[: Row._fields.index("seed") + 1]
_ALGORITHM = KEY_FIELDS.index("algorithm")
PARAMETERS = KEY_FIELDS[_ALGORITHM + 1 : -1]


def settings_of(contender: Key) -> Settings:
    algorithm, iterations, *rest = contender
    usual = Settings(algorithm, **{name: v for name, v in zip(PARAMETERS[1:], rest, strict=True) if v is not None})
    return usual if usual.iteration_limit == iterations else replace(usual, iterations=iterations)


def mark_of(instance: Instance) -> str:
    """It begins with a letter so that no spreadsheet takes it for a number."""
    return f"i{instance.fingerprint[:16]}"


def key_of(source: Instance | Generated, settings: Settings) -> Key:
    if isinstance(source, Instance):
        which: Key = (mark_of(source), *[None] * 7)
    else:
        each = source.configuration
        left_capacity = None if each.left_capacity == 1 else each.left_capacity
        which = (None, each.n, each.m, each.p1, each.p2, each.ties, left_capacity, source.seed)
    algorithm = ALGORITHMS[settings.algorithm]
    settings = replace(settings, goal=settings.chosen_goal) if algorithm.has_goal else settings
    values = (getattr(settings, name) if algorithm.has(name) else None for name in PARAMETERS[1:])
    return (*which, settings.algorithm, settings.iteration_limit, *values, settings.seed)
