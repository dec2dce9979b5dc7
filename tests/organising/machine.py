"""An organiser who takes decisions of every kind in any order, and what must hold after each.

The machine keeps its own account of who is who, of the manual seats and of what Undo must bring back.
"""

import contextlib
import io
import json
import random
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from tbls_core.decisions import kinds
from tbls_core.decisions.draws import seed_of
from tbls_core.decisions.history import History
from tbls_core.decisions.proposal import propose
from tbls_core.decisions.state import File, OwnAllocation
from tbls_core.explain.changes import changes_between
from tbls_core.explain.choices import Lotteries
from tbls_core.explain.offers import offers
from tbls_core.files.allocation_file import read_allocation, write_allocation
from tbls_core.files.uploads import read_upload
from tbls_core.model.allocation import How, ManualSeat
from tbls_core.model.edits import Supervision
from tbls_core.model.errors import InputError
from tbls_core.model.limits import LIBRARY_LIMITS
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tbls_ui.cli import main
from tbls_ui.results.headline import headline
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.papers.sheets import allocation_csv
from tests.organising.papers import assert_the_pages_agree, assert_the_workbooks_agree, in_the_csv

STEPS = 30
PLACES = ("Oak", "Elm", "Ash", "Yew", "Fir")
METHODS = (("best", None), ("best", "first-choices"), ("best", "worst-off"), ("tbls", None), ("gs", None))
NO_LOTTERIES = Lotteries(np.zeros(1, int), np.zeros(1, int))

seen = Counter()  # how often each case came up, so that a property cannot hold for want of cases
chances = st.integers(0, 2**32).map(random.Random)


def person(name):
    """Who it is, however the name is spelt: "Pat 3", "Patt 3"."""
    return name.split()[-1]


def solved(history):
    """As if the search were cancelled after its first round, which gives a stable matching like any other."""
    if history.record is not None:
        return history
    problem = history.problem
    run = start(problem.instance, problem.settings, keep=problem.keep)
    while run.iteration < 0:
        run.advance(until=0)
    run.cancel()
    return history.recorded(run.result())


def snapshot(history):
    announced = history.announced
    return (
        history.state,
        history.instance,
        history.allocation.seats,
        announced and announced.allocation.seats,
        history.result.goal_proven,
        history.result.stop,
    )


def seats_of(allocation):
    return {person(name): frozenset(places) for name, places in in_the_csv(allocation).items()}


class Organiser(RuleBasedStateMachine):
    workbooks_one_in = 1

    @initialize(chance=chances)
    def upload(self, chance):
        self.chance, self.has_merit = chance, chance.random() < 0.5
        self.is_general = chance.random() < 0.5  # with several places each, and minimums that may be enforced
        has_last_resort = chance.random() < 0.2  # and so some who gave no choices
        self.list_lengths = [1, 2, 2, 3, *([0] if has_last_resort else [])]
        self.rows = {str(number): self.response(number, chance) for number in range(chance.randint(5, 12))}
        self.seats = {place: chance.randint(1, 5 if self.is_general else 3) for place in PLACES}
        self.history = History.start(settings=Settings("best"))
        adding = kinds.AddFiles((self.export(), self.projects()))
        answers = {"roles": {"Rank": "merit" if self.has_merit else "ignore"}}
        if has_last_resort:
            answers["last_resort"] = "left"
        answer = kinds.Answer(answers | ({"left_capacity": chance.choice([1, 2, 2])} if self.is_general else {}))
        data = read_upload(self.history.state.after([adding, answer]), LIBRARY_LIMITS).data
        self.history = solved(self.history.decide(adding, answer, data=data))
        self.manual, self.announced = [], None  # (person, place, how); places by person
        self.earlier, self.undone = [], []
        self.latecomers = iter(range(100, 1000))
        if self.is_general and chance.random() < 0.6:
            minimums = kinds.SetMinimum(tuple(place for place in PLACES if self.seats[place] > 1), 2)
            self.decide(minimums, kinds.SetUnderMinimum(chance.choice(["fill", "close"])), chance=chance)
        if chance.random() < 0.6:  # or few sequences would get this far
            self.announce()
            self.switch_move_nobody()

    def response(self, number, chance):
        length = chance.choice(self.list_lengths if int(number) % 3 == 2 else [1, 2, 2, 3])
        return f"Pat {number}", chance.randint(1, 20), chance.sample(PLACES, length)

    def export(self):
        lines = ["Student,Email,Rank,Choice 1,Choice 2,Choice 3"]
        lines += [
            f"{name},p{who}@example.org,{rank},{','.join(choices)}" for who, (name, rank, choices) in self.rows.items()
        ]
        return File(f"export {self.chance.randrange(99)}.csv", "\n".join(lines).encode())

    def projects(self):
        lines = ["Project,Capacity", *(f"{place},{seats}" for place, seats in self.seats.items())]
        return File("projects.csv", "\n".join(lines).encode())

    def someone(self, chance):
        return chance.choice(self.history.instance.left)

    def account(self):
        return snapshot(self.history), list(self.manual), self.announced, dict(self.rows), dict(self.seats)

    def decide(self, *decisions, chance=None, account=None):
        before, account, data = self.history, account or self.account(), None
        try:
            if isinstance(decisions[0], kinds.Reading):
                data = read_upload(before.state.after(decisions), LIBRARY_LIMITS).data
                assert data is not None
            chosen, proposal = {}, propose(before, decisions, data=data)
            while not proposal.is_settled:
                chosen |= {each.question: chance.choice(each.ways).label for each, way in proposal.conflicts if not way}
                proposal = propose(before, decisions, chosen, data)
        except InputError:
            seen["refused"] += 1
            *_, self.rows, self.seats = account
            return
        self.history = solved(proposal.after)
        self.earlier.append(account)
        self.undone = []
        step = self.history.steps[-1].decisions
        seen.update(type(decision).__name__ for decision in step)
        seen["conflicts"] += len(proposal.conflicts)
        self.check_manual_seats(before, step, proposal.conflicts)
        self.check_who_moved(before, step)
        if name := self.history.state.draw_name:
            assert self.history.result.settings.seed == seed_of(name)
        seen["steps with several places each"] += self.history.instance.several_each
        seen["steps with enforced minimums"] += self.history.instance.minimums is not None

    def check_manual_seats(self, before, step, conflicts):
        asked = " ".join(conflict.question for conflict, _ in conflicts)
        for decision in step:
            if isinstance(decision, kinds.TakeBack):
                assert decision is step[0] or f"{decision.student} was " in asked
                self.forget(person(decision.student), lambda place, taken_back=decision.place: place == taken_back)
            elif isinstance(decision, kinds.GiveSeats):
                for seat in decision.seats:
                    self.note(seat)
        now = self.history.allocation
        assert Counter((person(name), place, how) for name, place, how in now.seats if how.is_manual) == Counter(
            self.manual
        )
        if not isinstance(step[0], kinds.GiveSeats):
            for place, excess in self.excess(now).items():
                if excess > self.excess(before.allocation).get(place, 0):
                    assert f"{place}, but" in asked, "a place went further over its capacity, and nobody was asked"

    def forget(self, who, is_gone):
        self.manual = [seat for seat in self.manual if not (seat[0] == who and is_gone(seat[1]))]

    def note(self, seat):
        """A new manual seat replaces those that it is given instead of or, for someone with one place, any other."""
        who, emptied = person(seat.student), (person(seat.student), None, How.BY_HAND)
        self.forget(who, lambda place: seat.instead_of is None or (place and place in (seat.place, *seat.instead_of)))
        if seat.place and not seat.instead_of and emptied in self.manual:
            self.manual.remove(emptied)
        self.manual.append((who, seat.place, seat.how))

    @staticmethod
    def excess(allocation):
        loads = Counter(place for _, place in allocation.pairs)
        return {place: max(loads[place] - seats, 0) for place, seats in allocation.instance.capacities.items()}

    def check_who_moved(self, before, step):
        history = self.history
        had, has = seats_of(before.allocation), seats_of(history.allocation)
        changes = changes_between(history.before, history.allocation)
        assert {person(change.name) for change in changes} == {who for who, _ in had.items() ^ has.items()}
        movers = [change for change in changes if change.is_a_move]
        assert changes[: len(movers)] == movers, "whoever must move is named first"
        if history.steps[-1].effect is kinds.Effect.NONE and not isinstance(step[0], kinds.GiveSeats):
            assert had == has
        if before.state.moves_nobody and history.state.moves_nobody and not isinstance(step[0], kinds.RestoreAnnounced):
            seen["steps with Move nobody"] += 1
            for change in movers:
                seen["had to move"] += 1
                assert self.is_true(change, before, step), (change, step)
        if history.announced:
            since = changes_between(history.announced.allocation, history.allocation)
            if isinstance(step[0], kinds.Announce):
                self.announced = has
            assert {person(change.name) for change in since} == {who for who, _ in self.announced.items() ^ has.items()}
            moved = [who for who, places in self.announced.items() if places - has.get(who, places)]
            lines = " ".join(headline(Outcome(history, NO_LOTTERIES)))
            assert bool(moved) == ("nobody has moved" not in lines and "Since it was announced" in lines)

    def is_true(self, change, before, step):
        """Whether the reason that is given is a fact, and one that takes a seat away."""
        name, place, now, data = change.name, change.before, self.history.instance, self.history.instance.to_dict()
        there = [student for student, has in self.history.allocation.pairs if has == place]
        is_full = len(there) >= now.capacities[place]
        fixed = [tuple(pair) for pair in data.get("fixed", ())]
        supervisors = {who: about for who, about in data.get("supervisors", {}).items() if place in about["places"]}
        facts = {
            "Moved by hand.": isinstance(step[0], kinds.GiveSeats) and step[0].seats[0].student == name,
            "The offer was taken back.": kinds.TakeBack(name, place) in step,
            "The move by hand was taken back.": kinds.TakeBack(name, place) in step,
            "Fixed there by a rule.": (name, change.after) in fixed,
            f"{place} was closed.": not now.capacities[place],
            f"Now barred from {place}.": [name, place] in data.get("barred", ()),
            f"{place} is no longer on their list.": place not in data["left"][name],
            f"{place} has fewer seats.": is_full and now.capacities[place] < before.instance.capacities[place],
            "They now take fewer places.": now.left_capacities[name] < before.instance.left_capacities.get(name, 1),
        }
        old_seats, new_seats = seats_of(before.allocation), seats_of(self.history.allocation)
        gained = {(who, where) for who, where in fixed if where not in old_seats.get(person(who), ())}
        if change.why.startswith(f"Made room at {place} for"):
            newcomers = [each for each in there if place not in old_seats.get(person(each), ())]
            return is_full and all((each, place) in fixed for each in newcomers)
        if change.why.startswith("Made room for the seat that they were given"):
            has_no_room = (
                len(new_seats[person(name)]) + self.manual.count((person(name), None, How.BY_HAND))
                >= now.left_capacities[name]
            )
            return has_no_room and any(who == name for who, _ in gained)
        for who, about in supervisors.items():
            load = sum(has in about["places"] for _, has in self.history.allocation.pairs)
            is_new = isinstance(step[0], kinds.SetLimits) or any(where in about["places"] for _, where in gained)
            facts[f"{who} is at the limit."] = about["capacity"] is not None and load >= about["capacity"] and is_new
        return facts.get(change.why, False)

    @rule(chance=chances)
    def withdraw(self, chance):
        self.decide(kinds.Withdraw((self.someone(chance),)), chance=chance)

    @rule(chance=chances, is_new=st.booleans())
    def set_a_list(self, chance, is_new):
        name = f"Pat {next(self.latecomers)}" if is_new else self.someone(chance)
        ties = [[place] for place in chance.sample(PLACES, chance.randint(0, 3))]
        self.decide(kinds.SetList(name, ties), chance=chance)

    @rule(chance=chances)
    def set_a_capacity(self, chance):
        self.decide(kinds.SetCapacity(chance.choice(PLACES), chance.randint(0, 4)), chance=chance)

    @rule(chance=chances, kind=st.sampled_from([kinds.Fix, kinds.Bar]))
    def add_a_rule(self, chance, kind):
        self.decide(kind(self.someone(chance), chance.choice(PLACES)), chance=chance)

    @rule(chance=chances)
    def lift_a_rule(self, chance):
        rules = self.history.instance.rules_by_name()
        lifts = [kinds.Fix(*pair, False) for pair in rules.get("fixed", ())]
        lifts += [kinds.Bar(*pair, False) for pair in rules.get("barred", ())]
        lifts += [kinds.Close(place, False) for place in sorted(self.history.state.edits.closed)]
        if lifts:
            self.decide(chance.choice(lifts), chance=chance)

    @rule(chance=chances)
    def close(self, chance):
        self.decide(kinds.Close(chance.choice(PLACES)), chance=chance)

    @rule(chance=chances)
    def limit_a_supervisor(self, chance):
        name, places = chance.choice([("Dr Wu", PLACES[:2]), ("Dr Ito", PLACES[2:4])])
        self.decide(kinds.SetLimits({name: Supervision(chance.choice([None, 1, 2, 3]), places)}), chance=chance)

    @rule(chance=chances)
    def set_sizes_or_something_for_the_papers(self, chance):
        minimum = kinds.SetMinimum((chance.choice(PLACES),), chance.randint(0, 3))
        own = OwnAllocation("own.csv", tuple((name, chance.choice(PLACES)) for name in self.history.instance.left))
        for_the_papers = [kinds.SetTitle(f"Term {chance.randrange(9)}"), kinds.CompareWith(own)]
        evenness = kinds.KeepSizesEven(not self.history.instance.even_sizes)
        self.decide(chance.choice([minimum, minimum, minimum, evenness, *for_the_papers]), chance=chance)

    @precondition(lambda self: self.is_general)
    @rule(chance=chances)
    def choose_what_happens_under_a_minimum(self, chance):
        self.decide(kinds.SetUnderMinimum(chance.choice(["report", "fill", "close"])), chance=chance)

    @precondition(lambda self: self.is_general)
    @rule(chance=chances)
    def set_how_many_someone_takes(self, chance):
        self.decide(kinds.SetLeftCapacity(self.someone(chance), chance.choice([0, 1, 1, 2, 3, 3])), chance=chance)

    @rule(chance=chances)
    def choose_a_method(self, chance):
        algorithm, goal = chance.choice(METHODS)
        method = kinds.UseMethod(Settings(algorithm, chance.randrange(3), goal=goal))
        others = [kinds.ContinueSearch(), kinds.NameTheDraw(f"Draw {chance.randrange(9)}")]
        self.decide(chance.choice([method, method, method, *others]), chance=chance)

    @rule()
    def offer_the_empty_seats(self):
        allocation = self.history.allocation
        if not (seats := offers(allocation, 0)):
            return
        self.decide(kinds.GiveSeats(seats))
        data, after = allocation.instance.to_dict(), self.history.allocation
        assert self.excess(after) == self.excess(allocation)
        assert all(
            after.loads[student] <= takes or allocation.loads[student] > takes
            for student, takes in enumerate(after.instance.left_capacities.values())
        )
        for name, place, *_ in seats:
            if place not in data["left"][name]:
                seen["offers off the list"] += 1
                waiting = [each for each, has, how in after.seats if has is None and how != How.BY_HAND]
                gave_up = {after.instance.names[student] for student, _ in after.given_up}
                waiting = [each for each in waiting if after.instance.left_capacities[each] and each not in gave_up]
                wanting = [each for each in waiting if place in data["left"][each]]
                assert all([each, place] in data.get("barred", ()) for each in wanting)

    @rule(chance=chances)
    def move_anyone_by_hand(self, chance):
        self.move_by_hand(self.someone(chance), chance)

    @precondition(lambda self: self.history.instance.several_each)
    @rule(chance=chances)
    def move_someone_with_several_places(self, chance):
        takes = self.history.instance.left_capacities
        self.move_by_hand(chance.choice([name for name in takes if takes[name] > 1]), chance)

    def move_by_hand(self, name, chance):
        """With the choices that the page offers."""
        allocation = self.history.allocation
        takes, has, instead_of = allocation.instance.left_capacities[name], in_the_csv(allocation)[name], None
        places = [None, *PLACES]
        if takes > 1:
            instead_of = chance.choice([*((each,) for each in has), *([()] if len(has) < takes else [])])
            places = [place for place in places if place not in has and (place or instead_of)]
            if not places:
                return
            seen["moves of someone with several places"] += 1
        place = chance.choice(places)
        self.decide(kinds.GiveSeats((ManualSeat(name, place, How.BY_HAND, instead_of),)))

    @precondition(lambda self: self.manual)
    @rule(chance=chances)
    def take_back(self, chance):
        self.decide(kinds.TakeBack(*chance.choice(self.history.state.manual)[:2]), chance=chance)

    @rule()
    def announce(self):
        self.decide(kinds.Announce("2027-01-05"))

    @precondition(lambda self: self.history.announced)
    @rule()
    def switch_move_nobody(self):
        self.decide(kinds.MoveNobody(not self.history.state.moves_nobody), chance=self.chance)

    @precondition(lambda self: self.history.state.moves_nobody)
    @rule(chance=chances)
    def restore_or_start_afresh(self, chance):
        self.decide(kinds.RestoreAnnounced() if chance.random() < 0.7 else kinds.AllocateAfresh(), chance=chance)

    @rule(chance=chances)
    def upload_a_newer_export(self, chance):
        account, upload = self.account(), read_upload(self.history.state, LIBRARY_LIMITS)
        if chance.random() < 0.25:
            self.seats[chance.choice(PLACES)] = chance.randint(1, 4)
            self.decide(*upload.renewing(self.projects()), chance=chance, account=account)
            return
        respelt, changed, gone = (chance.choice(list(self.rows)) for _ in range(3))
        name, *rest = self.rows[respelt]
        self.rows[respelt] = (name.replace("t ", "tt "), *rest)
        if chance.random() < 0.5:
            self.rows[changed] = (self.rows[changed][0], *self.response(changed, chance)[1:])
        if chance.random() < 0.4 and len(self.rows) > 5:
            del self.rows[gone]
        added = [person(name) for name in self.history.state.edits.lists if int(person(name)) >= 100]
        if chance.random() < 0.5 and (new := chance.choice([str(next(self.latecomers)), *added])) not in self.rows:
            self.rows[new] = next(
                ((name, 1, ["Oak"]) for name in self.history.state.edits.lists if person(name) == new),
                self.response(new, chance),
            )
        self.decide(*upload.renewing(self.export()), chance=chance, account=account)
        assert len(self.history.state.files) == 2

    @rule(chance=chances)
    def answer_for_a_capacity(self, chance):
        answers = {**self.history.state.answers, "capacities": {chance.choice(PLACES): chance.randint(1, 3)}}
        self.decide(kinds.Answer(answers, "Typed a capacity"), chance=chance)

    @precondition(lambda self: self.earlier)
    @rule(chance=chances)
    def undo_and_perhaps_redo(self, chance):
        for _ in range(times := min(chance.choice([1, 1, 2, 3]), len(self.earlier))):
            self.undone.append(self.account())
            self.go_back_to(self.history.undo(), self.earlier.pop())
        for _ in range(chance.randrange(times)):
            self.redo()

    @precondition(lambda self: self.undone)
    @rule()
    def redo(self):
        self.earlier.append(self.account())
        self.go_back_to(self.history.redo(), self.undone.pop())

    def go_back_to(self, history, account):
        seen["undone or redone"] += 1
        self.history = history
        expected, self.manual, self.announced, self.rows, self.seats = account
        assert snapshot(history) == expected

    @rule()
    def save_and_open(self):
        seen["opened"] += 1
        text = write_allocation(self.history)
        opened = read_allocation(json.loads(text))
        assert snapshot(opened) == snapshot(self.history) and opened.in_words() == self.history.in_words()
        assert write_allocation(opened) == text
        self.history = opened

    def teardown(self):
        if not hasattr(self, "latecomers"):
            return
        seen["sequences"] += 1
        history = replace(self.history, hides_names=self.chance.random() < 0.2)
        outcome = Outcome(history, NO_LOTTERIES)
        assert_the_pages_agree(outcome)
        if self.chance.randrange(self.workbooks_one_in) == 0:
            seen["workbooks"] += 1
            assert_the_workbooks_agree(outcome)
            self.check_at_the_terminal()

    def check_at_the_terminal(self):
        history, printed = self.history, io.StringIO()
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(printed):
            saved, table = Path(folder, "saved.json"), Path(folder, "matching.csv")
            saved.write_text(write_allocation(history), encoding="utf-8")
            table.write_bytes(allocation_csv(history.allocation))
            with contextlib.redirect_stderr(io.StringIO()):
                statuses = main(["check", str(saved)]), main(["check", str(saved), str(table)])
        assert statuses == ((0, 0) if history.result.stable else (1, 1))
        assert printed.getvalue().count(f"onfirmed: {history.allocation.size} of") == 2


def run_sequences(count, first_seed=0, workbooks_one_in=1):
    """Returns how often each case came up."""
    seen.clear()
    machine = type("Organiser", (Organiser,), {"workbooks_one_in": workbooks_one_in})
    effort = settings(
        max_examples=count,
        stateful_step_count=STEPS,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    run_state_machine_as_test(seed(first_seed)(machine), settings=effort)
    return Counter(seen)
