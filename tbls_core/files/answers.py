"""Applying the user's answers about names, sides and capacities to lists, whatever format the lists came in."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace

from tbls_core.files.options import ReadOptions
from tbls_core.files.tables.syntax import SPREADSHEET_ERRORS
from tbls_core.model.drafts.draft import Draft, DraftRules, Names, Row, folded
from tbls_core.model.drafts.faults import Answer, Fault, cause_of
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.errors import shown

_WHOSE_LISTS = {"left": "the first side's lists", "right": "the second side's lists", "both": "everyone's lists"}


def applicable_corrections(renamed: Mapping[str, str], agent_names: Iterable[str]) -> dict[str, str]:
    """The corrections that still apply. One made for earlier files is dropped if its misspelling is now a real name."""
    if not renamed:
        return {}
    real_names = set(map(folded, agent_names))
    return {old: new for old, new in renamed.items() if folded(old) not in real_names or folded(old) == folded(new)}


def respelled(rows: list[Row], renamed: Mapping[str, str], warnings: list[str]) -> list[Row]:
    """The rows with their choices corrected, or dropped where the correction is "". Each change adds a warning."""
    corrections = {folded(old): new for old, new in renamed.items() if old != new}
    if not corrections:
        return rows
    written = {name for row in rows for name in _names_listed(row)}
    changes = {name: corrections[folded(name)] for name in sorted(written) if folded(name) in corrections}
    for old, new in changes.items():
        outcome = f"read as {shown(new)}" if new else "dropped"
        warnings.append(f"The choice {shown(old)} was {outcome}.")
    return [row if changes.keys().isdisjoint(_names_listed(row)) else _respelled_row(row, changes) for row in rows]


def _names_listed(row: Row) -> Iterator[str]:
    for tie in row.ties or ():
        yield from tie
    yield from row.vetoed


def _respelled_row(row: Row, changes: Mapping[str, str]) -> Row:
    """A choice that is in the list twice after the changes keeps its better position."""
    seen = {""}  # so that dropped choices are left out too
    ties = []
    for tie in row.ties or ():
        corrected = {folded(name): name for name in (changes.get(written, written) for written in tie)}
        if new_names := [name for key, name in corrected.items() if key not in seen]:
            ties.append(new_names)
        seen.update(corrected)
    vetoed = [name for written in row.vetoed if (name := changes.get(written, written))]
    return replace(row, ties=None if row.ties is None else ties, vetoed=vetoed)


def spreadsheet_errors(reading: Reading) -> list[str]:
    """A fault for each name or choice such as #REF!, which a broken formula leaves in its cell."""
    faults: list[str] = []
    for row in reading.rows:
        if row.name in SPREADSHEET_ERRORS:
            faults.append(f"{row.place}: the name is the spreadsheet error {row.name}. Correct the cell.")
        errors = [name for tie in row.ties or () for name in tie if name in SPREADSHEET_ERRORS]
        for error in errors:
            question = f"{row.place}: a choice is the spreadsheet error {error}."
            drop = Answer("Drop this choice", {"renamed": {error: ""}})
            faults.append(Fault(question, drop, cause=error, advice="Correct the cell.", respell=error))
    return faults


def with_answers_applied(draft: Draft, options: ReadOptions, warnings: list[str]) -> Draft:
    """A copy of the draft with the options about sides, capacities, rules and repeats applied.

    Its warnings are ``warnings``, then the draft's own, and then a note on each change that the options made.
    """
    left, right, plurals = draft.left, draft.right, draft.plurals
    if options.swap_sides:
        left, right = right, left
        plurals = (plurals[1], plurals[0]) if plurals else None
    if options.sides:
        plurals = (options.sides[0], options.sides[1])

    notes: list[str] = []
    options = _with_the_gaps_filled(options, draft, left, right, notes)
    if options.added or options.capacities or options.capacity is not None:
        right = _with_capacities(right, options, notes)
    if options.left_capacity is not None:
        left = [replace(row, capacity=options.left_capacity) for row in left]
        notes.append(f"Everyone on the first side was given a capacity of {options.left_capacity:,}.")
    elif not options.swap_sides and not draft.names_left_capacities and _only_the_left_has_capacities(left, right):
        question = "Only the first side has capacities above 1. Are the two sides the right way round?"
        notes.append(Fault(question, Answer("Swap the sides", {"swap_sides": True}), advice="If not, swap the sides."))
    if options.last_resort in ("left", "both"):
        left = [replace(row, takes_the_rest=True) for row in left]
    if options.last_resort in ("right", "both"):
        right = [replace(row, takes_the_rest=True) for row in right]
    if options.last_resort:
        whose = _WHOSE_LISTS[options.last_resort]
        notes.append(f"Anyone who was not listed was added to the end of {whose}, as a last resort.")

    def still_open(messages: list[str]) -> list[str]:
        return [message for message in messages if not _is_settled(cause_of(message), options, right)]

    return replace(
        draft,
        left=left,
        right=right,
        rules=_rules_with_answers(draft.rules, options),
        plurals=plurals,
        repeats=options.repeats,
        kept=options.kept,
        drops_repeated_choices=options.drops_repeated_choices,
        unworded={},
        faults=still_open(draft.faults),
        warnings=[*warnings, *still_open(draft.warnings), *notes],
    )


def _with_the_gaps_filled(
    options: ReadOptions, draft: Draft, left: list[Row], right: list[Row], notes: list[str]
) -> ReadOptions:
    """The options, with those of a mapping's capacities and places that these files still lack."""
    if options.spare_capacity is None and not options.spare_capacities and not options.spare_places:
        return options
    places = {folded(row.name) for row in right}
    chosen = {folded(name) for row in left for tie in row.ties or () for name in tie}
    chosen_but_missing = chosen - places
    added = {name: seats for name, seats in options.spare_places.items() if folded(name) in chosen_but_missing}

    files_give_none = not draft.has_capacities and all(row.capacity == 1 for row in right)
    reported = _places_reported_without_capacity(draft)
    without_capacity = {folded(row.name): row.name for row in right if files_give_none or row.name in reported}
    without_capacity |= {folded(name): name for name in added}
    capacities = {
        without_capacity[folded(name)]: seats
        for name, seats in options.spare_capacities.items()
        if folded(name) in without_capacity
    }
    capacity_for_all = options.spare_capacity if files_give_none else None

    with_capacity = places - without_capacity.keys()
    files_overrule_all = options.spare_capacity is not None and not files_give_none
    if files_overrule_all or not with_capacity.isdisjoint(map(folded, options.spare_capacities)):
        notes.append(
            "The mapping has capacities that were typed for other files. Where these files give a capacity, it was "
            "used instead."
        )
    if options.capacity is not None:
        capacities, capacity_for_all = {}, options.capacity
    return replace(
        options,
        capacity=capacity_for_all,
        capacities={**capacities, **options.capacities},
        added={**added, **options.added},
    )


def _places_reported_without_capacity(draft: Draft) -> set[str]:
    """The places named in the draft's faults and warnings about missing or unreadable capacities."""
    places: set[str] = set()
    for message in (*draft.faults, *draft.warnings):
        cause = cause_of(message)
        if isinstance(cause, tuple) and cause[0] == "capacity":
            places.update(cause[1:])
    return places


def _only_the_left_has_capacities(left: list[Row], right: list[Row]) -> bool:
    return any(row.capacity > 1 for row in left) and all(row.capacity <= 1 for row in right)


def _rules_with_answers(rules: DraftRules, options: ReadOptions) -> DraftRules:
    corrections = {folded(old): new for old, new in options.renamed.items() if new}

    def corrected(pairs: list[tuple[str, str, str]]) -> list[tuple[str, str, str]]:
        return [(student, corrections.get(folded(place), place), where) for student, place, where in pairs]

    conflicts = rules.conflicts
    if options.swap_sides:
        conflicts = [(place, student, where) for student, place, where in conflicts]
    return replace(
        rules,
        fixed=corrected(rules.fixed),
        barred=corrected(rules.barred),
        conflicts=conflicts,
        under_minimum=options.under_minimum or rules.under_minimum,
        even_sizes=options.even_sizes or rules.even_sizes,
    )


def _with_capacities(places: list[Row], options: ReadOptions, notes: list[str]) -> list[Row]:
    """The places and those that the user added, with the capacities that the user typed."""
    known = Names(row.name for row in places)
    added = [Row(name, None, "Added", seats) for name, seats in options.added.items() if known.find(name) < 0]
    notes += [f"{shown(row.name)} was added to the places." for row in added]
    if options.capacity is not None:
        notes.append(f"Every place was given a capacity of {options.capacity:,}.")
    typed = {folded(name): seats for name, seats in options.capacities.items()}
    changed = []
    for row in places + added:
        capacity = row.capacity if options.capacity is None else options.capacity
        if folded(row.name) in typed:
            capacity = typed[folded(row.name)]
            notes.append(f"{shown(row.name)} was given a capacity of {capacity:,}.")
        changed.append(replace(row, capacity=capacity))
    return changed


def _is_settled(cause: Hashable, options: ReadOptions, places: list[Row]) -> bool:
    """Whether the options answer the fault or warning that has this cause."""
    match cause:
        case ("slip", str(name)):  # a choice that seems to be misspelt
            return name in options.renamed
        case ("capacity", None):  # no place has a capacity
            return options.capacity is not None or all(row.name in options.capacities for row in places)
        case ("capacity", *names):  # these places have none
            return options.capacity is not None or all(name in options.capacities for name in names)
    return False
