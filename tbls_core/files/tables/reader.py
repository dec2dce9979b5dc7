"""``Reader``, which reads the cells of a table as its plan says. The layouts share it, and it guesses nothing."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.protected_names import ProtectedNames
from tbls_core.files.tables.roles import UNUSED, VALUES, Plan, keys_of
from tbls_core.files.tables.syntax import name_in, tie_in, value_in
from tbls_core.files.tables.words import word_in
from tbls_core.model.drafts.draft import DraftSupervisor, Row, folded
from tbls_core.model.drafts.faults import Answer, Aside, Fault
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.drafts.values import Valued, as_ties
from tbls_core.model.drafts.vocabulary import BLANKS
from tbls_core.model.errors import shown
from tbls_core.model.words import joined, some

# What a user may say that a cell with no rank or score counts as: a label, and the text to read in its place.
_REPLACEMENTS_OFFERED = {"1": "1", "2": "2", "3": "3", "empty": ""}
_OTHER_SIDE = {"left": "right", "right": "left"}
_NO_IDENTITY = BLANKS | {"anonymous"}
_MERIT_KINDS = ("merit", "merit-score")


class CellContext(NamedTuple):
    """What the user's options and the other tables say about the meaning of a table's cells."""

    renamed: Mapping[str, str]  # corrections; one may give a number for a word that stands in place of a rank
    scale: Sequence[str]  # the acceptable words, best first
    protected_names: ProtectedNames


class _Fact(NamedTuple):
    """The text of a cell, the agent whom it is about, and where the cell is."""

    agent: str
    text: str
    where: str


@dataclass
class Reader:
    """Reads one table by its plan. Its methods count rows from 0 within ``body``, and not within the whole table."""

    table: Table
    plan: Plan
    context: CellContext = field(default_factory=lambda: CellContext({}, (), ProtectedNames(())))
    parts: Parts = field(default_factory=lambda: Parts(wordless=True))  # collects all that is read, and the faults
    names_only: bool = False  # for the guess, which needs to know who names whom, but not in what order
    _value_cache: dict[str, float | None] = field(default_factory=dict)

    # The cells

    @cached_property
    def keys(self) -> list[str]:
        """The key by which users refer to each column."""
        return keys_of(self.table, self.plan.header)

    @cached_property
    def body(self) -> list[int]:
        """The indexes of the table's rows that are read: those of the plan's body that pass its filters."""
        body = list(self.plan.body)
        for column in self.plan.columns("filter"):
            wanted = self.plan.roles[column].detail
            body = [row for row in body if folded(cell(self.table.rows[row], column)) == folded(wanted)]
            note = f"{self.table.label}: only the rows with {shown(wanted)} under {shown(self.keys[column])} were read"
            if body:
                self.parts.warnings.append(f"{note}.")
            else:
                self.parts.faults.append(f"{note}, and there are none.")
        return body

    @cached_property
    def cells(self) -> list[list[str]]:
        """The cells of each row that is read."""
        return [self.table.rows[row] for row in self.body]

    def column(self, index: int) -> list[str]:
        """This column's text in each row that is read."""
        return [row[index] if index < len(row) else "" for row in self.cells]

    @cached_property
    def names(self) -> list[str]:
        """The name of each row's agent. If no column holds names, the rows are numbered."""
        columns = [list(map(name_in, self.column(index))) for index in self.plan.columns("name")]
        if not columns:
            return [str(row - self.plan.body[0] + self.plan.first_number) for row in self.body]
        if len(columns) == 1:
            return columns[0]
        return [" ".join(filter(None, name_parts)) for name_parts in zip(*columns, strict=True)]

    @cached_property
    def column_agents(self) -> dict[int, str]:
        """For each column that stands for an agent, that agent's name. With no header, the columns are numbered."""
        headings = self.table.headings(self.plan.header)
        names = {}
        for number, column in enumerate(self.plan.columns("option", "own-list"), 1):
            name = name_in(self.plan.roles[column].detail or headings[column])
            names[column] = str(number) if not name and self.plan.header is None else name
        return names

    def where(self, row: int) -> str:
        """Where a row is, for a message."""
        return self.table.place(self.body[row])

    def where_column(self, column: int) -> str:
        """Where a column is, for a message."""
        return f"{self.table.label}, column {column + 1}"

    @cached_property
    def tie_in(self) -> Callable[..., list[str]]:
        """The function that splits a cell into tied names. The plain one is faster, and is used where it can be."""
        return self.context.protected_names.tie_in if self.context.protected_names else tie_in

    # Agents and their lists

    def agents(self) -> list[Row]:
        """An agent for each row, with an empty list, and with any timestamp, identity, merit and carried columns."""
        plan = self.plan
        agents = [Row(name, [], self.where(row)) for row, name in enumerate(self.names)]
        if self.names_only:
            return agents
        if plan.timestamp_column is not None:
            for agent, text in zip(agents, self.column(plan.timestamp_column), strict=True):
                agent.sent = text
        if plan.identity_column is not None:
            for agent, text in zip(agents, self.column(plan.identity_column), strict=True):
                agent.identity = "" if text.lower() in _NO_IDENTITY else text
        if (merit_column := plan.first_column(*_MERIT_KINDS)) is not None:
            sign = 1 if plan.roles[merit_column].kind == "merit" else -1  # so that the lowest always comes first
            for row, (agent, text) in enumerate(zip(agents, self.column(merit_column), strict=True)):
                value = self.value(text, row, merit_column)
                agent.merit = None if value is None else sign * value
        if carried_columns := plan.columns("carry", "supervisor", "minimum"):
            for agent, cells in zip(agents, self.cells, strict=True):
                agent.carried = {self.keys[column]: cell(cells, column) for column in carried_columns}
        return agents

    def lists_in_rows(self) -> list[Row]:
        """An agent for each row, with the choices that the row's cells name."""
        plan, agents = self.plan, self.agents()
        ranks = self._choice_columns_by_rank()
        list_columns = plan.columns("list")
        tie_separator = "" if list_columns else plan.separator
        # If no rank has moved to an earlier column, a row of n cells holds at most the first n ranks.
        short_rows_lack_later_ranks = all(columns[0] >= rank for rank, columns in enumerate(ranks))
        for agent, cells in zip(agents, self.cells, strict=True):
            agent.ties = []
            for columns in ranks[: len(cells)] if short_rows_lack_later_ranks else ranks:
                tie = []
                for column in columns:
                    if column < len(cells) and cells[column]:
                        tie += self.tie_in(cells[column], tie_separator)
                if tie:
                    agent.ties.append(tie)
            for column in list_columns:
                agent.ties += self.context.protected_names.list_in(cell(cells, column), plan.separator or ";")
        self._read_vetoes(agents)
        return agents

    def _choice_columns_by_rank(self) -> list[list[int]]:
        """The columns of choices, best first. Those with the same number are grouped; one with no number is alone."""
        ranks: list[list[int]] = []
        for number, columns in groupby(self.plan.columns("choice"), key=self.plan.role_number):
            if number:
                ranks.append(list(columns))
            else:
                ranks += [[column] for column in columns]
        return ranks

    def _read_vetoes(self, agents: list[Row]) -> None:
        """Read any columns of vetoes. Those who are not named then become acceptable, or a veto would mean nothing."""
        columns = self.plan.columns("veto")
        if not columns:
            return
        self.parts.warnings.append(
            f"{self.table.label} has vetoes, so each row accepts anyone that it does not name, as a last resort."
        )
        for agent, cells in zip(agents, self.cells, strict=True):
            names = (name for column in columns for name in self.tie_in(cell(cells, column), self.plan.separator))
            agent.vetoed = [name for name in names if name.lower() not in BLANKS]
            agent.takes_the_rest = True

    def reading(self, agents: list[Row], capacities: Sequence[Capacities] = (), of_other_side: bool = False) -> Reading:
        """Label these agents as the plan's side or, with ``of_other_side``, as the opposite side."""
        plan = self.plan
        if of_other_side:
            side, word, other_word = _OTHER_SIDE[plan.side], plan.other_word, plan.word
        else:
            side, word, other_word = plan.side, plan.word, plan.other_word
        return Reading(agents, side=side, word=word, other_word=other_word, capacities=list(capacities))

    def readings_by_side(self, agents: list[Row]) -> Iterator[Reading]:
        """One reading of the agents, who are one for each row, or two if a column says which side each row is on."""
        capacities = self.capacities(self.names)
        side_column = self.plan.first_column("side")
        if side_column is None:
            yield self.reading(agents, capacities)
            return
        first_sides_mark = folded(self.plan.roles[side_column].detail)
        first_side: list[Row] = []
        second_side: list[Row] = []
        for agent, mark in zip(agents, self.column(side_column), strict=True):
            side = first_side if folded(mark) == first_sides_mark else second_side
            side.append(agent)
        yield self.reading(first_side)
        yield self.reading(second_side, of_other_side=True)
        for table in capacities:
            table.complete = False
        self.parts.capacities += capacities

    def capacities(self, owners: list[str]) -> list[Capacities]:
        """The capacities in each column or row that holds any. ``owners`` says whose each row's capacity is."""
        tables = []
        for column in self.plan.columns("capacity"):
            cells = enumerate(zip(owners, self.column(column), strict=True))
            tables.append(Capacities([(owner, text, self.where(row)) for row, (owner, text) in cells if text]))
        if self.plan.capacity_row is not None:
            where, texts = self.table.place(self.plan.capacity_row), self.table.rows[self.plan.capacity_row]
            tables.append(
                Capacities([(name, cell(texts, column), where) for column, name in self.column_agents.items()])
            )
        return [table for table in tables if table.entries]

    # Ranks and scores

    @cached_property
    def _rank_by_word(self) -> dict[str, float]:
        """Empty unless the table has words in place of numbers, and the user has put them in order."""
        if not self.plan.words:
            return {}
        return {word_in(word): rank for rank, word in enumerate(self.context.scale, 1)}

    def value(self, text: str, row: int, column: int) -> float | None:
        """The rank or score in a cell, or ``None`` if the pair is unacceptable. Any other text is noted as a fault."""
        if text in self._value_cache:
            return self._value_cache[text]
        corrected = self.context.renamed.get(text, text)
        if self._rank_by_word and self.plan.roles[column].kind not in _MERIT_KINDS:
            return self._rank_by_word.get(word_in(corrected))
        value = value_in(corrected)
        if value is None and corrected.lower() not in BLANKS:
            if not self.names_only:
                self.parts.faults.append(self._not_a_value(text, row, column))
                return None
            if self.plan.words:
                value = 1  # the words have no order yet, so any of them may be acceptable
        self._value_cache[text] = value
        return value

    def _not_a_value(self, text: str, row: int, column: int) -> Fault:
        question = f"{self.where(row)}: {shown(text)}, under {shown(self.keys[column])}, is not a rank or a score."
        if self.plan.values:
            question += f" The numbers here are {VALUES[self.plan.values]}."
        answers = [
            Answer(f"It counts as {label}", {"renamed": {text: replacement}})
            for label, replacement in _REPLACEMENTS_OFFERED.items()
        ]
        advice = "Write a number, or leave the cell empty if the pair is unacceptable."
        return Fault(question, *answers, cause=("value", text), advice=advice, respell=text)

    def set_lists(self, agents: list[Row], lists: list[Valued], options: list[str]) -> None:
        """Give each agent the list that its (rank or score, name) pairs make.

        ``options`` are the other side's names, which the numbers refer to if they are an order.
        """
        if self.names_only:
            for agent, valued in zip(agents, lists, strict=True):
                agent.ties = [[name for value, name in valued if value]]
            return
        meaning = self.plan.values or "ranks"
        if meaning == "ranks":
            lists = self._without_negative_ranks(lists)
        counts_from_zero = meaning != "scores" and self._zero_is_the_first_choice(lists)
        for agent, valued in zip(agents, lists, strict=True):
            if not counts_from_zero:
                valued = [(value, name) for value, name in valued if value]
            if meaning == "order":
                self._set_list_from_an_order(agent, valued, options, first_number=0 if counts_from_zero else 1)
            else:
                agent.ties = as_ties(valued, meaning)

    def _without_negative_ranks(self, lists: list[Valued]) -> list[Valued]:
        negative = {value for valued in lists for value, _ in valued if value < 0}
        if not negative:
            return lists
        numbers = some([f"{value:g}" for value in sorted(negative)])
        self.parts.warnings.append(f"{self.table.label}: {numbers} was taken to mean not ranked.")
        return [[(value, name) for value, name in valued if value >= 0] for valued in lists]

    def _zero_is_the_first_choice(self, lists: list[Valued]) -> bool:
        """Whether every list counts 0, 1, 2 and so on. If there are any zeros, a warning says what they mean."""
        if not any(value == 0 for valued in lists for value, _ in valued):
            return False
        is_first = all(sorted(value for value, _ in valued) == list(range(len(valued))) for valued in lists)
        meaning = "the first choice" if is_first else "not ranked"
        self.parts.warnings.append(f"{self.table.label}: 0 was taken to mean {meaning}.")
        return is_first

    def _set_list_from_an_order(self, agent: Row, valued: Valued, options: list[str], first_number: int) -> None:
        if all(value in range(first_number, first_number + len(options)) for value, _ in valued):
            agent.ties = [[options[int(value) - first_number]] for value, _ in valued]
        else:
            fault = f"{agent.place}: an order may hold only the numbers 1 to {len(options)}."
            self.parts.faults.append(Fault(fault, cause=("order", self.table.label)))

    # The columns that mean the same in every layout

    def read_the_other_columns(self) -> None:
        """Read the rules and the first side's capacities into ``parts``, with notes on what was not used."""
        self.parts.warnings += self._notes_on_the_columns()
        self._read_fixed_and_barred_pairs()
        self._read_minimums_and_supervisors()
        if (column := self.plan.first_column("left-capacity")) is not None:
            self.parts.left_capacities.append(Capacities([*self._facts(column, self.names)]))

    def _facts(self, column: int, agents: list[str]) -> Iterator[_Fact]:
        """The cells of a column that are not blank. ``agents`` says whom each row's cell is about."""
        for row, (agent, text) in enumerate(zip(agents, self.column(column), strict=True)):
            if text.lower() not in BLANKS:
                yield _Fact(agent, text, self.where(row))

    def _read_fixed_and_barred_pairs(self) -> None:
        rules = self.parts.rules
        rows_are_places = self.plan.side == "right" and self.plan.layout != "rules"
        for kind, pairs in (("fixed", rules.fixed), ("barred", rules.barred)):
            for column in self.plan.columns(kind):
                for agent, text, where in self._facts(column, self.names):
                    for other in self.tie_in(text):
                        student, place = (other, agent) if rows_are_places else (agent, other)
                        pairs.append((student, place, where))

    def _read_minimums_and_supervisors(self) -> None:
        rules = self.parts.rules
        if (minimum_column := self.plan.first_column("minimum")) is not None:
            rules.minimums += self._facts(minimum_column, self._place_of_each_row())
        if (supervisor_column := self.plan.first_column("supervisor")) is None:
            return
        for place, supervisor, where in self._facts(supervisor_column, self._place_of_each_row()):
            rules.supervised.append((place, name_in(supervisor), where))
        if (limit_column := self.plan.first_column("supervisor-limit")) is not None:
            for supervisor, limit, where in self._facts(limit_column, self.column(supervisor_column)):
                if supervisor:
                    rules.supervisors.append(DraftSupervisor(name_in(supervisor), where, limit))

    def _place_of_each_row(self) -> list[str]:
        """The row's own agent or, in the first side's long table, the row's choice."""
        chosen_column = self.plan.first_column("chosen")
        if chosen_column is not None and self.plan.side == "left":
            return list(map(name_in, self.column(chosen_column)))
        return self.names

    def _notes_on_the_columns(self) -> Iterator[str]:
        label, plan = self.table.label, self.plan
        rows_are_agents = plan.layout != "columns"
        if rows_are_agents and not plan.columns("name") and self.body:
            yield f"{label} has no column with names in it, so its rows were numbered."
        if self._rank_by_word:
            yield self._note_on_the_scale()
        if rows_are_agents:
            unused = [shown(self.keys[column]) for column in plan.columns(*UNUSED) if any(self.column(column))]
            if unused:
                yield Aside(f"{label}: the lists were made without {joined(unused)}.")

    def _note_on_the_scale(self) -> str:
        columns = self.plan.columns("option", "value", "their-value")
        spellings = {word_in(text): text for column in columns for text in dict.fromkeys(self.column(column))}
        ranked = [shown(spellings[word]) for word in self._rank_by_word if word in spellings]
        unranked = [
            shown(text) for word, text in spellings.items() if word not in self._rank_by_word and word not in BLANKS
        ]
        note = f"{self.table.label}: the words were ranked as {', then '.join(ranked)}."
        return f"{note} Anything else ({some(unranked)}) is unacceptable." if unranked else note
