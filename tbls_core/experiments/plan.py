"""What to run: which algorithms, with which parameters, on which instances, and how often."""

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.instance_files import InstanceFile
from tbls_core.experiments.own_rules import RuleSettings
from tbls_core.experiments.presets import PRESETS, Configuration, Preset
from tbls_core.experiments.recipes import recipe_of
from tbls_core.experiments.rows import Contender, Generated, Key, Row, contender_of, key_of, mark_of
from tbls_core.experiments.tasks import Task
from tbls_core.model.errors import InputError, require_choice, require_number, require_whole
from tbls_core.model.features import Feature
from tbls_core.model.generator import check_arguments, generate
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CONFIGURATIONS, MAX_CONTENDERS, MAX_ITERATIONS, MAX_RUNS, MAX_SECONDS, MAX_SEED
from tbls_core.runs.settings import Settings

AXES = ("n", "m", "p1", "p2", "ties", "left_capacity")
USUAL_SEEDS = 30  # on one instance
USUAL_SEEDS_FOR_EACH_FILE = 5
USUAL_INSTANCES = 10  # of each configuration

Values = Mapping[str, Sequence[Any]]


@dataclass(frozen=True)
class Plan:
    """Every contender runs ``repeats`` times on the instance, or on that many instances of each configuration."""

    subject: Instance | tuple[Configuration, ...]
    contenders: tuple[Settings, ...]
    repeats: int
    first_seed: int = 0
    recipe: Generated | None = None  # of a given instance, if the caller knows how it was generated

    def __post_init__(self) -> None:
        _require_possible(self, "seeds" if isinstance(self.subject, Instance) else "instances")
        if isinstance(self.subject, Instance):
            for settings in self.contenders:
                settings.require_fit(self.subject)
        else:
            _require_fit_for_generated(self.subject, self.contenders)

    @property
    def runs(self) -> int:
        subjects = 1 if isinstance(self.subject, Instance) else len(self.subject)
        return subjects * self.repeats * len(self.contenders)

    def tasks(self, done: Set[Key] = frozenset()) -> Iterator[Task]:
        """The work that is not yet done, in an order that makes any beginning of it a fair sample of the whole."""
        entrants = _entrants(self)
        recipe = self.recipe or (recipe_of(self.subject) if isinstance(self.subject, Instance) else None)
        for seed in _seeds(self):
            for source in self._sources(seed):
                if missing := _missing(entrants, _identity(source), seed, done):
                    yield Task(source, missing, recipe=recipe)

    def keys(self) -> set[Key]:
        entrants = _entrants(self)
        return {
            key_of(_identity(source), contender, seed)
            for seed in _seeds(self)
            for source in self._sources(seed)
            for contender in entrants
        }

    def _sources(self, seed: int) -> Sequence[Instance | Generated]:
        if isinstance(self.subject, Instance):
            return [self.subject]
        # With one seed for all, configurations that differ only in their ties would share their acceptable pairs.
        offsets = {configuration: zlib.crc32(str(configuration).encode()) for configuration in self.subject}
        shuffled = sorted(offsets, key=offsets.__getitem__)
        return [Generated(configuration, (offsets[configuration] + seed) % MAX_SEED) for configuration in shuffled]


@dataclass(frozen=True)
class FilesPlan:
    """Every contender runs ``repeats`` times on each file. The files must be among those of ``split_by_fit``."""

    files: tuple[InstanceFile, ...]
    contenders: tuple[Settings, ...]
    repeats: int
    first_seed: int = 0

    def __post_init__(self) -> None:
        _require_possible(self, "seeds")

    @property
    def runs(self) -> int:
        return len(self.files) * self.repeats * len(self.contenders)

    def tasks(self, done: Set[Key] = frozenset()) -> Iterator[Task]:
        """The work that is not yet done, a file at a time, so that a file which is not in memory is read only once."""
        entrants = _entrants(self)
        for file in self.files:
            instance = None
            for seed in _seeds(self):
                if missing := _missing(entrants, file.mark, seed, done):
                    instance = instance or file.load()
                    yield Task(instance, missing, file.name, file.recipe)

    def keys(self) -> set[Key]:
        combinations = product(self.files, _entrants(self), _seeds(self))
        return {key_of(file.mark, contender, seed) for file, contender, seed in combinations}


AnyPlan = Plan | FilesPlan


def done_runs(plan: AnyPlan, rows: Iterable[Row], keys: Set[Key]) -> list[Row]:
    """Those of the rows that have the plan's ``keys``. A file's rows take the name that the file has now."""
    planned = [row for row in rows if row.key in keys]
    if isinstance(plan, Plan):
        return planned
    names: dict[str | None, str] = {file.mark: file.name for file in plan.files}
    return [row._replace(file=names[row.instance]) for row in planned]


def split_by_fit(
    files: Sequence[InstanceFile], contenders: Sequence[Settings]
) -> tuple[tuple[InstanceFile, ...], dict[str, str]]:
    """The files on which every contender can run, and for each other file, by its name, the reason why not."""
    fitting, unfit = [], {}
    fitting_features = set()  # so that few files need to be loaded
    for file in files:
        try:
            if file.features not in fitting_features:
                instance = file.load()
                for settings in contenders:
                    settings.require_fit(instance)
        except InputError as error:
            unfit[file.name] = str(error)
        else:
            fitting_features.add(file.features)
            fitting.append(file)
    return tuple(fitting), unfit


def _seeds(plan: AnyPlan) -> range:
    return range(plan.first_seed, plan.first_seed + plan.repeats)


def _entrants(plan: AnyPlan) -> dict[Contender, Settings]:
    return {contender_of(settings): settings for settings in plan.contenders}


def _identity(source: Instance | Generated) -> str | Generated:
    return mark_of(source) if isinstance(source, Instance) else source


def _missing(
    entrants: Mapping[Contender, Settings], source: str | Generated, seed: int, done: Set[Key]
) -> tuple[Settings, ...]:
    """The settings of the runs on this instance, with this seed, that are not yet done."""
    return tuple(
        replace(settings, seed=seed)
        for contender, settings in entrants.items()
        if key_of(source, contender, seed) not in done
    )


def _require_possible(plan: AnyPlan, what_is_repeated: str) -> None:
    require_whole(f"The number of {what_is_repeated}", plan.repeats, 1, MAX_RUNS)
    require_whole("The first seed", plan.first_seed, 0, MAX_SEED + 1 - plan.repeats)
    if not plan.contenders:
        raise InputError("There is nothing to compare. Choose at least one algorithm.")
    if plan.runs > MAX_RUNS:
        raise InputError(f"That would be {plan.runs:,} runs, and the limit is {MAX_RUNS:,}.")


def _require_fit_for_generated(configurations: Sequence[Configuration], contenders: Sequence[Settings]) -> None:
    for configuration in configurations:
        check_arguments(**vars(configuration), seed=0)
    left_capacities = [shape.left_capacity for shape in configurations if shape.left_capacity > 1]
    if left_capacities:
        smallest = generate(n=1, p1=0, left_capacity=left_capacities[0])
        for settings in contenders:
            settings.require_fit(smallest)
    unfit = [settings for settings in contenders if settings.one_to_one_only]
    if unfit and any(configuration.m is not None for configuration in configurations):
        algorithm = ALGORITHMS[unfit[0].algorithm]
        when = " when its goal is equal" if unfit[0].goal else " when its base is PDB"
        raise InputError(
            f"{algorithm.title} is for one-to-one instances{'' if algorithm.one_to_one_only else when}, "
            "and these have hospitals. Leave out either it or m."
        )


def grid(values: Values, preset: Preset | None = None) -> tuple[Configuration, ...]:
    """Every combination of these values. An axis that is not given keeps the preset's, or the generator's default.

    >>> [(each.p1, each.p2) for each in grid({"p1": [0.8, 0.9]})]
    [(0.8, 0.5), (0.9, 0.5)]
    """
    bases = preset.configurations if preset else (PRESETS["smti-small"].typical,)
    if preset and preset.list_length and "n" in values and "p1" not in values:
        bases = _with_list_length(bases[0], values["n"], preset.list_length)
        values = {axis: values[axis] for axis in values if axis != "n"}
    # Configurations that differ only in the given axes become one.
    first_values = {axis: values[axis][0] for axis in values}
    distinct = dict.fromkeys(replace(base, **first_values) for base in bases)
    count = len(distinct) * prod(map(len, values.values()))
    if count > MAX_CONFIGURATIONS:
        raise InputError(f"That would be {count:,} configurations, and the limit is {MAX_CONFIGURATIONS:,}.")
    return tuple(dict.fromkeys(replace(base, **changes) for base in distinct for changes in _combinations(values)))


def _with_list_length(base: Configuration, sizes: Sequence[int], length: int) -> tuple[Configuration, ...]:
    """A configuration for each size, with the p1 that gives lists of this mean length."""
    for n in sizes:
        require_whole("With this preset, n", n, length, MAX_SEED)
    return tuple(replace(base, n=n, p1=(n - length) / n) for n in sizes)


def contenders(
    algorithms: Sequence[str], values: Values, preset: Preset | None = None, rules: Sequence[RuleSettings] = ()
) -> tuple[Settings, ...]:
    """Each algorithm, and then each rule, with every combination of the values of those parameters that it has.

    >>> [(each.algorithm, each.size_ratio) for each in contenders(["tbls", "gsa2"], {"size_ratio": [0.5, 0.8]})]
    [('tbls', 0.5), ('tbls', 0.8), ('gsa2', 0.9)]
    """
    for name in algorithms:
        require_choice("An algorithm", name, ALGORITHMS)
    plain = list(dict.fromkeys([*map(Settings, algorithms), *rules]))
    if preset and preset.iterations and any(_has(settings, "iterations") for settings in plain):
        values = {"iterations": [preset.iterations], **values}
    unused = [name for name in values if not any(_has(settings, name) for settings in plain)]
    if plain and unused:
        raise InputError(f"None of these algorithms has the setting “{unused[0].replace('_', ' ')}”. Leave it out.")
    own_values = {settings: {name: values[name] for name in values if _has(settings, name)} for settings in plain}
    count = sum(prod(map(len, own.values())) for own in own_values.values())
    if count > MAX_CONTENDERS:
        raise InputError(f"That would be {count:,} sets of settings, and the limit is {MAX_CONTENDERS:,}.")
    return tuple(replace(settings, **changes) for settings, own in own_values.items() for changes in _combinations(own))


def _has(settings: Settings, parameter: str) -> bool:
    if isinstance(settings, RuleSettings) and parameter == "disruption_probability":
        return False  # the rule decides when to disrupt
    return ALGORITHMS[settings.algorithm].has(parameter)


def in_the_same_time(settings: Sequence[Settings], seconds: float) -> tuple[Settings, ...]:
    """Give each search this many seconds, and no iteration limit. An algorithm that makes one pass is unchanged."""
    require_number("The time for each run, in seconds,", seconds, 0.001, MAX_SECONDS)
    limits: dict[str, Any] = {"iterations": MAX_ITERATIONS, "time_limit": seconds}
    timed = (replace(own, **limits) if ALGORITHMS[own.algorithm].iterates else own for own in settings)
    return tuple(dict.fromkeys(timed))


def with_our_searches(algorithms: Sequence[str]) -> tuple[str, ...]:
    """The algorithms, and then our own extension of each that has one."""
    ours = {"tbls": "tbls-plus", "tbls-e": "tbls-e-plus"}
    return (*algorithms, *(ours[name] for name in algorithms if name in ours))


def usual_algorithms(features: Set[Feature]) -> tuple[str, ...]:
    """The algorithms that the paper compares on large instances with these features, or else some that can run."""
    if Feature.MINIMUMS in features:
        return "best", "exact"
    if Feature.LEFT_CAPACITIES in features:
        return "tbls", "gs"
    return PRESETS["hrt-large" if Feature.CAPACITIES in features else "smti-large"].algorithms


def _combinations(values: Values) -> Iterator[dict[str, Any]]:
    return (dict(zip(values, combination, strict=True)) for combination in product(*values.values()))
