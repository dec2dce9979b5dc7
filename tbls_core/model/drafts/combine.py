"""Putting parts together: which reading of each table is meant, which side is which, and who has what capacity."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product

from tbls_core.model.drafts.draft import Draft, Names, Row, folded, read_capacity, suggestion
from tbls_core.model.drafts.parts import LAYOUTS, THREE_SIDES, Capacities, Parts, Reading
from tbls_core.model.drafts.vocabulary import BLANKS, LEFT_WORDS, RIGHT_WORDS, THIRD_WORDS
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.words import joined

_CHECKED_FOR_TYPOS = 300  # names on a side that has no table of its own


@dataclass
class _Choice:
    """A reading for each side. A side with no lists of its own has ``None``."""

    left: Reading | None
    right: Reading | None
    standing: list[Capacities]

    @property
    def readings(self) -> list[Reading]:
        return [reading for reading in (self.left, self.right) if reading]

    @property
    def capacities(self) -> list[Capacities]:
        return [*self.standing, *(table for reading in self.readings for table in reading.capacities)]

    def reading_among(self, readings: list[Reading]) -> Reading:
        return next(own for own in self.readings if any(own is reading for reading in readings))

    def names_known(self) -> float:
        if not self.left or not self.right:
            return 0
        references = ((self.left.named - BLANKS, self.right.owners), (self.right.named - BLANKS, self.left.owners))
        return sum(len(named & owners) / len(named) if named else 1 for named, owners in references)

    def capacities_on_the_right(self) -> float:
        right = self.right.owners if self.right else self.readings[0].named
        names = {folded(name) for table in self.capacities for name, value, _ in table.entries if value not in (1, "1")}
        listed = {folded(name) for table in self.capacities for name, _, _ in table.entries}
        return len(names & right) / len(names) + len(listed & right) / len(right | listed) if names else 0

    def words_agree(self) -> int:
        left, right = self.words
        labels = sum(
            (reading.label_word == reading.word) - (reading.label_word == reading.other_word)
            for reading in self.readings
            if reading.label_word
        )
        return 2 * labels - 2 * (left is not None and left == right)

    def merit(self) -> int:
        return sum(reading.merit for reading in self.readings)

    def wholly_mutual(self) -> bool:
        return self.share_mutual() == 1

    def share_mutual(self) -> float:
        if not self.left or not self.right:
            return 0
        both = sum((other, owner) in self.right.entries for owner, other in self.left.entries)
        return both / max(1, len(self.left.entries) + len(self.right.entries) - both)

    def soundness(self) -> int:
        return -sum(reading.flawed for reading in self.readings)

    def usual_way_round(self) -> int:
        left, right = self.words
        return (
            (left in LEFT_WORDS) + (right in RIGHT_WORDS | THIRD_WORDS) - (left in RIGHT_WORDS) - (right in LEFT_WORDS)
        )

    @property
    def words(self) -> tuple[str | None, str | None]:
        def word(own: Reading | None, other: Reading | None) -> str | None:
            return (own.word or own.label_word if own else None) or (other.other_word if other else None)

        of_capacities = next((table.word for table in self.standing if table.word), None)
        return word(self.left, self.right), word(self.right, self.left) or of_capacities


# What the files prove comes first, and then what they only suggest.
_PROOFS: tuple[Callable[[_Choice], float], ...] = (
    _Choice.names_known,
    _Choice.wholly_mutual,
    _Choice.soundness,
    _Choice.capacities_on_the_right,
    _Choice.words_agree,
)
_SIGNS: tuple[Callable[[_Choice], float], ...] = (_Choice.merit, _Choice.share_mutual, _Choice.usual_way_round)


def combine(parts: Parts) -> Draft:
    if not parts.sides:
        raise InstanceError(*(parts.faults or [*parts.warnings, "No preference lists were found."]))
    if len(parts.sides) > 2:
        raise InstanceError(_too_many(parts))
    choice = _choose(parts)
    draft = Draft(title=parts.title, description=parts.description, faults=parts.faults, warnings=parts.warnings)
    for reading in choice.readings:
        draft.faults += reading.faults
        draft.warnings += reading.warnings
        draft.from_tables |= reading.from_table
    draft.told = [*(reading.told for reading in choice.readings if reading.told), *parts.told]
    draft.plurals = parts.plurals or _plurals(*choice.words)

    if choice.left and choice.right and choice.right.from_table and not choice.right.named - BLANKS:
        for row in choice.right.rows:  # a table whose choices nobody has filled in
            row.ties = None
    listed = [name for table in choice.capacities for name, _, _ in table.entries]
    for own, other in ((choice.left, choice.right), (choice.right, choice.left)):
        if own and own.from_table:
            _drop_padding(own.rows, {row.name for row in other.rows} if other else set(listed))
    draft.left = choice.left.rows if choice.left else _mentioned(choice.readings[0], draft)
    if choice.right:
        draft.right = choice.right.rows
    elif any(table.complete for table in choice.capacities):
        entries = {folded(name): (name, place) for table in choice.capacities for name, _, place in table.entries}
        draft.right = [Row(name, None, place) for name, place in entries.values()]
    else:
        draft.right = _mentioned(choice.readings[0], draft)
        if not listed:
            draft.warnings.append("No capacities were given, so each takes one partner.")
    _give_capacities(choice, draft)
    return draft


def _too_many(parts: Parts) -> str:
    if any({readings[0].word, readings[0].label_word} & THIRD_WORDS for readings in parts.sides):
        return THREE_SIDES
    return (
        f"{len(parts.sides)} tables hold preference lists, and an instance has two sides; three-sided instances are "
        "not supported. Leave out the extra tables, or set the option layout to skip for them."
    )


def _choose(parts: Parts) -> _Choice:
    """Keep the choices that do best by each criterion in turn. Among equals, the order given and the usual win."""
    first, second = parts.sides[0], parts.sides[1] if len(parts.sides) > 1 else [None]
    pairs: list[tuple[Reading | None, Reading | None]] = list(product(first, second))
    if not parts.in_order:
        pairs += [(right, left) for left, right in pairs]
    possible = _best([_Choice(left, right, parts.capacities) for left, right in pairs], _PROOFS)
    likely = _best(possible, _SIGNS)
    for readings in parts.sides:
        best, label = likely[0].reading_among(readings), readings[0].label
        # That a grid's rows are its lists is a convention, which holds unless rows and columns bear the same names.
        rivals = _rivals(best, readings, likely)
        if rival := next((rival for rival in rivals if not _only_turned(best, rival, len(parts.sides))), None):
            raise InstanceError(
                f"{label} could be {LAYOUTS[best.layout]}, or {LAYOUTS[rival.layout]}. "
                f"Set the option layout to {best.layout} or {rival.layout}."
            )
        if _rivals(best, readings, possible):
            parts.warnings.append(f"{label} was taken to be {LAYOUTS[best.layout]}. If not, set the option layout.")
    return likely[0]


def _best(choices: list[_Choice], criteria: tuple[Callable[[_Choice], float], ...]) -> list[_Choice]:
    for criterion in criteria:
        # Mutuality is costly, and the same both ways round.
        same_readings = len({frozenset(map(id, choice.readings)) for choice in choices}) == 1
        if len(choices) > 1 and not (same_readings and criterion in (_Choice.wholly_mutual, _Choice.share_mutual)):
            scores = [criterion(choice) for choice in choices]
            choices = [choice for choice, score in zip(choices, scores, strict=True) if score == max(scores)]
    return choices


def _rivals(best: Reading, readings: list[Reading], choices: list[_Choice]) -> list[Reading]:
    """The readings of the same table, still in the running, that give other lists by another layout."""
    others = (choice.reading_among(readings) for choice in choices)
    return [rival for rival in others if rival.layout != best.layout and _lists(rival) != _lists(best)]


def _only_turned(best: Reading, rival: Reading, tables: int) -> bool:
    return {best.layout, rival.layout} == {"grid", "grid-columns"} and (best.owners != rival.owners or tables == 1)


def _lists(reading: Reading) -> list[object]:
    return [(row.name, row.ties) for row in reading.rows]


def _plurals(left: str | None, right: str | None) -> tuple[str, str] | None:
    if left == right:
        return None
    usual = {"men": "women", "women": "men", "residents": "hospitals", "hospitals": "residents"}
    return left or usual.get(right or "", "applicants"), right or usual.get(left or "", "options")


def _drop_padding(rows: list[Row], names: set[str]) -> None:
    """NA and its like pad a list, unless the other side has someone of that name."""
    for row in rows:
        if row.ties:
            kept = ([name for name in tie if name in names or name.lower() not in BLANKS] for tie in row.ties)
            row.ties = [tie for tie in kept if tie]


def _mentioned(reading: Reading, draft: Draft) -> list[Row]:
    """The side that is known only from the other's lists, each under its commonest spelling."""
    counts = Counter(name for row in reading.rows for tie in row.ties or () for name in tie)
    spelling = {folded(name): name for name, _ in reversed(counts.most_common())}
    names = list(dict.fromkeys(spelling[folded(name)] for name in counts))
    for name in names if len(names) <= _CHECKED_FOR_TYPOS else ():
        commoner = [other for other in names if counts[other] > counts[name] and _digits(other) == _digits(name)]
        for likely in get_close_matches(name, commoner, n=1, cutoff=0.85):
            draft.warnings.append(f"{shown(name)} was taken to be distinct from {shown(likely)}. Is it a slip?")
    return [Row(name, None, reading.rows[0].place) for name in names]


def _digits(name: str) -> str:
    return "".join(filter(str.isdigit, name))


def _give_capacities(choice: _Choice, draft: Draft) -> None:
    right, left = (Names([row.name for row in rows]) for rows in (draft.right, draft.left))
    given: dict[int, int] = {}
    for table in choice.capacities:
        # Where both sides use the same names, a capacity beside a list is that agent's.
        beside_left = any(table is own for own in (choice.left.capacities if choice.left else ()))
        of_the_left = beside_left and all(left.find(name) >= 0 for name, _, _ in table.entries)
        for name, value, place in table.entries:
            capacity, at = read_capacity(value, place, draft.faults), -1 if of_the_left else right.find(name)
            if at >= 0 and given.setdefault(at, capacity) != capacity:
                draft.faults.append(f"{place}: {shown(name)} already has another capacity. Keep one of the two.")
            elif at < 0 and left.find(name) >= 0:
                draft.left[left.find(name)].capacity = capacity
            elif at < 0:
                nearest = suggestion(name, right.numbers, draft.faults)
                draft.faults.append(f"{place}: {shown(name)} has a capacity but no list.{nearest}")
    missing = []
    for at, row in enumerate(draft.right):
        row.capacity = given.get(right.find(row.name), 1)
        if right.find(row.name) == at and at not in given:
            missing.append(row.name)
    if given and missing and any(table.complete for table in choice.capacities):
        some = joined(missing) if len(missing) <= 5 else f"{missing[0]} and {len(missing) - 1:,} more"
        draft.warnings.append(f"No capacity was given for {some}, so it was taken to be 1.")
