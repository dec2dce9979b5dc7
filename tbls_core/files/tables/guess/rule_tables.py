"""The tables and columns that hold rules: supervisors, and who is fixed to a place or barred from one."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from pathlib import PurePath

from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.guess.candidates import Candidate, candidates
from tbls_core.files.tables.guess.headers import usual_header
from tbls_core.files.tables.guess.others import could_be_capacity
from tbls_core.files.tables.guess.wishes import Wishes
from tbls_core.files.tables.headings import BARRED, FIXED, PAIRING, is_about_the_row, only_says
from tbls_core.files.tables.layouts.layout import Block, Known
from tbls_core.files.tables.roles import UNUSED, Plan, Role
from tbls_core.files.tables.sheet import SAMPLED, Column, Sheet, share
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import THIRD_WORDS, mentions, side_word
from tbls_core.model.limits import MAX_CAPACITY

_WIDE = 30  # columns that are looked at
_FEW_TABLES = 8
_KINDS = {"fixed": FIXED, "barred": BARRED}


def with_rules_found(tables: Sequence[Table], wishes: Sequence[Wishes]) -> list[Wishes]:
    """As if the user had pointed them out, so that the guess does not take them for choices or for a side."""
    sheets = [_first_look(table, wish) for table, wish in zip(tables, wishes, strict=True)]
    found = [
        _pairs_found(sheet, wish, sheets) if sheet.table.rows else wish
        for sheet, wish in zip(sheets, wishes, strict=True)
    ]
    open_to = [at for at, wish in enumerate(found) if wish.layout not in ("skip", "rules") and sheets[at].body]
    for places, theirs in permutations(open_to, 2) if 2 < len(open_to) <= _FEW_TABLES else ():
        others = [sheets[at] for at in open_to if at not in (places, theirs)]
        if found[theirs].layout in (None, "supervisors") and found[places].layout != "supervisors":
            for column in _supervisor_columns(sheets[places], sheets[theirs], others):
                found[theirs] = replace(found[theirs], layout="supervisors")
                found[places] = _with_role(found[places], sheets[places], column, "supervisor")
    return found


def _first_look(table: Table, wish: Wishes) -> Sheet:
    header = usual_header(table) if table.rows else 0
    return Sheet(table, header, range(0 if header is None else header + 1, len(table.rows)), wish.roles)


def _with_role(wish: Wishes, sheet: Sheet, column: Column, kind: str) -> Wishes:
    return (
        wish
        if column.at in sheet.given
        else replace(wish, roles={**wish.roles, folded(sheet.keys[column.at]): Role(kind)})
    )


def _kind(text: str) -> str | None:
    return next(
        (kind for kind, words in _KINDS.items() if mentions(text, words) and only_says(text, words | PAIRING)), None
    )


def _label_kind(table: Table) -> str | None:
    return _kind(PurePath(table.label.rpartition("heet ")[2]).stem)


def _pairs_found(sheet: Sheet, wish: Wishes, sheets: list[Sheet]) -> Wishes:
    if not wish.layout and len(sheets) > 1 and sheet.table.width > 1 and _label_kind(sheet.table):
        return replace(wish, layout="rules")
    headed = {at: kind for at, text in enumerate(sheet.table.headings(sheet.header)) if (kind := _kind(text))}
    if not headed:
        return wish
    elsewhere = "\n".join(_text(each, headed if each is sheet else ()) for each in sheets)
    kinds = {at: kind for at, kind in headed.items() if _are_in(sheet.columns[at].names, elsewhere)}
    for at, kind in kinds.items():
        wish = _with_role(wish, sheet, sheet.columns[at], kind)
    only_rules = not wish.layout and len(sheets) > 1 and len(kinds) == sheet.table.width - 1
    return replace(wish, layout="rules") if only_rules else wish


def _text(sheet: Sheet, but: Collection[int] = ()) -> str:
    rows = sheet.table.rows[:SAMPLED]
    return "\n".join({folded(text) for row in rows for at, text in enumerate(row) if at not in but})


def _supervisor_columns(places: Sheet, theirs: Sheet, others: list[Sheet]) -> Iterator[Column]:
    """The lone column of a table of places that draws on another table's names, which nobody chooses."""
    if places.table.width > _WIDE:
        return
    keys = [{folded(row[at]) for row in theirs.table.rows if at < len(row)} - {""} for at in (0, 1)]
    says_so = side_word(theirs.table.label) in THIRD_WORDS or side_word(theirs.table.rows[0][0]) in THIRD_WORDS
    for column in places.columns[1:]:
        headed = side_word(column.heading) in THIRD_WORDS or places.given.get(column.at) == Role("supervisor")
        names = next((each for each in keys if share(column.names, each) > (0.5 if headed else 0.8)), None)
        if names is None or (not headed and len(column.names) > len(column.texts)):
            continue
        if not column.is_text:  # numbers are found everywhere, so only the headings can tell
            yield from [column] * (headed and says_so and column.is_about_the_row)
            continue
        rest, chosen = [each for each in places.columns if each is not column], "\n".join(map(_text, others))
        is_alone = not any(share(each.names, names) > 0.5 for each in rest)
        own = [each.names for each in rest if each.variety == 1 and (each.is_text or each.at == 0)]
        # The others choose these places. The supervisors do not, or they would be a side.
        is_places = any(_are_in(each, chosen) and (headed or not _are_in(each, _text(theirs))) for each in own)
        if is_alone and is_places and share(column.names, set(chosen.split("\n"))) < 0.5:
            yield column


def _are_in(names: list[str], text: str) -> bool:
    """Enough of them. A cell may hold a whole list, and many places may be chosen by nobody."""
    return 2 * sum(name in text for name in names) >= min(len(names), 8)


def rule_candidates(table: Table, wishes: Wishes, known: Known) -> list[Candidate]:
    return _pairs(table, wishes, known) if wishes.layout == "rules" else _supervisors(table, wishes, known)


def _pairs(table: Table, wishes: Wishes, known: Known) -> list[Candidate]:
    top = table.rows[0]
    headed = is_about_the_row(top[0]) or folded(top[0]) not in known() or any(map(_kind, top))
    header = (0 if headed else None) if wishes.header is None else wishes.header - 1 if wishes.header else None
    sheet = Sheet(table, header, range(0 if header is None else header + 1, len(table.rows)), wishes.roles)
    usual = [Role("name"), Role(_label_kind(table) or "fixed")]
    if {role.kind for role in sheet.given.values()} >= {"name"} and len(sheet.given) > 1:
        usual = [Role("ignore"), Role("ignore")]
    roles = [
        sheet.given.get(each.at)
        or (Role(kind) if (kind := _kind(each.heading)) else [*usual, Role("ignore")][min(each.at, 2)])
        for each in sheet.columns
    ]
    return [Candidate(sheet, Block("rules", {}, -1), Plan("rules", tuple(roles), header, sheet.body))]


def _supervisors(table: Table, wishes: Wishes, known: Known) -> list[Candidate]:
    """It is read as a side would be, for its lists and its capacities."""

    def merit(each: Candidate) -> tuple[bool, bool, bool]:
        named = each.outlines[0].named
        lists = bool(named) and (each.block.sure or not all(map(str.isdigit, named))) and share(named, known()) > 0.5
        return each.first is None, lists, each.plan.layout == "capacities"

    found = [
        each
        for each in candidates(table, replace(wishes, layout=None), known, False)
        if each.plan.layout != "grid-columns"
    ]
    if not found:
        return []
    best = max(found, key=merit)
    roles, sheet = list(best.plan.roles), best.sheet
    spare = [at for at in best.plan.columns(*UNUSED) if at not in sheet.given and _could_be_a_limit(sheet.columns[at])]
    if len(spare) == 1 and not best.plan.columns("capacity"):
        roles[spare[0]] = Role("capacity")
    return [Candidate(sheet, best.block, replace(best.plan, layout="supervisors", roles=tuple(roles)))]


def _could_be_a_limit(column: Column) -> bool:
    return could_be_capacity(column, MAX_CAPACITY) or (
        column.is_whole and not column.is_about_the_row and len(column.cells) < 6
    )
