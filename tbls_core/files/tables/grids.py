"""Grids of ranks or scores, with one side along the top and the other down the left."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.columns import Headed, is_about_the_row, is_capacity, name_in
from tbls_core.files.tables.numbers import DISPUTED, Numbers, give_ties, hinted, holds_values
from tbls_core.model.drafts.draft import Row
from tbls_core.model.drafts.parts import Capacities, Reading
from tbls_core.model.drafts.values import Valued, evident_values
from tbls_core.model.drafts.vocabulary import CHOICE, RANK, SCORE, mentions, side_word, side_words

_FORM_HEADING = re.compile(r"(.*?)\s*\[(.+)\]", re.DOTALL)


def form_columns(header: list[str]) -> dict[int, tuple[str, str]]:
    """For the columns of a form's grid, headed like "Rank the projects [Alpha]": (question, option)."""
    found = {
        at: (match[1], match[2].strip()) for at, text in enumerate(header) if (match := _FORM_HEADING.fullmatch(text))
    }
    questions = Counter(question for question, _ in found.values())
    main = max(questions, key=lambda text: (mentions(text, RANK | SCORE | CHOICE), questions[text]), default="")
    return {at: parts for at, parts in found.items() if parts[0] == main}


def grids(headed: Headed, values: str | None, insist: bool) -> Iterator[Reading]:
    """A grid read by rows and by columns."""
    form, header, label = form_columns(headed.header), headed.header, headed.table.label
    # The names are in the first column, unless that holds numbers and a later one is headed as names are.
    named_later = (at for at, text in enumerate(header) if is_about_the_row(text) and not headed.is_numeric(at))
    corner = next(named_later, 0) if header[0] and not is_about_the_row(header[0]) and headed.is_numeric(0) else 0
    if form:
        options = {at: name_in(option) for at, (_, option) in form.items()}
    else:
        named = (at for at in range(len(header)) if at != corner and header[at] and not is_about_the_row(header[at]))
        options = {at: name_in(header[at]) for at in named if insist or holds_values(headed, at)}
    if not options:
        return
    question = next(iter(form.values()))[0] if form else ""
    capacity_row = next((at for at, row in enumerate(headed.body) if is_capacity(row[0])), None)
    capacities = []
    if capacity_row is not None:
        place, texts = headed.place(capacity_row), headed.body[capacity_row]
        capacities = [Capacities([(name, cell(texts, at), place) for at, name in options.items()])]
        kept = [at for at in range(len(headed.table.rows)) if at != capacity_row + 1]
        rows, numbers = [headed.table.rows[at] for at in kept], [headed.table.numbers[at] for at in kept]
        headed = Headed(replace(headed.table, rows=rows, numbers=numbers), headed.above, headed.name_column)

    faults: list[str] = []
    reader, places = Numbers(faults), [headed.place(at) for at in range(len(headed.body))]
    cells = [
        [(value, at) for at in options if (value := reader.read(cell(row, at), place, header[at])) is not None]
        for row, place in zip(headed.body, places, strict=True)
    ]
    said = values or ("ranks" if reader.ordinal else hinted(question, header[corner]))
    lists = [[(value, options[at]) for value, at in row] for row in cells]
    # A title or a file's name is weaker evidence: "rankings.csv" may well hold scores.
    if said is None and (said := hinted(*headed.above, label)) == "ranks":
        only_ticks = all(value in (0, 1) for valued in lists for value, _ in valued)
        said = DISPUTED if evident_values(lists, len(options)) == "scores" and not only_ticks else said
    words = [*side_words(header[corner]), None, None] if not form else [None, side_word(question)]
    merit = 2 * (not headed.is_numeric(corner) or is_about_the_row(header[corner]) or bool(form))
    shared = Reading([], other_word=words[1], capacities=capacities, merit=merit, faults=faults)

    across = replace(
        shared, layout="grid", rows=[Row("", [], place) for place in places], faults=list(faults), warnings=[]
    )
    give_ties(across, lists, list(options.values()), said, label)
    for named_rows in headed.by_row(across, set(options)):
        yield named_rows
        if not form:
            yield _turned(headed, named_rows, shared, cells, options, said)


def _turned(
    headed: Headed,
    across: Reading,
    shared: Reading,
    cells: list[list[tuple[float, int]]],
    options: dict[int, str],
    said: str | None,
) -> Reading:
    label, names = headed.table.label, [row.name for row in across.rows]
    lists: dict[int, Valued] = {at: [] for at in options}
    for name, row in zip(names, cells, strict=True):
        for value, at in row:
            lists[at].append((value, name))
    rows = [Row(name, [], f"{label}, column {at + 1}") for at, name in options.items()]
    down = replace(shared, layout="grid-columns", rows=rows, faults=list(shared.faults), warnings=[])
    give_ties(down, list(lists.values()), names, said, label)
    name_at = next(at for at in headed.name_columns(options) if list(map(name_in, headed.column(at))) == names)
    down = headed.completed(down, name_at, set(options), names)
    return replace(down, word=across.other_word, other_word=across.word)
