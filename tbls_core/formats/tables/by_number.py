"""Layouts whose cells are ranks or scores: grids, and long tables."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from tbls_core.errors import shown
from tbls_core.formats.draft import Row
from tbls_core.formats.options import VALUES
from tbls_core.formats.parts import Capacities, Reading
from tbls_core.formats.tables.cells import cell
from tbls_core.formats.tables.columns import Headed, is_about_the_row, is_capacity, name_in, only_says
from tbls_core.formats.values import Valued, as_ties, evident_values, is_ranking, number_in
from tbls_core.formats.vocabulary import (
    BLANKS,
    CHOICE,
    IDENTIFIER,
    RANK,
    SCORE,
    choice_number,
    mentions,
    side_word,
    side_words,
    word_set,
)

_DISPUTED = "disputed"
_FORM_HEADING = re.compile(r"(.*?)\s*\[(.+)\]", re.DOTALL)


def form_columns(header: list[str]) -> dict[int, tuple[str, str]]:
    """For the columns of a form's grid, headed like "Rank the projects [Alpha]": (question, option)."""
    found = {
        at: (match[1], match[2].strip()) for at, text in enumerate(header) if (match := _FORM_HEADING.fullmatch(text))
    }
    questions = Counter(question for question, _ in found.values())
    main = max(questions, key=lambda text: (mentions(text, RANK | SCORE | CHOICE), questions[text]), default="")
    return {at: parts for at, parts in found.items() if parts[0] == main}


class _Numbers:
    """Reads cells as numbers, remembering each text, since a grid repeats few of them."""

    def __init__(self, faults: list[str]) -> None:
        self.faults = faults
        self.ordinal = False  # whether any was written like "1st choice"
        self._known: dict[str, float | None] = {}

    def read(self, text: str, place: str, heading: str) -> float | None:
        if text in self._known:
            return self._known[text]
        value = number_in(text)
        if value is None and (value := choice_number(text)) is not None:
            self.ordinal = True
        if value is None and text.lower() not in BLANKS:
            self.faults.append(
                f"{place}: {shown(text)}, under {shown(heading)}, is no rank or score. "
                "Write a number, or leave the cell empty if the pair is unacceptable."
            )
        else:
            self._known[text] = value
        return value


def _hinted(*labels: str) -> str | None:
    """What the nearest label that says either calls the numbers."""
    for label in labels:
        if mentions(label, RANK) != mentions(label, SCORE):
            return "ranks" if mentions(label, RANK) else "scores"
    return None


def _ranked(reading: Reading, lists: list[Valued], options: list[str], said: str | None, label: str) -> None:
    """Turn the numbers into each row's ties, deciding what they are if nothing has ``said``."""
    values = None if said == _DISPUTED else said or evident_values(lists, len(options))
    if values is None:
        reading.faults.append(
            f"{label}: it is unclear whether low or high numbers are better. Set the option values to ranks or scores."
        )
        values = "scores"
    elif said is None:
        reading.warnings.append(
            f"{label}: the numbers were taken to be {VALUES[values]}. If not, set the option values."
        )
    reading.told = f" Its numbers are {VALUES[values]}."
    reading.merit += all(is_ranking(value for value, _ in valued if value) for valued in lists) and values != "scores"
    zeros = values != "scores" and any(value == 0 for valued in lists for value, _ in valued)
    from_zero = zeros and all(sorted(value for value, _ in valued) == list(range(len(valued))) for valued in lists)
    if zeros:
        reading.warnings.append(f"{label}: 0 was taken to mean {'the first choice' if from_zero else 'not ranked'}.")
    for row, valued in zip(reading.rows, lists, strict=True):
        kept = [item for item in valued if item[0] or from_zero]
        if values != "order":
            row.ties = as_ties(kept, values)
        elif all(value + from_zero in range(1, len(options) + 1) for value, _ in kept):
            row.ties = [[options[int(value + from_zero) - 1]] for value, _ in kept]
        else:
            reading.faults.append(f"{row.place}: an order may hold only the numbers 1 to {len(options)}.")


def grids(headed: Headed, values: str | None, insist: bool) -> Iterator[Reading]:
    """A grid read by rows and by columns."""
    form, header, label = form_columns(headed.header), headed.header, headed.table.label
    if form:
        options = {at: name_in(option) for at, (_, option) in form.items()}
    else:
        named = (at for at in range(1, len(header)) if header[at] and not is_about_the_row(header[at]))
        options = {at: name_in(header[at]) for at in named if insist or _holds_values(headed, at)}
    if not options:
        return
    question = next(iter(form.values()))[0] if form else ""
    capacity_row = next((at for at, row in enumerate(headed.body) if is_capacity(row[0])), None)
    capacities = []
    if capacity_row is not None:
        place, texts = headed.place(capacity_row), headed.body[capacity_row]
        capacities = [Capacities([(name, cell(texts, at), place) for at, name in options.items()])]
        kept = [at for at in range(len(headed.table.rows)) if at != capacity_row + 1]
        rows, numbers = [headed.table.rows[at] for at in kept], [headed.table.numbers[at] for at in kept]
        headed = Headed(replace(headed.table, rows=rows, numbers=numbers), headed.above, headed.name_column)

    faults: list[str] = []
    reader, places = _Numbers(faults), [headed.place(at) for at in range(len(headed.body))]
    cells = [
        [(value, at) for at in options if (value := reader.read(cell(row, at), place, header[at])) is not None]
        for row, place in zip(headed.body, places, strict=True)
    ]
    said = values or ("ranks" if reader.ordinal else _hinted(question, header[0]))
    lists = [[(value, options[at]) for value, at in row] for row in cells]
    # A title or a file's name is weaker evidence: "rankings.csv" may well hold scores.
    if said is None and (said := _hinted(*headed.above, label)) == "ranks":
        only_ticks = all(value in (0, 1) for valued in lists for value, _ in valued)
        said = _DISPUTED if evident_values(lists, len(options)) == "scores" and not only_ticks else said
    words = [*side_words(header[0]), None, None] if not form else [None, side_word(question)]
    merit = 2 * (not headed.is_numeric(0) or is_about_the_row(header[0]) or bool(form))
    shared = Reading([], other_word=words[1], capacities=capacities, merit=merit, faults=faults)

    across = replace(
        shared, layout="grid", rows=[Row("", [], place) for place in places], faults=list(faults), warnings=[]
    )
    _ranked(across, lists, list(options.values()), said, label)
    for named_rows in headed.by_row(across, set(options)):
        yield named_rows
        if not form:
            yield _turned(headed, named_rows, shared, cells, options, said)


def _turned(
    headed: Headed,
    across: Reading,
    shared: Reading,
    cells: list[list[tuple[float, int]]],
    options: dict[int, str],
    said: str | None,
) -> Reading:
    label, names = headed.table.label, [row.name for row in across.rows]
    lists: dict[int, Valued] = {at: [] for at in options}
    for name, row in zip(names, cells, strict=True):
        for value, at in row:
            lists[at].append((value, name))
    rows = [Row(name, [], f"{label}, column {at + 1}") for at, name in options.items()]
    down = replace(shared, layout="grid-columns", rows=rows, faults=list(shared.faults), warnings=[])
    _ranked(down, list(lists.values()), names, said, label)
    name_at = next(at for at in headed.name_columns(options) if list(map(name_in, headed.column(at))) == names)
    down = headed.completed(down, name_at, set(options), names)
    return replace(down, word=across.other_word, other_word=across.word)


def _holds_values(headed: Headed, at: int) -> bool:
    texts = headed.filled(at)[:200]
    return headed.is_numeric(at) or 2 * sum(choice_number(text) is not None for text in texts) > len(texts)


def value_columns(headed: Headed) -> list[int]:
    """The columns headed like "Rank" or "Score", if they do hold numbers."""
    return [
        at
        for at, heading in enumerate(headed.header)
        if only_says(heading.replace("'s", ""), RANK | SCORE | CHOICE | IDENTIFIER)
        and mentions(heading, RANK | SCORE | CHOICE)
        and headed.filled(at)
        and _holds_values(headed, at)
    ]


def long_tables(headed: Headed, values: str | None) -> list[list[Reading]]:
    """A row for each choice. With a column of numbers for each side, the one table gives both."""
    header, numbers = headed.header, value_columns(headed)
    # "Choice" holds the rank only where nothing else does.
    numbers = [at for at in numbers if mentions(header[at], RANK | SCORE)] or numbers[-1:] or [len(header) - 1]
    names = [
        at for at in range(len(header)) if at not in numbers and not is_capacity(header[at]) and any(headed.column(at))
    ]
    choice = next((at for at in names if mentions(header[at], CHOICE)), None)
    sided = [at for at in names if side_word(header[at])]
    if choice is None and len({side_word(header[at]) for at in sided}) > 1:
        choice = next(at for at in sided if side_word(header[at]) != side_word(header[sided[0]]))
    if choice is None and len(names) > 1:
        choice = next((at for at in reversed(names[1:]) if not is_about_the_row(header[at])), names[-1])
    if choice is None or not (people := headed.name_columns({choice, *numbers})):
        return []
    if len(numbers) == 2:
        own, theirs = (
            numbers
            if side_word(header[numbers[0]]) != side_word(header[choice]) or not side_word(header[choice])
            else numbers[::-1]
        )
        both = (
            [_long(headed, people[0], choice, own, set(numbers), values)],
            [_long(headed, choice, people[0], theirs, set(numbers), values)],
        )
        both[0][0].capacities, both[1][0].warnings = [], []
        return list(both)
    return [[_long(headed, person, choice, numbers[0], set(), values) for person in people]]


def _long(headed: Headed, person: int, choice: int, number: int, used: set[int], values: str | None) -> Reading:
    header, reading = headed.header, Reading([], layout="long", other_word=side_word(headed.header[choice]), merit=2)
    reader = _Numbers(reading.faults)
    lists: dict[str, Valued] = {}
    spelling: dict[str, str] = {}
    people = [spelling.setdefault(name.casefold(), name) for name in map(name_in, headed.column(person))]
    for at, (name, row) in enumerate(zip(people, headed.body, strict=True)):
        if name not in lists:
            lists[name] = []
            reading.rows.append(Row(name, [], headed.place(at)))
        option, text = name_in(cell(row, choice)), cell(row, number)
        value = reader.read(text, headed.place(at), header[number])
        if value is not None and option:
            lists[name].append((value, option))
        elif value is not None:
            reading.faults.append(f"{headed.place(at)}: there is a number but no choice. Name the choice.")
        elif text.lower() in BLANKS and option.lower() not in BLANKS:
            reading.warnings.append(f"{headed.place(at)}: {name} gives {option} no number, so the pair was left out.")
    said = values or (
        "ranks" if reader.ordinal or mentions(header[number], word_set("choice")) else _hinted(header[number])
    )
    options = list(dict.fromkeys(name for valued in lists.values() for _, name in valued))
    _ranked(reading, list(lists.values()), options, said, headed.table.label)
    # A capacity in a long table may be the person's or the choice's; it is whichever it does not vary for.
    capacity = next((at for at, heading in enumerate(header) if is_capacity(heading)), None)
    of_person = capacity is None or len(set(zip(people, headed.column(capacity), strict=True))) == len(lists)
    holders = people if of_person else [name_in(text) for text in headed.column(choice)]
    return headed.completed(reading, person, {choice, number, *used}, holders)
