"""The columns that are not preferences: which hold the names, and what the rest are for."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from tbls_core.files.tables.headings import (
    BARRED,
    NAMES,
    VETO,
    is_capacity,
    is_minimum,
    only_says,
    part_of_a_name,
    squeezed,
)
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import SAMPLED, Column, Sheet, share, shared_with_others
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.parts import COUPLES
from tbls_core.model.drafts.vocabulary import (
    ASIDE,
    CAPACITY,
    CONTACT,
    COUPLE,
    IDENTIFIER,
    RANK,
    RIGHT_WORDS,
    SCORE,
    THIRD_WORDS,
    TIME,
    mentions,
    side_word,
    words_in,
)
from tbls_core.model.errors import InputError

_NAME_COLUMNS_TRIED = 4
_WIDE = 60


def name_choices(sheet: Sheet, free: list[Column]) -> list[tuple[int, ...]]:
    """The columns, alone or joined, that could hold the names, likeliest first. The other tables may settle which."""
    if given := [at for at, role in sheet.given.items() if role.kind == "name"]:
        return [tuple(sorted(given, key=lambda at: int(sheet.given[at].detail or 0)))]
    if _is_a_bare_matrix(sheet):
        return [()]
    from_a_form = any(
        mentions(column.heading, TIME) or column.is_moment or bool(column.code) for column in sheet.columns[:_WIDE]
    )
    free = [column for column in free if column.texts and (column.at < _WIDE or not column.is_numeric)]
    shared = shared_with_others([column for column in sheet.columns[:_WIDE] if column.is_text])
    shared |= {column: 0 for column in shared if _holds_everyone(column, list(shared))}
    scores: dict[tuple[int, ...], float] = {
        (column.at,): _likelihood(column, from_a_form, shared.get(column, 0)) for column in free
    }
    parts = {part_of_a_name(column.heading): column for column in reversed(free)}
    family = parts.get(2) or next((c for c in free if c is not parts.get(1) and only_says(c.heading, NAMES)), None)
    if 1 in parts and family:
        scores[parts[1].at, family.at] = max(scores[parts[1].at,], scores[family.at,], 4) + 0.5
    if sheet.header is None and _begins_with_two_names(sheet, shared):
        scores[0, 1] = scores.get((0,), 0) + 0.5
    likely = sorted((each for each in scores if scores[each] >= 0), key=scores.__getitem__, reverse=True)
    words = [column for column in free[:_WIDE] if column.is_text and not column.is_email and not column.is_prose]
    neighbours = [(a.at, b.at) for a, b in pairwise(words) if b.at == a.at + 1][:3]
    joins = [pair[::way] for pair in neighbours for way in (1, -1)]
    return list(dict.fromkeys([*likely[:_NAME_COLUMNS_TRIED], *joins])) if likely else [()]


def _begins_with_two_names(sheet: Sheet, shared: Mapping[Column, float]) -> bool:
    """With no header: two columns of single words that are found nowhere else, before others that are choices."""
    both, rest = sheet.columns[:2], sheet.columns[2:]
    are_names = all(
        c.is_text and all(map(str.isalpha, c.cells)) and c.variety > 0.6 and not shared.get(c) for c in both
    )
    return are_names and len(sheet.body) > 3 and sum(shared.get(column, 0) > 0.6 for column in rest) > 1


def _is_a_bare_matrix(sheet: Sheet) -> bool:
    """Each row holds every number from 0 or 1 once, or is a ranking with ties, and so has no name."""
    width, rows = sheet.table.width, sheet.table.rows[:SAMPLED]
    whole = [{str(at + base) for at in range(width)} for base in (0, 1)]
    if sheet.header is not None or width < 2 or len(rows) < 2:
        return False
    if any(all(set(row) == each for row in rows) for each in whole):
        return True
    are_rankings = all(len(row) == width and "1" in row and set(row) <= whole[1] for row in rows)
    return width > 2 and are_rankings and len({row[0] for row in rows}) < len(rows)


def _holds_everyone(column: Column, texts: list[Column]) -> bool:
    """As the names do where both sides answer one form: each is in it once, and other columns repeat them."""
    names = set(column.names)
    choices = (other for other in texts if other is not column and share(other.names, names) > 0.9)
    return (
        len(names) == len(column.cells)
        and not any(len(set(other.names)) >= len(names) for other in choices)
        and not any(0.2 < share(other.names, names) <= 0.9 for other in texts)
    )


def _likelihood(column: Column, from_a_form: bool, shared: float) -> float:
    """Below 0, it cannot be the names."""
    heading, texts = column.heading, column.texts
    constant = len(texts) > 1 and len(set(texts)) == 1 and (texts[0] == "anonymous" or not column.is_about_the_row)
    recorded = column.is_moment or mentions(heading, TIME) or column.is_recorded
    if constant or recorded or is_capacity(heading) or is_minimum(heading):
        return -1
    if 2 * len(texts) < len(column.cells):
        return 0 if column.is_about_the_row and column.variety == 1 else -1
    of_a_side = side_word(heading) not in (None, *THIRD_WORDS) and not mentions(heading, CONTACT)
    if of_a_side and (column.is_about_the_row or (column.is_text and not any(map(str.isdigit, heading)))):
        return (
            (7 if mentions(heading, IDENTIFIER) else 6)
            if column.variety > (0.8 if side_word(heading) in RIGHT_WORDS else 0.4)
            else 0.9
        )
    if mentions(heading, IDENTIFIER) and column.variety > 0.7:
        numbers_responses = from_a_form and (
            words_in(heading) in (["id"], ["response", "id"], ["respondent", "id"])
            or squeezed(column.code) == "responseid"
        )
        return 1 if numbers_responses else 5
    if mentions(heading, NAMES) or part_of_a_name(heading):
        return 4 - 0.1 * (side_word(heading) in THIRD_WORDS) - 0.2 * (column.variety <= 0.4)
    return _likelihood_by_content(column, shared)


def _likelihood_by_content(column: Column, shared: float) -> float:
    first = column.at == 0
    if not column.is_text:
        return (
            (1 if column.counts_the_rows and not column.heading else 2)
            if first
            else 0.1
            if column.variety > 0.9
            else -1
        )
    if column.variety <= 0.6 or column.is_prose or len(column.names) > len(column.texts):
        return 0.3 + column.variety / 4 - 0.25 * column.is_prose + 0.3 * first
    if column.is_email or mentions(column.heading, CONTACT):
        return 3
    return (3.5 if shared < 0.15 else 2.9 - shared / 2) + 0.2 * (
        column.variety > 0.85 and len(column.texts) == len(column.cells)
    )


def other_roles(sheet: Sheet, rest: list[Column], has_pairs: bool) -> Iterator[tuple[int, Role]]:
    """A capacity with no heading to show it waits until it is known which side has the places."""
    has_capacity = any(role.kind == "capacity" for role in sheet.given.values())
    theirs = [column for column in rest if side_word(column.heading) in THIRD_WORDS]
    beside_names = any(column.is_text for column in theirs) or Role("supervisor") in sheet.given.values()
    bounds = {} if has_capacity or any(is_capacity(column.heading) for column in rest) else _least_and_most(rest)
    for column in rest:
        heading, kind = column.heading, "carry"
        if not column.texts or column.is_moment or mentions(heading, TIME) or column.is_recorded:
            kind = "ignore"
        elif beside_names and column in theirs and column.is_whole and only_says(heading, CAPACITY | {"limit", "load"}):
            kind = "supervisor-limit"
        elif has_pairs and _marks_conflicts(column):
            kind = "conflict"
        elif column in bounds:
            kind = bounds[column]
        elif is_minimum(heading):
            kind = "minimum"
        elif is_capacity(heading) and not has_capacity:
            kind, has_capacity = "capacity", True
        elif only_says(heading, COUPLE | IDENTIFIER) and mentions(heading, COUPLE):
            if any(text.lower() not in ("0", "no", "false") for text in column.texts):
                raise InputError(COUPLES)
        elif side_word(heading) in THIRD_WORDS and not mentions(heading, CONTACT):
            kind = "supervisor"
        yield column.at, Role(kind)


def _least_and_most(columns: list[Column]) -> dict[Column, str]:
    """The roles of two headings that differ only in "min" and "max", such as "min_staff" and "max_staff"."""
    numbers = {tuple(words_in(column.heading)): column for column in columns[:_WIDE] if column.is_whole}
    for words, least in numbers.items():
        most = numbers.get(tuple({"min": "max", "minimum": "maximum"}.get(word, word) for word in words))
        if most and most is not least and not mentions(least.heading, ASIDE | SCORE | RANK | THIRD_WORDS):
            return {least: "minimum", most: "capacity"}
    return {}


def _marks_conflicts(column: Column) -> bool:
    words = set(map(folded, column.texts))
    return len(words) <= 2 and (mentions(column.heading, VETO | BARRED | {"coi"}) or words <= {"conflict", "coi"})


def identity_column(sheet: Sheet, columns: list[Column]) -> int | None:
    """An e-mail address or an id that seems to be the respondent's own."""
    for column in columns if sheet.header is not None else ():
        is_an_id = mentions(column.heading, IDENTIFIER) and column.is_about_the_row and not column.counts_the_rows
        is_the_responses = "responseid" in (squeezed(column.heading), squeezed(column.code))
        is_anothers = is_the_responses or mentions(column.heading, THIRD_WORDS)
        if (column.is_email or is_an_id) and column.variety > 0.6 and not is_anothers:
            return column.at
    return None


def _choices_by_row(sheet: Sheet, roles: Mapping[int, Role]) -> Iterator[tuple[int, str]]:
    for at, role in roles.items():
        column = sheet.columns[at]
        if role.kind == "choice":
            yield from ((row, name) for row, tie in enumerate(column.ties) for name in tie)
        elif role.kind == "option" and role.detail:
            yield from ((row, folded(role.detail)) for row, text in enumerate(column.cells) if text)


def side_column(sheet: Sheet, names: list[str], roles: Mapping[int, Role], rest: list[Column]) -> Column | None:
    """A column with two values, where the rows with one choose among the rows with the other."""
    given = [sheet.columns[at] for at, role in sheet.given.items() if role.kind == "side"]
    for column in [] if given else rest:
        marks = list(map(folded, column.cells))
        if len(set(marks)) == 2 and "" not in marks and min(map(marks.count, set(marks))) > 1:
            mark_of = dict(zip(names, marks, strict=False))
            pairs = [(marks[row], name) for row, name in _choices_by_row(sheet, roles)]
            crossing = [mark_of[name] != mark for mark, name in pairs if name in mark_of]
            if share((name for _, name in pairs), mark_of) > 0.5 and sum(crossing) > 0.9 * len(crossing):
                return column
    return next(iter(given), None)


def could_be_capacity(column: Column, most: int) -> bool:
    counts = column.counts_the_rows and len(column.cells) > 2
    described = column.is_about_the_row and not side_word(column.heading) and words_in(column.heading) != ["number"]
    small = column.is_whole and 0 < max(column.numbers) <= most
    return small and not counts and not (described and not mentions(column.heading, _AMOUNT))


_AMOUNT = frozenset({"of", "total"})
