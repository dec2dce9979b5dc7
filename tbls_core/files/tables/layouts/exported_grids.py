"""The grids that survey tools write, each known by its structure and so in any language."""

import re
from collections import defaultdict
from itertools import takewhile

from tbls_core.files.tables.headings import question_and_option, squeezed, stem_and_number
from tbls_core.files.tables.layouts.layout import Block, Clues
from tbls_core.files.tables.layouts.values import across, with_values
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet, share
from tbls_core.files.tables.syntax import choice_number
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import (
    CHOICE,
    RANK,
    SCORE,
    mentions,
    side_word,
)

_DASH = re.compile(r"\s[-–—]\s")

Question = dict[Column, str]  # the option of each column; empty where that is the whole heading


def exported_grid(clues: Clues) -> Block | None:
    return _moodle(clues) or _one_question_of_a_form(clues)


def _moodle(clues: Clues) -> Block | None:
    """Its fair allocation follows each option's column with two more, such as "Oak - Text" and "Oak - Allocation"."""
    columns, extras = clues.sheet.columns, dict[Column, list[Column]]()
    for column in (each for each in clues.free if each.heading):
        following = columns[column.at + 1 : column.at + 3]
        if own := [each for each in following if each.heading.startswith(f"{column.heading} - ")]:
            extras[column] = own
    endings = {tuple(each.heading.removeprefix(option.heading) for each in own) for option, own in extras.items()}
    is_english = any({" - Text", " - Allocation"}.intersection(each) for each in endings)
    has_triples = len(extras) > 1 and len(endings) == 1 and all(len(own) == 2 for own in extras.values())
    if not (is_english or (has_triples and all(option.holds_values for option in extras))):
        return None
    roles = {each.at: Role("ignore") for own in extras.values() for each in own if each in clues.free}
    accounts = [each for each in clues.free if each.heading in ("ID", "Username")]
    if min(option.at for option in extras) >= 4 and columns[0].is_whole:  # an id, a user name, and then the names
        accounts += [each for each in columns[:2] if each in clues.free]
    roles |= {each.at: Role("carry") for each in accounts} | {option.at: Role("option") for option in extras}
    return Block("grid", roles, sure=True, values=clues.values or "scores")


def _one_question_of_a_form(clues: Clues) -> Block | None:
    """As Google Forms, Qualtrics and SurveyMonkey write it: the question and an option in each heading."""
    grids = {text: each for text, each in _questions(clues).items() if len(each) > 1 and not _names_choices(each)}
    if not grids:
        return None

    def likeness(text: str) -> tuple[bool, bool, int]:
        return mentions(text, RANK | SCORE | CHOICE), all(each.holds_values for each in grids[text]), len(grids[text])

    main, *others = sorted(grids, key=likeness, reverse=True)
    options, rival = grids[main], grids[others[0]] if others and likeness(others[0]) == likeness(main) else {}
    for counterpart in (_without_remarks(grids[text]) for text in others):
        if _are_two_sides(_without_remarks(options), counterpart, clues.sheet):
            options, rival = _without_remarks(options) | counterpart, {}
            break
    block = Block("grid", _roles(options), 2, True, other_word=side_word(main), rival=_roles(rival))
    return with_values(clues.sheet, block, across(list(options)), list(options), clues.values, main)


def _without_remarks(question: Question) -> Question:
    """A column of text among the numbers, such as one that was added at the end of the export."""
    valued = {column: name for column, name in question.items() if column.holds_values}
    return valued if 2 * len(valued) > len(question) else question


def _roles(question: Question) -> dict[int, Role]:
    return {column.at: Role("option", name) for column, name in question.items()}


def _questions(clues: Clues) -> dict[str, Question]:
    """By the text of each."""
    is_qualtrics = any(squeezed(column.code or column.heading) == "responseid" for column in clues.sheet.columns)
    questions: defaultdict[str, Question] = defaultdict(dict)
    by_code: defaultdict[str, list[Column]] = defaultdict(list)
    for column in clues.free:
        if "_" in column.code:
            by_code[column.code.rpartition("_")[0]].append(column)
    for columns in (each for each in by_code.values() if len(each) > 1):
        pieces = [_DASH.split(column.heading) for column in columns]
        starts = zip(*(own[:-1] for own in pieces), strict=False)
        if shared := [each[0] for each in takewhile(lambda each: len(set(each)) == 1, starts)]:
            options = (_DASH.split(column.heading, len(shared))[-1].strip() for column in columns)
            questions[" - ".join(shared)] |= dict(zip(columns, options, strict=True))
    taken = {column for question in questions.values() for column in question}
    for column in (each for each in clues.free if each not in taken):
        stem = stem_and_number(column.heading) if is_qualtrics and "_" in column.heading else None
        if parts := question_and_option(column.heading, is_qualtrics) or (stem and (stem[0], "")):
            questions[parts[0]][column] = parts[1]
    return questions


def _are_two_sides(one: Question, other: Question, sheet: Sheet) -> bool:
    """Whether both sides answer one form, each with a question in which it ranks the other."""
    answered = [{row for column in each for row, text in enumerate(column.cells) if text} for each in (one, other)]
    if not all(answered) or answered[0] & answered[1]:
        return False
    options = [[folded(name) for name in each.values()] for each in (one, other)]
    return any(all(share(names, set(column.names)) > 0.5 for names in options) for column in sheet.columns)


def _names_choices(options: dict[Column, str]) -> bool:
    """Whether the grid is the other way round, with the ranks in its headings and the options in its cells."""
    stems = {(stem_and_number(name) or (name,))[0] for name in options.values()}
    ranked = len(stems) == 1 or all(choice_number(name) for name in options.values())
    return ranked and not all(column.holds_values for column in options)
