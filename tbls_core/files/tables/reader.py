"""Reading the cells of a table by its plan. The layouts use this, and nothing here is guessed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import groupby
from typing import NamedTuple

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.roles import UNUSED, VALUES, Plan, keys_of
from tbls_core.files.tables.syntax import name_in, tie_in, value_in
from tbls_core.files.tables.titles import Titles
from tbls_core.files.tables.words import word_in
from tbls_core.model.drafts.draft import DraftSupervisor, Row, folded
from tbls_core.model.drafts.faults import Answer, Aside, Fault
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.drafts.values import Valued, as_ties
from tbls_core.model.drafts.vocabulary import BLANKS
from tbls_core.model.errors import shown
from tbls_core.model.words import joined, some

_MEANINGS = {"1": "1", "2": "2", "3": "3", "empty": ""}
_OTHER = {"left": "right", "right": "left"}
_NO_IDENTITY = BLANKS | {"anonymous"}


class Said(NamedTuple):
    """What is known of the cells from outside their table."""

    renamed: Mapping[str, str]  # it can give a number to a word that stands where a rank or a score should
    scale: Sequence[str]  # words, best first
    titles: Titles


@dataclass
class Reader:
    table: Table
    plan: Plan
    said: Said = field(default_factory=lambda: Said({}, (), Titles(())))
    parts: Parts = field(default_factory=lambda: Parts(wordless=True))  # all that has been read
    is_a_sample: bool = False  # for the guess, which only asks who names whom
    _values: dict[str, float | None] = field(default_factory=dict)

    def read_the_other_columns(self) -> None:
        """Those that mean the same in every layout."""
        self.parts.warnings += self._what_was_not_used()
        self._read_rules()
        if (at := self.plan.column("left-capacity")) is not None:
            given = enumerate(zip(self.names, self.column(at), strict=True))
            entries = [(name, text, self.place(row)) for row, (name, text) in given if text.lower() not in BLANKS]
            self.parts.left_capacities.append(Capacities([*entries]))

    def _read_rules(self) -> None:
        """In a long table a minimum or a supervisor is that of the row's choice."""
        rules, chosen = self.parts.rules, self.plan.columns("chosen")

        def said(kind: str, owners: Callable[[], list[str]]) -> Iterator[tuple[str, str, str]]:
            for at in self.plan.columns(kind)[: None if kind in ("fixed", "barred") else 1]:
                cells = enumerate(zip(owners(), self.column(at), strict=True))
                yield from ((name, text, self.place(row)) for row, (name, text) in cells if text.lower() not in BLANKS)

        def places() -> list[str]:
            return list(map(name_in, self.column(chosen[0]))) if chosen and self.plan.side == "left" else self.names

        for kind, pairs in (("fixed", rules.fixed), ("barred", rules.barred)):
            for name, text, where in said(kind, lambda: self.names):
                turned = self.plan.side == "right" and self.plan.layout != "rules"
                pairs += [(other, name, where) if turned else (name, other, where) for other in self.tie_in(text)]
        rules.minimums += said("minimum", places)
        rules.supervised += [(place, name_in(text), where) for place, text, where in said("supervisor", places)]
        for at in self.plan.columns("supervisor")[:1]:
            limits = said("supervisor-limit", partial(self.column, at))
            rules.supervisors += [DraftSupervisor(name_in(name), where, text) for name, text, where in limits if name]

    @cached_property
    def keys(self) -> list[str]:
        return keys_of(self.table, self.plan.header)

    @cached_property
    def body(self) -> list[int]:
        body = list(self.plan.body)
        for at in self.plan.columns("filter"):
            wanted = self.plan.roles[at].detail
            body = [row for row in body if folded(cell(self.table.rows[row], at)) == folded(wanted)]
            said = f"{self.table.label}: only the rows with {shown(wanted)} under {shown(self.keys[at])} were read"
            (self.parts.warnings if body else self.parts.faults).append(
                f"{said}{'' if body else ', and there are none'}."
            )
        return body

    @cached_property
    def cells(self) -> list[list[str]]:
        return [self.table.rows[row] for row in self.body]

    def column(self, at: int) -> list[str]:
        return [row[at] if at < len(row) else "" for row in self.cells]

    @cached_property
    def names(self) -> list[str]:
        columns = [list(map(name_in, self.column(at))) for at in self.plan.columns("name")]
        if len(columns) > 1:
            return [" ".join(filter(None, pieces)) for pieces in zip(*columns, strict=True)]
        return columns[0] if columns else [str(row - self.plan.body[0] + self.plan.first_number) for row in self.body]

    @cached_property
    def options(self) -> dict[int, str]:
        headings, columns = self.table.headings(self.plan.header), self.plan.columns("option", "own-list")
        numbered = self.plan.header is None
        return {
            at: name_in(self.plan.roles[at].detail or headings[at]) or (str(count) if numbered else "")
            for count, at in enumerate(columns, 1)
        }

    def place(self, row: int) -> str:
        return self.table.place(self.body[row])

    def place_of_column(self, at: int) -> str:
        return f"{self.table.label}, column {at + 1}"

    @cached_property
    def tie_in(self) -> Callable[..., list[str]]:
        return self.said.titles.tie_in if self.said.titles else tie_in

    def reading(self, rows: list[Row], capacities: Sequence[Capacities] = (), turned: bool = False) -> Reading:
        """``turned`` is for the lists of the other side than the plan's."""
        plan = self.plan
        word, other = (plan.other_word, plan.word) if turned else (plan.word, plan.other_word)
        side = _OTHER[plan.side] if turned else plan.side
        return Reading(rows, side=side, word=word, other_word=other, capacities=list(capacities))

    def agents(self) -> list[Row]:
        """An agent for each row, with all that is said of it but its list."""
        rows = [Row(name, [], self.place(at)) for at, name in enumerate(self.names)]
        if self.is_a_sample:
            return rows
        self._say_when_and_by_whom(rows)
        for at in self.plan.columns("merit", "merit-score")[:1]:
            sign = 1 if self.plan.roles[at].kind == "merit" else -1
            for number, (row, text) in enumerate(zip(rows, self.column(at), strict=True)):
                row.merit = None if (value := self.value(text, number, at)) is None else sign * value
        if kept := self.plan.columns("carry", "supervisor", "minimum"):
            for row, cells in zip(rows, self.cells, strict=True):
                row.carried = {self.keys[at]: cell(cells, at) for at in kept}
        return rows

    def _say_when_and_by_whom(self, rows: list[Row]) -> None:
        if self.plan.sent is not None:
            for row, text in zip(rows, self.column(self.plan.sent), strict=True):
                row.sent = text
        if self.plan.identity is not None:
            for row, text in zip(rows, self.column(self.plan.identity), strict=True):
                row.identity = "" if text.lower() in _NO_IDENTITY else text

    def capacities(self, names: list[str]) -> list[Capacities]:
        found = []
        for at in self.plan.columns("capacity"):
            given = enumerate(zip(names, self.column(at), strict=True))
            found.append(Capacities([(name, text, self.place(row)) for row, (name, text) in given if text]))
        if (row := self.plan.capacity_row) is not None:
            place, texts = self.table.place(row), self.table.rows[row]
            found.append(Capacities([(name, cell(texts, at), place) for at, name in self.options.items()]))
        return [table for table in found if table.entries]

    def lists_in_rows(self) -> list[Row]:
        """An agent for each row, with the choices that its cells name."""
        plan, rows, separator = self.plan, self.agents(), self.plan.separator
        groups = [list(group) for _, group in groupby(plan.columns("choice"), key=lambda at: plan.number(at) or -at)]
        whole, vetoes = plan.columns("list"), plan.columns("veto")
        in_order = all(group[0] >= at for at, group in enumerate(groups))  # so a short row skips the last
        between = "" if whole else separator
        for row, cells in zip(rows, self.cells, strict=True):
            row.ties = []
            for group in groups[: len(cells)] if in_order else groups:
                tie = [
                    name for at in group if at < len(cells) and cells[at] for name in self.tie_in(cells[at], between)
                ]
                row.ties += [tie] if tie else ()
            for at in whole:
                row.ties += self.said.titles.list_in(cell(cells, at), separator or ";")
        self._veto(rows, vetoes)
        return rows

    def _veto(self, rows: list[Row], columns: list[int]) -> None:
        """A veto says nothing unless those who are not named are acceptable."""
        if columns:
            self.parts.warnings.append(
                f"{self.table.label} has vetoes, so whoever a row does not name is its last resort."
            )
        for row, cells in zip(rows, self.cells, strict=True) if columns else ():
            names = (name for at in columns for name in self.tie_in(cell(cells, at), self.plan.separator))
            row.takes_the_rest, row.vetoed = True, [name for name in names if name.lower() not in BLANKS]

    def by_side(self, rows: list[Row]) -> Iterator[Reading]:
        capacities = self.capacities(self.names)
        marks = self.plan.columns("side")
        if not marks:
            yield self.reading(rows, capacities)
            return
        on_the_left = [folded(text) == folded(self.plan.roles[marks[0]].detail) for text in self.column(marks[0])]
        for turned in (False, True):
            yield self.reading([row for row, left in zip(rows, on_the_left, strict=True) if left != turned], (), turned)
        for table in capacities:
            table.complete = False
        self.parts.capacities += capacities

    @cached_property
    def _ranks_of_words(self) -> dict[str, float]:
        return {word_in(word): rank for rank, word in enumerate(self.said.scale, 1)} if self.plan.words else {}

    def value(self, text: str, row: int, column: int) -> float | None:
        """A cell's rank or score. None if the pair is unacceptable."""
        if text in self._values:
            return self._values[text]
        meant = self.said.renamed.get(text, text)
        if self._ranks_of_words and self.plan.roles[column].kind not in ("merit", "merit-score"):
            return self._ranks_of_words.get(word_in(meant))
        if (value := value_in(meant)) is not None or meant.lower() in BLANKS:
            self._values[text] = value
        elif self.is_a_sample:
            value = self._values[text] = 1 if self.plan.words else None
        else:
            question = f"{self.place(row)}: {shown(text)}, under {shown(self.keys[column])}, is no rank or score."
            question += f" The numbers here are {VALUES[self.plan.values]}." if self.plan.values else ""
            answers = (
                Answer(f"It counts as {label}", {"renamed": {text: meaning}}) for label, meaning in _MEANINGS.items()
            )
            advice = "Write a number, or leave the cell empty if the pair is unacceptable."
            self.parts.faults.append(Fault(question, *answers, cause=("value", text), advice=advice, respell=text))
        return value

    def give_ties(self, rows: list[Row], lists: list[Valued], options: list[str]) -> None:
        """Turn each agent's ranks or scores into its list. A sample needs only to say who is in it."""
        if self.is_a_sample:
            for row, valued in zip(rows, lists, strict=True):
                row.ties = [[name for value, name in valued if value]]
            return
        values = self.plan.values or "ranks"
        if values == "ranks" and (negative := {value for valued in lists for value, _ in valued if value < 0}):
            lists = [[item for item in valued if item[0] >= 0] for valued in lists]
            numbers = some([f"{value:g}" for value in sorted(negative)])
            self.parts.warnings.append(f"{self.table.label}: {numbers} was taken to mean not ranked.")
        zeros = values != "scores" and any(value == 0 for valued in lists for value, _ in valued)
        from_zero = zeros and all(sorted(value for value, _ in valued) == list(range(len(valued))) for valued in lists)
        if zeros:
            meaning = "the first choice" if from_zero else "not ranked"
            self.parts.warnings.append(f"{self.table.label}: 0 was taken to mean {meaning}.")
        for row, valued in zip(rows, lists, strict=True):
            kept = [item for item in valued if item[0] or from_zero]
            if values != "order":
                row.ties = as_ties(kept, values)
            elif all(value + from_zero in range(1, len(options) + 1) for value, _ in kept):
                row.ties = [[options[int(value + from_zero) - 1]] for value, _ in kept]
            else:
                fault = f"{row.place}: an order may hold only the numbers 1 to {len(options)}."
                self.parts.faults.append(Fault(fault, cause=("order", self.table.label)))

    def _what_was_not_used(self) -> Iterator[str]:
        label, plan = self.table.label, self.plan
        if not plan.columns("name") and plan.layout != "columns" and self.body:
            yield f"{label} has no column with names in it, so its rows were numbered."
        if self._ranks_of_words:
            yield self._scale_in_words()
        if passed := [at for at in plan.columns(*UNUSED) if plan.layout != "columns" and any(self.column(at))]:
            yield Aside(f"{label}: passed over {joined([shown(self.keys[at]) for at in passed])} in making the lists.")

    def _scale_in_words(self) -> str:
        columns = self.plan.columns("option", "value", "their-value")
        found = {word_in(text): text for at in columns for text in dict.fromkeys(self.column(at))}
        used = [shown(found[word]) for word in self._ranks_of_words if word in found]
        others = [
            shown(text) for word, text in found.items() if word not in self._ranks_of_words and word not in BLANKS
        ]
        said = f"{self.table.label}: the words rank as {', then '.join(used)}."
        return f"{said} Anything else ({some(others)}) is unacceptable." if others else said
