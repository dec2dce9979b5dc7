"""From opened files and the user's options to an instance, or to the questions that stand in its way."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from shlex import quote
from typing import Any

from tbls_core.decisions.history import History
from tbls_core.files import sizes
from tbls_core.files.answers import answered, respelled, spreadsheet_errors, still_meant
from tbls_core.files.options import ReadOptions, TableOptions, for_table
from tbls_core.files.sources import Opened, Source, open_sources
from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess.accounting import UNEXPLAINED, unexplained, unread_preferences
from tbls_core.files.tables.guess.choice import plans_of
from tbls_core.files.tables.guess.choosing import choose
from tbls_core.files.tables.guess.doubts import doubts
from tbls_core.files.tables.guess.guessed import Guessed, Settled, guessed_tables
from tbls_core.files.tables.guess.left_capacities import with_left_capacities
from tbls_core.files.tables.guess.wishes import Wishes
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.reader import Reader, Said
from tbls_core.files.tables.roles import Plan, Role
from tbls_core.files.tables.titles import Titles
from tbls_core.files.tables.words import word_in
from tbls_core.model.drafts.checks import assemble
from tbls_core.model.drafts.combine import combine
from tbls_core.model.drafts.dictionary import dictionary_parts
from tbls_core.model.drafts.draft import Draft, folded
from tbls_core.model.drafts.faults import Answer, Fault, cause_of, grouped
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.errors import InputError, InstanceError, as_instance_error, shown
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits
from tbls_core.runs.result import Result

_FAR_REACHING = {"table", "swap_sides", "last_resort"}  # answers that are tried before they are offered
_MOST_TRIALS, _FEW_SLIPS = 16, 12
_NO_PAIRS = "no pairs"


@dataclass
class Attempt:
    """``tables`` have the user's edits, and a plan each unless the reading stopped before the guess."""

    found: Instance | Result | None = None
    faults: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    plans: list[Plan] = field(default_factory=list)
    saved: History | None = None  # if that is what the file was
    has_evident_lists: bool = False  # some table's headings or cells leave no doubt that it has preferences


def read_sources(
    sources: Sequence[Source], options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS
) -> Instance | Result:
    """Every fault of every file is raised together, as far as each could be read."""
    with as_instance_error():
        outcome = attempt(open_sources(sources, options, limits), options, limits)
    if outcome.found is None:
        raise InstanceError(*outcome.faults)
    return outcome.found


@without_collecting()
def attempt(opened: list[Opened], options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS) -> Attempt:
    outcome, trials = _attempt(opened, options, limits), iter(range(_MOST_TRIALS))
    tables = [table for item in opened for table in item.tables]

    def trouble(fault: Fault, answer: Answer) -> float:
        """How many faults would be left. An answer that there is no time to try counts as no answer."""
        if next(trials, None) is None:
            return math.inf
        left = _attempt(opened, options.changed(answer.change, tables), limits).faults
        hopeless = len(left) > max(_FEW_SLIPS, sum(len(table.rows) for table in tables) // 3)
        causes = set(map(cause_of, left))
        about = [answer.change["table"]] if "table" in answer.change else range(len(tables))
        fails_the_check = any((UNEXPLAINED, at) in causes for at in about)
        return math.inf if hopeless or fails_the_check or {fault.cause, _NO_PAIRS} & causes else len(left)

    def with_sound_answers(fault: str) -> str:
        if not isinstance(fault, Fault) or not any(_FAR_REACHING & answer.change.keys() for answer in fault.answers):
            return fault
        troubles = [trouble(fault, answer) for answer in fault.answers]
        sound = [answer for answer, left in zip(fault.answers, troubles, strict=True) if left < min(troubles) + 2]
        return fault.but(answers=sound, advice=" ".join(filter(None, [fault.advice, _advice(sound, len(tables))])))

    outcome.faults = list(map(with_sound_answers, outcome.faults))
    if isinstance(outcome.found, Instance) and tables and (offer := _last_resort_offer(outcome.found, options)):
        # Its answers only add pairs, and trying them on every large file would treble the time.
        outcome.found = replace(outcome.found, warnings=(offer, *outcome.found.warnings))
    return outcome


def _attempt(opened: list[Opened], options: ReadOptions, limits: ReadLimits) -> Attempt:
    outcome = Attempt()
    try:
        outcome.found = _read(opened, options, limits, outcome)
    except InputError as error:
        outcome.faults = list(error.faults)
    return outcome


def _read(opened: list[Opened], options: ReadOptions, limits: ReadLimits, outcome: Attempt) -> Instance | Result:
    whole = next((item for item in opened if item.whole is not None), None)
    if whole and len(opened) > 1:
        raise InputError(f"{whole.label} holds a whole instance, so it cannot be read together with other files.")
    warnings = [warning for item in opened for warning in item.warnings]
    if whole and isinstance(whole.whole, Result):
        return whole.whole
    if whole and isinstance(whole.whole, History):
        outcome.saved = whole.whole
        return whole.whole.instance
    guessed: list[Guessed] = []
    if whole and isinstance(whole.whole, Draft):
        sides = whole.whole.left, whole.whole.right
        left, right = (
            respelled(own, still_meant(options.renamed, (row.name for row in other)), warnings)
            for own, other in (sides, sides[::-1])
        )
        draft = replace(whole.whole, left=left, right=right)
    else:
        parts = _parts(opened, options, limits, outcome, warnings, guessed)
        places = [name for table in parts.capacities for name, _, _ in table.entries]
        for reading in parts.sides:
            opposite = (
                each for each in parts.sides if each is not reading and (not each.side or each.side != reading.side)
            )
            others = (row.name for each in opposite for row in each.rows)
            renamed = still_meant(options.renamed, chain(others, places))
            reading.rows = respelled(reading.rows, renamed, parts.warnings)
        if errors := [fault for reading in parts.sides if reading.from_table for fault in spreadsheet_errors(reading)]:
            raise InputError(*grouped([*parts.faults, *errors]))
        draft = combine(parts)
    instance = Instance(*assemble(answered(draft, options, warnings), limits))
    if faults := list(unexplained(guessed, instance)):
        raise InputError(*faults)
    if outcome.plans and not instance.lists.pair_count:
        question = "Nobody is acceptable to anyone whom they accept, so there would be no pairs at all."
        raise InputError(Fault(question, *_last_resorts(instance), cause=_NO_PAIRS))
    questions = tuple(unread_preferences(guessed))
    return replace(instance, warnings=(*questions, *instance.warnings)) if questions else instance


def _parts(
    opened: list[Opened],
    options: ReadOptions,
    limits: ReadLimits,
    outcome: Attempt,
    warnings: list[str],
    guessed: list[Guessed],
) -> Parts:
    """It fills in ``outcome`` and ``guessed`` as it goes, so that they show how far a reading came that fails."""
    parts, turn = Parts(), 0
    turns: list[int] = []  # of the tables, among all that layout and values are counted over
    for item in opened:
        if item.parts:
            parts.absorb(item.parts.copy())
        if item.data is not None:
            label = item.label if len(opened) > 1 else ""
            parts.absorb(dictionary_parts(item.data, label, for_table(options.values, turn)))
            turn += 1
        turns += range(turn, turn + len(item.tables))
        turn += len(item.tables)
    for name, option in (("layout", options.layout), ("values", options.values)):
        if option and not isinstance(option, str) and len(option) > turn:
            raise InputError(f"The option {name} has {len(option)} values, one for each table, but there are {turn}.")
    tables = [table for item in opened for table in item.tables]
    own = options.of_tables(tables)
    outcome.tables = tables = [table.edited(each.edits, warnings) for table, each in zip(tables, own, strict=True)]
    _require_known_columns(tables, options, own, warnings)
    if not tables:
        return parts

    wishes = [
        _wishes(table, each, options, at, len(tables)) for table, each, at in zip(tables, own, turns, strict=True)
    ]
    choice, faults = choose(tables, wishes, parts)
    outcome.plans = plans = with_left_capacities(choice, plans_of(choice))
    for table, plan in zip(tables, plans, strict=True):
        sizes.require_few_rows(table, LAYOUTS[plan.layout].has_a_row_for_each_pair, limits)
    list_each_other = len(choice.sides.lists) == 2 and choice.names_known() > 0
    outcome.has_evident_lists = list_each_other or any(each.has_evident_lists for each in choice.chosen)
    guessed += guessed_tables(
        choice, plans, Settled(bool(options.repeats), set(map(folded, options.kept)), options.renamed)
    )
    if faults := faults or list(doubts(guessed)):
        raise InputError(*parts.faults, *faults)
    said = Said(options.renamed, options.scale, Titles(_names_in(tables, plans, parts)))
    for table, plan in zip(tables, plans, strict=True):
        reader = Reader(table, plan, said, Parts(wordless=True, warnings=list(plan.notes)))
        LAYOUTS[plan.layout].read(reader)
        parts.absorb(reader.parts)
    return parts


def _names_in(tables: list[Table], plans: list[Plan], parts: Parts) -> Iterator[str]:
    """Those that the files give as agents' own names, and not only as someone's choice."""
    for table, plan in zip(tables, plans, strict=True):
        for at in plan.columns("name")[:1]:
            yield from {cell(table.rows[row], at) for row in plan.body}
    yield from (name for table in parts.capacities for name, _, _ in table.entries)


def _wishes(table: Table, own: TableOptions, options: ReadOptions, turn: int, tables: int) -> Wishes:
    roles = (
        own.roles if not options.name_column else {key: role for key, role in own.roles.items() if role[:4] != "name"}
    )
    roles = {**roles, **({options.name_column: "name"} if options.name_column else {}), **options.roles}
    written = {folded(key): Role.written(role) for key, role in roles.items()}
    layout, values = for_table(options.layout, turn) or own.layout, for_table(options.values, turn) or own.values
    is_for_all = isinstance(options.layout, str) and tables > 1
    return Wishes(written, layout, values, own.side, own.header, is_for_all, tuple(map(word_in, options.scale)))


def _require_known_columns(
    tables: list[Table], options: ReadOptions, own: list[TableOptions], warnings: list[str]
) -> None:
    def lacking(keys: Sequence[str], among: Sequence[Table]) -> Iterator[str]:
        known = {folded(text) for table in among for row in table.rows[:12] for text in row} if keys else set()
        known |= {f"column {at + 1}" for table in among for at in range(table.width)} if keys else set()
        return (key for key in keys if folded(key) not in known)

    for name, keys in (
        ("name_column", [options.name_column] if options.name_column else []),
        ("roles", [*options.roles]),
    ):
        for key in lacking(keys, tables):
            raise InputError(f"No table has a column headed {shown(key)}. Correct the option {name}.")
    for table, each in zip(tables, own, strict=True):
        for key in lacking([key for key, role in each.roles.items() if role not in ("carry", "ignore")], [table]):
            role = Role.written(each.roles[key])
            gone = f"{table.label} has no column headed {shown(key)}, to which the mapping gives the role {role}."
            if role.kind not in ("choice", "option") or role == ("choice", "1"):
                afresh = {"table": tables.index(table), "roles": {}, "layout": None, "values": None, "header": None}
                raise InputError(
                    Fault(gone, Answer("Guess its columns afresh", afresh), advice="Read it without the mapping.")
                )
            warnings.append(gone)


def _last_resorts(instance: Instance) -> list[Answer]:
    left, right = instance.sides
    return [
        Answer(f"The {right.many} take any {left.one} as a last resort", {"last_resort": "right"}),
        Answer("Everyone takes anyone as a last resort", {"last_resort": "both"}),
    ]


def _last_resort_offer(instance: Instance, options: ReadOptions) -> Fault | None:
    lost = int((instance.dropped[:, 0] < len(instance.left)).sum())
    if options.last_resort or 2 * lost < instance.lists.pair_count or not lost:
        return None
    left, right = instance.sides
    share = f"{lost:,} of the {lost + instance.lists.pair_count:,} choices of the {left.many}"
    question = f"{share} are lost, because the {right.one} does not list them."
    return Fault(
        question, *_last_resorts(instance), advice="If the unlisted are acceptable, set the option last_resort."
    )


def _advice(answers: list[Answer], tables: int) -> str:
    """The same answers as options, for those who have no buttons."""
    kinds = {tuple(answer.change.keys() - {"table"}) for answer in answers}
    if (
        len(answers) > 1
        and kinds in ({("layout",)}, {("values",)})
        and len({each.change["table"] for each in answers}) == 1
    ):
        ((name,),), at = kinds, answers[0].change["table"]
        values = " or ".join(answer.change[name] for answer in answers)
        return f"Set the option {name} to {values}" + (f", for table {at + 1}." if tables > 1 else ".")
    return "".join(
        f"\n    {label}: {' '.join(_flags(change, tables))}" for label, change in answers if any(_flags(change, tables))
    )


def _flags(change: Mapping[str, Any], tables: int) -> Iterator[str]:
    yield from (f"--role {quote(f'{key}={role}')}" for key, role in change.get("roles", {}).items())
    for name in filter(change.get, ("layout", "values")):
        yield f"--{name} {','.join(change[name] if at == change['table'] else 'auto' for at in range(tables))}"
    yield from (f"--{name.replace('_', '-')} {change[name]}" for name in ("last_resort", "repeats") if name in change)
    if "swap_sides" in change:
        yield "--swap-sides"
