"""The questions that the user is asked about a guessed plan, before any lists are made from it.

Each check takes one table, and returns a question or ``None``. A role that the user has set is never doubted.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from shlex import quote

from tbls_core.files.tables.guess.guessed import GuessedTable
from tbls_core.files.tables.guess.repeated_names import rows_that_share_a_name
from tbls_core.files.tables.headings import MERIT, NumberedHeading, grid_heading, numbered_heading
from tbls_core.files.tables.layouts import LAYOUT_OF_ROLE
from tbls_core.files.tables.layouts.grid import is_odd
from tbls_core.files.tables.layouts.layout import GOOD
from tbls_core.files.tables.roles import UNUSED, VALUES, Role
from tbls_core.files.tables.sheet import Column, overlaps, repeat_share, share_in
from tbls_core.files.tables.syntax import stands_for_a_rank
from tbls_core.files.tables.words import MAX_SCALE_WORDS, example_order, likeliest_order, word_in
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.values import is_ranking
from tbls_core.model.drafts.vocabulary import mentions, side_word
from tbls_core.model.errors import shown
from tbls_core.model.words import capitalised, counted, joined, some

_MAX_OPTIONS_COMPARED = 40  # a wider grid is not searched for an odd column, which would be slow
_MAX_WORDS_PERMUTED = 3  # for more words than this, there are too many orders to offer each as a button
_MAX_CAPACITY_COLUMNS = 5  # that are offered as buttons
_FEW_ROWS = 3  # in this many rows or fewer, a pattern may be chance
_NEARLY_ALL_NAMES = 0.8  # a share that leaves room for a few misspelt names
_OVERLAP_OF_CHOICES = 0.6  # columns of choices share more than this of their names
_ENOUGH_PLACES = 0.9  # with this many places for each student, one seat in each place is believable


def doubts(tables: Iterable[GuessedTable]) -> Iterator[Fault]:
    """The first question about each table. Its answer may settle the later ones, so those wait."""
    for table in tables:
        for check in _CHECKS:
            if question := check(table):
                yield question
                break


def _tick_boxes_for_each_choice(table: GuessedTable) -> Fault | None:
    """Several questions with a column of 0 or 1 for each of the same options. That cannot be read."""
    if not table.plan.layout.startswith("grid"):
        return None
    options_by_question = defaultdict(set)
    for column in table.guessed_columns("option", *UNUSED):
        heading = grid_heading(column.heading, allow_dash=True)
        if heading and column.is_numeric and set(column.numbers) <= {0, 1}:
            options_by_question[heading.question].add(heading.option)
    question_counts = Counter(frozenset(options) for options in options_by_question.values() if len(options) > 1)
    if max(question_counts.values(), default=0) <= 1:
        return None
    return Fault(
        f"{table.label} has a tick box for each option under each of several questions, which is not supported. "
        "Export it with the chosen option's name in each cell."
    )


def _rival_lists(table: GuessedTable) -> Fault | None:
    """Two groups of columns that are equally likely to be the preferences."""
    sheet, rival_roles = table.sheet, table.block.rival_roles
    if not rival_roles or any(index in sheet.given_roles for index in rival_roles):
        return None
    guessed = {column: table.plan.roles[column.index] for column in table.columns(*LAYOUT_OF_ROLE)}
    rival = {sheet.columns[index]: role for index, role in rival_roles.items()}
    return Fault(
        f"{table.label} has more than one question that could be the preferences. Which is it?",
        table.roles_answer(table.quoted(*guessed), guessed | dict.fromkeys(rival, Role("carry"))),
        table.roles_answer(table.quoted(*rival), rival | dict.fromkeys(guessed, Role("carry"))),
    )


def _words_in_no_order(table: GuessedTable) -> Fault | None:
    """Preferences in words, which the user has neither put in order nor replaced with numbers."""
    words = table.plan.words
    has_a_scale = any(word_in(word) in table.instructions.scale for word in words)
    if not words or has_a_scale or all(word in table.data_answers.renamed for word in words):
        return None
    likeliest = likeliest_order(words) if len(words) > 1 else list(words)
    if likeliest:
        orders = [likeliest]
    elif len(words) <= _MAX_WORDS_PERMUTED:
        orders = [list(order) for order in permutations(words, len(words) - 1)]  # one word is taken to mean "no"
    else:
        orders = []
    example = ",".join(likeliest or example_order(words))
    return Fault(
        f"{table.label} gives its preferences in words: {some(list(map(shown, words)), MAX_SCALE_WORDS)}. "
        "Which are acceptable, and in what order, best first?",
        *(Answer(_order_label(order, words), {"scale": order}) for order in orders),
        advice=f"Set the option scale, as in --scale {quote(example)}. Any word that it leaves out is unacceptable.",
        to_order=words,
    )


def _order_label(order: list[str], words: Sequence[str]) -> str:
    label = ", then ".join(order)
    left_out = [word for word in words if word not in order]
    return f"{label}; never {joined(left_out)}" if left_out else label


def _whose_numbers(table: GuessedTable) -> Fault | None:
    """A lone grid whose rows were taken for places, because each has a count, although they outnumber the columns."""
    plan, count_columns = table.plan, table.guessed_columns("capacity")
    if plan.layout != "grid-columns" or not count_columns or table.instructions.layout or len(table.all_plans) > 1:
        return None
    if len(plan.body) <= len(plan.columns("option")) or plan.other_word or table.block.plausibility >= GOOD:
        return None
    counts = count_columns[0]
    by_rows = {"table": table.index, "roles": {table.sheet.keys[counts.index]: "left-capacity"}, "layout": "grid"}
    return Fault(
        f"{table.label} has {table.quoted(counts)} beside each row. Who gave the preferences in it?",
        Answer("The rows did, and that column is how many places each takes", by_rows),
        table.layout_answer("The columns did, and the rows are places", "grid-columns"),
    )


def _numbers_that_could_be_options(table: GuessedTable) -> Fault | None:
    """A supposed grid whose columns could instead be choices, with the options' ids in the cells."""
    columns = table.guessed_columns("option")
    if not columns or table.instructions.layout or table.instructions.values or table.block.is_certain:
        return None
    headings = [numbered_heading(column.heading) or NumberedHeading("", 0) for column in columns]
    stem, numbers = headings[0].stem, [heading.number for heading in headings]
    from_one = list(range(1, len(columns) + 1))
    headings_count_up = all(heading.stem == stem for heading in headings) and sorted(numbers) == from_one
    # Headings like "Wunsch 1" and "Wunsch 2" suggest choices. "P1" and "Project 1" are more likely options.
    stem_is_a_word = sum(map(str.isalpha, stem)) > 2 and not side_word(stem)
    headings_suggest_choices = len(columns) > 1 and headings_count_up and stem_is_a_word
    headings_are_ranks = len(columns) > 1 and all(stands_for_a_rank(column.heading) for column in columns)
    cells_could_be_ids = (
        table.plan.values != "ranks"
        and all(column.holds_whole_numbers for column in columns)
        and repeat_share(columns) == 0
    )
    look_like_choices = cells_could_be_ids and (headings_suggest_choices or _draw_on_one_pool(columns))
    if not (headings_are_ranks or (look_like_choices and not table.is_confirmed)):
        return None
    choice_numbers = numbers if headings_count_up else from_one
    as_choices = {column: f"choice {number}" for column, number in zip(columns, choice_numbers, strict=True)}
    return Fault(
        f"In {table.label}, are {table.quoted(*columns)} choices, or the names of options?",
        table.roles_answer("Choices: the cells are the options' numbers", as_choices),
        table.roles_answer("Options: the cells are ranks or scores", dict.fromkeys(columns, "option")),
    )


def _draw_on_one_pool(columns: list[Column]) -> bool:
    """Whether the columns share most of their numbers, while the rows do not all hold the same ones, as ranks would."""
    rows = [frozenset(row) for row in zip(*(column.cells for column in columns), strict=True)]
    return len(rows) > _FEW_ROWS and len(set(rows)) > 1 and min(overlaps(columns).values()) > _OVERLAP_OF_CHOICES


def _ranks_taken_for_options(table: GuessedTable) -> Fault | None:
    """Columns of supposed choices in which every name is like "1st choice"."""
    names = {text for column in table.guessed_columns("choice") for text in column.texts if not text.isdigit()}
    if not names or not all(map(stands_for_a_rank, names)) or table.instructions.layout:
        return None
    as_a_grid = dict.fromkeys(table.columns("choice"), "option")
    return Fault(
        f"{table.label} has choices such as {shown(min(names))}. Are those ranks, or the names of options?",
        table.roles_answer("They are ranks, and the headings are the options", as_a_grid),
        table.layout_answer("They are the options", "rows"),
    )


def _odd_option(table: GuessedTable) -> Fault | None:
    """A column of a grid whose numbers are unlike the others, such as an age beside ranks."""
    if table.plan.layout != "grid" or table.is_confirmed or table.block.is_certain:
        return None
    options = table.columns("option")
    if not 2 < len(options) <= _MAX_OPTIONS_COMPARED:
        return None
    for column in table.guessed_columns("option"):
        if is_odd(column, [other for other in options if other is not column]):
            return Fault(
                f"In {table.label}, {table.quoted(column)} is unlike the other options. Is it one of them?",
                table.leave_out_answer(column, label="No: leave it out"),
                table.roles_answer("Yes", {column: "option"}),
            )
    return None


def _unclear_values(table: GuessedTable) -> Fault | None:
    """Numbers that could be ranks or scores."""
    plan = table.plan
    if plan.values is not None or plan.layout == "capacities" or not plan.columns("option", "value"):
        return None
    answers = [
        Answer(capitalised(VALUES[meaning]), {"table": table.index, "values": meaning})
        for meaning in ("ranks", "scores")
    ]
    return Fault(f"{table.label}: it is unclear whether low or high numbers are better.", *answers)


def _one_group(table: GuessedTable) -> Fault | None:
    """The only lists, whose owners choose among themselves."""
    sides, layout = table.interpretation.sides, table.plan.layout
    if len(sides.lists) != 1 or sides.places or layout not in ("rows", "list") or table.instructions.layout:
        return None
    (lists,) = sides.lists
    chosen = {name for name in lists.named if not name.isdigit()}  # both sides may well use the same numbers
    if len(chosen) <= 2 or share_in(chosen, lists.owners) <= _NEARLY_ALL_NAMES:
        return None
    return Fault(
        f"The people in {table.label} choose among themselves, and no column divides them into two sides. "
        "Pairing within one group (stable roommates) is not supported.",
        table.layout_answer("There are two sides, which use the same names", layout),
    )


def _a_few_names_beside_places(table: GuessedTable) -> Fault | None:
    """About one name beside each place, such as whoever proposed it. As a whole list, it would shut out all others."""
    columns = table.guessed_columns("choice")
    if not columns or table.plan.side != "right" or not table.interpretation.sides.left:
        return None
    name_count, row_count = sum(len(column.names) for column in columns), len(columns[0].cells)
    if name_count > row_count or table.block.is_certain or table.plan.columns("veto"):
        return None
    as_guessed = {column: table.plan.roles[column.index] for column in columns}
    whole_list = table.roles_answer("The only ones that it will take", as_guessed)
    return Fault(
        f"In {table.label}, what do the names under {table.quoted(*columns)} mean for each place?",
        table.leave_out_answer(*columns, label="Nothing: leave them out"),
        Answer("Its favourites; it will take others too", {**whole_list.change, "last_resort": "right"}),
        whole_list,
    )


def _unused_names(table: GuessedTable) -> Fault | None:
    """An unused column that is full of the other side's names."""
    if table.plan.layout not in ("rows", "list", "capacities") or table.plan.columns("side"):
        return None
    other_side = _names_on_the_other_side(table)
    for column in table.unused_columns:
        if column.is_text and share_in(column.names, other_side) > _NEARLY_ALL_NAMES:
            last = table.plan.last_choice_number
            return Fault(
                f"In {table.label}, {table.quoted(column)} holds names from the other side. What are they?",
                table.leave_out_answer(column, label="Not needed: leave it out"),
                table.roles_answer("A further choice" if last else "A choice", {column: f"choice {last + 1}"}),
                table.roles_answer("Those who are ruled out", {column: "veto"}),
                table.roles_answer("Conflicts: bar these pairs", {column: "barred"}),
            )
    return None


def _names_on_the_other_side(table: GuessedTable) -> set[str]:
    sides = table.interpretation.sides
    names: set[str] = set()
    if table.plan.side == "left":
        own, other = sides.left, sides.right
        names.update(*(places.owners for places in sides.places))
    else:
        own, other = sides.right, sides.left
    if own:
        names |= own.named
    if other:
        names |= other.owners
    return names


def _too_few_places(table: GuessedTable) -> Fault | None:
    """Too few places for the students if each has one seat, beside unused numbers that could be capacities."""
    sides = table.interpretation.sides
    if table.plan.side == "left" or not sides.left:
        return None
    if any(plan.has_capacities for plan in table.all_plans) or any(places.seats for places in sides.places):
        return None
    columns = [table.sheet.columns[index] for index in table.interpretation.possible_capacity_columns(table.candidate)]
    place_count, student_count = len(table.plan.body), len(sides.left.owners)
    if not columns or place_count >= _ENOUGH_PLACES * student_count:
        return None
    offered = columns[:_MAX_CAPACITY_COLUMNS]
    answers = [table.roles_answer(table.quoted(column), {column: "capacity"}) for column in offered]
    for minimum, maximum in permutations(offered, 2):
        if _could_be_a_range(minimum, maximum):
            label = f"{table.quoted(maximum)}, with {table.quoted(minimum)} as the minimum"
            answers.append(table.roles_answer(label, {maximum: "capacity", minimum: "minimum"}))
    return Fault(
        f"{table.label} has only {counted(place_count, 'place')} for {counted(student_count, 'person', 'people')}. "
        "Which column is the capacity?",
        *answers,
        table.leave_out_answer(*columns, label="None: each has one seat"),
    )


def _could_be_a_range(minimum: Column, maximum: Column) -> bool:
    """Whether two full columns of numbers stand side by side, and the first is never above the second."""
    if minimum.index + 1 != maximum.index or not len(minimum.numbers) == len(maximum.numbers) == len(maximum.cells):
        return False
    return all(low <= high for low, high in zip(minimum.numbers, maximum.numbers, strict=True))


def _merit_order(table: GuessedTable) -> Fault | None:
    """An unused column that could rank the students, when the places have no lists of their own."""
    plan = table.plan
    if plan.side == "right" or table.interpretation.sides.right or plan.layout == "long":
        return None
    if plan.columns("merit", "merit-score"):
        return None
    for column in table.unused_columns:
        if _could_be_a_merit_order(column, len(plan.body)):
            return Fault(
                f"In {table.label}, is {table.quoted(column)} an order of merit, which all the places follow?",
                table.roles_answer("Yes: low numbers first", {column: "merit"}),
                table.roles_answer("Yes: high numbers first", {column: "merit-score"}),
                table.leave_out_answer(column, label="No: treat everyone alike"),
            )
    return None


def _could_be_a_merit_order(column: Column, row_count: int) -> bool:
    if not column.is_numeric:
        return False
    if mentions(column.heading, MERIT) and column.variety > 0.5:
        return True
    ranks_everyone = len(column.numbers) == row_count > _FEW_ROWS and column.variety == 1 and is_ranking(column.numbers)
    return ranks_everyone and not column.counts_the_rows and not column.is_about_the_row


# In the order in which they are asked.
_CHECKS = (
    _tick_boxes_for_each_choice,
    _rival_lists,
    _words_in_no_order,
    _whose_numbers,
    _numbers_that_could_be_options,
    _ranks_taken_for_options,
    _odd_option,
    _unclear_values,
    rows_that_share_a_name,
    _one_group,
    _a_few_names_beside_places,
    _unused_names,
    _too_few_places,
    _merit_order,
)
