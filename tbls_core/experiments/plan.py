"""What to run: which algorithms, with which parameters, on which instances, and how often."""

import zlib
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.presets import PRESETS, Configuration, Preset
from tbls_core.experiments.rows import Generated, Key, key_of
from tbls_core.experiments.tasks import Task
from tbls_core.model.errors import InputError, require_choice, require_number, require_whole
from tbls_core.model.features import Feature
from tbls_core.model.generator import check_arguments, generate
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CONFIGURATIONS, MAX_CONTENDERS, MAX_ITERATIONS, MAX_RUNS, MAX_SECONDS, MAX_SEED
from tbls_core.runs.settings import Settings

AXES = ("n", "m", "p1", "p2", "ties", "left_capacity")
USUAL_SEEDS, USUAL_INSTANCES = 30, 10

Values = Mapping[str, Sequence[Any]]


@dataclass(frozen=True)
class Plan:
    """Every contender runs ``repeats`` times on the instance, or on that many instances of each configuration."""

    subject: Instance | tuple[Configuration, ...]
    contenders: tuple[Settings, ...]
    repeats: int
    first_seed: int = 0

    def __post_init__(self) -> None:
        on_instance = isinstance(self.subject, Instance)
        require_whole(f"The number of {'seeds' if on_instance else 'instances'}", self.repeats, 1, MAX_RUNS)
        require_whole("The first seed", self.first_seed, 0, MAX_SEED + 1 - self.repeats)
        if not self.contenders:
            raise InputError("There is nothing to compare. Choose at least one algorithm.")
        if self.runs > MAX_RUNS:
            raise InputError(f"That would be {self.runs:,} runs, and the limit is {MAX_RUNS:,}.")
        if isinstance(self.subject, Instance):
            for settings in self.contenders:
                settings.require_fit(self.subject)
            return
        for configuration in self.subject:
            check_arguments(**vars(configuration), seed=0)
        if several := next((each for each in self.subject if each.left_capacity > 1), None):
            smallest = generate(n=1, p1=0, left_capacity=several.left_capacity)
            for settings in self.contenders:
                settings.require_fit(smallest)
        unfit = [settings for settings in self.contenders if settings.one_to_one_only]
        if unfit and any(configuration.m is not None for configuration in self.subject):
            algorithm = ALGORITHMS[unfit[0].algorithm]
            when = " when its goal is equal" if unfit[0].goal else " when its base is PDB"
            raise InputError(
                f"{algorithm.title} is for one-to-one instances{'' if algorithm.one_to_one_only else when}, "
                "and these have hospitals. Leave out either it or m."
            )

    @property
    def runs(self) -> int:
        return (1 if isinstance(self.subject, Instance) else len(self.subject)) * self.repeats * len(self.contenders)

    def tasks(self, done: Set[Key] = frozenset()) -> Iterator[Task]:
        """The work that is not yet done, in an order that makes any beginning of it a fair sample of the whole."""
        for seed in range(self.first_seed, self.first_seed + self.repeats):
            contenders = [replace(settings, seed=seed) for settings in self.contenders]
            for source in self._sources(seed):
                if missing := tuple(each for each in contenders if not done or key_of(source, each) not in done):
                    yield Task(source, missing)

    def keys(self) -> set[Key]:
        return {key_of(task.source, settings) for task in self.tasks() for settings in task.contenders}

    def _sources(self, seed: int) -> Sequence[Instance | Generated]:
        if isinstance(self.subject, Instance):
            return [self.subject]
        # With one seed for all, configurations that differ only in their ties would share their acceptable pairs.
        offsets = {each: zlib.crc32(str(each).encode()) for each in self.subject}
        return [Generated(each, (offsets[each] + seed) % MAX_SEED) for each in sorted(offsets, key=offsets.__getitem__)]


def grid(values: Values, preset: Preset | None = None) -> tuple[Configuration, ...]:
    """Every combination of these values. An axis that is not given keeps the preset's, or the generator's default.

    >>> [(each.p1, each.p2) for each in grid({"p1": [0.8, 0.9]})]
    [(0.8, 0.5), (0.9, 0.5)]
    """
    bases = preset.configurations if preset else (PRESETS["smti-small"].typical,)
    if "n" in values and "p1" not in values and preset and preset.list_length:
        length, bases = preset.list_length, bases[:1]
        for n in values["n"]:
            require_whole("With this preset, n", n, length, MAX_SEED)
        bases = tuple(replace(bases[0], n=n, p1=(n - length) / n) for n in values["n"])
        values = {axis: each for axis, each in values.items() if axis != "n"}
    rest = dict.fromkeys(replace(base, **{axis: each[0] for axis, each in values.items()}) for base in bases)
    if (count := len(rest) * prod(map(len, values.values()))) > MAX_CONFIGURATIONS:
        raise InputError(f"That would be {count:,} configurations, and the limit is {MAX_CONFIGURATIONS:,}.")
    return tuple(dict.fromkeys(replace(base, **changes) for base in rest for changes in _combinations(values)))


def contenders(algorithms: Sequence[str], values: Values, preset: Preset | None = None) -> tuple[Settings, ...]:
    """Each algorithm with every combination of the values of those parameters that it has.

    >>> [(each.algorithm, each.size_ratio) for each in contenders(["tbls", "gsa2"], {"size_ratio": [0.5, 0.8]})]
    [('tbls', 0.5), ('tbls', 0.8), ('gsa2', 0.9)]
    """
    for name in algorithms:
        require_choice("An algorithm", name, ALGORITHMS)
    if preset and preset.iterations and any(ALGORITHMS[name].iterates for name in algorithms):
        values = {"iterations": [preset.iterations], **values}
    own = {name: {key: each for key, each in values.items() if ALGORITHMS[name].has(key)} for name in algorithms}
    if algorithms and (idle := [key for key in values if not any(key in each for each in own.values())]):
        raise InputError(f"None of these algorithms has the setting “{idle[0].replace('_', ' ')}”. Leave it out.")
    if (count := sum(prod(map(len, each.values())) for each in own.values())) > MAX_CONTENDERS:
        raise InputError(f"That would be {count:,} sets of settings, and the limit is {MAX_CONTENDERS:,}.")
    return tuple(Settings(name, **changes) for name in own for changes in _combinations(own[name]))


def in_the_same_time(settings: Sequence[Settings], seconds: float) -> tuple[Settings, ...]:
    """Each search gets that long and no iteration limit. A single pass takes what it takes."""
    require_number("The time for each run, in seconds,", seconds, 0.001, MAX_SECONDS)
    timed = (
        replace(each, iterations=MAX_ITERATIONS, time_limit=seconds) if ALGORITHMS[each.algorithm].iterates else each
        for each in settings
    )
    return tuple(dict.fromkeys(timed))


def with_our_searches(algorithms: Sequence[str]) -> tuple[str, ...]:
    """Ours after each of the paper's that it extends."""
    ours = {"tbls": "tbls-plus", "tbls-e": "tbls-e-plus"}
    return (*algorithms, *(ours[name] for name in algorithms if name in ours))


def usual_algorithms(features: Set[Feature]) -> tuple[str, ...]:
    """The paper's choice for large instances of the problem or, where it has none, those that can run."""
    if Feature.MINIMUMS in features:
        return "best", "exact"
    if Feature.LEFT_CAPACITIES in features:
        return "tbls", "gs"
    return PRESETS["hrt-large" if Feature.CAPACITIES in features else "smti-large"].algorithms


def _combinations(values: Values) -> Iterator[dict[str, Any]]:
    return (dict(zip(values, combination, strict=True)) for combination in product(*values.values()))
