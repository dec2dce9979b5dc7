"""Recognising the grids that survey tools export. Each is known by its structure, and so in any language."""

import re
from collections import defaultdict
from typing import NamedTuple

from tbls_core.files.tables.headings import grid_heading, numbered_heading, squeezed
from tbls_core.files.tables.layouts.layout import FAIR, Block, Clues
from tbls_core.files.tables.layouts.values import values_by_row, with_meaning_of_values
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet, share_in
from tbls_core.files.tables.syntax import choice_number
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import CHOICE, RANK, SCORE, mentions, side_word

_DASH = re.compile(r"\s[-–—]\s")
_MOODLE_USER_COLUMNS = 4  # a full export begins with an id, a user name, a first name and a last name

# The columns of one question on a form, each with its option. The option is empty if the whole heading is its name.
Question = dict[Column, str]


class _QuestionScore(NamedTuple):
    """How much a question looks like the one that asks for preferences. Scores are compared field by field."""

    mentions_preferences: bool
    holds_values: bool
    option_count: int


def exported_grid(clues: Clues) -> Block | None:
    """The grid in an export from Moodle, Google Forms, Qualtrics or SurveyMonkey, or ``None``."""
    return _moodle_grid(clues) or _form_grid(clues)


def _moodle_grid(clues: Clues) -> Block | None:
    """Moodle's fair allocation follows each option's column with two more, like "Oak - Text" and "Oak - Allocation"."""
    columns, free = clues.sheet.columns, clues.free_columns
    extras_by_option: dict[Column, list[Column]] = {}
    for column in free:
        next_two = columns[column.index + 1 : column.index + 3]
        extras = [other for other in next_two if other.heading.startswith(f"{column.heading} - ")]
        if column.heading and extras:
            extras_by_option[column] = extras
    if not _are_moodles_columns(extras_by_option):
        return None

    roles = {extra.index: Role("ignore") for extras in extras_by_option.values() for extra in extras if extra in free}
    account_columns = [column for column in free if column.heading in ("ID", "Username")]
    first_option = min(option.index for option in extras_by_option)
    if first_option >= _MOODLE_USER_COLUMNS and columns[0].holds_whole_numbers:
        account_columns += [column for column in columns[:2] if column in free]
    roles |= {column.index: Role("carry") for column in account_columns}
    roles |= {option.index: Role("option") for option in extras_by_option}
    return Block("grid", roles, is_certain=True, values=clues.values or "scores")


def _are_moodles_columns(extras_by_option: dict[Column, list[Column]]) -> bool:
    """Whether the extra columns have Moodle's English endings, or else the same two endings for every option."""
    endings = {
        tuple(extra.heading.removeprefix(option.heading) for extra in extras)
        for option, extras in extras_by_option.items()
    }
    if any(" - Text" in own or " - Allocation" in own for own in endings):
        return True
    return (
        len(extras_by_option) > 1
        and len(endings) == 1
        and all(len(extras) == 2 and option.holds_values for option, extras in extras_by_option.items())
    )


def _form_grid(clues: Clues) -> Block | None:
    """Google Forms, Qualtrics and SurveyMonkey put the question and an option in each heading of a grid."""
    grids = {
        text: question
        for text, question in _questions(clues).items()
        if len(question) > 1 and not _has_ranks_in_its_headings(question)
    }
    if not grids:
        return None

    def score(text: str) -> _QuestionScore:
        holds_values = all(column.holds_values for column in grids[text])
        return _QuestionScore(mentions(text, RANK | SCORE | CHOICE), holds_values, len(grids[text]))

    best_text, *other_texts = sorted(grids, key=score, reverse=True)
    options = grids[best_text]
    rival: Question = {}
    if other_texts and score(other_texts[0]) == score(best_text):
        rival = grids[other_texts[0]]
    for text in other_texts:
        first, second = _without_remarks(options), _without_remarks(grids[text])
        if _are_two_sides(first, second, clues.sheet):
            options, rival = first | second, {}
            break
    block = Block(
        "grid", _roles(options), FAIR, is_certain=True, other_word=side_word(best_text), rival_roles=_roles(rival)
    )
    columns = list(options)
    return with_meaning_of_values(clues.sheet, block, values_by_row(columns), columns, clues.values, best_text)


def _without_remarks(question: Question) -> Question:
    """Drop any column of text from a question that mostly holds numbers, such as one added at the end of the export."""
    with_values = {column: option for column, option in question.items() if column.holds_values}
    return with_values if 2 * len(with_values) > len(question) else question


def _roles(question: Question) -> dict[int, Role]:
    return {column.index: Role("option", option) for column, option in question.items()}


def _questions(clues: Clues) -> dict[str, Question]:
    """The questions that the headings show, by each question's text."""
    is_qualtrics = any(squeezed(column.code or column.heading) == "responseid" for column in clues.sheet.columns)
    questions = _questions_by_qualtrics_code(clues.free_columns)
    taken = {column for question in questions.values() for column in question}
    for column in clues.free_columns:
        if column in taken:
            continue
        if heading := grid_heading(column.heading, allow_dash=is_qualtrics):
            questions[heading.question][column] = heading.option
        elif is_qualtrics and "_" in column.heading and (code := numbered_heading(column.heading)):
            questions[code.stem][column] = ""  # the header holds only codes, such as Q7_2
    return questions


def _questions_by_qualtrics_code(columns: list[Column]) -> defaultdict[str, Question]:
    """Group columns with codes like Q7_1 and Q7_2. The question is what their headings share, up to a dash."""
    columns_by_code: defaultdict[str, list[Column]] = defaultdict(list)
    for column in columns:
        if "_" in column.code:
            columns_by_code[column.code.rpartition("_")[0]].append(column)
    questions: defaultdict[str, Question] = defaultdict(dict)
    for group in columns_by_code.values():
        if len(group) > 1 and (shared := _shared_first_parts([column.heading for column in group])):
            for column in group:
                option = _DASH.split(column.heading, maxsplit=len(shared))[-1].strip()
                questions[" - ".join(shared)][column] = option
    return questions


def _shared_first_parts(headings: list[str]) -> list[str]:
    """The parts between dashes with which all the headings begin. A heading's last part is never counted."""
    shared = []
    for parts in zip(*(_DASH.split(heading)[:-1] for heading in headings), strict=False):
        if len(set(parts)) > 1:
            break
        shared.append(parts[0])
    return shared


def _are_two_sides(first: Question, second: Question, sheet: Sheet) -> bool:
    """Whether both sides answer this form, each with its own question in which it ranks the other side.

    Then nobody answers both questions, and one column has the names of most options of each.
    """
    first_rows, second_rows = _rows_that_answer(first), _rows_that_answer(second)
    if not first_rows or not second_rows or first_rows & second_rows:
        return False

    def names_most_options(column: Column, question: Question) -> bool:
        return share_in(map(folded, question.values()), set(column.names)) > 0.5

    return any(names_most_options(column, first) and names_most_options(column, second) for column in sheet.columns)


def _rows_that_answer(question: Question) -> set[int]:
    return {row for column in question for row, text in enumerate(column.cells) if text}


def _has_ranks_in_its_headings(question: Question) -> bool:
    """Whether the grid is the other way round, with the ranks in its headings and the options in its cells."""
    stems = {numbered.stem if (numbered := numbered_heading(option)) else option for option in question.values()}
    headings_are_ranks = len(stems) == 1 or all(choice_number(option) for option in question.values())
    return headings_are_ranks and not all(column.holds_values for column in question)
