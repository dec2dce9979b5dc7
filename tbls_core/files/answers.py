"""Applying the user's answers about names and capacities, to lists that came in any format."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace

from tbls_core.files.options import ReadOptions
from tbls_core.files.tables.syntax import SPREADSHEET_ERRORS
from tbls_core.model.drafts.draft import Draft, DraftRules, Names, Row, folded
from tbls_core.model.drafts.faults import Answer, Fault, cause_of
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.errors import shown


def respelled(rows: list[Row], renamed: Mapping[str, str], warnings: list[str]) -> list[Row]:
    """With the choices as they were meant. One that is then named twice keeps its best position."""
    meant = {folded(old): new for old, new in renamed.items() if old != new}
    if not meant:
        return rows
    written = {name for row in rows for tie in (*(row.ties or ()), row.vetoed) for name in tie}
    changes = {name: meant[folded(name)] for name in sorted(written) if folded(name) in meant}
    warnings += [
        f"The choice {shown(old)} was {f'read as {shown(new)}' if new else 'dropped'}." for old, new in changes.items()
    ]

    def mended(row: Row) -> Row:
        if changes.keys().isdisjoint(name for tie in (*(row.ties or ()), row.vetoed) for name in tie):
            return row
        seen: dict[str, None] = {"": None}
        ties = []
        for tie in row.ties or ():
            names = {folded(changes.get(name, name)): changes.get(name, name) for name in tie}
            ties.append([name for key, name in names.items() if key not in seen])
            seen |= dict.fromkeys(names)
        vetoed = [new for name in row.vetoed if (new := changes.get(name, name))]
        return replace(row, ties=None if row.ties is None else [tie for tie in ties if tie], vetoed=vetoed)

    return list(map(mended, rows))


def spreadsheet_errors(reading: Reading) -> list[str]:
    """#REF! is what is left of a broken formula, and not a name."""
    faults: list[str] = []
    for row in reading.rows:
        if row.name in SPREADSHEET_ERRORS:
            faults.append(f"{row.place}: the name is the spreadsheet error {row.name}. Mend the cell.")
        for error in (name for tie in row.ties or () for name in tie if name in SPREADSHEET_ERRORS):
            question, drop = (
                f"{row.place}: a choice is the spreadsheet error {error}.",
                Answer("Drop this choice", {"renamed": {error: ""}}),
            )
            faults.append(Fault(question, drop, cause=error, advice="Mend the cell.", respell=error))
    return faults


def answered(draft: Draft, options: ReadOptions, warnings: list[str]) -> Draft:
    """A copy with the options about sides, repeats and capacities applied, and these warnings first."""
    turn = -1 if options.swap_sides else 1
    left, right = (draft.left, draft.right)[::turn]
    words = options.sides or (draft.plurals and draft.plurals[::turn])
    said: list[str] = []
    options = _with_the_gaps_filled(options, draft, left, right, said)
    if options.added or options.capacities or options.capacity is not None:
        right = _with_capacities(right, options, said)
    if options.left_capacity is not None:
        left = [replace(row, capacity=options.left_capacity) for row in left]
        said.append(f"Everyone on the first side was given a capacity of {options.left_capacity:,}.")
    elif not options.swap_sides and not draft.names_left_capacities and _has_its_capacities_on_the_left(left, right):
        question = "The first side takes several partners each, and the second side one. Are they the right way round?"
        said.append(Fault(question, Answer("Swap the sides", {"swap_sides": True}), advice="If not, swap the sides."))
    rules = _respelled_rules(draft.rules, options.renamed)
    if options.swap_sides:
        rules.conflicts = [(place, student, where) for student, place, where in rules.conflicts]
    rules.under_minimum = options.under_minimum or rules.under_minimum
    if options.last_resort:
        left, right = (
            [replace(row, takes_the_rest=True) for row in rows] if options.last_resort in (side, "both") else rows
            for side, rows in (("left", left), ("right", right))
        )
        whose = {"left": "the first side's lists", "right": "the second side's lists", "both": "everyone's lists"}
        said.append(f"Those who were not named were put last, as a last resort, in {whose[options.last_resort]}.")
    return replace(
        draft,
        left=left,
        right=right,
        rules=rules,
        plurals=(words[0], words[1]) if words else None,
        repeats=options.repeats,
        kept=options.kept,
        drops_repeated_choices=options.drops_repeated_choices,
        unworded={},
        faults=[fault for fault in draft.faults if not _is_settled(cause_of(fault), options, right)],
        warnings=[
            *warnings,
            *(text for text in draft.warnings if not _is_settled(cause_of(text), options, right)),
            *said,
        ],
    )


def _with_the_gaps_filled(
    options: ReadOptions, draft: Draft, left: list[Row], right: list[Row], said: list[str]
) -> ReadOptions:
    """Take up those of a mapping's capacities and places that these files still lack."""
    if options.spare_capacity is None and not options.spare_capacities and not options.spare_places:
        return options
    causes = [cause_of(text) for text in (*draft.faults, *draft.warnings)]
    gaps = {name for cause in causes if isinstance(cause, tuple) and cause[0] == "capacity" for name in cause[1:]}
    has_none = not draft.has_capacities and all(row.capacity == 1 for row in right)
    lacking = {folded(row.name): row.name for row in right if has_none or row.name in gaps}
    chosen = {folded(name) for row in left for tie in row.ties or () for name in tie}
    added = {name: seats for name, seats in options.spare_places.items() if folded(name) in chosen}
    added = {name: seats for name, seats in added.items() if all(folded(row.name) != folded(name) for row in right)}
    lacking |= {folded(name): name for name in added}
    capacities = {lacking[key]: n for name, n in options.spare_capacities.items() if (key := folded(name)) in lacking}
    for_all = options.spare_capacity if has_none else None
    given = {folded(row.name) for row in right} - lacking.keys()
    if (options.spare_capacity is not None and not has_none) or given.intersection(
        map(folded, options.spare_capacities)
    ):
        said.append(
            "The mapping has capacities that were typed for other files. Where these files give one, that stands."
        )
    if options.capacity is not None:
        capacities, for_all = {}, options.capacity
    return replace(
        options, capacity=for_all, capacities=capacities | {**options.capacities}, added=added | {**options.added}
    )


def still_meant(renamed: Mapping[str, str], names: Iterable[str]) -> dict[str, str]:
    """Without the corrections of choices that are now someone's name, and so no slip."""
    known = set(map(folded, names)) if renamed else set()
    return {old: new for old, new in renamed.items() if folded(old) not in known or folded(old) == folded(new)}


def _has_its_capacities_on_the_left(left: list[Row], right: list[Row]) -> bool:
    return any(row.capacity > 1 for row in left) and all(row.capacity <= 1 for row in right)


def _respelled_rules(rules: DraftRules, renamed: Mapping[str, str]) -> DraftRules:
    meant = {folded(old): new for old, new in renamed.items() if new}
    fixed, barred = (
        [(student, meant.get(folded(place), place), where) for student, place, where in pairs]
        for pairs in (rules.fixed, rules.barred)
    )
    return replace(rules, fixed=fixed, barred=barred)


def _with_capacities(rows: list[Row], options: ReadOptions, said: list[str]) -> list[Row]:
    known = Names(row.name for row in rows)
    new = [Row(name, None, "Added", places) for name, places in options.added.items() if known.find(name) < 0]
    typed = {folded(name): places for name, places in options.capacities.items()}
    said += [f"{shown(row.name)} was added to the places." for row in new]
    if options.capacity is not None:
        said.append(f"Every place was given a capacity of {options.capacity:,}.")
    said += [
        f"{shown(row.name)} was given a capacity of {typed[folded(row.name)]:,}."
        for row in rows + new
        if folded(row.name) in typed
    ]
    return [
        replace(
            row, capacity=typed.get(folded(row.name), row.capacity if options.capacity is None else options.capacity)
        )
        for row in rows + new
    ]


def _is_settled(cause: Hashable, options: ReadOptions, right: list[Row]) -> bool:
    match cause:
        case ("slip", str(name)):
            return name in options.renamed
        case ("capacity", None):
            return options.capacity is not None or all(row.name in options.capacities for row in right)
        case ("capacity", *names):
            return options.capacity is not None or all(name in options.capacities for name in names)
    return False
