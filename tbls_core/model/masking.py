"""An allocation with numbers in place of everyone's names, for showing it to those who should not know them."""

from collections.abc import Sequence
from dataclasses import replace
from hashlib import blake2b

import numpy as np

from tbls_core.model.allocation import Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints, Lists, Ranked, ranked_lists
from tbls_core.model.rules import Pairs, Rules
from tbls_core.model.words import capitalised


def masked(allocation: Allocation) -> Allocation:
    """Return the allocation with every name replaced by a number, as in "Student 7".

    Both sides and the supervisors are numbered by lot and put in that order, so a class list does not reveal who is
    who. The carried columns, the title and the notes on the reading are left out.
    """
    instance = allocation.instance
    salt, order = instance.fingerprint, masking_order(instance)
    new_number = np.argsort(order)  # by old agent: the new one
    written = _renumbered(instance.written, order, new_number)
    rules = instance.rules and _masked_rules(instance.rules, written, new_number.tolist(), salt)
    lists = rules.in_force() if rules else written
    left, right = (
        _numbered_names(side.one, len(names))
        for side, names in zip(instance.sides, (instance.left, instance.right), strict=True)
    )
    dropped = np.column_stack([new_number[instance.dropped[:, :2]], instance.dropped[:, 2]])
    limits = rules.limits_on(lists) if rules else None
    hidden = Instance(left, right, lists, instance.sides, dropped=dropped, rules=rules, limits=limits)
    rows = np.column_stack(
        [new_number[allocation.student], np.append(new_number, NOBODY)[allocation.place], allocation.how]
    )
    given_up = frozenset((int(new_number[student]), int(new_number[place])) for student, place in allocation.given_up)
    return replace(Allocation.of_rows(hidden, rows), given_up=given_up)


def masking_order(instance: Instance) -> Ints:
    """Return, for each agent of the masked instance, its number in this one."""
    salt = instance.fingerprint
    return np.concatenate(
        [_order_by_lot(instance.left, salt), len(instance.left) + _order_by_lot(instance.right, salt)]
    )


def _order_by_lot(names: Sequence[str], salt: str) -> Ints:
    """Return the positions of the names, in an order that depends only on the names and the salt."""
    tickets = [blake2b(ascii((salt, name)).encode(), digest_size=8).digest() for name in names]
    return np.array(sorted(range(len(names)), key=tickets.__getitem__), np.int64)


def _numbered_names(word: str, count: int) -> tuple[str, ...]:
    return tuple(f"{capitalised(word)} {number}" for number in range(1, count + 1))


def _renumbered(lists: Lists, order: Ints, new_number: Ints) -> Lists:
    """Return the lists with the agents renumbered. The names within each tie are put in the new order too."""
    left_count, count = lists.left_count, lists.pair_count
    left, right = new_number[lists.owner[:count]], new_number[lists.other[:count]] - left_count
    pairs = Ranked(left, right, lists.rank[:count], lists.rank[lists.twin[:count]], lists.rank[:count])
    return ranked_lists(left_count, lists.capacity[order], pairs, left_turn=right, right_turn=left).lists


def _masked_rules(rules: Rules, written: Lists, new_number: list[int], salt: str) -> Rules:
    def pairs(old: Pairs) -> Pairs:
        return tuple(sorted((new_number[student], new_number[place]) for student, place in old))

    order = _order_by_lot([supervisor.name for supervisor in rules.supervisors], salt).tolist()
    in_new_order = [rules.supervisors[position] for position in order]
    supervisors = tuple(
        old._replace(
            name=name,
            places=tuple(sorted(new_number[place] for place in old.places)),
            order=tuple(tuple(sorted(new_number[student] for student in tie)) for tie in old.order),
        )
        for name, old in zip(_numbered_names("supervisor", len(order)), in_new_order, strict=True)
    )
    barred_from = tuple(sorted((new_number[student], order.index(position)) for student, position in rules.barred_from))
    minimums = tuple(sorted((new_number[place], least) for place, least in rules.minimums))
    return replace(
        rules,
        written=written,
        fixed=pairs(rules.fixed),
        barred=pairs(rules.barred),
        barred_from=barred_from,
        minimums=minimums,
        supervisors=supervisors,
        gave_no_choices=tuple(sorted(new_number[student] for student in rules.gave_no_choices)),
    )
