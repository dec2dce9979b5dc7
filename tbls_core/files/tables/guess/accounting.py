"""Checking that the instance explains the files from which it was read.

A table that fits no known layout is still read in some way. These checks look at the result. If it does not account
for what the table holds, they stop the reading and say what was understood and what was not. A table whose layout
the user has set is not checked.

Each check takes a table and the instance, and returns a fault or ``None``. A fault's text is worded to follow "But".

Many checks skip a guess that has good evidence. ``table.block`` is the guess at which columns hold the
preferences: it ``is_certain`` if no other reading was worth trying, and ``is_convincing`` if it is at least strong.
``table.is_confirmed`` if the tables know the names in one another's lists.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.guess.guessed import GuessedTable
from tbls_core.files.tables.layouts import LAYOUT_OF_ROLE
from tbls_core.files.tables.layouts.layout import Holds
from tbls_core.files.tables.layouts.pools import likely_choices
from tbls_core.files.tables.layouts.values import all_rankings, values_by_row
from tbls_core.files.tables.roles import UNUSED
from tbls_core.files.tables.sheet import SEARCHED_COLUMNS, Column, overlaps, share_in
from tbls_core.files.tables.words import NOT_MARKED, are_a_known_scale
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.vocabulary import THIRD_WORDS, side_word
from tbls_core.model.errors import shown
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted, some

UNEXPLAINED = "unexplained"  # the cause of each fault is (UNEXPLAINED, index of the table)

_MIN_ROWS = 3  # in a smaller table any pattern can be chance
_MIN_OPTIONS = 3  # columns that share fewer names than this are more likely yes-or-no questions than choices
_FEW_COLUMNS = 3  # this many may go unread in any table
_MAX_COLUMNS_OFFERED = 4
_NEARLY_ALL_NAMES = 0.8  # a share that leaves room for a few misspelt names
_OVERLAP_OF_CHOICES = 0.6  # columns of choices share more than this of their names


def unexplained(tables: Iterable[GuessedTable], instance: Instance) -> Iterator[Fault]:
    """The first fault of each table, with a sentence before it on how the table was understood."""
    for table in tables:
        if table.instructions.layout:
            continue
        for check in _CHECKS:
            if fault := check(table, instance):
                description = table.candidate.layout.description
                understood = f"{table.label} was taken to be {description}, which gives {instance.outline()}."
                yield fault.but(question=f"{understood} But {fault.question}", cause=(UNEXPLAINED, table.index))
                break


def unread_preferences(tables: Iterable[GuessedTable]) -> Iterator[Fault]:
    """Questions about unread columns that could matter. They are warnings, and do not stop the reading."""
    for table in tables:
        if table.plan.side == "left" and (unread := _unread_preference_columns(table)):
            yield Fault(
                f"In {table.label}, {table.quoted(*unread)} look like preferences too, and were not read.",
                *_answers_on_unread_columns(table, unread),
                advice="To read them instead, set their roles.",
            )
        if table.plan.layout != "long":
            continue
        for column in table.unused_columns:
            if _marks_some_pairs(table, column):
                yield Fault(
                    f"In {table.label}, {table.quoted(column)} marks some pairs, and was not read.",
                    table.roles_answer("They are conflicts: bar those pairs", {column: "conflict"}),
                    table.leave_out_answer(column),
                    advice="To bar them, give it the role conflict.",
                )


def _marks_some_pairs(table: GuessedTable, column: Column) -> bool:
    """Whether a column of a long table has one kind of mark, which depends on both the person and the choice."""
    is_marked = [bool(text) and folded(text) not in NOT_MARKED for text in column.cells]
    marks = {folded(text) for text, marked in zip(column.cells, is_marked, strict=True) if marked}

    def varies_for(agents: Column) -> bool:
        return len(set(zip(agents.cells, is_marked, strict=True))) > len(set(agents.cells))

    return len(marks) == 1 and all(map(varies_for, table.columns("name", "chosen")))


def _unread_preference_columns(table: GuessedTable) -> dict[Column, str]:
    """The unused columns that draw on one pool of names or make rankings, each with the role that would fit it."""
    if len(table.plan.body) < _MIN_ROWS:
        return {}
    unused = [
        column
        for column in table.unused_columns[:SEARCHED_COLUMNS]
        if not (column.is_qualtrics_metadata or column.is_about_the_row or column.index in table.block.roles)
    ]
    pool = likely_choices(unused)
    if len({name for column in pool for name in column.names}) >= _MIN_OPTIONS:
        return {column: f"choice {number}" for number, column in enumerate(pool, 1)}
    numeric = [column for column in unused if column.holds_whole_numbers]
    rows = values_by_row(numeric)
    rows_with_several_ranks = sum(len(set(row)) >= _MIN_OPTIONS for row in rows)
    if 2 * rows_with_several_ranks > len(rows) and all_rankings(rows):
        return dict.fromkeys(numeric, "option")
    return {}


def _answers_on_unread_columns(table: GuessedTable, unread: dict[Column, str]) -> list[Answer]:
    read_instead = dict.fromkeys(table.columns(*LAYOUT_OF_ROLE), "carry") | unread
    return [
        table.roles_answer("Read those as the preferences", read_instead),
        table.leave_out_answer(*unread, label="Leave them out"),
    ]


def _accept_answer(table: GuessedTable) -> Answer:
    """The answer that confirms the guess. It sets the layout, so the table is not checked again."""
    return table.layout_answer("The reading is right", table.plan.layout)


def _list_lengths(instance: Instance, side: str) -> np.ndarray:
    lengths, left_count = np.diff(instance.written.start), len(instance.left)
    return lengths[:left_count] if side == "left" else lengths[left_count:]


def _applicant_counts(instance: Instance) -> dict[str, int]:
    """By each place's folded name, how many students it could be paired with."""
    return dict(zip(map(folded, instance.right), _list_lengths(instance, "right").tolist(), strict=True))


def _gives_few_pairs(table: GuessedTable, instance: Instance) -> bool:
    """Whether most agents on the table's side are in no pair at all, or either side has only one agent."""
    lengths = _list_lengths(instance, table.plan.side)
    return 2 * int(np.count_nonzero(lengths)) < len(lengths) or min(len(instance.left), len(instance.right)) == 1


def _preferences_were_not_read(table: GuessedTable, instance: Instance) -> Fault | None:
    """A weak guess, or one that gives few pairs, beside unread columns that look like preferences."""
    is_a_weak_guess = table.holds is Holds.LISTS and not (table.block.is_convincing or table.is_confirmed)
    if (is_a_weak_guess or _gives_few_pairs(table, instance)) and (unread := _unread_preference_columns(table)):
        question = f"{table.quoted(*unread)} look like preferences, and were not read."
        return Fault(question, *_answers_on_unread_columns(table, unread))
    return None


def _most_rows_gave_no_choices(table: GuessedTable, instance: Instance) -> Fault | None:
    """Most lists are empty, although most rows have something in a column that was not read."""
    if table.holds is not Holds.LISTS or table.block.is_certain or table.is_confirmed:
        return None
    lengths = _list_lengths(instance, table.plan.side)
    empty_count = len(lengths) - np.count_nonzero(lengths)
    unread = [
        column
        for column in table.unused_columns
        if 2 * len(column.texts) > len(column.cells)
        and not (column.is_about_the_row or column.is_timestamp or column.is_email)
    ]
    if len(lengths) < _MIN_ROWS or 2 * empty_count <= len(lengths) or not unread:
        return None
    return Fault(
        f"{empty_count:,} of the {len(lengths):,} lists are then empty, and nothing was read from "
        f"{table.quoted(*unread)}.",
        _accept_answer(table),
        advice="Set the roles of the columns that hold the choices.",
    )


def _most_columns_were_not_read(table: GuessedTable, instance: Instance) -> Fault | None:
    """A table with no header in which most columns were not read, when no table clearly has lists."""
    column_count, unread_count = len(table.plan.roles), len(table.unused_columns)
    used_count = column_count - len(table.plan.columns(*UNUSED))
    if table.plan.header is not None or unread_count <= max(2 * used_count, _FEW_COLUMNS):
        return None
    names_are_numbers = instance.left[0].isdigit() or instance.right[0].isdigit()  # which can agree by chance
    if table.is_confirmed and not names_are_numbers:
        return None
    if any(candidate.has_evident_lists for candidate in table.interpretation.candidates):
        return None
    return Fault(
        f"it has no header, and {unread_count:,} of its {column_count:,} columns were not read.",
        advice="Add a row of headings, or set the roles of the columns.",
    )


def _whole_lists_were_not_read(table: GuessedTable, instance: Instance) -> Fault | None:
    """A table of places with no header, which has an unread column with several students in each cell."""
    if table.holds is not Holds.PLACES or table.plan.header is not None:
        return None
    students = set(map(folded, instance.left))
    for column in table.unused_columns:
        if not column.is_text:
            continue
        pieces = (piece.strip() for text in column.texts for piece in re.split("[;>|,]", text))
        names = [folded(piece) for piece in pieces if piece]
        if len(names) > len(column.texts) and share_in(names, students) > _NEARLY_ALL_NAMES:
            return Fault(
                f"{table.quoted(column)} holds names from the other side, and was not read.",
                table.roles_answer("They are the places' lists, best first", {column: "list"}),
                table.leave_out_answer(column),
            )
    return None


def _the_header_is_a_response(table: GuessedTable, instance: Instance) -> Fault | None:
    """The supposed header, or a row above it, names an option in a column of choices."""
    header, source = table.plan.header, table.sheet.table
    if header is None or table.block.is_certain or table.instructions.header is not None:
        return None
    options = set(map(folded, instance.right if table.plan.side == "left" else instance.left))
    for row, column in product(range(header + 1), table.guessed_columns("choice")):
        text = cell(source.rows[row], column.index)
        if folded(text) in options and not text.isdigit():
            return Fault(
                f"row {source.numbers[row]} was skipped, although it names the option {shown(text)}.",
                Answer("It has no header", {"table": table.index, "header": 0}),
                _accept_answer(table),
            )
    return None


def _the_places_are_people(table: GuessedTable, instance: Instance) -> Fault | None:
    """A supposed table of places, most of which nobody chose and which have the students' names."""
    if table.holds is not Holds.PLACES or not table.plan.columns("name"):
        return None
    names = table.sheet.row_names(table.plan.columns("name"))
    applicant_counts = _applicant_counts(instance)
    unchosen = {name for name in names if applicant_counts.get(name) == 0}
    if 2 * len(unchosen) <= len(names) or all(map(str.isdigit, unchosen)):
        return None
    if share_in(unchosen, set(map(folded, instance.left))) <= 0.5:
        return None
    return Fault(
        "nobody chose these places, and they have the same names as the people who choose.",
        table.layout_answer("It is a list of everyone who is to be placed", "people"),
        _accept_answer(table),
    )


def _more_places_than_people(table: GuessedTable, instance: Instance) -> Fault | None:
    """A grid whose rows were taken for places only because another table names them. That may be a class list."""
    plan = table.plan
    if plan.layout != "grid-columns" or not table.interpretation.sides.places:
        return None
    if any(other.has_capacities for other in table.all_plans) or plan.other_word:
        return None
    if len(plan.body) <= len(plan.columns("option")):
        return None
    return Fault(
        "its rows are then the places, and there are more places than people.",
        table.layout_answer("Each row is someone's list", "grid"),
        _accept_answer(table),
    )


def _nobody_chose_these_places(table: GuessedTable, instance: Instance) -> Fault | None:
    """A supposed table of places that has no capacities, and none of which anyone chose."""
    plan = table.plan
    if table.holds is not Holds.PLACES or plan.columns("capacity") or not plan.body:
        return None
    applicant_counts = _applicant_counts(instance)
    if any(applicant_counts.get(name) for name in table.sheet.row_names(plan.columns("name"))):
        return None
    return Fault(
        f"nobody chose any of its {counted(len(plan.body), 'row')}.",
        table.layout_answer("Leave it out", "skip"),
        _accept_answer(table),
    )


def _the_options_are_a_scale(table: GuessedTable, instance: Instance) -> Fault | None:
    """Columns of supposed choices that hold words such as yes and no."""
    choices = table.guessed_columns("choice")
    words = {name for column in choices for name in column.names}
    has_a_single_letter = any(len(word) == 1 and word.isalnum() for word in words)  # options may be called M, N and P
    if len(choices) < 2 or table.is_confirmed or has_a_single_letter or not are_a_known_scale(words):
        return None
    return Fault(
        f"it has options called {some(sorted(map(shown, words)), most=3)}.",
        table.roles_answer("The headings are the options", dict.fromkeys(choices, "option")),
        _accept_answer(table),
    )


def _a_choice_that_nobody_shares(table: GuessedTable, instance: Instance) -> Fault | None:
    """A supposed choice that differs in every row, such as a surname, beside columns that draw on the same options."""
    choices = table.guessed_columns("choice")
    if table.block.is_certain or table.is_confirmed or len(choices) < 3 or len(table.plan.body) <= _MIN_ROWS:
        return None
    overlap = overlaps(choices)
    for column in choices:
        # Every row has a name here, no name comes twice, and none is in another column of choices.
        stands_apart = column.is_full and column.variety == 1 and overlap[column] == 0
        if stands_apart and all(overlap[other] > _OVERLAP_OF_CHOICES for other in choices if other is not column):
            return Fault(
                f"no two people have the same choice under {table.quoted(column)}, so it may hold something else.",
                table.leave_out_answer(column, label="It is not a choice"),
                _accept_answer(table),
            )
    return None


def _the_choices_have_nothing_in_common(table: GuessedTable, instance: Instance) -> Fault | None:
    """Supposed choices in which each column repeats only its own values, as a class and a tutor do."""
    choices = table.guessed_columns("choice")
    if not table.block.order_is_assumed or table.is_confirmed or len(choices) < 2 or len(table.plan.body) <= _MIN_ROWS:
        return None
    if any(overlaps(choices).values()) or all(column.variety == 1 for column in choices):
        return None
    answers = []
    for column in choices[:_MAX_COLUMNS_OFFERED]:
        roles = dict.fromkeys(choices, "carry") | {column: "list"}
        answers.append(table.roles_answer(f"{table.quoted(column)} alone holds the lists", roles))
    return Fault(
        f"{table.quoted(*choices)} have no name in common, which is unusual for choices.",
        *answers,
        _accept_answer(table),
    )


def _the_only_table_is_of_places(table: GuessedTable, instance: Instance) -> Fault | None:
    """A lone table whose one column of numbers, or of supervisors, was taken for the preferences."""
    interpretation, plan = table.interpretation, table.plan
    if (
        len(interpretation.candidates) > 1
        or interpretation.sides.places
        or table.is_confirmed
        or table.block.is_certain
    ):
        return None
    columns = table.columns(*LAYOUT_OF_ROLE)
    if len(columns) != 1 or columns != table.guessed_columns("option", "choice") or len(plan.body) < _MIN_ROWS:
        return None
    names_supervisors = side_word(columns[0].heading) in THIRD_WORDS and plan.side == "right"
    if not plan.columns("option") and not names_supervisors:
        return None
    return Fault(
        f"only {table.quoted(*columns)} was read as preferences, so it may be just the list of places.",
        _accept_answer(table),
        advice="If it is, add the file that holds people's choices.",
    )


# In the order in which they are tried.
_CHECKS = (
    _preferences_were_not_read,
    _most_rows_gave_no_choices,
    _most_columns_were_not_read,
    _whole_lists_were_not_read,
    _the_header_is_a_response,
    _the_places_are_people,
    _more_places_than_people,
    _nobody_chose_these_places,
    _the_options_are_a_scale,
    _a_choice_that_nobody_shares,
    _the_choices_have_nothing_in_common,
    _the_only_table_is_of_places,
)
