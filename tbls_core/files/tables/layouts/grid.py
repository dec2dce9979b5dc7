"""The layouts ``grid`` and ``grid-columns``: ranks, scores or words, where each row or each column is one list."""

from collections.abc import Iterator

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.layouts.exported_grids import exported_grid
from tbls_core.files.tables.layouts.layout import FAIR, LINKED_SHARE, STRONG, Block, Clues, Layout
from tbls_core.files.tables.layouts.pools import likely_choices, pools_in, seldom_repeat
from tbls_core.files.tables.layouts.values import all_rankings, values_by_row, with_meaning_of_values
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import SEARCHED_COLUMNS, Column, Sheet, share_in
from tbls_core.files.tables.syntax import value_in
from tbls_core.files.tables.words import MAX_SCALE_WORDS, are_a_known_scale, word_in, words_of
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.values import Valued, number_in
from tbls_core.model.drafts.vocabulary import NAME, mentions, side_word, side_words

# How plausible a grid of words is. It must beat columns that are taken for choices only for want of anything else.
_GRID_OF_WORDS = FAIR + 0.5
_GRID_OF_THE_USERS_WORDS = STRONG + 2  # the user's scale names these very words, which beats every other reading
_ROWS_READ_DOWNWARDS = 5000  # to tell whether the columns hold ranks or scores


class Grid(Layout):
    name = "grid"
    description = "a grid in which each row is an agent's list"
    own_roles = ("option",)
    precedence = 3

    def blocks_from_headings(self, clues: Clues) -> Iterator[Block]:
        if block := exported_grid(clues):
            yield block

    def blocks_from_cells(self, clues: Clues) -> Iterator[Block]:
        """The blocks of ``GridByColumns`` come from here too, since the same columns make both grids."""
        if clues.sheet.header is not None or clues.numbers_could_be_values:
            yield from _plain_grids(clues, is_told=False)

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        if block := exported_grid(clues):
            yield block
        else:
            yield from _plain_grids(clues, is_told=True)

    def lists(self, reader: Reader) -> list[Row]:
        agents, options = reader.agents(), reader.column_agents
        lists = [[(value, options[column]) for value, column in row] for row in _filled_cells(reader)]
        reader.set_lists(agents, lists, list(options.values()))
        return agents


class GridByColumns(Layout):
    name = "grid-columns"
    description = "a grid in which each column is an agent's list"
    owners_run_across = True

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        return _plain_grids(clues, is_told=True)

    def lists(self, reader: Reader) -> list[Row]:
        list_by_column: dict[int, Valued] = {column: [] for column in reader.column_agents}
        for option, row in zip(reader.names, _filled_cells(reader), strict=True):
            for value, column in row:
                list_by_column[column].append((value, option))
        agents = [Row(name, [], reader.where_column(column)) for column, name in reader.column_agents.items()]
        reader.set_lists(agents, list(list_by_column.values()), reader.names)
        return agents

    def build(self, reader: Reader) -> Iterator[Reading]:
        yield reader.reading(self.lists(reader), reader.capacities(reader.names))


def _filled_cells(reader: Reader) -> list[list[tuple[float, int]]]:
    """For each row, the (value, column) of each cell that holds a rank or a score."""
    rows = []
    for row, cells in enumerate(reader.cells):
        filled = []
        for column in reader.column_agents:
            value = reader.value(cell(cells, column), row, column)
            if value is not None:
                filled.append((value, column))
        rows.append(filled)
    return rows


def _plain_grids(clues: Clues, is_told: bool) -> Iterator[Block]:
    """A grid with an option in each heading: first read by rows and then, if it has a header, by columns."""
    sheet = clues.sheet
    if not _header_could_name_options(sheet):
        return
    options, of_words = _option_columns(clues, is_told)
    if not options:
        return
    # The heading in the corner, such as "Student / Project", may say what the rows and the columns are.
    corner = next((column for column in sheet.columns if column not in options), sheet.columns[0])
    row_word, column_word, *_ = [*side_words(corner.heading), None, None]
    roles = {column.index: Role("option") for column in options}
    plausibility: float = 0
    if of_words:
        are_the_users_words = clues.scale and {word_in(word) for word in words_of(of_words)}.issuperset(clues.scale)
        plausibility = _GRID_OF_THE_USERS_WORDS if are_the_users_words else _GRID_OF_WORDS
        has_names = any(mentions(column.heading, NAME) and column.variety == 1 for column in clues.free_columns)
        if has_names:  # then a column of row numbers must not be taken for the names
            roles |= {column.index: Role("carry") for column in clues.free_columns if column.counts_the_rows}
    elif sheet.header is not None and (not corner.is_numeric or corner.is_about_the_row):
        plausibility = FAIR

    by_rows = Block("grid", roles, plausibility, word=row_word, other_word=column_word)
    yield with_meaning_of_values(sheet, by_rows, values_by_row(options), options, clues.values, corner.heading)
    if sheet.header is not None:
        if of_words:  # they usually come from a form, which has a row for each respondent
            plausibility -= 1
        by_columns = Block("grid-columns", roles, plausibility, word=column_word, other_word=row_word)
        lists = _values_by_column(sheet, options[:SEARCHED_COLUMNS])
        yield with_meaning_of_values(sheet, by_columns, lists, options, clues.values, corner.heading)


def _option_columns(clues: Clues, is_told: bool) -> tuple[list[Column], list[Column]]:
    """The columns that make the grid, which may be none, and the columns of words, if it is a grid of words."""
    sheet = clues.sheet
    possible = [
        column
        for column in clues.beside_the_names
        if (column.heading or sheet.header is None) and not column.is_about_the_row and not column.is_timestamp
    ]
    of_numbers = [
        column
        for column in possible
        if (column.holds_values or (is_told and not column.is_text)) and not column.is_qualtrics_metadata
    ]
    of_words = _columns_of_scale_words(clues, possible, of_numbers)
    options = of_words or of_numbers
    if is_told:
        options = options or possible
    else:
        # A single filled column is a grid only if the table has nothing else that could be preferences.
        filled_count = sum(bool(column.texts) for column in options)
        could_be_preferences = [column for column in sheet.columns[1:] if not column.is_about_the_row]
        if filled_count < 2 and len(options) < len(could_be_preferences):
            return [], []
    return _without_odd_columns(options, clues), of_words


def _without_odd_columns(options: list[Column], clues: Clues) -> list[Column]:
    """If another table knows most of the headings, drop the unknown columns whose numbers are unlike the rest.

    An unknown heading over similar numbers stays. It is probably misspelt, and will be reported as that.
    """
    known = [
        column
        for column in options
        if not column.heading[:1].isdigit() and folded(column.heading) in clues.other_names()
    ]
    if len(known) > 1 and 2 * len(known) >= len(options):
        return [column for column in options if column in known or not is_odd(column, known)]
    return options


def _values_by_column(sheet: Sheet, columns: list[Column]) -> list[Valued]:
    rows = [sheet.table.rows[row] for row in sheet.body[:_ROWS_READ_DOWNWARDS]]
    return [
        [(value, "") for row in rows if (value := value_in(cell(row, column.index))) is not None] for column in columns
    ]


def _columns_of_scale_words(clues: Clues, possible: list[Column], of_numbers: list[Column]) -> list[Column]:
    """The columns that make a grid of a few words, such as yes, maybe and no. Empty if there is no such grid.

    A form may have yes-or-no questions beside its real choices, and those must not be taken for a grid.
    """
    of_few_words = [
        column
        for column in possible
        if not column.holds_values and column.is_text and len(set(map(folded, column.texts))) <= MAX_SCALE_WORDS
    ]
    on_the_scale = [column for column in of_few_words if any(word_in(text) in clues.scale for text in column.texts)]
    if on_the_scale:
        their_words = {word for column in on_the_scale for word in column.names}
        sharing_a_word = [column for column in of_few_words if not their_words.isdisjoint(column.names)]
        return [column for column in possible if column in sharing_a_word or not column.texts]

    pool = max(pools_in(of_few_words), key=len, default=[])
    words = words_of(pool)
    if clues.sheet.header is None or not words:
        return []
    if share_in(map(folded, words), clues.other_names()) > 0.5:
        return []  # the words are agents' names
    if all(column.variety == 1 for column in pool) and not are_a_known_scale(words):
        return []  # no column repeats a word, so each could be someone's list
    if share_in((folded(column.heading) for column in pool), clues.other_names()) >= LINKED_SHARE:
        return pool
    rest = [column for column in possible if column not in pool]
    has_other_preferences = sum(bool(column.texts) for column in of_numbers) > 1 or likely_choices(rest)
    is_a_scale = are_a_known_scale(words) or (len(pool) > 2 and not seldom_repeat(pool))
    fills_most_of_the_table = 2 * len(pool) > len(possible)
    return pool if is_a_scale and fills_most_of_the_table and not has_other_preferences else []


def is_odd(column: Column, others: list[Column]) -> bool:
    """Whether a column of numbers seems not to belong with the other columns of a grid, like an age among ranks."""
    other_numbers = [number for other in others for number in other.numbers]
    if len(others) < 2 or not other_numbers or not column.numbers:
        return False
    lowest, highest = min(other_numbers), max(other_numbers)
    out_of_range = sum(not lowest <= number <= highest for number in column.numbers)
    other_styles = {_heading_style(other) for other in others}
    if out_of_range and len(other_styles) == 1 and _heading_style(column) not in other_styles:
        return True
    is_all_out_of_range = out_of_range == len(column.numbers) > 2
    others_are_rankings = len(others) > 2 and len(column.cells) > 2 and all_rankings(values_by_row(others))
    if not is_all_out_of_range and not others_are_rankings:
        return False
    return not all_rankings(values_by_row([*others, column]))  # a column that completes the rankings belongs


def _heading_style(column: Column) -> tuple[bool, bool]:
    """Whether the heading begins with a capital, and whether it ends with a digit."""
    return column.heading[:1].isupper(), column.heading[-1:].isdigit()


def _header_could_name_options(sheet: Sheet) -> bool:
    """False only if the header is a name and then numbers that are not ascending ids, and so is someone's row."""
    corner, *rest = sheet.columns
    if sheet.header is None or not corner.heading or corner.is_about_the_row or side_word(corner.heading):
        return True
    numbers = [number for column in rest if (number := number_in(column.heading)) is not None]
    if len(numbers) < len(rest):
        return True
    return numbers == sorted(set(numbers)) and all(number.is_integer() for number in numbers)
