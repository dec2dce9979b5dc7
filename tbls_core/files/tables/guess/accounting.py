"""Checking the reading: whether the instance that came of it explains the files.

No list of layouts is complete, so a table that fits none is still read in some way. These checks look at what that
gave, and stop it with what was understood and what was not. What the user has said of a table is never doubted.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, product

import numpy as np

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.guess.guessed import Guessed
from tbls_core.files.tables.layouts import LAYOUT_OF_ROLE
from tbls_core.files.tables.layouts.layout import STRONG, Holds
from tbls_core.files.tables.layouts.long import NO_MARK
from tbls_core.files.tables.layouts.pools import likely_choices
from tbls_core.files.tables.layouts.values import across, all_rankings
from tbls_core.files.tables.roles import UNUSED
from tbls_core.files.tables.sheet import Column, share, shared_with_others
from tbls_core.files.tables.words import are_a_known_scale
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.vocabulary import THIRD_WORDS, side_word
from tbls_core.model.errors import shown
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted, some

UNEXPLAINED = "unexplained"  # opens the cause of each fault

_FEWEST_ROWS = 3  # in a smaller table anything can be chance
_WIDE = 60
_MOST_ANSWERS = 4


def unexplained(tables: Iterable[Guessed], instance: Instance) -> Iterator[Fault]:
    """The first fault of each table."""
    for table in tables:
        if not table.wishes.layout:
            faults = (fault for check in _CHECKS for fault in check(table, instance))
            yield from (_with_what_was_understood(fault, table, instance) for fault in islice(faults, 1))


def unread_preferences(tables: Iterable[Guessed]) -> Iterator[Fault]:
    """Questions that may go unanswered, since the reading explains the files without these columns."""
    for table in tables:
        if table.plan.side == "left" and (unread := _unread(table)):
            question = f"In {table.label}, {table.called(*unread)} look like preferences too, and were not read."
            yield Fault(question, *_answers(table, unread), advice="To read them instead, give them roles.")
        for column in table.unused if table.plan.layout == "long" else ():
            if _marks_some_pairs(table, column):
                bar = table.answer("They are conflicts: bar those pairs", {column: "conflict"})
                question = f"In {table.label}, {table.called(column)} marks some pairs, and was not read."
                yield Fault(question, bar, table.leave(column), advice="To bar them, give it the role conflict.")


def _marks_some_pairs(table: Guessed, column: Column) -> bool:
    """Whether it has one mark, in some rows, and that is no fact about either the person or the choice."""
    is_marked = [bool(text) and folded(text) not in NO_MARK for text in column.cells]
    marks = {folded(text) for text, marked in zip(column.cells, is_marked, strict=True) if marked}
    agents = [each.cells for each in table.columns("name", "chosen")]
    return len(marks) == 1 and all(len(set(zip(names, is_marked, strict=True))) > len(set(names)) for names in agents)


def _with_what_was_understood(fault: Fault, table: Guessed, instance: Instance) -> Fault:
    understood = (
        f"{table.label} was taken to be {table.candidate.layout.description}, which gives {instance.outline()}."
    )
    return fault.but(question=f"{understood} But {fault.question}", cause=(UNEXPLAINED, table.at))


def _as_it_is(table: Guessed) -> Answer:
    return Answer("It is right as it is", {"table": table.at, "layout": table.plan.layout})


def _unread(table: Guessed) -> dict[Column, str]:
    """Columns that were passed over, though they draw on one pool or make rankings, with the roles that would fit."""
    if len(table.plan.body) < _FEWEST_ROWS:
        return {}
    unused = [column for column in table.unused[:_WIDE] if not column.is_recorded and not column.is_about_the_row]
    unused = [column for column in unused if column.at not in table.candidate.block.roles]
    pool = likely_choices(unused)
    if len({name for column in pool for name in column.names}) > 2:
        return {column: f"choice {at}" for at, column in enumerate(pool, 1)}
    numbers = [column for column in unused if column.is_whole]
    rows = across(numbers)
    if len(numbers) > 2 and all_rankings(rows) and 2 * sum(len({*row}) > 2 for row in rows) > len(rows):
        return dict.fromkeys(numbers, "option")
    return {}


def _answers(table: Guessed, unread: dict[Column, str]) -> list[Answer]:
    instead = dict.fromkeys(table.columns(*LAYOUT_OF_ROLE), "carry") | unread
    return [table.answer("Read those as the preferences", instead), table.leave(*unread, label="Leave them out")]


def _list_lengths(instance: Instance, side: str) -> np.ndarray:
    lengths, split = np.diff(instance.written.start), len(instance.left)
    return lengths[:split] if side == "left" else lengths[split:]


def _is_thin(table: Guessed, instance: Instance) -> bool:
    """Whether most of its side are in no pair at all, or the other side is one agent."""
    lengths = _list_lengths(instance, table.plan.side)
    return 2 * int(np.count_nonzero(lengths)) < len(lengths) or min(len(instance.left), len(instance.right)) == 1


def _preferences_were_passed_over(table: Guessed, instance: Instance) -> Iterator[Fault]:
    block = table.candidate.block
    is_weak = table.candidate.layout.holds is Holds.LISTS and not (
        block.sure or block.merit >= STRONG or table.confirmed
    )
    if (is_weak or _is_thin(table, instance)) and (unread := _unread(table)):
        yield Fault(f"{table.called(*unread)} look like preferences, and were not read.", *_answers(table, unread))


def _most_rows_gave_nothing(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """Though they are filled in, in columns that were not read."""
    if table.candidate.layout.holds is not Holds.LISTS or table.candidate.block.sure or table.confirmed:
        return
    lengths = _list_lengths(instance, table.plan.side)
    empty = len(lengths) - np.count_nonzero(lengths)
    filled = [
        c
        for c in table.unused
        if 2 * len(c.texts) > len(c.cells) and not (c.is_about_the_row or c.is_moment or c.is_email)
    ]
    if len(lengths) >= _FEWEST_ROWS and 2 * empty > len(lengths) and filled:
        question = f"{empty:,} of the {len(lengths):,} then have no choices, and {table.called(*filled)} went unread."
        yield Fault(question, _as_it_is(table), advice="Give the columns that hold the choices their roles.")


def _most_columns_went_unread(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """In a table with no header to say what they are, where no table plainly has lists."""
    used = len(table.plan.roles) - len(table.plan.columns(*UNUSED))
    is_mostly_unread = table.plan.header is None and len(table.unused) > max(2 * used, 3)
    is_borne_out = table.confirmed and not (instance.left[0].isdigit() or instance.right[0].isdigit())
    if is_mostly_unread and not is_borne_out and not any(each.has_evident_lists for each in table.choice.chosen):
        question = f"it has no header, and {len(table.unused):,} of its {len(table.plan.roles):,} columns went unread."
        yield Fault(question, advice="Add a row of headings, or give the columns their roles.")


def _whole_lists_were_passed_over(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """In a table with no header that was read as having no preferences at all."""
    if table.candidate.layout.holds is not Holds.PLACES or table.plan.header is not None:
        return
    others = set(map(folded, instance.left))
    for column in (each for each in table.unused if each.is_text):
        names = [folded(piece.strip()) for text in column.texts for piece in re.split("[;>|,]", text) if piece.strip()]
        if len(names) > len(column.texts) and share(names, others) > 0.8:
            lists = table.answer("They are its lists, best first", {column: "list"})
            yield Fault(
                f"{table.called(column)} holds names from the other side, and was not read.", lists, table.leave(column)
            )


def _the_header_is_a_response(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """It, or a row above it, has an option in a column of choices."""
    header, sheet = table.plan.header, table.candidate.sheet
    if header is None or table.candidate.block.sure or table.wishes.header is not None:
        return
    options = set(map(folded, instance.right if table.plan.side == "left" else instance.left))
    for row, column in product(range(header + 1), table.guessed("choice")):
        text = cell(sheet.table.rows[row], column.at)
        if folded(text) in options and not text.isdigit():
            no_header = Answer("It has no header", {"table": table.at, "header": 0})
            yield Fault(
                f"row {sheet.table.numbers[row]} was passed over, though it names {shown(text)}.",
                no_header,
                _as_it_is(table),
            )


def _the_places_are_people(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """A table of places whose rows nobody chose, and which has the names of those who choose."""
    if table.candidate.layout.holds is not Holds.PLACES or not table.plan.columns("name"):
        return
    names = table.candidate.sheet.names(table.plan.columns("name"))
    places = dict(zip(map(folded, instance.right), _list_lengths(instance, "right").tolist(), strict=True))
    unchosen = {name for name in names if places.get(name) == 0}
    if 2 * len(unchosen) <= len(names) or all(map(str.isdigit, unchosen)):
        return
    if share(unchosen, set(map(folded, instance.left))) > 0.5:
        people = Answer("It is a list of everyone who is to be placed", {"table": table.at, "layout": "people"})
        yield Fault("nobody chose its rows, which have the names of those who choose.", people, _as_it_is(table))


def _far_more_places_than_people(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """A grid's rows were taken for places because another table names them, which may as well be a class list."""
    has_seats = any(plan.columns("capacity") or plan.capacity_row is not None for plan in table.plans)
    if table.plan.layout != "grid-columns" or has_seats or not table.choice.sides.places:
        return
    if len(table.plan.body) > len(table.plan.columns("option")) and not table.plan.other_word:
        by_rows = Answer("Each row is someone's list", {"table": table.at, "layout": "grid"})
        yield Fault("its rows are then the places, and outnumber those who choose them.", by_rows, _as_it_is(table))


def _nobody_chose_these_places(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """Not one of them, though they have no capacities to show that they are places."""
    plan = table.plan
    if table.candidate.layout.holds is not Holds.PLACES or plan.columns("capacity") or not plan.body:
        return
    places = dict(zip(map(folded, instance.right), _list_lengths(instance, "right").tolist(), strict=True))
    if not any(places.get(name) for name in table.candidate.sheet.names(plan.columns("name"))):
        leave = Answer("Leave it out", {"table": table.at, "layout": "skip"})
        yield Fault(f"nobody chose any of its {counted(len(plan.body), 'row')}.", leave, _as_it_is(table))


def _the_options_are_a_scale(table: Guessed, instance: Instance) -> Iterator[Fault]:
    choices = table.guessed("choice")
    words = {name for column in choices for name in column.names}
    could_be_labels = any(len(word) == 1 and word.isalnum() for word in words)  # as options called M, N and P are
    if len(choices) > 1 and not table.confirmed and not could_be_labels and are_a_known_scale(words):
        grid = table.answer("The headings are the options", dict.fromkeys(choices, "option"))
        yield Fault(f"it has options called {some(sorted(map(shown, words)), 3)}.", grid, _as_it_is(table))


def _a_choice_that_nobody_shares(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """Such as a surname, beside columns that all draw on the same options."""
    choices = table.guessed("choice")
    if table.candidate.block.sure or table.confirmed or len(choices) < 3 or len(table.plan.body) <= _FEWEST_ROWS:
        return
    shared = shared_with_others(choices)
    for column in choices:
        is_its_own = column.variety == 1 and not shared[column] and len(column.texts) == len(column.cells)
        if is_its_own and all(shared[other] > 0.6 for other in choices if other is not column):
            question = f"nobody shares any choice under {table.called(column)}."
            yield Fault(question, table.leave(column, label="It is no choice"), _as_it_is(table))


def _the_choices_have_nothing_in_common(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """Each column repeats values of its own, as a class and a tutor do, and only their position made them choices."""
    choices, block = table.guessed("choice"), table.candidate.block
    if not block.order_is_assumed or table.confirmed or len(choices) < 2 or len(table.plan.body) <= _FEWEST_ROWS:
        return
    if not any(shared_with_others(choices).values()) and any(column.variety < 1 for column in choices):
        alone = [
            table.answer(
                f"{table.called(column)} alone holds the lists", dict.fromkeys(choices, "carry") | {column: "list"}
            )
            for column in choices[:_MOST_ANSWERS]
        ]
        yield Fault(f"{table.called(*choices)} have no name in common, as choices would.", *alone, _as_it_is(table))


def _there_is_nothing_to_choose_between(table: Guessed, instance: Instance) -> Iterator[Fault]:
    """A lone table of places, whose one column of numbers or of supervisors was taken for the preferences."""
    if len(table.choice.chosen) > 1 or table.choice.sides.places or table.confirmed or table.candidate.block.sure:
        return
    columns = table.columns(*LAYOUT_OF_ROLE)
    if len(columns) != 1 or columns != table.guessed("option", "choice") or len(table.plan.body) < _FEWEST_ROWS:
        return
    names_supervisors = side_word(columns[0].heading) in THIRD_WORDS and table.plan.side == "right"
    if table.plan.columns("option") or names_supervisors:
        question = f"only {table.called(*columns)} was read as preferences, so it may be just the list of places."
        yield Fault(question, _as_it_is(table), advice="If it is, add the file that holds people's choices.")


_CHECKS = (
    _preferences_were_passed_over,
    _most_rows_gave_nothing,
    _most_columns_went_unread,
    _whole_lists_were_passed_over,
    _the_header_is_a_response,
    _the_places_are_people,
    _far_more_places_than_people,
    _nobody_chose_these_places,
    _the_options_are_a_scale,
    _a_choice_that_nobody_shares,
    _the_choices_have_nothing_in_common,
    _there_is_nothing_to_choose_between,
)
