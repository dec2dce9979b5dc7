"""Checking the guess before it is trusted. A role that the user has set is never doubted."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, permutations
from shlex import quote

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.guess.choice import spare_numbers
from tbls_core.files.tables.guess.guessed import Guessed
from tbls_core.files.tables.headings import MERIT, question_and_option, stem_and_number
from tbls_core.files.tables.layouts import LAYOUT_OF_ROLE
from tbls_core.files.tables.layouts.grid import is_odd
from tbls_core.files.tables.roles import UNUSED, VALUES, Role
from tbls_core.files.tables.sheet import Column, repeating, share, shared_with_others
from tbls_core.files.tables.syntax import choice_number
from tbls_core.files.tables.words import MOST_WORDS, example_order, likeliest_order, word_in
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.values import is_ranking
from tbls_core.model.drafts.vocabulary import IDENTIFIER, mentions, side_word
from tbls_core.model.errors import shown
from tbls_core.model.words import capitalised, counted, joined, some

_WIDE = 40  # options, beyond which a grid is not searched for an odd one
_VALUES_OFFERED = 7


def doubts(tables: Iterable[Guessed]) -> Iterator[Fault]:
    """The first that each table raises, since its answer may settle the others."""
    for table in tables:
        yield from islice((fault for check in _CHECKS for fault in check(table)), 1)


def _ticks_for_each_choice(table: Guessed) -> Iterator[Fault]:
    options = defaultdict(set)
    for column in table.guessed("option", *UNUSED) if table.plan.layout.startswith("grid") else ():
        if (
            (parts := question_and_option(column.heading, dashed=True))
            and column.is_numeric
            and set(column.numbers) <= {0, 1}
        ):
            options[parts[0]].add(parts[1])
    counts = Counter(frozenset(each) for each in options.values() if len(each) > 1)
    if max(counts.values(), default=0) > 1:
        yield Fault(
            f"{table.label} has a tick box for each option under each of several questions, which is not supported. "
            "Export it with the chosen option's name in each cell."
        )


def _rival_lists(table: Guessed) -> Iterator[Fault]:
    sheet, rival = table.candidate.sheet, table.candidate.block.rival
    if rival and not sheet.given.keys() & rival.keys():
        ours = {column: table.plan.roles[column.at] for column in table.columns(*LAYOUT_OF_ROLE)}
        theirs = {sheet.columns[at]: role for at, role in rival.items()}
        answers = (
            table.answer(table.called(*a), a | dict.fromkeys(b, Role("carry")))
            for a, b in ((ours, theirs), (theirs, ours))
        )
        yield Fault(f"{table.label} has more than one question that could be the preferences. Which is it?", *answers)


def _numbers_that_could_be_options(table: Guessed) -> Iterator[Fault]:
    """Headings that count 1, 2, 3 under one word, over whole numbers that no row repeats."""
    columns = table.guessed("option")
    stems = [stem_and_number(column.heading) or ("", 0) for column in columns]
    ordinals = len(columns) > 1 and all(choice_number(c.heading) and "option" not in c.heading.lower() for c in columns)
    counted_up = len({stem for stem, _ in stems}) == 1 and sorted(n for _, n in stems) == list(range(1, len(stems) + 1))
    worded = counted_up and len(columns) > 1 and sum(map(str.isalpha, stems[0][0])) > 2 and not side_word(stems[0][0])
    ids = all(column.is_whole for column in columns) and not repeating(columns) and table.plan.values != "ranks"
    rows = [frozenset(row) for row in zip(*(column.cells for column in columns), strict=True)]
    pooled = ids and len(rows) > 3 and len(set(rows)) > 1 and min(shared_with_others(columns).values()) > 0.6
    unsaid = not table.wishes.layout and not table.wishes.values and not table.candidate.block.sure
    if unsaid and (ordinals or (ids and (worded or pooled) and not table.confirmed)):
        numbers = [number for _, number in stems] if counted_up else range(1, len(columns) + 1)
        choices = {column: f"choice {number}" for column, number in zip(columns, numbers, strict=True)}
        yield Fault(
            f"In {table.label}, are {table.called(*columns)} choices, or the names of options?",
            table.answer("Choices: the cells are the options' numbers", choices),
            table.answer("Options: the cells are ranks or scores", dict.fromkeys(columns, "option")),
        )


def _a_few_names_beside_places(table: Guessed) -> Iterator[Fault]:
    """Such as whoever proposed a project. As its whole list, that would shut out everyone else."""
    columns = table.guessed("choice")
    few = sum(len(column.names) for column in columns) <= len(columns[0].cells) if columns else False
    if (
        few
        and table.plan.side == "right"
        and table.choice.sides.left
        and not (table.candidate.block.sure or table.plan.columns("veto"))
    ):
        only = table.answer(
            "The only ones whom it will take", {column: table.plan.roles[column.at] for column in columns}
        )
        first = Answer("Its favourites; it will take others too", {**only.change, "last_resort": "right"})
        question = f"In {table.label}, what are the names under {table.called(*columns)} to each place?"
        yield Fault(question, table.leave(*columns, label="Nothing to use: leave them out"), first, only)


def _ranks_taken_for_options(table: Guessed) -> Iterator[Fault]:
    names = {text for column in table.guessed("choice") for text in column.texts if not text.isdigit()}
    if (
        names
        and all(choice_number(name) and "option" not in name.lower() for name in names)
        and not table.wishes.layout
    ):
        grid = table.answer(
            "They are ranks, and the headings are the options", dict.fromkeys(table.columns("choice"), "option")
        )
        keep = Answer("They are the options", {"table": table.at, "layout": "rows"})
        yield Fault(f"{table.label} would have options called {shown(min(names))}.", grid, keep)


def _odd_option(table: Guessed) -> Iterator[Fault]:
    options = table.columns("option") if table.plan.layout == "grid" and not table.confirmed else []
    for column in table.guessed("option") if 2 < len(options) <= _WIDE and not table.candidate.block.sure else ():
        if is_odd(column, [other for other in options if other is not column]):
            question = f"In {table.label}, {table.called(column)} is unlike the other options. Is it one of them?"
            yield Fault(
                question, table.leave(column, label="No: leave it out"), table.answer("Yes", {column: "option"})
            )


def _words_in_no_order(table: Guessed) -> Iterator[Fault]:
    words, scale = table.plan.words, table.wishes.scale
    if (
        not words
        or any(word_in(word) in scale for word in words)
        or all(word in table.settled.renamed for word in words)
    ):
        return
    likely = likeliest_order(words) if len(words) > 1 else list(words)
    orders = [likely] if likely else [list(each) for each in permutations(words, len(words) - 1) if len(words) <= 3]
    answers = [Answer(_order_in_words(order, words), {"scale": order}) for order in orders if order]
    yield Fault(
        f"{table.label} gives its preferences in words: {some(list(map(shown, words)), MOST_WORDS)}. "
        "Which are acceptable, and in what order, best first?",
        *answers,
        advice=f"Set the option scale, as in --scale {quote(','.join(likely or example_order(words)))}. "
        "Any word that it leaves out is unacceptable.",
        to_order=words,
    )


def _order_in_words(order: list[str], words: Sequence[str]) -> str:
    left_out = [word for word in words if word not in order]
    return ", then ".join(order) + (f"; never {joined(left_out)}" if left_out else "")


def _whose_numbers(table: Guessed) -> Iterator[Fault]:
    """A grid with a count beside each row is read as places with capacities, unless they outnumber their applicants."""
    plan, counts = table.plan, table.guessed("capacity")
    if plan.layout != "grid-columns" or not counts or table.wishes.layout or len(table.plans) > 1:
        return
    if len(plan.body) > len(plan.columns("option")) and not plan.other_word and table.candidate.block.merit < 3:
        of_the_rows = table.answer("The rows', and that is how many each takes", {counts[0]: "left-capacity"})
        yield Fault(
            f"{table.label} has {table.called(counts[0])} beside each row. Whose preferences are its numbers?",
            of_the_rows._replace(change={**of_the_rows.change, "layout": "grid"}),
            Answer("The columns', and the rows are places", {"table": table.at, "layout": "grid-columns"}),
        )


def _unclear_values(table: Guessed) -> Iterator[Fault]:
    if table.plan.values is None and table.plan.layout != "capacities" and table.plan.columns("option", "value"):
        answers = (
            Answer(capitalised(VALUES[each]), {"table": table.at, "values": each}) for each in ("ranks", "scores")
        )
        yield Fault(f"{table.label}: it is unclear whether low or high numbers are better.", *answers)


def _rows_that_share_a_name(table: Guessed) -> Iterator[Fault]:
    """Keeping one of each would be wrong if they are different people, or different days, or choices of one person."""
    sheet, named = table.candidate.sheet, table.plan.columns("name")
    if table.plan.layout in ("long", "columns") or table.plan.columns("filter", "side") or table.settled.all_repeats:
        return
    names = sheet.names(named)
    open_names = [name for name in names if name and name not in table.settled.repeats]
    repeats = len(open_names) - len(set(open_names))
    if not repeats:
        return
    # A mapping gives every column a role, and says nothing of next term's namesakes.
    unused = [each for each in table.columns(*UNUSED) if each.texts and not each.is_moment and not each.is_prose]
    apart = [c for c in unused if len(set(zip(names, sheet.names([c.at]), strict=True))) == len(names)]
    identities = [c for c in unused if c.is_email or (mentions(c.heading, IDENTIFIER) and not c.counts_the_rows)]
    many, answers = 4 * repeats > len(names) and repeats > 1, []
    for column in [c for c in apart if many or (c in identities if identities else c.is_text)][:2]:
        values = list(dict.fromkeys(column.texts))
        if many and len(values) <= _VALUES_OFFERED and column.variety <= 0.5:
            answers += [table.answer(f"Allocate {shown(value)} only", {column: f"filter {value}"}) for value in values]
        elif column.is_text or column in identities:
            roles = dict.fromkeys([*table.columns("name"), column], "name")
            answers.append(table.answer(f"They are different people: add {table.called(column)} to the name", roles))
    if many and len(choices := table.columns("choice", "list")) == 1:
        answers.append(table.answer("Each row is one choice, best first", {choices[0]: "chosen"}))
    # Responses sent again are the likely cause if they are few, or have times, or an address that agrees.
    resent = not many or table.plan.sent is not None or any(c not in apart for c in identities)
    if answers or not resent:
        answers += [
            Answer(f"They are the same: keep the {one} response", {"repeats": one})
            for one in ("last", "first")
            if resent
        ]
        example = names.index(next(name for name, count in Counter(open_names).items() if count > 1))
        written = " ".join(cell(sheet.table.rows[sheet.body[example]], at) for at in named)
        question = f"In {table.label}, {counted(repeats, 'row')} would repeat a name, such as {shown(written)}."
        yield Fault(
            question + f" Is {table.called(*table.columns('name'))} the right column for the names?" * (not answers),
            *answers,
        )


def _one_group(table: Guessed) -> Iterator[Fault]:
    sides = table.choice.sides
    if len(sides.lists) == 1 and not sides.places and table.plan.layout in ("rows", "list") and not table.wishes.layout:
        named = {name for name in sides.lists[0].named if not name.isdigit()}
        if len(named) > 2 and share(named, sides.lists[0].owners) > 0.8:
            yield Fault(
                f"The people in {table.label} choose among themselves, and no column divides them into two sides. "
                "Pairing within one group (stable roommates) is not supported.",
                Answer("They choose others who have the same names", {"table": table.at, "layout": table.plan.layout}),
            )


def _unused_names(table: Guessed) -> Iterator[Fault]:
    sides, on_the_left = table.choice.sides, table.plan.side == "left"
    other, own = (sides.right, sides.left) if on_the_left else (sides.left, sides.right)
    theirs = (other.owners if other else set()) | (own.named if own else set())
    theirs = theirs.union(*(each.owners for each in sides.places if on_the_left))
    for column in table.unused if table.plan.layout in ("rows", "list", "capacities") else ():
        if column.is_text and share(column.names, theirs) > 0.8 and not table.plan.columns("side"):
            last = max(map(table.plan.number, table.plan.columns("choice")), default=0)
            choice = table.answer("A further choice" if last else "A choice", {column: f"choice {last + 1}"})
            veto = table.answer("Those who are ruled out", {column: "veto"})
            barred = table.answer("Conflicts: bar these pairs", {column: "barred"})
            question = f"In {table.label}, {table.called(column)} holds names from the other side. What are they?"
            yield Fault(question, table.leave(column, label="Nothing to use: leave it out"), choice, veto, barred)


def _too_few_places(table: Guessed) -> Iterator[Fault]:
    sides = table.choice.sides
    if table.plan.side == "left" or not sides.left or any(p.columns("capacity") or p.capacity_row for p in table.plans):
        return
    columns = [table.candidate.sheet.columns[at] for at in spare_numbers(table.candidate, table.choice)]
    places, people = len(table.plan.body), len(sides.left.owners)
    if columns and places < 0.9 * people and not any(each.seats for each in sides.places):
        answers = [table.answer(table.called(column), {column: "capacity"}) for column in columns[:5]]
        for least, most in permutations(columns[:5], 2):
            if _could_be_a_range(least, most):
                label = f"{table.called(most)}, with {table.called(least)} as the minimum"
                answers.append(table.answer(label, {most: "capacity", least: "minimum"}))
        question = f"{table.label} would give {counted(places, 'place')} for {people:,}. Which column is the capacity?"
        yield Fault(question, *answers, table.leave(*columns, label="None: one place each"))


def _could_be_a_range(least: Column, most: Column) -> bool:
    """Whether two columns stand side by side, and the first is never above the second."""
    if least.at + 1 != most.at or not len(least.numbers) == len(most.numbers) == len(most.cells):
        return False
    return all(low <= high for low, high in zip(least.numbers, most.numbers, strict=True))


def _merit_order(table: Guessed) -> Iterator[Fault]:
    if table.plan.side == "right" or table.choice.sides.right or table.plan.layout == "long":
        return
    for column in [] if table.plan.columns("merit", "merit-score") else table.unused:
        in_order = (
            len(column.numbers) == len(table.plan.body) > 3 and column.variety == 1 and is_ranking(column.numbers)
        )
        unheaded = in_order and not column.counts_the_rows and not column.is_about_the_row
        if column.is_numeric and (unheaded or (mentions(column.heading, MERIT) and column.variety > 0.5)):
            kinds = {"merit": "Yes: low numbers first", "merit-score": "Yes: high numbers first"}
            answers = (table.answer(label, {column: kind}) for kind, label in kinds.items())
            question = f"In {table.label}, is {table.called(column)} an order of merit, which all the places follow?"
            yield Fault(question, *answers, table.leave(column, label="No: treat everyone alike"))


_CHECKS = (
    _ticks_for_each_choice,
    _rival_lists,
    _words_in_no_order,
    _whose_numbers,
    _numbers_that_could_be_options,
    _ranks_taken_for_options,
    _odd_option,
    _unclear_values,
    _rows_that_share_a_name,
    _one_group,
    _a_few_names_beside_places,
    _unused_names,
    _too_few_places,
    _merit_order,
)
