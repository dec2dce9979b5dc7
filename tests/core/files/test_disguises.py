"""Reading a known instance from random tables, with meaningless headings, extra columns, and shuffled columns."""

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
    """This many different values from calls to ``make``, in the order in which they came."""
    values = {}
    while len(values) < count:
        values[make()] = None
    return list(values)


def extras(chance, count, numeric):
    """Up to four (heading, cells) columns of the kinds that forms collect besides names and choices."""

    def comment():
        text = " ".join(word(chance) for _ in range(7))
        return text if chance.random() < 0.7 else ""

    kinds = [
        lambda: [f"2031-01-{1 + row % 28:02} 10:{row % 60:02}" for row in range(count)],
        lambda: [f"{word(chance)}@example.org" for _ in range(count)],
        lambda: [comment() for _ in range(count)],
        lambda: chance.choices([word(chance, 1), word(chance, 2)], k=count),
        lambda: chance.choices(["7a", "7b", "8a"], k=count),
        lambda: [""] * count,
    ]
    if numeric:
        kinds.append(lambda: [round(chance.uniform(20, 99), 1) for _ in range(count)])
        kinds.append(lambda: chance.sample(range(10**5, 10**6), count))
    return [(word(chance), kind()) for kind in chance.sample(kinds, chance.randint(0, 4))]


def lists_as_columns(chance, lists, options, form):
    """The lists as (heading, cells) columns, and whether those must stay in order because no heading shows it."""
    depth, stem = max(map(len, lists)), word(chance)
    by_rank = [[names[rank] if rank < len(names) else "" for names in lists] for rank in range(depth)]
    if form == "numbered":
        pattern = chance.choice(["{} {}", "{}_{}", "{1}. {0}"])
        return [(pattern.format(stem, number), cells) for number, cells in enumerate(by_rank, 1)], False
    if form == "worded":
        return [(word(chance), cells) for cells in by_rank], True
    if form == "list":
        separator = chance.choice([";", " > ", ", ", " | "])
        return [(stem, [separator.join(names) for names in lists])], False
    pattern = chance.choice(["{1}", "{} [{}]"])
    ranks = [[names.index(option) + 1 if option in names else "" for names in lists] for option in options]
    return [(pattern.format(stem, option), cells) for option, cells in zip(options, ranks, strict=True)], False


def table(chance, names, real_columns, in_order, numeric):
    """CSV text with the names, the real columns and some extra ones, shuffled. ``in_order`` keeps the real in order."""
    columns = [(word(chance), names), *real_columns, *extras(chance, len(names), numeric)]
    chance.shuffle(columns)
    if in_order:
        positions = [index for index, column in enumerate(columns) if any(column is real for real in real_columns)]
        for position, real in zip(positions, real_columns, strict=True):
            columns[position] = real
    return as_csv(zip(*([heading, *cells] for heading, cells in columns), strict=True))


def disguised(seed):
    """Random files, and what they should be read as, in the form that ``as_sets`` gives."""
    chance = random.Random(seed)
    people = distinct(chance.randint(10, 40), lambda: f"{word(chance, 2).title()} {word(chance).title()}")
    places = distinct(chance.randint(4, 9), lambda: " ".join(word(chance).title() for _ in range(chance.randint(1, 3))))
    wishes = [chance.sample(places, chance.randint(2, 4)) for _ in people]
    places = [place for place in places if any(place in choices for choices in wishes)]
    applicants = [[name for name, choices in zip(people, wishes, strict=True) if place in choices] for place in places]
    form, right = chance.choice(["numbered", "worded", "list", "grid"]), chance.choice(["none", "places", "lists"])
    files = [table(chance, people, *lists_as_columns(chance, wishes, places, form), numeric=True)]
    seats, orders = [1] * len(places), [[set(names)] for names in applicants]
    if right != "none":
        seats = [chance.randint(2, 6) for _ in places]
        columns, in_order = [], False
        if right == "lists":
            applicants = [chance.sample(names, len(names)) for names in applicants]
            orders = [[{name} for name in names] for names in applicants]
            right_form = chance.choice(["numbered", "worded", "list"])
            columns, in_order = lists_as_columns(chance, applicants, people, right_form)
        files.append(table(chance, places, [*columns, (word(chance), seats)], in_order, numeric=False))
    expected = {}
    for name, choices in zip(people, wishes, strict=True):
        expected[0, name] = ([{place} for place in choices], 1)
    for place, order, capacity in zip(places, orders, seats, strict=True):
        expected[1, place] = (order, capacity)
    return chance.sample(files, len(files)), expected


def with_distractions(seed):
    """As ``disguised``, with some of: a class list, a sheet of notes, a stray column of numbers, and no header."""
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
    """What comes of reading one seed's files: "right", "wrong", "asked" or "refused"."""
    files, expected = disguise(seed)
    try:
        agents = as_sets(read(*files))
    except InstanceError as error:
        return "asked" if getattr(error.faults[0], "answers", ()) else "refused"
    for (side, name), (ties, _) in list(agents.items()):
        if side == 1 and not ties and (side, name) not in expected:  # an empty extra column, read as part of a grid
            del agents[side, name]
    return "right" if agents == expected else "wrong"


@pytest.mark.parametrize("first", [0, 200, 400])
def test_it_comes_back_or_brings_a_question_and_is_never_another_instance(first):
    outcomes = {seed: outcome(seed) for seed in range(first, first + 200)}
    assert {seed: result for seed, result in outcomes.items() if result in ("wrong", "refused")} == {}
    assert Counter(outcomes.values())["right"] >= 170


@pytest.mark.parametrize("first", [0, 200, 400])
def test_more_sheets_stray_numbers_and_missing_headers_never_give_another_instance(first):
    outcomes = {seed: outcome(seed, with_distractions) for seed in range(first, first + 200)}
    assert [seed for seed, result in outcomes.items() if result == "wrong"] == []
    assert Counter(outcomes.values())["right"] >= 170
