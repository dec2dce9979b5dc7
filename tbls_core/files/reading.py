"""Turning opened files and the user's options into an instance, or into the faults and questions that prevent one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from tbls_core.decisions.history import History
from tbls_core.files import sizes
from tbls_core.files.advice import answers_as_flags
from tbls_core.files.answers import applicable_corrections, respelled, spreadsheet_errors, with_answers_applied
from tbls_core.files.options import TOP_ROWS, ReadOptions, TableOptions, for_table
from tbls_core.files.sources import Opened, Source, open_sources
from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess.accounting import UNEXPLAINED, unexplained, unread_preferences
from tbls_core.files.tables.guess.choosing import choose
from tbls_core.files.tables.guess.doubts import doubts
from tbls_core.files.tables.guess.guessed import DataAnswers, GuessedTable, guessed_tables
from tbls_core.files.tables.guess.instructions import Instructions
from tbls_core.files.tables.guess.plans import final_plans
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.protected_names import ProtectedNames
from tbls_core.files.tables.reader import CellContext, Reader
from tbls_core.files.tables.roles import UNUSED, Plan, Role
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
from tbls_core.model.words import counted
from tbls_core.runs.result import Result

_FAR_REACHING_CHANGES = {"table", "swap_sides", "last_resort"}  # an answer with one is tried before it is offered
_MAX_TRIALS = 16  # each trial reads all the files again
_FEW_FAULTS = 12  # this many may be typing errors in any file; so may one in every three rows
_NO_PAIRS = "no pairs"  # the cause of that fault


@dataclass
class Attempt:
    """What came of reading the files once: either ``found`` or ``faults``, and how far the reading got."""

    found: Instance | Result | None = None  # a result if the file was a run file
    faults: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)  # with the user's edits made
    plans: list[Plan] = field(default_factory=list)  # one for each table, or none if the guess was not reached
    saved: History | None = None  # if the file was a saved allocation
    has_evident_lists: bool = False  # some table's headings or cells leave no doubt that it has preferences


def read_sources(
    sources: Sequence[Source], options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS
) -> Instance | Result:
    """Open the sources and read them together. A run file gives its ``Result``, and anything else an ``Instance``.

    Raises one ``InstanceError`` with all the faults that were found.
    """
    with as_instance_error():
        outcome = attempt(open_sources(sources, options, limits), options, limits)
    if outcome.found is None:
        raise InstanceError(*outcome.faults)
    return outcome.found


@without_collecting()
def attempt(opened: list[Opened], options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS) -> Attempt:
    """Read files from ``open_sources``. Faults are not raised but returned, each with the answers that would help."""
    outcome = _Reading(opened, options, limits).run()
    trials = _Trials(opened, options, limits)
    outcome.faults = [trials.with_helpful_answers(fault) for fault in outcome.faults]
    # The offer's answers are not tried. They only add pairs, and trying them would treble the time for a large file.
    if isinstance(outcome.found, Instance) and trials.tables and (offer := _last_resort_offer(outcome.found, options)):
        outcome.found = replace(outcome.found, warnings=(offer, *outcome.found.warnings))
    return outcome


class _Trials:
    """Tries each far-reaching answer by reading the files again with it, so that only helpful ones are offered."""

    def __init__(self, opened: list[Opened], options: ReadOptions, limits: ReadLimits) -> None:
        self.opened, self.options, self.limits = opened, options, limits
        self.tables = [table for file in opened for table in file.tables]
        self.trials_left = _MAX_TRIALS

    def with_helpful_answers(self, fault: str) -> str:
        """The fault with only the answers that do about as well as the best. If none helps, it has none."""
        if not isinstance(fault, Fault):
            return fault
        if all(_FAR_REACHING_CHANGES.isdisjoint(answer.change) for answer in fault.answers):
            return fault
        counts = [self._count_faults_after(answer, fault) for answer in fault.answers]
        helpful = [
            answer
            for answer, count in zip(fault.answers, counts, strict=True)
            if count != math.inf and count <= min(counts) + 1
        ]
        advice = " ".join(filter(None, [fault.advice, answers_as_flags(helpful, len(self.tables))]))
        return fault.but(answers=helpful, advice=advice)

    def _count_faults_after(self, answer: Answer, fault: Fault) -> float:
        """How many faults this answer would leave. It is infinite if the answer is useless, or no trial is left."""
        if self.trials_left == 0:
            return math.inf
        self.trials_left -= 1
        remaining = _Reading(self.opened, self.options.changed(answer.change, self.tables), self.limits).run().faults
        row_count = sum(len(table.rows) for table in self.tables)
        if len(remaining) > max(_FEW_FAULTS, row_count // 3):
            return math.inf
        # An answer is useless if the same fault remains, if it leaves no pairs, or if a table that it changes then
        # fails the checks of ``accounting.py``.
        changed_tables = [answer.change["table"]] if "table" in answer.change else range(len(self.tables))
        bad_causes = {fault.cause, _NO_PAIRS, *((UNEXPLAINED, index) for index in changed_tables)}
        return len(remaining) if bad_causes.isdisjoint(map(cause_of, remaining)) else math.inf


class _Reading:
    """One pass from the opened files to an instance. It fills in ``outcome`` as it goes, to show how far it got."""

    def __init__(self, opened: list[Opened], options: ReadOptions, limits: ReadLimits) -> None:
        self.opened, self.options, self.limits = opened, options, limits
        self.outcome = Attempt()
        self.warnings = [warning for file in opened for warning in file.warnings]
        self.guessed: list[GuessedTable] = []

    def run(self) -> Attempt:
        try:
            self.outcome.found = self._read()
        except InputError as error:
            self.outcome.faults = list(error.faults)
        return self.outcome

    def _read(self) -> Instance | Result:
        for file in self.opened:
            if file.whole is not None and len(self.opened) > 1:
                raise InputError(
                    f"{file.label} holds a whole instance, so it cannot be read together with other files."
                )
        whole = self.opened[0].whole if self.opened else None
        if isinstance(whole, Result):
            return whole
        if isinstance(whole, History):
            self.outcome.saved = whole
            return whole.instance
        draft = self._combined(self._parts()) if whole is None else self._corrected(whole)
        instance = Instance(*assemble(with_answers_applied(draft, self.options, self.warnings), self.limits))

        if faults := list(unexplained(self.guessed, instance)):
            raise InputError(*faults)
        if self.outcome.plans and not instance.lists.pair_count:
            question = "Nobody is listed by anyone on their own list, so there would be no pairs at all."
            raise InputError(Fault(question, *_last_resort_answers(instance), cause=_NO_PAIRS))
        questions = tuple(unread_preferences(self.guessed))
        return replace(instance, warnings=(*questions, *instance.warnings)) if questions else instance

    def _corrected(self, draft: Draft) -> Draft:
        """A draft of both sides, with the user's corrections to the names in its lists."""
        for_left = applicable_corrections(self.options.renamed, (row.name for row in draft.right))
        for_right = applicable_corrections(self.options.renamed, (row.name for row in draft.left))
        return replace(
            draft,
            left=respelled(draft.left, for_left, self.warnings),
            right=respelled(draft.right, for_right, self.warnings),
        )

    def _combined(self, parts: Parts) -> Draft:
        """The parts as one draft, with the user's corrections to the names in their lists."""
        place_names = _place_names(parts)
        for lists in parts.sides:  # each holds rows of one side, which may not be known yet
            opposite = [
                other for other in parts.sides if other is not lists and (not other.side or other.side != lists.side)
            ]
            opposite_names = (row.name for other in opposite for row in other.rows)
            corrections = applicable_corrections(self.options.renamed, chain(opposite_names, place_names))
            lists.rows = respelled(lists.rows, corrections, parts.warnings)
        errors = [fault for lists in parts.sides if lists.from_table for fault in spreadsheet_errors(lists)]
        if errors:
            raise InputError(*grouped([*parts.faults, *errors]))
        return combine(parts)

    def _parts(self) -> Parts:
        """Read everything that is not a whole instance: text, dictionaries, and then tables."""
        parts = Parts()
        tables: list[Table] = []
        # The options layout and values may be lists, with an item for each dictionary and each table in order.
        position = 0
        table_positions = []
        for file in self.opened:
            if file.parts:
                parts.absorb(file.parts.copy())
            if file.data is not None:
                label = file.label if len(self.opened) > 1 else ""
                parts.absorb(dictionary_parts(file.data, label, for_table(self.options.values, position)))
                position += 1
            for table in file.tables:
                tables.append(table)
                table_positions.append(position)
                position += 1
        for name, option in (("layout", self.options.layout), ("values", self.options.values)):
            if option and not isinstance(option, str) and len(option) > position:
                raise InputError(
                    f"The option {name} has {len(option)} values, but there must be one for each table. "
                    f"The files hold {counted(position, 'table')}."
                )

        table_options = self.options.of_tables(tables)
        tables = [table.edited(own.edits, self.warnings) for table, own in zip(tables, table_options, strict=True)]
        self.outcome.tables = tables
        _require_the_named_columns(tables, self.options)
        for index, (table, own) in enumerate(zip(tables, table_options, strict=True)):
            _require_the_mapped_columns(table, index, own, self.warnings)
        if tables:
            instructions = [
                _instructions(own, self.options, table_position, len(tables))
                for own, table_position in zip(table_options, table_positions, strict=True)
            ]
            plans = self._guess(tables, instructions, parts)
            self._read_tables(tables, plans, parts)
        return parts

    def _guess(self, tables: list[Table], instructions: list[Instructions], parts: Parts) -> list[Plan]:
        """A plan for each table. Raises ``InputError`` with the questions, if the guess is in doubt."""
        interpretation, faults = choose(tables, instructions, parts)
        plans = self.outcome.plans = final_plans(interpretation)
        for table, plan in zip(tables, plans, strict=True):
            sizes.require_few_rows(table, LAYOUTS[plan.layout].has_a_row_for_each_pair, self.limits)
        sides_list_each_other = len(interpretation.sides.lists) == 2 and interpretation.names_known() > 0
        self.outcome.has_evident_lists = sides_list_each_other or any(
            candidate.has_evident_lists for candidate in interpretation.candidates
        )
        options = self.options
        answers = DataAnswers(bool(options.repeats), set(map(folded, options.kept)), options.renamed)
        self.guessed = guessed_tables(interpretation, plans, answers)
        faults = faults or list(doubts(self.guessed))
        if faults:
            raise InputError(*parts.faults, *faults)
        return plans

    def _read_tables(self, tables: list[Table], plans: list[Plan], parts: Parts) -> None:
        """Add what each table holds to ``parts``."""
        agent_names = chain(_row_names(tables, plans), _place_names(parts))
        context = CellContext(self.options.renamed, self.options.scale, ProtectedNames(agent_names))
        for table, plan in zip(tables, plans, strict=True):
            reader = Reader(table, plan, context, Parts(wordless=True, warnings=list(plan.notes)))
            LAYOUTS[plan.layout].read(reader)
            parts.absorb(reader.parts)


def _row_names(tables: list[Table], plans: list[Plan]) -> Iterator[str]:
    """The texts in each table's first column of names."""
    for table, plan in zip(tables, plans, strict=True):
        if (column := plan.first_column("name")) is not None:
            yield from {cell(table.rows[row], column) for row in plan.body}


def _place_names(parts: Parts) -> list[str]:
    return [name for table in parts.capacities for name, _, _ in table.entries]


def _instructions(own: TableOptions, options: ReadOptions, position: int, table_count: int) -> Instructions:
    """Merge one table's ``own`` options with the ``options`` for all the files, which win.

    ``position`` is the table's index in the options ``layout`` and ``values``, where those are lists.
    """
    roles: Mapping[str, str] = own.roles
    if options.name_column:
        roles = {key: role for key, role in roles.items() if not role.startswith("name")}
        roles = {**roles, options.name_column: "name"}
    return Instructions(
        roles={folded(key): Role.parse(role) for key, role in {**roles, **options.roles}.items()},
        layout=for_table(options.layout, position) or own.layout,
        values=for_table(options.values, position) or own.values,
        side=own.side,
        header=own.header,
        layout_is_for_all=isinstance(options.layout, str) and table_count > 1,
        scale=tuple(map(word_in, options.scale)),
    )


def _missing_columns(keys: Sequence[str], tables: Sequence[Table]) -> list[str]:
    """The keys that match no heading, and no "column 3", in any of the tables."""
    if not keys:
        return []
    known = {folded(text) for table in tables for row in table.rows[:TOP_ROWS] for text in row}
    known |= {f"column {index + 1}" for table in tables for index in range(table.width)}
    return [key for key in keys if folded(key) not in known]


def _require_the_named_columns(tables: list[Table], options: ReadOptions) -> None:
    """Raise ``InputError`` if the option ``name_column`` or ``roles`` names a column that no table has."""
    name_column = [options.name_column] if options.name_column else []
    for option, keys in (("name_column", name_column), ("roles", list(options.roles))):
        if missing := _missing_columns(keys, tables):
            raise InputError(f"No table has a column headed {shown(missing[0])}. Correct the option {option}.")


def _require_the_mapped_columns(table: Table, index: int, own: TableOptions, warnings: list[str]) -> None:
    """Raise ``InputError`` if a column that a mapping uses is gone. For a later choice or an option, only warn."""
    used_keys = [key for key, role in own.roles.items() if role not in UNUSED]
    for key in _missing_columns(used_keys, [table]):
        role = Role.parse(own.roles[key])
        message = f"{table.label} has no column headed {shown(key)}, to which the mapping gives the role {role}."
        if role.kind not in ("choice", "option") or role == Role("choice", "1"):
            guess_again = {"table": index, "roles": {}, "layout": None, "values": None, "header": None}
            raise InputError(
                Fault(message, Answer("Guess its columns again", guess_again), advice="Read it without the mapping.")
            )
        warnings.append(message)


def _last_resort_answers(instance: Instance) -> list[Answer]:
    left, right = instance.sides
    return [
        Answer(f"The {right.many} take any {left.one} as a last resort", {"last_resort": "right"}),
        Answer("Everyone takes anyone as a last resort", {"last_resort": "both"}),
    ]


def _last_resort_offer(instance: Instance, options: ReadOptions) -> Fault | None:
    """A warning with answers, if a third or more of the first side's choices were dropped for not being mutual."""
    lost = int((instance.dropped[:, 0] < len(instance.left)).sum())
    total = lost + instance.lists.pair_count
    if options.last_resort or lost == 0 or 3 * lost < total:
        return None
    left, right = instance.sides
    return Fault(
        f"{lost:,} of the {total:,} choices of the {left.many} are lost, "
        f"because the chosen {right.one} does not list that {left.one}.",
        *_last_resort_answers(instance),
        advice="If those who are not listed are acceptable, set the option last_resort.",
    )
