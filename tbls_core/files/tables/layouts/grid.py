"""A grid of ranks, scores or words, in which each row, or each column, is one agent's list."""

from collections.abc import Iterator

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.layouts.exported_grids import exported_grid
from tbls_core.files.tables.layouts.layout import LINKED, STRONG, Block, Clues, Layout
from tbls_core.files.tables.layouts.pools import FEW_REPEATS, likely_choices, pools_in
from tbls_core.files.tables.layouts.values import across, all_rankings, with_values
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet, repeating, share
from tbls_core.files.tables.syntax import value_in
from tbls_core.files.tables.words import MOST_WORDS, are_a_known_scale, word_in, words_of
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.values import Valued, number_in
from tbls_core.model.drafts.vocabulary import NAME, mentions, side_word, side_words

_VERBAL_MERIT = 2.5  # more than columns that are choices only for want of anything else


class Grid(Layout):
    name, description = "grid", "a grid in which each row is an agent's list"
    own_roles, precedence = ("option",), 3

    def told_by_the_headings(self, clues: Clues) -> Iterator[Block]:
        if block := exported_grid(clues):
            yield block

    def possible(self, clues: Clues) -> Iterator[Block]:
        """For ``GridByColumns`` too, since the same columns make both."""
        if clues.sheet.header is not None or clues.could_be_ranked:
            yield from _plain_grids(clues, insist=False)

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        exported = exported_grid(clues)
        yield from [exported] if exported else _plain_grids(clues, insist=True)

    def lists(self, reader: Reader) -> list[Row]:
        rows, options = reader.agents(), reader.options
        reader.give_ties(
            rows, [[(value, options[at]) for value, at in row] for row in _cells(reader)], [*options.values()]
        )
        return rows


class GridByColumns(Layout):
    name, description = "grid-columns", "a grid in which each column is an agent's list"
    owners_run_across = True

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        return _plain_grids(clues, insist=True)

    def lists(self, reader: Reader) -> list[Row]:
        lists: dict[int, Valued] = {at: [] for at in reader.options}
        for name, row in zip(reader.names, _cells(reader), strict=True):
            for value, at in row:
                lists[at].append((value, name))
        rows = [Row(name, [], reader.place_of_column(at)) for at, name in reader.options.items()]
        reader.give_ties(rows, list(lists.values()), reader.names)
        return rows

    def build(self, reader: Reader) -> Iterator[Reading]:
        yield reader.reading(self.lists(reader), reader.capacities(reader.names))


def _cells(reader: Reader) -> list[list[tuple[float, int]]]:
    """By row: the value and the column of each cell that has one."""
    return [
        [(value, at) for at in reader.options if (value := reader.value(cell(cells, at), row, at)) is not None]
        for row, cells in enumerate(reader.cells)
    ]


def _plain_grids(clues: Clues, insist: bool) -> Iterator[Block]:
    """Read by rows, and by columns."""
    sheet, known, asked = clues.sheet, clues.known, clues.values
    if not _could_head_a_grid(sheet):
        return
    headed = (column for column in clues.beside_the_names if column.heading or sheet.header is None)
    named = [column for column in headed if not column.is_about_the_row and not column.is_moment]
    options = [column for column in named if column.holds_values or (insist and not column.is_text)]
    options = [column for column in options if not column.is_recorded]
    verbal = _verbal_options(clues, named, options)
    options = verbal or options or (named if insist else [])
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
    merit = (
        _VERBAL_MERIT
        if verbal
        else 2 * (sheet.header is not None and (not corner.is_numeric or corner.is_about_the_row))
    )
    if verbal and clues.scale and {word_in(word) for word in words_of(verbal)}.issuperset(clues.scale):
        merit = STRONG + 2  # the user has named these very words
    roles = {column.at: Role("option") for column in options}
    if verbal and any(mentions(column.heading, NAME) and column.variety == 1 for column in clues.free):
        roles |= {column.at: Role("carry") for column in clues.free if column.counts_the_rows}
    along = Block("grid", roles, merit, word=words[0], other_word=words[1])
    yield with_values(sheet, along, across(options), options, asked, corner.heading)
    if sheet.header is not None:
        rows = [sheet.table.rows[at] for at in sheet.body[:5000]]
        lists = [
            [(value, "") for row in rows if (value := value_in(cell(row, c.at))) is not None] for c in options[:60]
        ]
        down = Block("grid-columns", roles, merit - 1 if verbal else merit, word=words[1], other_word=words[0])
        yield with_values(sheet, down, lists, options, asked, corner.heading)


def _verbal_options(clues: Clues, named: list[Column], numeric: list[Column]) -> list[Column]:
    """Columns that share a few words. A form may have yes-or-no questions beside its choices, and those are none."""
    verbal = [c for c in named if not c.holds_values and c.is_text and len(set(map(folded, c.texts))) <= MOST_WORDS]
    if on_the_scale := [column for column in verbal if any(word_in(text) in clues.scale for text in column.texts)]:
        verbal = [
            column for column in verbal if not {*column.names}.isdisjoint(n for c in on_the_scale for n in c.names)
        ]
        return sorted([*verbal, *(column for column in named if not column.texts)], key=lambda column: column.at)
    pool = max(pools_in(verbal), key=len, default=[])
    if clues.sheet.header is None or not (words := words_of(pool)) or share(map(folded, words), clues.known()) > 0.5:
        return []
    if all(column.variety == 1 for column in pool) and not are_a_known_scale(words):
        return []  # each could be someone's list
    if share((folded(column.heading) for column in pool), clues.known()) >= LINKED:
        return pool
    rest = [column for column in named if column not in pool]
    has_other_preferences = sum(bool(column.texts) for column in numeric) > 1 or likely_choices(rest)
    is_a_scale = are_a_known_scale(words) or (len(pool) > 2 and repeating(pool) >= FEW_REPEATS)
    return pool if is_a_scale and not has_other_preferences and 2 * len(pool) > len(named) else []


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
        len(column.cells) > 2 and all_rankings(across(others)) and not all_rankings(across([*others, column]))
    )
    far = len(outside) > 2 and all(outside) and not all_rankings(across([*others, column]))
    return far or (any(outside) and unlike) or (spoils_ranks and len(others) > 2)


def _could_head_a_grid(sheet: Sheet) -> bool:
    """Numbers in no order, beside a name, are someone's row."""
    corner, *rest = sheet.columns
    heads = [number_in(column.heading) for column in rest]
    if (
        sheet.header is None
        or None in heads
        or not corner.heading
        or corner.is_about_the_row
        or side_word(corner.heading)
    ):
        return True
    found = [number for number in heads if number is not None]
    return found == sorted(set(found)) and all(number.is_integer() for number in found)
