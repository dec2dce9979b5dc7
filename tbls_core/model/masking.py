"""An allocation with numbers in place of everyone's names, for showing it to those who should not know them."""

from collections.abc import Sequence
from dataclasses import replace
from hashlib import blake2b

import numpy as np

from tbls_core.model.allocation import Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints, Lists, Ranked, ranked_lists
from tbls_core.model.rules import Pairs, Rules, Supervisor
from tbls_core.model.words import capitalised


def masked(allocation: Allocation) -> Allocation:
    """Both sides and the supervisors are numbered by lot, and stand in that order, so a class list does not undo it.

    The carried columns, the title and the notes on the reading are left out.
    """
    instance = allocation.instance
    salt, order = instance.fingerprint, masking_order(instance)
    number = np.argsort(order)  # by old agent: the new one
    written = _renumbered(instance.written, order, number)
    rules = instance.rules and _rules(instance.rules, written, number.tolist(), salt)
    lists = rules.in_force() if rules else written
    left, right = (
        _numbered(side.one, len(names))
        for side, names in zip(instance.sides, (instance.left, instance.right), strict=True)
    )
    dropped = np.column_stack([number[instance.dropped[:, :2]], instance.dropped[:, 2]])
    limits = rules.limits_on(lists) if rules else None
    hidden = Instance(left, right, lists, instance.sides, dropped=dropped, rules=rules, limits=limits)
    rows = np.column_stack([number[allocation.student], np.append(number, NOBODY)[allocation.place], allocation.how])
    given_up = frozenset((int(number[student]), int(number[place])) for student, place in allocation.given_up)
    return replace(Allocation.of_rows(hidden, rows), given_up=given_up)


def masking_order(instance: Instance) -> Ints:
    """Return, for each agent of the masked instance, its number in this one."""
    salt = instance.fingerprint
    return np.concatenate([_drawn(instance.left, salt), len(instance.left) + _drawn(instance.right, salt)])


def _drawn(names: Sequence[str], salt: str) -> Ints:
    tickets = [blake2b(ascii((salt, name)).encode(), digest_size=8).digest() for name in names]
    return np.array(sorted(range(len(names)), key=tickets.__getitem__), np.int64)


def _numbered(word: str, count: int) -> tuple[str, ...]:
    return tuple(f"{capitalised(word)} {at}" for at in range(1, count + 1))


def _renumbered(lists: Lists, order: Ints, number: Ints) -> Lists:
    """Ties are put in the new order too."""
    split, count = lists.left_count, lists.pair_count
    left, right = number[lists.owner[:count]], number[lists.other[:count]] - split
    pairs = Ranked(left, right, lists.rank[:count], lists.rank[lists.twin[:count]], lists.rank[:count])
    return ranked_lists(split, lists.capacity[order], pairs, left_turn=right, right_turn=left).lists


def _rules(rules: Rules, written: Lists, number: list[int], salt: str) -> Rules:
    def pairs(old: Pairs) -> Pairs:
        return tuple(sorted((number[student], number[place]) for student, place in old))

    order = _drawn([each.name for each in rules.supervisors], salt).tolist()
    supervisors = tuple(
        Supervisor(
            name,
            old.capacity,
            tuple(sorted(number[place] for place in old.places)),
            tuple(tuple(sorted(number[student] for student in tie)) for tie in old.order),
            old.own_order,
        )
        for name, old in zip(
            _numbered("supervisor", len(order)), map(rules.supervisors.__getitem__, order), strict=True
        )
    )
    barred_from = tuple(sorted((number[student], order.index(at)) for student, at in rules.barred_from))
    minimums = tuple(sorted((number[place], least) for place, least in rules.minimums))
    return replace(
        rules,
        written=written,
        fixed=pairs(rules.fixed),
        barred=pairs(rules.barred),
        barred_from=barred_from,
        minimums=minimums,
        supervisors=supervisors,
        gave_no_choices=tuple(sorted(number[student] for student in rules.gave_no_choices)),
    )
