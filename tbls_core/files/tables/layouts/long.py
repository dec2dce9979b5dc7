"""A row for each choice: who makes it, what is chosen, and a rank, a score or a word."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.headings import is_capacity, only_says
from tbls_core.files.tables.layouts.layout import STRONG, Block, Clues, Layout
from tbls_core.files.tables.layouts.values import with_values
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet, share
from tbls_core.files.tables.syntax import name_in, value_in
from tbls_core.files.tables.words import are_a_known_scale, words_of
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.values import Valued
from tbls_core.model.drafts.vocabulary import BLANKS, CHOICE, IDENTIFIER, RANK, SCORE, mentions, side_word, word_set
from tbls_core.model.errors import shown

NO_MARK = word_set("no n false 0 nein nee non não falsch faux")
_BID = RANK | SCORE | word_set("bid bids interest availability")
_LONG_COLUMNS = 8  # a wider table is not searched for a long one without a heading to show it


class Long(Layout):
    name, description = "long", "a row for each choice that an agent makes"
    own_roles, precedence, has_a_row_for_each_pair = ("chosen", "value", "their-value"), 2, True

    def told_by_the_headings(self, clues: Clues) -> Iterator[Block]:
        if clues.header_spans_the_rows:
            yield from _long_tables(clues, insist=False)

    def possible(self, clues: Clues) -> Iterator[Block]:
        if clues.sheet.header is None:
            yield from _long_tables(clues, insist=False)

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        return _long_tables(clues, insist=True)

    def lists(self, reader: Reader) -> list[Row]:
        return _gathered(reader, _one_spelling(reader.names), _chosen(reader), reader.plan.column("value"))

    def build(self, reader: Reader) -> Iterator[Reading]:
        plan, people, chosen = reader.plan, _one_spelling(reader.names), _chosen(reader)
        reading = reader.reading(_gathered(reader, people, chosen, plan.column("value")))
        if plan.columns("carry", "supervisor", "minimum", "merit", "merit-score"):
            about = dict(zip(people[::-1], reader.agents()[::-1], strict=True))
            for row in reading.rows:
                row.merit, row.carried = about[row.name].merit, about[row.name].carried
        if (at := plan.column("capacity")) is not None:
            # It is the person's or the choice's: whichever it does not vary for.
            of_person = len(set(zip(people, reader.column(at), strict=True))) == len(reading.rows)
            reading.capacities = reader.capacities(people if of_person else chosen)
        yield reading
        if (at := plan.column("their-value")) is not None:
            yield reader.reading(_gathered(reader, _one_spelling(chosen), people, at), turned=True)
        for at in plan.columns("conflict"):
            _bar_the_marked_pairs(reader, people, chosen, at)


def _chosen(reader: Reader) -> list[str]:
    return list(map(name_in, reader.column(reader.plan.columns("chosen")[0])))


def _bar_the_marked_pairs(reader: Reader, people: list[str], chosen: list[str], column: int) -> None:
    marked = [row for row, text in enumerate(reader.column(column)) if text.lower() not in BLANKS | NO_MARK]
    for row in (each for each in marked if chosen[each]):
        student, place = (people[row], chosen[row]) if reader.plan.side == "left" else (chosen[row], people[row])
        reader.parts.rules.conflicts.append((student, place, reader.place(row)))
    if marked:
        heading = shown(reader.keys[column])
        reader.parts.warnings.append(f"{reader.table.label}: each pair with a mark under {heading} was barred.")


def _one_spelling(names: list[str]) -> list[str]:
    first: dict[str, str] = {}
    meant = {name: first.setdefault(folded(name), name) for name in dict.fromkeys(names)}
    return [meant[name] for name in names]


def _gathered(reader: Reader, owners: list[str], options: list[str], column: int | None) -> list[Row]:
    """With no column of numbers, each owner's rows are in order, best first."""
    lists: dict[str, Valued] = {}
    rows = []
    for at, (name, option, cells) in enumerate(zip(owners, options, reader.cells, strict=True)):
        if name not in lists:
            lists[name] = []
            rows.append(Row(name, [], reader.place(at)))
        value = (at + 1 if option else None) if column is None else reader.value(cell(cells, column), at, column)
        if value is not None and option:
            lists[name].append((value, option))
        elif value is not None:
            reader.parts.faults.append(f"{reader.place(at)}: there is a number but no choice. Name the choice.")
        elif option.lower() not in BLANKS and not reader.plan.words:
            reader.parts.warnings.append(
                f"{reader.place(at)}: {name} gives {option} no number, so the pair was left out."
            )
    named = dict.fromkeys(name for valued in lists.values() for _, name in valued)
    reader.give_ties(rows, list(lists.values()), list(named))
    return rows


def _long_tables(clues: Clues, insist: bool) -> Iterator[Block]:
    """A row for each choice. Its blocks name the owner's column too, since the pairs of columns are what is found."""
    sheet, free, asked = clues.sheet, clues.free, clues.values
    numbers = [column for column in free if _is_headed_as_a_value(column)]
    if len(free) > 3:  # among several columns, a few numbers are about something else
        numbers = [column for column in numbers if 2 * len(column.texts) >= len(column.cells)]
    if not numbers and (bids := _bids_in_words(clues)):
        numbers, free = [bids], _without_twin_numbers(free)
    # A column headed Choice may hold the options' numbers, but those are never negative.
    signed = [column for column in numbers if mentions(column.heading, CHOICE) and min(column.numbers, default=0) < 0]
    if signed:
        free, numbers = [column for column in free if column is signed[0] or column not in numbers], signed[:1]
    numbers = [column for column in numbers if mentions(column.heading, RANK | SCORE)] or numbers[-1:]
    headed = bool(numbers)
    given = {role.kind: sheet.columns[at] for at, role in sheet.given.items()}
    if "value" in given or "chosen" in given:
        numbers = [given[kind] for kind in ("value", "their-value") if kind in given] or numbers
    elif not numbers and len(free) <= _LONG_COLUMNS:
        numbers = [c for c in free if c.texts and c.holds_values and not is_capacity(c.heading)]
        filled = len(numbers) < 4 and all(len(c.texts) > 0.9 * len(c.cells) for c in numbers[-1:])
        numbers = numbers[-1:] * (insist or filled)
    others = [
        c for c in sheet.columns if c not in numbers and c.texts and not c.is_moment and not is_capacity(c.heading)
    ]
    others = [column for column in others if column in free or column in (given.get("name"), given.get("chosen"))]
    if not (numbers or insist):
        return
    pairs = [
        (owner, chosen)
        for owner, chosen in permutations(others[:_LONG_COLUMNS], 2)
        if given.get("name", owner) is owner and given.get("chosen", chosen) is chosen
    ]
    # Each pair comes once, and each owner again and again.
    sound = [pair for pair in pairs if _could_be_the_pair(*pair, others[:_LONG_COLUMNS], numbers)]
    recurring = [(owner, chosen) for owner, chosen in sound if owner.variety <= 0.75]
    if not headed and not insist:  # a name that no two rows share makes each row an agent
        unique = {column for column in others if column.is_text and column.variety == 1 and not column.is_prose}
        recurring = [pair for pair in recurring if unique <= {*pair} and len(sheet.body) > 3]
    if not recurring and not insist and not (headed and sound and _could_only_be_long(others)):
        return
    pairs = sorted(sound if headed and sound else recurring or sound or pairs, key=_usual_order)[:4]
    are_two_beside_marks = sum(not _is_yes_or_no(column) for column in others) == 2
    for owner, chosen in [pair for pair in pairs if _usual_order(pair)[0] == _usual_order(pairs[0])[0]]:
        block = _long(sheet, owner, chosen, numbers, asked)
        block.sure = headed and len(sheet.columns) > 2
        if headed or insist or block.merit > 2 or (chosen.variety <= 0.75 and are_two_beside_marks and chosen.is_text):
            yield block if headed else replace(block, merit=STRONG + 1 if block.merit > 2 else 1)


def _is_yes_or_no(column: Column) -> bool:
    words = set(map(folded, column.texts))
    return len(words) == 2 and column.is_text and not words.isdisjoint(NO_MARK)


def _is_headed_as_a_value(column: Column) -> bool:
    heading = column.heading
    says = only_says(heading.replace("'s", ""), RANK | SCORE | CHOICE | IDENTIFIER) and mentions(
        heading, RANK | SCORE | CHOICE
    )
    return says and bool(column.texts) and column.holds_values


def _could_be_the_pair(owner: Column, chosen: Column, others: list[Column], numbers: list[Column]) -> bool:
    rows = list(zip(owner.cells, chosen.cells, strict=True))
    valued = [all(row) for row, text in zip(rows, numbers[0].cells, strict=True) if text] if numbers else [True]
    names = {*owner.names, *chosen.names}
    pooled = any(share(other.names, names) > 0.3 for other in others if other.is_text and other not in (owner, chosen))
    return len(set(rows)) >= 0.9 * len(rows) and sum(valued) >= 0.7 * len(valued) and not pooled


def _could_only_be_long(others: list[Column]) -> bool:
    """With nobody in two rows, a rank beside further choices is a merit order."""
    lists_in_cells = any(";" in text or "[" in text for column in others for text in column.texts)
    return not lists_in_cells and sum(not column.is_about_the_row for column in others) <= 2 and len(others) > 1


def _usual_order(pair: tuple[Column, Column]) -> tuple[int, ...]:
    owner, chosen = pair
    sided = bool(side_word(owner.heading)) + bool(
        side_word(chosen.heading) and side_word(chosen.heading) != side_word(owner.heading)
    )
    worded = mentions(chosen.heading, CHOICE) - mentions(owner.heading, CHOICE)
    plain = chosen.is_about_the_row and not side_word(chosen.heading)
    return (
        -worded,
        -sided,
        plain + owner.is_email,
        owner.at > chosen.at,
        -mentions(owner.heading, IDENTIFIER),
        owner.at,
        -chosen.at,
    )


def _long(sheet: Sheet, owner: Column, chosen: Column, numbers: list[Column], asked: str | None) -> Block:
    word = side_word(chosen.heading)
    # The first column of numbers is the owner's, unless its heading names the other side.
    numbers = numbers[::-1] if len(numbers) == 2 and word and word == side_word(numbers[0].heading) else numbers[:2]
    roles = {owner.at: Role("name"), chosen.at: Role("chosen")}
    roles |= {column.at: Role(kind) for column, kind in zip(numbers, ("value", "their-value"), strict=False)}
    block = Block("long", roles, 2, word=side_word(owner.heading), other_word=word)
    if not numbers:
        return block
    lists: defaultdict[str, Valued] = defaultdict(list)
    rows = [sheet.table.rows[at] for at in sheet.body]
    sampled = set(owner.cells[:100])
    for row in (row for row in rows if cell(row, owner.at) in sampled) if len(rows) > 5000 else rows:
        if (value := value_in(cell(row, numbers[0].at))) is not None:
            lists[folded(name_in(cell(row, owner.at)))].append((value, cell(row, chosen.at)))
    asked = asked or ("ranks" if "choice" in numbers[0].heading.lower() else None)
    return with_values(sheet, block, list(lists.values()), numbers[:1], asked, numbers[0].heading)


def _bids_in_words(clues: Clues) -> Column | None:
    """A column of a few words that says something of each row's pair, and not of either of the two."""
    if len(clues.free) > _LONG_COLUMNS or clues.sheet.header is None:
        return None
    for column in reversed(clues.free):
        words = words_of([column])
        is_the_third = len(clues.free) == 3 and column is clues.free[-1] and not mentions(column.heading, CHOICE)
        is_evident = are_a_known_scale(words, clues.scale) or only_says(column.heading, _BID)
        is_evident = is_evident or (is_the_third and column.variety <= 0.5)
        if len(words) < 2 or not is_evident or 2 * len(column.texts) < len(column.cells):
            continue
        others = [each for each in clues.free if each is not column and each.texts and not each.is_moment]
        is_elsewhere = any(share(column.names, set(each.names)) > 0.3 for each in others)
        if is_elsewhere or share(column.names, clues.known()) > 0.5:  # then they are options, or a row of a grid
            continue
        varying = [each for each in others if _distinct(each, column) > _distinct(each)]
        pairs = [pair for pair in permutations(varying, 2) if _distinct(*pair) == len(column.cells)]
        if pairs and not (len(words) == 2 and _has_scores_for_named_pairs(others, pairs)):
            return column
    return None


def _has_scores_for_named_pairs(columns: list[Column], pairs: list[tuple[Column, Column]]) -> bool:
    """Whether some numbers depend on both names of a row. A yes or no beside those says something else."""
    named = [pair for pair in pairs if all(each.is_text for each in pair)]
    numbers = [column for column in columns if column.is_numeric and column.variety < 1]
    return any(all(_distinct(each, column) > _distinct(each) for each in pair) for pair in named for column in numbers)


def _distinct(*columns: Column) -> int:
    return len(set(zip(*(map(folded, column.cells) for column in columns), strict=True)))


def _without_twin_numbers(columns: list[Column]) -> list[Column]:
    """Where someone has both a number and a name, the name is used."""
    names = [column for column in columns if column.is_text and not column.is_email]

    def has_a_name(column: Column) -> bool:
        return any(_distinct(column) == _distinct(name) == _distinct(column, name) for name in names)

    return [column for column in columns if not (column.is_numeric and has_a_name(column))]
