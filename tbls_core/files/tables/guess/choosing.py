"""Choosing a reading of each table so that they agree with one another, and saying which side each is."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise, product

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess.bystanders import Guess, with_bystanders_found
from tbls_core.files.tables.guess.candidates import Candidate, candidates, skipped
from tbls_core.files.tables.guess.choice import Choice
from tbls_core.files.tables.guess.criteria import HINTS, PROOFS, narrowed
from tbls_core.files.tables.guess.rule_tables import rule_candidates, with_rules_found
from tbls_core.files.tables.guess.wishes import Wishes
from tbls_core.files.tables.headings import is_about_the_row, only_says
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.layouts.layout import Holds
from tbls_core.files.tables.sheet import SAMPLED
from tbls_core.files.tables.syntax import choice_number, name_in
from tbls_core.model.drafts.combine import too_many_sides
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Answer, Aside, Fault
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import CHOICE, RANK, SCORE
from tbls_core.model.errors import shown

_MOST_COMBINATIONS = 1500
_KEY_COLUMNS, _MANY_ROWS = 60, 5000
_DISTINCT_NAMES = 0.7  # the least share of the names that another column must tell apart, to stand in


def choose(tables: Sequence[Table], wishes: Sequence[Wishes], others: Parts) -> tuple[Choice, list[str]]:
    """The likeliest choice, and the questions that it leaves open."""
    wishes = with_rules_found(tables, wishes)
    keys = [cache(partial(_keys, table)) for table in tables]

    def known(own: int) -> Collection[str]:
        elsewhere = [each.outline.owners for each in others.sides] + [each.outline.owners for each in others.capacities]
        return set().union(*elsewhere, *(each() for at, each in enumerate(keys) if at != own))

    alone = len(tables) == 1 and not others.sides
    knowns = [cache(partial(known, at)) for at in range(len(tables))]
    possible = [_candidates(*each, alone) for each in zip(tables, wishes, knowns, strict=True)]
    faults = [
        _unreadable(table, wish) for table, wish, found in zip(tables, wishes, possible, strict=True) if not found
    ]
    possible = [
        found or [skipped(table, wish, "")] for table, wish, found in zip(tables, wishes, possible, strict=True)
    ]
    possible, questions = with_bystanders_found([Guess(*each) for each in zip(possible, wishes, knowns, strict=True)])
    faults += questions
    while math.prod(map(len, possible)) > _MOST_COMBINATIONS:
        longest = max(possible, key=len)
        longest.remove(min(reversed(longest), key=lambda each: (not each.first, each.block.merit)))

    choices = [Choice(chosen, others, wishes, swapped) for swapped in (False, True) for chosen in product(*possible)]
    proven = narrowed(choices, PROOFS).choices
    likely, decided_by = narrowed(proven, HINTS)
    best = likely[0]
    if len(best.groups) > 2:
        words = [word for group in best.groups for word in (group[0][1].word, group[0][1].label_word)]
        leave = (Answer(f"Leave out {table.label}", {"table": at, "layout": "skip"}) for at, table in enumerate(tables))
        faults.append(Fault(too_many_sides(words), *leave))
    for at, own in enumerate(best.chosen):
        faults += _rivalry(at, own, likely, len(best.groups))
        if any(_differ(own, choice.chosen[at]) for choice in proven) and own.layout.holds is not Holds.PLACES:
            because = f", because {decided_by[at].reason}" if at in decided_by else ""
            taken = f"{tables[at].label} was taken to be {own.layout.description}{because}."
            doubt = Fault(taken, advice="If not, set the option layout.")
            own.plan = replace(own.plan, notes=(*own.plan.notes, doubt))
    return best, faults


def _candidates(table: Table, wishes: Wishes, known: Callable[[], Collection[str]], alone: bool) -> list[Candidate]:
    if wishes.layout in ("supervisors", "rules") and table.rows:
        return rule_candidates(table, wishes, known)
    if table.width == 1 and not wishes.layout and not (len(table.rows) == 1 and is_about_the_row(table.rows[0][0])):
        note = Aside(f"{table.label} has a single column, beginning {shown(table.rows[0][0])}, and was passed over.")
        return [skipped(table, wishes, "" if table.label.lower().endswith(" instructions") else note)]
    if _is_only_a_header(table) and wishes.layout != "skip":
        return []
    found = candidates(table, wishes, known, alone)
    return [each for each in found if not _names_too_few(each)] or found


def _names_too_few(each: Candidate) -> bool:
    """Whether another column was tried for the names, and repeats itself where the likeliest does not."""
    if each.first is None or each.layout.has_a_row_for_each_pair:
        return False
    own, likeliest = (len(set(one.sheet.names(one.plan.columns("name"), SAMPLED))) for one in (each, each.first))
    return own < _DISTINCT_NAMES * likeliest


def _is_only_a_header(table: Table) -> bool:
    if len(table.rows) != 1:
        return False
    (row,) = table.rows
    numbers_a_choice = any(choice_number(text) and "option" not in text.lower() for text in row)
    headings = [text for text in row if is_about_the_row(text) or only_says(text, CHOICE | RANK | SCORE)]
    return is_about_the_row(row[0]) or numbers_a_choice or len(headings) > 1


def _unreadable(table: Table, wishes: Wishes) -> str:
    if _is_only_a_header(table):
        return f"{table.label} has a header but no rows under it, so it holds no answers."
    wanted = f"as {LAYOUTS[wishes.layout].description}" if wishes.layout else "in any known layout"
    return f"{table.label} cannot be read {wanted}. It needs a column of names, and columns with their choices."


def _keys(table: Table) -> set[str]:
    """All that could be its agents' names: its header, a column with few repeats, or two of those joined."""
    top = next((row for row in table.rows[:10] if 2 * len(row) > table.width), [])
    tops = [[cell(row, at) for row in table.rows[:SAMPLED]] for at in range(min(table.width, _KEY_COLUMNS))]
    words = [at for at, texts in enumerate(tops) if 10 * sum(text[:1].isalnum() for text in texts) > 7 * len(texts)]
    words = [at for at in words if 2 * sum(any(map(str.isalpha, text)) for text in tops[at]) > len(tops[at])]
    could_be_long = table.width < 6 and any(number_in(text) is not None for row in table.rows[-1:] for text in row)
    varied = [at for at in words if len(set(tops[at])) > 0.7 * len(tops[at]) or (could_be_long and at == words[0])]
    few = len(table.rows) < _MANY_ROWS
    keys = {*top, *(cell(row, at) for at in varied[: None if few else 3] for row in table.rows)}
    for a, b in pairwise(words[:6] * few):
        both = [(row[a], row[b]) for row in table.rows if cell(row, a) and cell(row, b)]
        keys |= {" ".join(pair[::way]) for pair in both for way in (1, -1)}
    return {folded(name_in(key)) for key in keys} - {""}


def _differ(own: Candidate, rival: Candidate) -> bool:
    return rival.plan.layout != own.plan.layout and (rival.layout.name.startswith("grid") or rival.pairs != own.pairs)


def _rivalry(at: int, own: Candidate, likely: list[Choice], groups: int) -> Iterator[str]:
    for rival in dict.fromkeys(choice.chosen[at] for choice in likely):
        layouts = [own.plan.layout, rival.plan.layout]
        # That a grid's rows are its lists is a convention, which holds unless rows and columns bear the same names.
        if set(layouts) == {"grid", "grid-columns"} and (
            groups == 1 or own.outlines[0].owners != rival.outlines[0].owners
        ):
            continue
        if _differ(own, rival):
            question = f"{own.sheet.table.label} could be {own.layout.description}, or {rival.layout.description}."
            both = own.layout, rival.layout
            answers = (Answer(f"It is {each.description}", {"table": at, "layout": each.name}) for each in both)
            yield Fault(question, *answers)
            return
