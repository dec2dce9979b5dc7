"""Putting parts together: the side that has no lists of its own, and who has what capacity."""

from collections import Counter
from dataclasses import replace
from difflib import get_close_matches

from tbls_core.model.drafts.draft import Draft, Names, Row, folded, plain_plurals, read_capacity, suggestion
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.parts import THREE_SIDES, Capacities, Parts, Reading
from tbls_core.model.drafts.sides import Outline, Sides, best_by, plurals
from tbls_core.model.drafts.vocabulary import BLANKS, THIRD_WORDS
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.words import SIDES, joined, some

_CHECKED_FOR_TYPOS = 300  # names on a side that has no table of its own


def combine(parts: Parts) -> Draft:
    left, right = _both_sides(parts)
    readings = [reading for reading in (left, right) if reading]
    draft = Draft(title=parts.title, description=parts.description, faults=parts.faults, warnings=parts.warnings)
    draft.rules = sum((reading.rules for reading in parts.sides), parts.rules)
    for reading in parts.sides:
        draft.faults += reading.faults
        draft.warnings += reading.warnings
        draft.from_tables |= reading.from_table
    draft.told = [*dict.fromkeys(reading.told for reading in parts.sides if reading.told), *parts.told]

    capacities = [*parts.capacities, *(table for reading in readings for table in reading.capacities)]
    listed = [name for table in capacities for name, _, _ in table.entries]
    for own, other in ((left, right), (right, left)):
        if own and own.from_table:
            _drop_padding(own.rows, {row.name for row in other.rows} if other else set(listed))
    if left and right and right.from_table and not any(row.ties for row in right.rows):
        for row in right.rows:  # a table whose choices nobody has filled in
            row.ties = None
    draft.left = left.rows if left else _mentioned(readings[0], draft)
    _add_those_who_did_not_answer(parts, draft)
    if right:
        draft.right = right.rows
    elif any(table.complete for table in capacities):
        entries = {folded(name): (name, place) for table in capacities for name, _, place in table.entries}
        draft.right = [Row(name, None, place) for name, place in entries.values()]
    else:
        draft.right = _mentioned(readings[0], draft)
    if not right and all(value is None for table in capacities for _, value, _ in table.entries):
        draft.warnings.append(Fault("No capacities were given, so each takes one partner.", cause=("capacity", None)))
    _give_capacities(capacities, left.capacities if left else [], draft)
    _give_left_capacities(parts.left_capacities, draft)

    labels = (Outline(set(), set(), {}, s.word, s.other_word, s.label_word) if s else None for s in (left, right))
    words = Sides(next(labels), next(labels), [Outline(set(), word=table.word) for table in parts.capacities]).words
    draft.plurals = parts.plurals or plurals(*words) or (plain_plurals(draft) if parts.wordless else None)
    return draft


def _add_those_who_did_not_answer(parts: Parts, draft: Draft) -> None:
    """Those on a class list, and those who are fixed to a place, unless the name looks like a slip for another."""
    if not parts.people and not parts.fixed_people:
        return
    known = {folded(row.name): row for row in draft.left}
    on_the_list = {folded(row.name) for row in parts.people}
    strangers = [row.name for key, row in known.items() if key not in on_the_list]
    if parts.people and strangers:
        draft.warnings.append(f"Not on the class list, though they answered: {some(strangers)}. They take part.")
    draft.left = list(draft.left)
    for row in parts.people:
        if (own := known.get(folded(row.name))) is not None:
            own.carried = {**(row.carried or {}), **(own.carried or {})} or None
            own.merit = row.merit if own.merit is None else own.merit
    answered = [row.name for row in draft.left]
    slips = len(answered) <= _CHECKED_FOR_TYPOS
    fixed = [row for row in parts.fixed_people if not (slips and _is_a_slip(row.name, answered))]
    for row in (*parts.people, *fixed):
        if known.setdefault(folded(row.name), row) is row:
            draft.left.append(row)


def _is_a_slip(name: str, names: list[str]) -> bool:
    return bool(get_close_matches(name, [each for each in names if _digits(each) == _digits(name)], n=1, cutoff=0.85))


def _both_sides(parts: Parts) -> tuple[Reading | None, Reading | None]:
    """Lists that are said to be of one side are joined. The others take whichever side suits them."""
    if not parts.sides:
        raise InstanceError(*(parts.faults or [*parts.warnings, "No preference lists were found."]))
    left, right = (_joined([each for each in parts.sides if each.side == side]) for side in SIDES)
    loose = [each for each in parts.sides if each.side is None]
    if len(loose) + bool(left) + bool(right) > 2:
        raise InstanceError(too_many_sides([word for each in parts.sides for word in (each.word, each.label_word)]))
    if left or right:
        return left or next(iter(loose), None), right or next(iter(loose), None)
    first, second = [*loose, None][:2]
    places = [table.outline for table in parts.capacities]
    ours, theirs = (each.outline if each else None for each in (first, second))
    ways = [Sides(ours, theirs, places), Sides(theirs, ours, places)]
    best = best_by(ways, (Sides.capacities_on_the_right, Sides.usual_way_round))[0]
    return (first, second) if best is ways[0] else (second, first)


def _joined(readings: list[Reading]) -> Reading | None:
    if len(readings) < 2:
        return next(iter(readings), None)
    rows, capacities = (
        [row for each in readings for row in each.rows],
        [t for each in readings for t in each.capacities],
    )
    return replace(readings[0], rows=rows, capacities=capacities)


def too_many_sides(words: list[str | None]) -> str:
    if THIRD_WORDS.intersection(words):
        return THREE_SIDES
    return "More than two tables hold preference lists. An instance has two sides, and perhaps supervisors."


def _drop_padding(rows: list[Row], names: set[str]) -> None:
    """NA and its like pad a list, unless the other side has someone of that name."""
    written = {name for row in rows for tie in row.ties or () for name in tie}
    padding = {name for name in written - names if name.lower() in BLANKS}
    for row in rows if padding else ():
        if row.ties:
            kept = ([name for name in tie if name not in padding] for tie in row.ties)
            row.ties = [tie for tie in kept if tie]


def _mentioned(reading: Reading, draft: Draft) -> list[Row]:
    """The side that is known only from the other's lists, each under its commonest spelling."""
    counts = Counter(name for row in reading.rows for tie in row.ties or () for name in tie)
    spelling = {folded(name): name for name, _ in reversed(counts.most_common())}
    names = list(dict.fromkeys(spelling[folded(name)] for name in counts))
    for name in names if len(names) <= _CHECKED_FOR_TYPOS else ():
        commoner = [other for other in names if counts[other] > counts[name] and _digits(other) == _digits(name)]
        for likely in get_close_matches(name, commoner, n=1, cutoff=0.85):
            merge = Answer(f"Yes: it means {shown(likely)}", {"renamed": {name: likely}})
            question = f"{shown(name)} was taken to be distinct from {shown(likely)}. Is it a slip?"
            keep = Answer("No: they differ", {"renamed": {name: name}})
            draft.warnings.append(Fault(question, merge, keep, cause=("slip", name)))
    return [Row(name, None, reading.rows[0].place) for name in names]


def _digits(name: str) -> str:
    return "".join(filter(str.isdigit, name))


def _give_capacities(tables: list[Capacities], beside_the_left: list[Capacities], draft: Draft) -> None:
    right, left = (Names([row.name for row in rows]) for rows in (draft.right, draft.left))
    given: dict[int, int] = {}
    for table in tables:
        # Where both sides use the same names, a capacity beside a list is that agent's.
        beside_left = any(table is own for own in beside_the_left)
        of_the_left = beside_left and all(left.find(name) >= 0 for name, _, _ in table.entries)
        for name, value, place in table.entries:
            at = -1 if of_the_left else right.find(name)
            if at >= 0 and name in table.carried:
                draft.right[at].carried = {**(draft.right[at].carried or {}), **table.carried[name]}
            if value is None:
                continue
            capacity = read_capacity(value, place, draft.faults, name)
            if at >= 0 and given.setdefault(at, capacity) != capacity:
                twice = f"{place}: {shown(name)} already has another capacity."
                answers = (Answer(f"It is {n:,}", {"capacities": {name: n}}) for n in (given[at], capacity))
                draft.faults.append(Fault(twice, *answers, cause=("capacity", name), advice="Keep one of the two."))
            elif at < 0 and left.find(name) >= 0:
                draft.left[left.find(name)].capacity = capacity
            elif at < 0:
                nearest = suggestion(name, right.numbers, draft.faults)
                draft.faults.append(f"{place}: {shown(name)} has a capacity but no list.{nearest}")
    draft.has_capacities, missing = bool(given), []
    for at, row in enumerate(draft.right):
        row.capacity = given.get(right.find(row.name), 1)
        if right.find(row.name) == at and at not in given:
            missing.append(row.name)
    if given and missing and any(table.complete for table in tables):
        some = joined(missing) if len(missing) <= 5 else f"{missing[0]} and {len(missing) - 1:,} more"
        unsaid = f"No capacity was given for {some}, so it was taken to be 1."
        draft.warnings.append(Fault(unsaid, cause=("capacity", *missing)))


def _give_left_capacities(tables: list[Capacities], draft: Draft) -> None:
    draft.names_left_capacities = bool(tables)
    left = Names([row.name for row in draft.left] if tables else ())
    for name, value, place in (entry for table in tables for entry in table.entries):
        if (at := left.find(name)) < 0:
            nearest = suggestion(name, left.numbers, draft.faults)
            draft.faults.append(f"{place}: {shown(name)} is not on the first side.{nearest}")
        elif value is not None:
            draft.left[at].capacity = read_capacity(value, place, draft.faults)
