"""Long tables: a row for each choice that an agent makes."""

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.columns import Headed, is_about_the_row, is_capacity, name_in, only_says
from tbls_core.files.tables.numbers import Numbers, give_ties, hinted, holds_values
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.values import Valued
from tbls_core.model.drafts.vocabulary import BLANKS, CHOICE, IDENTIFIER, RANK, SCORE, mentions, side_word, word_set


def value_columns(headed: Headed) -> list[int]:
    """The columns headed like "Rank" or "Score", if they do hold numbers."""
    return [
        at
        for at, heading in enumerate(headed.header)
        if only_says(heading.replace("'s", ""), RANK | SCORE | CHOICE | IDENTIFIER)
        and mentions(heading, RANK | SCORE | CHOICE)
        and headed.filled(at)
        and holds_values(headed, at)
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
    either_way = choice is None and len({side_word(header[at]) for at in sided}) > 1
    if either_way:
        choice = next(at for at in sided if side_word(header[at]) != side_word(header[sided[0]]))
    elif choice is None and len(names) > 1:
        choice = next((at for at in reversed(names[1:]) if not is_about_the_row(header[at])), names[-1])
    if choice is None or not (people := headed.name_columns({choice, *numbers})):
        return []
    if len(numbers) == 2:
        return _both_sides(headed, people[0], choice, numbers, values)
    columns = [(person, choice) for person in people] + [(choice, people[0])] * either_way
    return [[_long(headed, owner, other, numbers[0], set(), values) for owner, other in columns]]


def _both_sides(
    headed: Headed, person: int, choice: int, numbers: list[int], values: str | None
) -> list[list[Reading]]:
    """The first column of numbers is the first side's, unless its heading names the second."""
    word = side_word(headed.header[choice])
    own, theirs = numbers[::-1] if word and word == side_word(headed.header[numbers[0]]) else numbers
    first = _long(headed, person, choice, own, set(numbers), values)
    second = _long(headed, choice, person, theirs, set(numbers), values)
    first.capacities, second.warnings = [], [text for text in second.warnings if text not in first.warnings]
    return [[first], [second]]


def _long(headed: Headed, person: int, choice: int, number: int, used: set[int], values: str | None) -> Reading:
    header, reading = headed.header, Reading([], layout="long", other_word=side_word(headed.header[choice]), merit=2)
    reader = Numbers(reading.faults)
    lists: dict[str, Valued] = {}
    spelling: dict[str, str] = {}
    written = headed.column(person)
    meant = {text: spelling.setdefault(folded(name_in(text)), name_in(text)) for text in dict.fromkeys(written)}
    people = [meant[text] for text in written]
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
        "ranks" if reader.ordinal or mentions(header[number], word_set("choice")) else hinted(header[number])
    )
    options = list(dict.fromkeys(name for valued in lists.values() for _, name in valued))
    give_ties(reading, list(lists.values()), options, said, headed.table.label)
    reading.merit = 2 * reading.merit + (person < choice)  # sound ranks count for more than the order of the columns
    # A capacity in a long table may be the person's or the choice's; it is whichever it does not vary for.
    capacity = next((at for at, heading in enumerate(header) if is_capacity(heading)), None)
    of_person = capacity is None or len(set(zip(people, headed.column(capacity), strict=True))) == len(lists)
    holders = people if of_person else [name_in(text) for text in headed.column(choice)]
    return headed.completed(reading, person, {choice, number, *used}, holders)
