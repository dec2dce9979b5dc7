"""Finding the column, or the two columns, that hold the names of a table's rows."""

from collections.abc import Mapping
from itertools import pairwise

from tbls_core.files.tables.headings import (
    FAMILY_NAME_PART,
    GIVEN_NAME_PART,
    NAMES,
    has_a_digit,
    is_capacity,
    is_minimum,
    only_says,
    part_of_a_name,
    squeezed,
)
from tbls_core.files.tables.sheet import SAMPLED_ROWS, SEARCHED_COLUMNS, Column, Sheet, overlaps, share_in
from tbls_core.model.drafts.vocabulary import (
    CONTACT,
    IDENTIFIER,
    RIGHT_WORDS,
    THIRD_WORDS,
    TIME,
    mentions,
    side_word,
    words_in,
)

_BEST_SCORES_TRIED = 4
_NEIGHBOURS_TRIED = 3  # pairs of neighbouring columns, which are tried as the two halves of a name

# The score of each kind of column, as the one that holds the names. Only the order of the scores matters. The
# functions below add or subtract a few tenths, to order the columns of one kind.
_ID_OF_A_SIDE = 7  # "Student ID"
_WORD_FOR_A_SIDE = 6  # "Student"
_ID = 5
_NAME = 4
_DISTINCT_TEXT = 3.5  # whatever its heading
_EMAIL = 3
_TEXT_LIKE_CHOICES = 2.9  # distinct text that other columns hold too
_FIRST_COLUMN_OF_NUMBERS = 2
_ROW_NUMBER = 1
_REPEATED_SIDE = 0.9  # "Project" over names that recur, which are more likely choices
_REPEATED_TEXT = 0.3
_DISTINCT_NUMBERS = 0.1
_MOSTLY_EMPTY = 0
_IMPOSSIBLE = -1
_BONUS_FOR_A_FULL_NAME = 0.5  # two halves of a name beat either half

# Levels of a column's variety, which is 1 if no two of its cells are the same.
_ALL_DISTINCT = 0.9
_NEARLY_ALL_DISTINCT = 0.85
_DISTINCT_PLACES = 0.8  # places recur in a column of choices, so a column of their names must be more varied
_DISTINCT_IDS = 0.7
_MOSTLY_DISTINCT = 0.6
_OFTEN_REPEATED = 0.4

# Levels of the share of one column's names that other columns hold too.
_CHANCE_OVERLAP = 0.15
_SOME_OVERLAP = 0.2
_OVERLAP_OF_CHOICES = 0.6
_FULL_OVERLAP = 0.9

_HEADINGS_OF_RESPONSE_IDS = (["id"], ["response", "id"], ["respondent", "id"])


def possible_name_columns(sheet: Sheet, free: list[Column]) -> list[tuple[int, ...]]:
    """The indexes of the ``free`` columns that could hold the names, alone or joined, likeliest first.

    There is always at least one item. An empty tuple means that the rows have no names.
    """
    given = {column: role for column, role in sheet.given_roles.items() if role.kind == "name"}
    if given:
        return [tuple(sorted(given, key=lambda column: int(given[column].detail or 0)))]
    if _is_a_bare_matrix(sheet):
        return [()]
    free = [column for column in free if column.texts and (column.index < SEARCHED_COLUMNS or not column.is_numeric)]
    scores = _scores(sheet, free)
    possible = [columns for columns, score in scores.items() if score > _IMPOSSIBLE]
    if not possible:
        return [()]
    best = sorted(possible, key=lambda columns: scores[columns], reverse=True)[:_BEST_SCORES_TRIED]
    return list(dict.fromkeys([*best, *_joined_neighbours(free)]))


def _scores(sheet: Sheet, free: list[Column]) -> dict[tuple[int, ...], float]:
    """The score of each column, and of any two columns that seem to be a given name and a family name."""
    searched = sheet.columns[:SEARCHED_COLUMNS]
    is_a_form = any(mentions(column.heading, TIME) or column.is_timestamp or column.code for column in searched)
    text_columns = [column for column in searched if column.is_text]
    overlap = overlaps(text_columns)
    for column in text_columns:
        if _holds_everyone(column, text_columns):
            overlap[column] = 0
    scores: dict[tuple[int, ...], float] = {
        (column.index,): _score(column, is_a_form, overlap.get(column, 0)) for column in free
    }

    given_name = next((column for column in free if part_of_a_name(column.heading) == GIVEN_NAME_PART), None)
    if given_name and (family_name := _family_name_column(free, given_name)):
        best_half = max(scores[(given_name.index,)], scores[(family_name.index,)], _NAME)
        scores[(given_name.index, family_name.index)] = best_half + _BONUS_FOR_A_FULL_NAME
    if sheet.header is None and _begins_with_two_names(sheet, overlap):
        scores[(0, 1)] = scores.get((0,), 0) + _BONUS_FOR_A_FULL_NAME
    return scores


def _family_name_column(free: list[Column], given_name: Column) -> Column | None:
    """The column headed like "Surname" or else, since there is a given name too, one that is headed just "Name"."""
    for column in free:
        if part_of_a_name(column.heading) == FAMILY_NAME_PART:
            return column
    return next((column for column in free if column is not given_name and only_says(column.heading, NAMES)), None)


def _joined_neighbours(free: list[Column]) -> list[tuple[int, int]]:
    """The first few pairs of neighbouring columns of words, each in both orders."""
    indexes = [
        column.index
        for column in free[:SEARCHED_COLUMNS]
        if column.is_text and not column.is_email and not column.is_prose
    ]
    neighbours = [(left, right) for left, right in pairwise(indexes) if right == left + 1]
    joined = []
    for left, right in neighbours[:_NEIGHBOURS_TRIED]:
        joined += [(left, right), (right, left)]
    return joined


def _begins_with_two_names(sheet: Sheet, overlap: Mapping[Column, float]) -> bool:
    """Whether the first two columns hold single words that are found nowhere else, and columns of choices follow."""

    def is_half_a_name(column: Column) -> bool:
        holds_single_words = column.is_text and all(map(str.isalpha, column.cells))
        return holds_single_words and column.variety > _MOSTLY_DISTINCT and not overlap.get(column)

    choices = [column for column in sheet.columns[2:] if overlap.get(column, 0) > _OVERLAP_OF_CHOICES]
    return len(sheet.body) > 3 and len(choices) > 1 and all(map(is_half_a_name, sheet.columns[:2]))


def _is_a_bare_matrix(sheet: Sheet) -> bool:
    """Whether each row holds every number from 0 or 1 once, or is a ranking with ties, and so has no name."""
    width, rows = sheet.table.width, sheet.table.rows[:SAMPLED_ROWS]
    if sheet.header is not None or width < 2 or len(rows) < 2:
        return False
    from_zero = {str(number) for number in range(width)}
    from_one = {str(number + 1) for number in range(width)}
    if all(set(row) == from_zero for row in rows) or all(set(row) == from_one for row in rows):
        return True
    are_rankings = all(len(row) == width and "1" in row and set(row) <= from_one for row in rows)
    first_column_repeats = len({row[0] for row in rows}) < len(rows)
    return width > 2 and are_rankings and first_column_repeats


def _holds_everyone(column: Column, text_columns: list[Column]) -> bool:
    """Whether the column looks like the names on a form that both sides answer.

    Each name is then in it once. Any other column draws wholly on a part of those names, or hardly at all.
    """
    names = set(column.names)
    if len(names) != len(column.cells):
        return False
    for other in text_columns:
        if other is column:
            continue
        overlap = share_in(other.names, names)
        draws_on_a_part = overlap > _FULL_OVERLAP and len(set(other.names)) < len(names)
        if overlap > _SOME_OVERLAP and not draws_on_a_part:
            return False
    return True


def _score(column: Column, is_a_form: bool, overlap: float) -> float:
    """How likely the column is to hold the names. ``overlap`` is the share of its names that other columns hold."""
    heading, side = column.heading, side_word(column.heading)
    if _cannot_hold_names(column):
        return _IMPOSSIBLE
    if column.is_mostly_empty:
        return _MOSTLY_EMPTY if column.is_about_the_row and column.variety == 1 else _IMPOSSIBLE

    names_a_side = side is not None and side not in THIRD_WORDS and not mentions(heading, CONTACT)
    if names_a_side and (column.is_about_the_row or (column.is_text and not has_a_digit(heading))):
        if column.variety <= (_DISTINCT_PLACES if side in RIGHT_WORDS else _OFTEN_REPEATED):
            return _REPEATED_SIDE
        return _ID_OF_A_SIDE if mentions(heading, IDENTIFIER) else _WORD_FOR_A_SIDE
    if mentions(heading, IDENTIFIER) and column.variety > _DISTINCT_IDS:
        is_response_id = words_in(heading) in _HEADINGS_OF_RESPONSE_IDS or squeezed(column.code) == "responseid"
        return _ROW_NUMBER if is_a_form and is_response_id else _ID
    if mentions(heading, NAMES) or part_of_a_name(heading):
        score: float = _NAME
        if side in THIRD_WORDS:  # "Supervisor name"
            score -= 0.1
        if column.variety <= _OFTEN_REPEATED:
            score -= 0.2
        return score
    return _score_of_text(column, overlap) if column.is_text else _score_of_numbers(column)


def _cannot_hold_names(column: Column) -> bool:
    heading, texts = column.heading, column.texts
    is_constant = len(texts) > 1 and len(set(texts)) == 1
    if is_constant and (texts[0] == "anonymous" or not column.is_about_the_row):
        return True
    is_filled_in_by_the_form = column.is_timestamp or mentions(heading, TIME) or column.is_qualtrics_metadata
    return is_filled_in_by_the_form or is_capacity(heading) or is_minimum(heading)


def _score_of_numbers(column: Column) -> float:
    if column.index == 0:
        return _ROW_NUMBER if column.counts_the_rows and not column.heading else _FIRST_COLUMN_OF_NUMBERS
    return _DISTINCT_NUMBERS if column.variety > _ALL_DISTINCT else _IMPOSSIBLE


def _score_of_text(column: Column, overlap: float) -> float:
    has_several_names_in_a_cell = len(column.names) > len(column.texts)
    if column.variety <= _MOSTLY_DISTINCT or column.is_prose or has_several_names_in_a_cell:
        score = _REPEATED_TEXT + column.variety / 4
        if column.is_prose:
            score -= 0.25
        if column.index == 0:
            score += 0.3
        return score
    if column.is_email or mentions(column.heading, CONTACT):
        return _EMAIL
    score = _DISTINCT_TEXT if overlap < _CHANCE_OVERLAP else _TEXT_LIKE_CHOICES - overlap / 2
    if column.variety > _NEARLY_ALL_DISTINCT and column.is_full:
        score += 0.2
    return score
