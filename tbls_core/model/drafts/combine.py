"""Combining the parts that were read into one draft: which side is which, who is on each, and their capacities."""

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

_CHECKED_FOR_TYPOS = 300  # the most names that are compared with one another, which takes quadratic time
_TYPO_SIMILARITY = 0.85  # from which one name may be a typo for another, by difflib's ratio
_MOST_NAMED = 5  # in a warning


def combine(parts: Parts) -> Draft:
    """Put the parts together as one draft, and change their rows in doing so. Faults are collected in the draft.

    Raises ``InstanceError`` at once if no part has lists, or if the lists are of more than two sides.
    """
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
    draft.left = left.rows if left else _side_named_in_lists(readings[0], draft)
    _add_those_who_did_not_answer(parts, draft)
    if right:
        draft.right = right.rows
    elif any(table.complete for table in capacities):
        entries = {folded(name): (name, place) for table in capacities for name, _, place in table.entries}
        draft.right = [Row(name, None, place) for name, place in entries.values()]
    else:
        draft.right = _side_named_in_lists(readings[0], draft)
    if not right and all(value is None for table in capacities for _, value, _ in table.entries):
        draft.warnings.append(Fault("No capacities were given, so each takes one partner.", cause=("capacity", None)))
    _give_capacities(capacities, left.capacities if left else [], draft)
    _give_left_capacities(parts.left_capacities, draft)

    tables_of_places = [Outline(set(), word=table.word) for table in parts.capacities]
    words = Sides(_words_only(left), _words_only(right), tables_of_places).words
    draft.plurals = parts.plurals or plurals(*words) or (plain_plurals(draft) if parts.wordless else None)
    return draft


def _words_only(reading: Reading | None) -> Outline | None:
    """Return an outline without the names, which are slow to collect."""
    if reading is None:
        return None
    return Outline(set(), word=reading.word, other_word=reading.other_word, label_word=reading.label_word)


def _add_those_who_did_not_answer(parts: Parts, draft: Draft) -> None:
    """Add the students who are only on a class list, or only in a fixed pair that does not look like a typo."""
    if not parts.people and not parts.fixed_people:
        return
    known = {folded(row.name): row for row in draft.left}
    on_the_list = {folded(row.name) for row in parts.people}
    not_on_the_list = [row.name for key, row in known.items() if key not in on_the_list]
    if parts.people and not_on_the_list:
        draft.warnings.append(f"Not on the class list, though they answered: {some(not_on_the_list)}. They take part.")
    draft.left = list(draft.left)
    for row in parts.people:
        if (response := known.get(folded(row.name))) is not None:
            response.carried = {**(row.carried or {}), **(response.carried or {})} or None
            response.merit = row.merit if response.merit is None else response.merit
    answered = [row.name for row in draft.left]
    checks_for_typos = len(answered) <= _CHECKED_FOR_TYPOS
    fixed = [row for row in parts.fixed_people if not (checks_for_typos and _looks_like_a_typo(row.name, answered))]
    for row in (*parts.people, *fixed):
        if known.setdefault(folded(row.name), row) is row:
            draft.left.append(row)


def _looks_like_a_typo(name: str, names: list[str]) -> bool:
    candidates = [other for other in names if _digits(other) == _digits(name)]
    return bool(get_close_matches(name, candidates, n=1, cutoff=_TYPO_SIMILARITY))


def _both_sides(parts: Parts) -> tuple[Reading | None, Reading | None]:
    """Return the left and the right side's lists, or None for a side that has none.

    Readings that say which side they are of are joined. The others take whichever side suits them.
    """
    if not parts.sides:
        raise InstanceError(*(parts.faults or [*parts.warnings, "No preference lists were found."]))
    left, right = (_joined_readings([reading for reading in parts.sides if reading.side == side]) for side in SIDES)
    unassigned = [reading for reading in parts.sides if reading.side is None]
    assigned = [reading for reading in (left, right) if reading]
    if len(unassigned) + len(assigned) > len(SIDES):
        words = [word for reading in parts.sides for word in (reading.word, reading.label_word)]
        raise InstanceError(too_many_sides(words))
    if assigned:
        remaining = unassigned[0] if unassigned else None
        return left or remaining, right or remaining

    first = unassigned[0]
    second = unassigned[1] if len(unassigned) > 1 else None
    second_outline = second.outline if second else None
    places = [table.outline for table in parts.capacities]
    as_given, swapped = Sides(first.outline, second_outline, places), Sides(second_outline, first.outline, places)
    best = best_by([as_given, swapped], (Sides.capacities_on_the_right, Sides.usual_way_round))[0]
    return (first, second) if best is as_given else (second, first)


def _joined_readings(readings: list[Reading]) -> Reading | None:
    if len(readings) < 2:
        return readings[0] if readings else None
    rows = [row for reading in readings for row in reading.rows]
    capacities = [table for reading in readings for table in reading.capacities]
    return replace(readings[0], rows=rows, capacities=capacities)


def too_many_sides(words: list[str | None]) -> str:
    """Return the message for more than two sets of lists. ``words`` are what their owners seem to be called."""
    if THIRD_WORDS.intersection(words):
        return THREE_SIDES
    return "More than two tables hold preference lists. An instance has two sides, and perhaps supervisors."


def _drop_padding(rows: list[Row], names: set[str]) -> None:
    """Remove "NA" and the like from the lists, unless it is one of the other side's ``names``."""
    written = {name for row in rows for tie in row.ties or () for name in tie}
    padding = {name for name in written - names if name.lower() in BLANKS}
    if not padding:
        return
    for row in rows:
        if row.ties:
            kept = ([name for name in tie if name not in padding] for tie in row.ties)
            row.ties = [tie for tie in kept if tie]


def _side_named_in_lists(reading: Reading, draft: Draft) -> list[Row]:
    """Return rows for a side that is known only from the other side's lists, each under its commonest spelling."""
    counts = Counter(name for row in reading.rows for tie in row.ties or () for name in tie)
    spelling = {folded(name): name for name, _ in reversed(counts.most_common())}
    names = list(dict.fromkeys(spelling[folded(name)] for name in counts))
    if len(names) <= _CHECKED_FOR_TYPOS:
        _ask_about_typos(names, counts, draft)
    return [Row(name, None, reading.rows[0].place) for name in names]


def _ask_about_typos(names: list[str], counts: Counter[str], draft: Draft) -> None:
    """Warn of each name that is very like one that is listed more often."""
    for name in names:
        commoner = [other for other in names if counts[other] > counts[name] and _digits(other) == _digits(name)]
        for likely in get_close_matches(name, commoner, n=1, cutoff=_TYPO_SIMILARITY):
            merge = Answer(f"Yes: it means {shown(likely)}", {"renamed": {name: likely}})
            question = f"{shown(name)} was taken to be distinct from {shown(likely)}. Is it a slip?"
            keep = Answer("No: they differ", {"renamed": {name: name}})
            draft.warnings.append(Fault(question, merge, keep, cause=("slip", name)))


def _digits(name: str) -> str:
    return "".join(filter(str.isdigit, name))


def _give_capacities(tables: list[Capacities], beside_the_left: list[Capacities], draft: Draft) -> None:
    """Set the capacities of the draft's rows. ``beside_the_left`` are the tables read with the left side's lists."""
    right, left = (Names([row.name for row in rows]) for rows in (draft.right, draft.left))
    given: dict[int, int] = {}
    for table in tables:
        # Where both sides use the same names, a capacity beside a list is that agent's.
        beside_left = any(table is own for own in beside_the_left)
        is_of_the_left = beside_left and all(left.find(name) >= 0 for name, _, _ in table.entries)
        for name, value, location in table.entries:
            number = -1 if is_of_the_left else right.find(name)
            if number >= 0 and name in table.carried:
                draft.right[number].carried = {**(draft.right[number].carried or {}), **table.carried[name]}
            if value is None:
                continue
            capacity = read_capacity(value, location, draft.faults, name)
            if number >= 0 and given.setdefault(number, capacity) != capacity:
                twice = f"{location}: {shown(name)} already has another capacity."
                answers = (
                    Answer(f"It is {seats:,}", {"capacities": {name: seats}}) for seats in (given[number], capacity)
                )
                draft.faults.append(Fault(twice, *answers, cause=("capacity", name), advice="Keep one of the two."))
            elif number < 0 and left.find(name) >= 0:
                draft.left[left.find(name)].capacity = capacity
            elif number < 0:
                nearest = suggestion(name, right.numbers, draft.faults)
                draft.faults.append(f"{location}: {shown(name)} has a capacity but no list.{nearest}")
    draft.has_capacities, missing = bool(given), []
    for number, row in enumerate(draft.right):
        row.capacity = given.get(right.find(row.name), 1)
        if right.find(row.name) == number and number not in given:
            missing.append(row.name)
    if given and missing and any(table.complete for table in tables):
        names = joined(missing) if len(missing) <= _MOST_NAMED else f"{missing[0]} and {len(missing) - 1:,} more"
        warning = f"No capacity was given for {names}, so it was taken to be 1."
        draft.warnings.append(Fault(warning, cause=("capacity", *missing)))


def _give_left_capacities(tables: list[Capacities], draft: Draft) -> None:
    draft.names_left_capacities = bool(tables)
    left = Names([row.name for row in draft.left] if tables else ())
    for name, value, location in (entry for table in tables for entry in table.entries):
        if (number := left.find(name)) < 0:
            nearest = suggestion(name, left.numbers, draft.faults)
            draft.faults.append(f"{location}: {shown(name)} is not on the first side.{nearest}")
        elif value is not None:
            draft.left[number].capacity = read_capacity(value, location, draft.faults)
