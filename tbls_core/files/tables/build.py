"""From a table and its plan to lists and capacities. Nothing here is guessed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import groupby

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.roles import LAYOUT_OF, LAYOUTS, UNUSED, VALUES, Plan, keys_of
from tbls_core.files.tables.syntax import list_in, name_in, tie_in, value_in
from tbls_core.model.drafts.draft import DraftSupervisor, Row, folded
from tbls_core.model.drafts.faults import Answer, Aside, Fault
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.drafts.values import Valued, as_ties
from tbls_core.model.drafts.vocabulary import BLANKS
from tbls_core.model.errors import shown
from tbls_core.model.words import joined

_MEANINGS = {"1": "1", "2": "2", "3": "3", "empty": ""}
_OTHER = {"left": "right", "right": "left"}


def build(table: Table, plan: Plan, renamed: Mapping[str, str]) -> Parts:
    """``renamed`` can give a number to a word that stands where a rank or a score should."""
    parts = Parts(wordless=True, warnings=list(plan.notes))
    if plan.layout == "supervisors":
        _build_supervisors(table, plan, renamed, parts)
    elif plan.layout != "skip":
        _Builder(table, plan, renamed, parts).build()
    return parts


def _build_supervisors(table: Table, plan: Plan, renamed: Mapping[str, str], parts: Parts) -> None:
    """Their table is laid out as a side's would be, with limits for capacities."""
    layout = next((LAYOUT_OF[role.kind] for role in plan.roles if role.kind in LAYOUT_OF), "capacities")
    own = Parts(faults=parts.faults, warnings=parts.warnings)
    _Builder(table, replace(plan, layout=layout), renamed, own).build()
    for limits in (*own.capacities, *(each for reading in own.sides for each in reading.capacities)):
        parts.rules.supervisors += [DraftSupervisor(name, where, text or None) for name, text, where in limits.entries]
    for row in (row for reading in own.sides for row in reading.rows):
        ties = [kept for tie in row.ties or () if (kept := [name for name in tie if name.lower() not in BLANKS])]
        parts.rules.supervisors.append(DraftSupervisor(row.name, row.place, ties=ties or None))
    parts.told.append(f"{table.label} is {LAYOUTS[plan.layout]}.")


@dataclass
class _Builder:
    table: Table
    plan: Plan
    renamed: Mapping[str, str]
    parts: Parts
    _values: dict[str, float | None] = field(default_factory=dict)

    def build(self) -> None:
        layouts: dict[str, Callable[[], Iterator[Reading]]] = {
            "rows": self._rows,
            "list": self._rows,
            "grid": self._grid,
            "grid-columns": self._grid_by_columns,
            "columns": self._columns,
            "long": self._long,
            "capacities": self._places,
            "rules": lambda: iter(()),
        }
        told = self._told()
        for reading in layouts[self.plan.layout]():
            reading.from_table, reading.told = True, told
            self.parts.sides.append(reading)
        self.parts.told += [] if self.parts.sides else [told]
        self.parts.warnings += self._what_was_not_used()
        self._rules()
        for at in self.plan.columns("left-capacity")[:1]:
            given = enumerate(zip(self._names, self._column(at), strict=True))
            entries = [(name, text, self._place(row)) for row, (name, text) in given if text.lower() not in BLANKS]
            self.parts.left_capacities.append(Capacities([*entries]))

    def _rules(self) -> None:
        """In a long table a minimum or a supervisor is that of the row's choice."""
        rules, chosen = self.parts.rules, self.plan.columns("chosen")

        def said(kind: str, owners: Callable[[], list[str]]) -> Iterator[tuple[str, str, str]]:
            for at in self.plan.columns(kind)[: None if kind in ("fixed", "barred") else 1]:
                cells = enumerate(zip(owners(), self._column(at), strict=True))
                yield from ((name, text, self._place(row)) for row, (name, text) in cells if text.lower() not in BLANKS)

        def places() -> list[str]:
            return list(map(name_in, self._column(chosen[0]))) if chosen and self.plan.side == "left" else self._names

        for kind, pairs in (("fixed", rules.fixed), ("barred", rules.barred)):
            for name, text, where in said(kind, lambda: self._names):
                turned = self.plan.side == "right" and self.plan.layout != "rules"
                pairs += [(other, name, where) if turned else (name, other, where) for other in tie_in(text)]
        rules.minimums += said("minimum", places)
        rules.supervised += [(place, name_in(text), where) for place, text, where in said("supervisor", places)]
        for at in self.plan.columns("supervisor")[:1]:
            limits = said("supervisor-limit", partial(self._column, at))
            rules.supervisors += [DraftSupervisor(name_in(name), where, text) for name, text, where in limits if name]

    @cached_property
    def _keys(self) -> list[str]:
        return keys_of(self.table, self.plan.header)

    @cached_property
    def _body(self) -> list[int]:
        body = list(self.plan.body)
        for at in self.plan.columns("filter"):
            wanted = self.plan.roles[at].detail
            body = [row for row in body if folded(cell(self.table.rows[row], at)) == folded(wanted)]
            said = f"{self.table.label}: only the rows with {shown(wanted)} under {shown(self._keys[at])} were read"
            (self.parts.warnings if body else self.parts.faults).append(
                f"{said}{'' if body else ', and there are none'}."
            )
        return body

    @cached_property
    def _cells(self) -> list[list[str]]:
        return [self.table.rows[row] for row in self._body]

    def _column(self, at: int) -> list[str]:
        return [row[at] if at < len(row) else "" for row in self._cells]

    @cached_property
    def _names(self) -> list[str]:
        columns = [list(map(name_in, self._column(at))) for at in self.plan.columns("name")]
        if len(columns) > 1:
            return [" ".join(filter(None, pieces)) for pieces in zip(*columns, strict=True)]
        return columns[0] if columns else [str(row - self.plan.body[0] + self.plan.first_number) for row in self._body]

    @cached_property
    def _options(self) -> dict[int, str]:
        headings, columns = self.table.headings(self.plan.header), self.plan.columns("option", "own-list")
        numbered = self.plan.header is None
        return {
            at: name_in(self.plan.roles[at].detail or headings[at]) or (str(count) if numbered else "")
            for count, at in enumerate(columns, 1)
        }

    def _place(self, row: int) -> str:
        return self.table.place(self._body[row])

    def _reading(self, rows: list[Row], turned: bool = False) -> Reading:
        plan = self.plan
        word, other = (plan.word, plan.other_word)[:: -1 if turned else 1]
        return Reading(rows, side=_OTHER[plan.side] if turned else plan.side, word=word, other_word=other)

    def _agents(self) -> list[Row]:
        """An agent for each row, with all that is said of it but its list."""
        rows = [Row(name, [], self._place(at)) for at, name in enumerate(self._names)]
        for at in self.plan.columns("merit", "merit-score")[:1]:
            sign = 1 if self.plan.roles[at].kind == "merit" else -1
            for number, (row, text) in enumerate(zip(rows, self._column(at), strict=True)):
                row.merit = None if (value := self._value(text, number, at)) is None else sign * value
        if kept := self.plan.columns("carry", "supervisor", "minimum"):
            for row, cells in zip(rows, self._cells, strict=True):
                row.carried = {self._keys[at]: cell(cells, at) for at in kept}
        return rows

    def _capacities(self, names: list[str]) -> list[Capacities]:
        found = []
        for at in self.plan.columns("capacity"):
            given = enumerate(zip(names, self._column(at), strict=True))
            found.append(Capacities([(name, text, self._place(row)) for row, (name, text) in given if text]))
        if (row := self.plan.capacity_row) is not None:
            place, texts = self.table.place(row), self.table.rows[row]
            found.append(Capacities([(name, cell(texts, at), place) for at, name in self._options.items()]))
        return [table for table in found if table.entries]

    def _places(self) -> Iterator[Reading]:
        if self.plan.capacity_row is not None:
            self.parts.capacities += self._capacities([])
        else:
            rows, given = self._agents(), self.plan.columns("capacity")
            texts = self._column(given[0]) if given else [None] * len(rows)
            entries: list[tuple[str, object, str]] = [(r.name, t, r.place) for r, t in zip(rows, texts, strict=True)]
            carried = {row.name: dict(row.carried) for row in rows if row.carried}
            self.parts.capacities.append(Capacities(entries, self.plan.word, carried=carried))
        yield from ()

    def _rows(self) -> Iterator[Reading]:
        plan, rows, separator = self.plan, self._agents(), self.plan.separator
        groups = [list(group) for _, group in groupby(plan.columns("choice"), key=lambda at: plan.number(at) or -at)]
        whole, vetoes = plan.columns("list"), plan.columns("veto")
        in_order = all(group[0] >= at for at, group in enumerate(groups))  # so a short row skips the last
        between = "" if whole else separator
        for row, cells in zip(rows, self._cells, strict=True):
            row.ties = []
            for group in groups[: len(cells)] if in_order else groups:
                tie = [name for at in group if at < len(cells) and cells[at] for name in tie_in(cells[at], between)]
                row.ties += [tie] if tie else ()
            for at in whole:
                row.ties += list_in(cell(cells, at), separator or ";")
        self._veto(rows, vetoes)
        yield from self._by_side(rows)

    def _veto(self, rows: list[Row], columns: list[int]) -> None:
        """A veto says nothing unless those who are not named are acceptable."""
        if columns:
            self.parts.warnings.append(
                f"{self.table.label} has vetoes, so whoever a row does not name is its last resort."
            )
        for row, cells in zip(rows, self._cells, strict=True) if columns else ():
            names = (name for at in columns for name in tie_in(cell(cells, at), self.plan.separator))
            row.takes_the_rest, row.vetoed = True, [name for name in names if name.lower() not in BLANKS]

    def _by_side(self, rows: list[Row]) -> Iterator[Reading]:
        capacities = self._capacities(self._names)
        marks = self.plan.columns("side")
        if not marks:
            reading = self._reading(rows)
            reading.capacities = capacities
            yield reading
            return
        on_the_left = [folded(text) == folded(self.plan.roles[marks[0]].detail) for text in self._column(marks[0])]
        for turned in (False, True):
            yield self._reading([row for row, left in zip(rows, on_the_left, strict=True) if left != turned], turned)
        for table in capacities:
            table.complete = False
        self.parts.capacities += capacities

    def _columns(self) -> Iterator[Reading]:
        rows = [
            Row(name, [tie_in(text) for text in self._column(at) if text], f"{self.table.label}, column {at + 1}")
            for at, name in self._options.items()
        ]
        reading = self._reading([row for row in rows if row.name or row.ties])
        reading.capacities = self._capacities([""] * len(self._body))
        yield reading

    def _value(self, text: str, row: int, column: int) -> float | None:
        if text in self._values:
            return self._values[text]
        meant = self.renamed.get(text, text)
        if (value := value_in(meant)) is not None or meant.lower() in BLANKS:
            self._values[text] = value
        else:
            question = f"{self._place(row)}: {shown(text)}, under {shown(self._keys[column])}, is no rank or score."
            question += f" The numbers here are {VALUES[self.plan.values]}." if self.plan.values else ""
            answers = (
                Answer(f"It counts as {label}", {"renamed": {text: meaning}}) for label, meaning in _MEANINGS.items()
            )
            advice = "Write a number, or leave the cell empty if the pair is unacceptable."
            self.parts.faults.append(Fault(question, *answers, cause=("value", text), advice=advice, respell=text))
        return value

    def _numbers(self) -> list[list[tuple[float, int]]]:
        return [
            [(value, at) for at in self._options if (value := self._value(cell(cells, at), row, at)) is not None]
            for row, cells in enumerate(self._cells)
        ]

    def _grid(self) -> Iterator[Reading]:
        rows, options = self._agents(), self._options
        self._give_ties(
            rows, [[(value, options[at]) for value, at in row] for row in self._numbers()], [*options.values()]
        )
        yield from self._by_side(rows)

    def _grid_by_columns(self) -> Iterator[Reading]:
        lists: dict[int, Valued] = {at: [] for at in self._options}
        for name, row in zip(self._names, self._numbers(), strict=True):
            for value, at in row:
                lists[at].append((value, name))
        rows = [Row(name, [], f"{self.table.label}, column {at + 1}") for at, name in self._options.items()]
        self._give_ties(rows, list(lists.values()), self._names)
        reading = self._reading(rows)
        reading.capacities = self._capacities(self._names)
        yield reading

    def _long(self) -> Iterator[Reading]:
        people, chosen = (
            self._one_spelling(self._names),
            list(map(name_in, self._column(self.plan.columns("chosen")[0]))),
        )
        own, theirs = self.plan.columns("value"), self.plan.columns("their-value")
        reading = self._reading(self._gathered(people, chosen, next(iter(own), None)))
        if self.plan.columns("carry", "supervisor", "minimum", "merit", "merit-score"):
            about = dict(zip(people[::-1], self._agents()[::-1], strict=True))
            for row in reading.rows:
                row.merit, row.carried = about[row.name].merit, about[row.name].carried
        for at in self.plan.columns("capacity")[:1]:
            # It is the person's or the choice's: whichever it does not vary for.
            of_person = len(set(zip(people, self._column(at), strict=True))) == len(reading.rows)
            reading.capacities = self._capacities(people if of_person else chosen)
        yield reading
        for at in theirs[:1]:
            yield self._reading(self._gathered(self._one_spelling(chosen), people, at), turned=True)

    @staticmethod
    def _one_spelling(names: list[str]) -> list[str]:
        first: dict[str, str] = {}
        meant = {name: first.setdefault(folded(name), name) for name in dict.fromkeys(names)}
        return [meant[name] for name in names]

    def _gathered(self, owners: list[str], options: list[str], column: int | None) -> list[Row]:
        """With no column of numbers, each owner's rows are in order, best first."""
        lists: dict[str, Valued] = {}
        rows = []
        for at, (name, option, cells) in enumerate(zip(owners, options, self._cells, strict=True)):
            if name not in lists:
                lists[name] = []
                rows.append(Row(name, [], self._place(at)))
            value = (at + 1 if option else None) if column is None else self._value(cell(cells, column), at, column)
            if value is not None and option:
                lists[name].append((value, option))
            elif value is not None:
                self.parts.faults.append(f"{self._place(at)}: there is a number but no choice. Name the choice.")
            elif option.lower() not in BLANKS:
                self.parts.warnings.append(
                    f"{self._place(at)}: {name} gives {option} no number, so the pair was left out."
                )
        named = dict.fromkeys(name for valued in lists.values() for _, name in valued)
        self._give_ties(rows, list(lists.values()), list(named))
        return rows

    def _give_ties(self, rows: list[Row], lists: list[Valued], options: list[str]) -> None:
        values = self.plan.values or "ranks"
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

    def _told(self) -> str:
        plan, told = self.plan, f"{self.table.label} is {LAYOUTS[self.plan.layout]}"
        if plan.header is None:
            told += ", and no header"
        elif plan.layout != "capacities" and (names := plan.columns("name")):
            told += f", with names from {joined([shown(self._keys[at]) for at in names])}"
        return f"{told}." + (f" Its numbers are {VALUES[plan.values]}." if plan.values else "")

    def _what_was_not_used(self) -> Iterator[str]:
        label, plan = self.table.label, self.plan
        if not plan.columns("name") and plan.layout != "columns" and self._body:
            yield f"{label} has no column with names in it, so its rows were numbered."
        if passed := [at for at in plan.columns(*UNUSED) if plan.layout != "columns" and any(self._column(at))]:
            yield Aside(f"{label}: passed over {joined([shown(self._keys[at]) for at in passed])} in making the lists.")
