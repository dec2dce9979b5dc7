"""One run as one row of a tidy table."""

from dataclasses import replace
from typing import Any, NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.own_rules import RuleSettings
from tbls_core.experiments.presets import Configuration
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.runs.settings import Settings

Key = tuple[Any, ...]  # the values that say which run a row is


class Generated(NamedTuple):
    """The arguments of ``generate`` for one instance."""

    configuration: Configuration
    seed: int


class Contender(NamedTuple):
    """An algorithm with its settings: all the runs that a summary takes together.

    A setting is ``None`` if it is the usual one, or if the algorithm has no such setting.
    """

    algorithm: str  # a key of ``ALGORITHMS``, the name of a user's rule, or the name of some other program
    rule_in: str | None  # for a rule: the search whose moves it chose
    rule_digest: str | None  # for a rule: a digest of its file, which tells one version of the code from another
    iterations: int  # the limit
    time_limit: float | None
    disruption_probability: float | None
    disrupted_left: int | None
    disrupted_right: int | None
    repair_budget: int | None
    size_ratio: float | None
    base: str | None
    proposing: str | None
    goal: str | None

    @property
    def is_built_in(self) -> bool:
        return self.rule_in is None and self.algorithm in ALGORITHMS

    @property
    def is_foreign(self) -> bool:
        """Whether some other program made these runs, so that they cannot be done again here."""
        return self.rule_in is None and self.algorithm not in ALGORITHMS

    @property
    def title(self) -> str:
        return ALGORITHMS[self.algorithm].title if self.is_built_in else self.algorithm

    @property
    def settings(self) -> Settings:
        """The settings with the seed 0. For a rule, those of its search. Raises InputError if there are none."""
        if self.is_foreign:
            raise InputError(f"{self.algorithm} is not one of the algorithms here, so its runs cannot be done again.")
        given = {name: getattr(self, name) for name in PARAMETERS if name != "iterations"}
        usual = Settings(self.rule_in or self.algorithm, **{name: v for name, v in given.items() if v is not None})
        return usual if usual.iteration_limit == self.iterations else replace(usual, iterations=self.iterations)


# The settings that a comparison can vary.
PARAMETERS = Contender._fields[Contender._fields.index("iterations") :]


class Row(NamedTuple):
    """The fields up to ``seed`` say which run this is, and the rest what it found."""

    instance: str | None  # the mark of an instance that was given
    # The arguments of ``generate``. A given instance has them too, if the generator made it.
    n: int | None
    m: int | None
    p1: float | None
    p2: float | None
    ties: str | None
    left_capacity: int | None  # None also stands for 1
    instance_seed: int | None
    # The fields of ``Contender``.
    algorithm: str
    rule_in: str | None
    rule_digest: str | None
    iterations: int
    time_limit: float | None
    disruption_probability: float | None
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
    file: str | None  # the name of the instance's file, in a comparison over several files
    rule_moves: str | None  # the moves that a rule chose, packed, unless they are too many for one cell

    @property
    def key(self) -> Key:
        which_instance = _of_mark(self.instance) if self.instance else self[:_CONTENDER_START]
        return (*which_instance, *self[_CONTENDER_START:_CONTENDER_END], self.seed)

    @property
    def contender(self) -> Contender:
        return Contender._make(self[_CONTENDER_START:_CONTENDER_END])

    @property
    def settings(self) -> Settings:
        return replace(self.contender.settings, seed=self.seed)

    @property
    def recipe(self) -> dict[str, Any] | None:
        """The arguments of ``generate``, if the instance came from it."""
        if self.instance_seed is None:
            return None
        recipe = {name: getattr(self, name) for name in ("n", "m", "p1", "p2", "ties")}
        if self.left_capacity is not None:
            recipe["left_capacity"] = self.left_capacity
        return recipe | {"seed": self.instance_seed}


_CONTENDER_START, _CONTENDER_END = Row._fields.index("algorithm"), Row._fields.index("seed")
RECIPE_FIELDS = Row._fields[1:_CONTENDER_START]


def mark_of(instance: Instance) -> str:
    """A short fingerprint. It begins with a letter so that no spreadsheet takes it for a number."""
    return f"i{instance.fingerprint[:16]}"


def recipe_cells(generated: Generated | None) -> tuple[Any, ...]:
    """The values of ``RECIPE_FIELDS``."""
    if generated is None:
        return (None,) * len(RECIPE_FIELDS)
    shape = generated.configuration
    left_capacity = None if shape.left_capacity == 1 else shape.left_capacity
    return shape.n, shape.m, shape.p1, shape.p2, shape.ties, left_capacity, generated.seed


def contender_of(settings: Settings) -> Contender:
    algorithm = ALGORITHMS[settings.algorithm]
    values: dict[str, Any] = {name: getattr(settings, name) if algorithm.has(name) else None for name in PARAMETERS}
    values["iterations"] = settings.iteration_limit
    if algorithm.has_goal:
        values["goal"] = settings.chosen_goal
    if isinstance(settings, RuleSettings):
        values["disruption_probability"] = None  # the rule decides when to disrupt
        return Contender(settings.rule.name, settings.algorithm, settings.rule.digest, **values)
    return Contender(settings.algorithm, None, None, **values)


def key_of(source: str | Generated, contender: Contender, seed: int) -> Key:
    """The key that a run's row will have. ``source`` is the mark of a given instance, or says how to generate one."""
    which_instance = _of_mark(source) if isinstance(source, str) else (None, *recipe_cells(source))
    return (*which_instance, *contender, seed)


def _of_mark(mark: str) -> Key:
    """A given instance is known by its mark alone, since older tables do not say how it was generated."""
    return (mark, *recipe_cells(None))
