"""A known instance behind headings that say nothing, columns that mean nothing, and any order of the columns."""

import csv
import io
import random
from collections import Counter
from itertools import product

import pytest

from tbls_core import InstanceError
from tests.core.files.files import read
from tests.core.files.test_tables import as_csv, as_sets

SYLLABLES = [a + b for a, b in product("bdfgklmprstvz", "aeiou")]


def word(chance, length=3):
    return "".join(chance.choices(SYLLABLES, k=length))


def distinct(count, make):
    found = {}
    while len(found) < count:
        found[make()] = None
    return list(found)


def extras(chance, count, numeric):
    """Columns of the kinds that forms collect. None could be told from a name or a choice by a person either."""
    kinds = [
        lambda: [f"2031-01-{1 + at % 28:02} 10:{at % 60:02}" for at in range(count)],
        lambda: [f"{word(chance)}@example.org" for _ in range(count)],
        lambda: [" ".join(word(chance) for _ in range(7)) * (chance.random() < 0.7) for _ in range(count)],
        lambda: chance.choices([word(chance, 1), word(chance, 2)], k=count),
        lambda: chance.choices(["7a", "7b", "8a"], k=count),
        lambda: [""] * count,
        *[
            lambda: [round(chance.uniform(20, 99), 1) for _ in range(count)],
            lambda: chance.sample(range(10**5, 10**6), count),
        ]
        * numeric,
    ]
    return [(word(chance), kind()) for kind in chance.sample(kinds, chance.randint(0, 4))]


def lists_as_columns(chance, lists, options, form):
    """With the order that must be kept, if nothing in the headings tells it."""
    depth, stem = max(map(len, lists)), word(chance)
    across = [[each[at] if at < len(each) else "" for each in lists] for at in range(depth)]
    if form == "numbered":
        pattern = chance.choice(["{} {}", "{}_{}", "{1}. {0}"])
        return [(pattern.format(stem, at), column) for at, column in enumerate(across, 1)], False
    if form == "worded":
        return [(word(chance), column) for column in across], True
    if form == "list":
        mark = chance.choice([";", " > ", ", ", " | "])
        return [(stem, [mark.join(each) for each in lists])], False
    pattern = chance.choice(["{1}", "{} [{}]"])
    ranks = [[each.index(name) + 1 if name in each else "" for each in lists] for name in options]
    return [(pattern.format(stem, name), column) for name, column in zip(options, ranks, strict=True)], False


def table(chance, names, telling, in_order, numeric):
    columns = [(word(chance), names), *telling, *extras(chance, len(names), numeric)]
    chance.shuffle(columns)
    ordered = iter(telling)
    columns = [next(ordered) if in_order and any(column is each for each in telling) else column for column in columns]
    return as_csv(zip(*([heading, *cells] for heading, cells in columns), strict=True))


def disguised(seed):
    """The files, and the lists and capacities in them."""
    chance = random.Random(seed)
    people = distinct(chance.randint(10, 40), lambda: f"{word(chance, 2).title()} {word(chance).title()}")
    places = distinct(chance.randint(4, 9), lambda: " ".join(word(chance).title() for _ in range(chance.randint(1, 3))))
    wishes = [chance.sample(places, chance.randint(2, 4)) for _ in people]
    places = [place for place in places if any(place in each for each in wishes)]
    suitors = [[name for name, each in zip(people, wishes, strict=True) if place in each] for place in places]
    form, right = chance.choice(["numbered", "worded", "list", "grid"]), chance.choice(["none", "places", "lists"])
    files = [table(chance, people, *lists_as_columns(chance, wishes, places, form), numeric=True)]
    seats, orders = [1] * len(places), [[set(each)] for each in suitors]
    if right != "none":
        seats = [chance.randint(2, 6) for _ in places]
        columns, in_order = [], False
        if right == "lists":
            suitors = [chance.sample(each, len(each)) for each in suitors]
            orders = [[{name} for name in each] for each in suitors]
            columns, in_order = lists_as_columns(chance, suitors, people, chance.choice(["numbered", "worded", "list"]))
        files.append(table(chance, places, [*columns, (word(chance), seats)], in_order, numeric=False))
    expected = {(0, name): ([{place} for place in each], 1) for name, each in zip(people, wishes, strict=True)}
    return chance.sample(files, len(files)), expected | {
        (1, p): each for p, *each in zip(places, orders, seats, strict=True)
    }


def in_company(seed):
    """The same, with some of: a class list, a sheet of notes, a stray column of numbers, and no header."""
    (files, expected), chance = disguised(seed), random.Random(-seed)
    people = [name for side, name in expected if side == 0]
    tables = [list(csv.reader(io.StringIO(text))) for text in files]
    for rows in tables:
        if chance.random() < 0.4:
            at = chance.randrange(len(rows[0]) + 1)
            rows[0].insert(at, word(chance))
            for row in rows[1:]:
                row.insert(at, chance.randint(1990, 2010))
        # A grid's header holds its options, and one that numbers the choices holds their order.
        if chance.random() < 0.4 and all(text.isalpha() and text.islower() for text in rows[0]):
            del rows[0]
    if chance.random() < 0.5 and len(files) == 1:
        silent = distinct(chance.randint(1, 3), lambda: f"{word(chance, 2).title()} {word(chance, 4).title()}")
        everyone = chance.sample(people + silent, len(people + silent))
        tables.append([[word(chance), word(chance)], *([name, chance.choice(["9x", "9y"])] for name in everyone)])
        expected = expected | {(0, name): ([], 1) for name in silent}
    if chance.random() < 0.5:
        notes = [[word(chance, 4), " ".join(word(chance) for _ in range(5))] for _ in range(chance.randint(2, 5))]
        tables.append([row[: chance.choice([1, 2])] for row in notes] if chance.random() < 0.5 else notes)
    return [as_csv(rows) for rows in chance.sample(tables, len(tables))], expected


def outcome(seed, disguise=disguised):
    files, expected = disguise(seed)
    try:
        found = as_sets(read(*files))
    except InstanceError as error:
        return "asked" if getattr(error.faults[0], "answers", ()) else "refused"
    found = {
        key: value for key, value in found.items() if key in expected or key[0] == 0 or value[0]
    }  # an empty column of a grid
    return "right" if found == {key: tuple(value) for key, value in expected.items()} else "wrong"


@pytest.mark.parametrize("first", [0, 200, 400])
def test_it_comes_back_or_brings_a_question_and_is_never_another_instance(first):
    outcomes = {seed: outcome(seed) for seed in range(first, first + 200)}
    assert {seed: each for seed, each in outcomes.items() if each in ("wrong", "refused")} == {}
    assert Counter(outcomes.values())["right"] >= 170


@pytest.mark.parametrize("first", [0, 200, 400])
def test_more_sheets_stray_numbers_and_missing_headers_never_give_another_instance(first):
    outcomes = {seed: outcome(seed, in_company) for seed in range(first, first + 200)}
    assert [seed for seed, each in outcomes.items() if each == "wrong"] == []
    assert Counter(outcomes.values())["right"] >= 170
