"""Finding the columns that hold ranks or scores: a grid with one for each option, or a long table with one for all."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.guess.headings import (
    QUALTRICS,
    is_capacity,
    only_says,
    question_and_option,
    ranks_or_scores,
    squeezed,
    stem_and_number,
)
from tbls_core.files.tables.guess.lists import STRONG, Block, Known
from tbls_core.files.tables.guess.sheet import Column, Sheet, repeating, share
from tbls_core.files.tables.roles import VALUES, Role
from tbls_core.files.tables.syntax import choice_number, name_in, value_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Fault
from tbls_core.model.drafts.values import Valued, evident_values, is_ranking, number_in
from tbls_core.model.drafts.vocabulary import CHOICE, IDENTIFIER, RANK, SCORE, mentions, side_word, side_words

_LONG_COLUMNS = 8  # a wider table is not searched for a long one without a heading to show it


def exported_grid(sheet: Sheet, free: list[Column], asked: str | None) -> Block | None:
    """A grid as Moodle's fair allocation, Google Forms or Qualtrics writes it."""
    headings = {column.heading for column in sheet.columns}
    if moodle := [
        column for column in free if {f"{column.heading} - {end}" for end in ("Text", "Allocation")} & headings
    ]:
        roles = {c.at: Role("ignore") for c in free if c.heading.endswith((" - Text", " - Allocation"))}
        roles |= {column.at: Role("carry") for column in free if column.heading in ("ID", "Username")}
        return Block("grid", roles | {c.at: Role("option") for c in moodle}, sure=True, values=asked or "scores")
    qualtrics = "responseid" in map(squeezed, headings)
    questions: defaultdict[str, dict[Column, str]] = defaultdict(dict)
    for column in free:
        stem = stem_and_number(column.heading) if qualtrics and "_" in column.heading else None
        if parts := question_and_option(column.heading, qualtrics) or (stem and (stem[0], "")):
            questions[parts[0]][column] = parts[1]
    grids = {question: found for question, found in questions.items() if len(found) > 1 and not _names_choices(found)}
    if not grids:
        return None

    def likeness(question: str) -> tuple[bool, bool, int]:
        return (
            mentions(question, RANK | SCORE | CHOICE),
            all(c.holds_values for c in grids[question]),
            len(grids[question]),
        )

    main, *others = sorted(grids, key=likeness, reverse=True)
    block = Block(
        "grid", {c.at: Role("option", name) for c, name in grids[main].items()}, 2, True, other_word=side_word(main)
    )
    if others and likeness(others[0]) == likeness(main):
        block.rival = {column.at: Role("option", name) for column, name in grids[others[0]].items()}
    return _with_values(sheet, block, _across(list(grids[main])), list(grids[main]), asked, main)


def _names_choices(options: dict[Column, str]) -> bool:
    """Whether the grid is the other way round, with the ranks in its headings and the options in its cells."""
    stems = {(stem_and_number(name) or (name,))[0] for name in options.values()}
    ranked = len(stems) == 1 or all(choice_number(name) for name in options.values())
    return ranked and not all(column.holds_values for column in options)


def plain_grids(sheet: Sheet, free: list[Column], known: Known, asked: str | None, insist: bool) -> Iterator[Block]:
    """Read by rows, and by columns."""
    named = [c for c in free if (c.heading or sheet.header is None) and not c.is_about_the_row and not c.is_moment]
    options = [column for column in named if column.holds_values or (insist and not column.is_text)]
    options = [column for column in options if squeezed(column.heading) not in QUALTRICS] or named * insist
    if verbal := len(options) < 2 and _is_a_verbal_scale(named):
        options = named
    filled = sum(bool(column.texts) for column in options)
    if not insist and filled < 2 and len(options) < sum(not column.is_about_the_row for column in sheet.columns[1:]):
        return
    linked = [column for column in options if not column.heading[:1].isdigit() and folded(column.heading) in known()]
    if len(linked) > 1 and 2 * len(linked) >= len(options):  # a near miss is a slip to report, and not another column
        options = [column for column in options if column in linked or not is_odd(column, linked)]
    if not options:
        return
    corner = next((column for column in sheet.columns if column not in options), sheet.columns[0])
    words = [*side_words(corner.heading), None, None]
    merit = -1 if verbal else 2 * (sheet.header is not None and (not corner.is_numeric or corner.is_about_the_row))
    roles = {column.at: Role("option") for column in options}
    across = Block("grid", roles, merit, word=words[0], other_word=words[1])
    yield _with_values(sheet, across, _across(options), options, asked, corner.heading)
    if sheet.header is not None:
        rows = [sheet.table.rows[at] for at in sheet.body[:5000]]
        lists = [
            [(value, "") for row in rows if (value := value_in(cell(row, c.at))) is not None] for c in options[:60]
        ]
        down = Block("grid-columns", roles, merit, word=words[1], other_word=words[0])
        yield _with_values(sheet, down, lists, options, asked, corner.heading)


def _is_a_verbal_scale(columns: list[Column]) -> bool:
    """A few words, such as yes and no, in every column and often twice in a row."""
    words = {name for column in columns for name in column.names}
    return len(columns) > 2 and len(words) < 6 and repeating(columns) > 0.5


def is_odd(column: Column, others: list[Column]) -> bool:
    """Whether a column of numbers seems not to be on the same scale as the others of a grid."""
    theirs = [number for other in others for number in other.numbers]
    if len(others) < 2 or not theirs or not column.numbers:
        return False
    low, high = min(theirs), max(theirs)
    outside = [not low <= number <= high for number in column.numbers]
    styled = len({(other.heading[:1].isupper(), other.heading[-1:].isdigit()) for other in others}) == 1
    unlike = styled and (column.heading[:1].isupper(), column.heading[-1:].isdigit()) != (
        others[0].heading[:1].isupper(),
        others[0].heading[-1:].isdigit(),
    )
    spoils_ranks = (
        len(column.cells) > 2 and _all_rankings(_across(others)) and not _all_rankings(_across([*others, column]))
    )
    far = len(outside) > 2 and all(outside) and not _all_rankings(_across([*others, column]))
    return far or (any(outside) and unlike) or (spoils_ranks and len(others) > 2)


def _across(columns: list[Column]) -> list[Valued]:
    rows = zip(*(column.cells for column in columns), strict=True)
    return [[(value, "") for text in row if text and (value := value_in(text)) is not None] for row in rows]


def _all_rankings(lists: list[Valued]) -> bool:
    return all(is_ranking(value for value, _ in valued if value) for valued in lists)


def _with_values(
    sheet: Sheet, block: Block, lists: list[Valued], columns: list[Column], asked: str | None, near: str
) -> Block:
    """Say whether its numbers are ranks or scores, or leave that open."""
    ordinal = any(number_in(text) is None and choice_number(text) for column in columns for text in column.texts[:50])
    width = (
        len(sheet.body) if block.layout == "grid-columns" else max(len(columns), len({n for v in lists for _, n in v}))
    )
    evident = evident_values(lists, width)
    block.values = asked or ("ranks" if ordinal else ranks_or_scores(near))
    if block.values is None and block.layout != "long" and (said := ranks_or_scores(*sheet.above, sheet.table.label)):
        # A title or a file's name is weaker evidence: "rankings.csv" may well hold scores.
        ticks = all(value in (0, 1) for valued in lists for value, _ in valued)
        block.values = None if said == "ranks" and evident == "scores" and not ticks else said
    elif block.values is None and evident:
        block.values = evident
        taken = f"{sheet.table.label}: the numbers were taken to be {VALUES[evident]}."
        block.notes = [Fault(taken, advice="If not, set the option values.")]
    if block.values not in (None, "scores") and _all_rankings(lists):
        telling = block.merit and len(lists) > 2 and max(map(len, lists)) > 2 and block.layout == "grid"
        block.merit = STRONG if telling else block.merit + 1
    return block


def long_tables(sheet: Sheet, free: list[Column], asked: str | None, insist: bool) -> Iterator[Block]:
    """A row for each choice. Its blocks name the owner's column too, since the pairs of columns are what is found."""
    numbers = [column for column in free if _is_headed_as_a_value(column)]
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
    for owner, chosen in [pair for pair in pairs if _usual_order(pair)[0] == _usual_order(pairs[0])[0]]:
        block = _long(sheet, owner, chosen, numbers, asked)
        block.sure = headed and len(sheet.columns) > 2
        if headed or insist or block.merit > 2 or (chosen.variety <= 0.75 and len(others) == 2 and chosen.is_text):
            yield block if headed else replace(block, merit=STRONG + 1 if block.merit > 2 else 1)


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
    return _with_values(sheet, block, list(lists.values()), numbers[:1], asked, numbers[0].heading)
