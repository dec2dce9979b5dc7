"""Following people from one export to the next, so that a corrected name keeps its seat and its rules."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Rename
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import CONTACT, IDENTIFIER, THIRD_WORDS, mentions, side_words
from tbls_core.model.instance import Instance

_ALIKE = 0.75  # the share of their letters that two spellings of one name have in common


class _Side(NamedTuple):
    names: Sequence[str]  # which may end with some that were added on the page, and have no cells
    columns: Mapping[str, Sequence[str]]


def renames(history: History, newer: Instance) -> Rename:
    """Who in the history's data goes by another name in ``newer``."""
    older = history.base
    students = _Side([*older.left, *history.state.edits.lists], older.carried[0]), _Side(newer.left, newer.carried[0])
    places = _Side(older.right, older.carried[1]), _Side(newer.right, newer.carried[1])
    # The e-mail address beside a place is usually that of its supervisor, who may have swapped it for another.
    return Rename(_renames(*students, trusts_mail=True), _renames(*places, trusts_mail=False))


def _renames(old: _Side, new: _Side, trusts_mail: bool) -> dict[str, str]:
    same: dict[str, str] = {}  # new names by old
    for pairs in _evidence(old, new, trusts_mail):
        claimed = set(same.values())
        same.update({before: after for before, after in pairs if before not in same and after not in claimed})
    changed = {before: after for before, after in same.items() if before != after}
    # Someone who has left must not be taken for whoever now has their name.
    taken = set(changed.values())
    return changed | {name: f"{name} (earlier export)" for name in old.names if name not in same and name in taken}


def _evidence(old: _Side, new: _Side, trusts_mail: bool) -> Iterator[Iterable[tuple[str, str]]]:
    """Old and new names that are the same person's, the surest evidence first."""
    sharing = {
        heading: _sharing_a_value(old.names, old.columns[heading], new.names, new.columns[heading])
        for heading in old.columns
        if heading in new.columns and THIRD_WORDS.isdisjoint(side_words(heading))
    }
    yield from (pairs for heading, pairs in sharing.items() if trusts_mail and mentions(heading, CONTACT))

    staying = set(old.names) & set(new.names)
    yield ((name, name) for name in staying)
    for heading, pairs in sharing.items():
        if all(before == after for before, after in pairs if before in staying or after in staying):
            # Any other column, such as a timestamp or a row's number, is believed only of names that are alike.
            is_an_id = mentions(heading, IDENTIFIER) and not _numbers_the_rows(old.columns[heading])
            yield (pair for pair in pairs if is_an_id or SequenceMatcher(None, *pair).ratio() >= _ALIKE)

    distinct = list(dict.fromkeys(old.names))
    yield _sharing_a_value(distinct, distinct, new.names, new.names)  # the same but for case and spacing


def _numbers_the_rows(values: Sequence[str]) -> bool:
    return all(value == str(number) for number, value in enumerate(values, 1))


def _sharing_a_value(
    old: Sequence[str], old_values: Sequence[str], new: Sequence[str], new_values: Sequence[str]
) -> list[tuple[str, str]]:
    before, after = _by_unique_value(old, old_values), _by_unique_value(new, new_values)
    return [(name, after[value]) for value, name in before.items() if value in after]


def _by_unique_value(names: Sequence[str], values: Sequence[str]) -> dict[str, str]:
    keys = [folded(value) for value in values]
    counts = Counter(keys)
    return {key: name for key, name in zip(keys, names, strict=False) if key and counts[key] == 1}
