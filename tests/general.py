"""Small instances of the general model, as dictionaries, and the answers for them by enumeration.

The definition here shares nothing with the product, and follows docs/best-allocation.md word by word.
"""

import random
from collections import Counter
from itertools import combinations, product
from typing import NamedTuple

from tests.ruled import as_ties


class Kind(NamedTuple):
    several_each: bool
    supervisors: bool
    under_minimum: str
    places_rank: bool

    def __str__(self):
        return "-".join(name if value is True else value for name, value in self._asdict().items() if value)


KINDS = [Kind(*each) for each in product((False, True), (False, True), ("report", "fill", "close"), (False, True))]


def general(seed, kind, students=5, places=4):
    """No rule contradicts another. Every third has fixed and barred pairs."""
    chance = random.Random(seed)
    left, right = [f"s{at}" for at in range(students - kind.several_each)], [f"p{at}" for at in range(places)]
    own, theirs = chance.choice([1, 3, 99, 99]), chance.choice([2, 3, 99]) if kind.places_rank else 1
    wishes = {s: {p: chance.randrange(own) for p in chance.sample(right, chance.choice([0, 2, 2, 3, 3]))} for s in left}
    of = {p: chance.choice(["K", "K", "L", p]) if kind.supervisors else p for p in right}
    orders = {name: {s: chance.randrange(theirs) for s in left} for name in dict.fromkeys(of.values())}
    seats = {p: chance.choice([0, 1, 1, 2, 2, 2, 3, 3]) for p in right}
    wanted = {s: chance.choice([0, 1, 2, 2, 2, 3]) if kind.several_each else 1 for s in left}
    data = {
        "left": {s: as_ties(ranks) for s, ranks in wishes.items()},
        "right": {p: as_ties({s: rank for s, rank in orders[of[p]].items() if p in wishes[s]}) for p in right},
        "capacities": seats,
        "left_capacities": wanted,
        "minimums": {p: chance.randint(1, seats[p]) for p in right if seats[p] and chance.random() < 0.8},
        "under_minimum": kind.under_minimum,
        "supervisors": {
            name: {
                "capacity": chance.choice([0, 1, 2, 2, 3, 3, 4]),
                "places": [p for p in right if of[p] == name],
                "preferences": as_ties(order),
            }
            for name, order in orders.items()
            if name not in right
        },
    }
    if seed % 3 == 0:
        place, (one, other) = chance.choice(right), chance.sample(left, 2)
        if wanted[one] and seats[place] and data["supervisors"].get(of[place], {"capacity": 1})["capacity"]:
            data["fixed"] = [[one, place]]
        data["barred"] = [[other, chance.choice([*right, *data["supervisors"]])]]
    return data


def ranks_in(ties):
    return {name: rank for rank, tie in enumerate(ties, 1) for name in tie}


class GeneralDefinition:
    def __init__(self, data):
        self.left, self.right = ({name: ranks_in(ties) for name, ties in data[s].items()} for s in ("left", "right"))
        self.fixed, supervisors = set(map(tuple, data.get("fixed", []))), data["supervisors"]
        self.of = {p: name for name, each in supervisors.items() for p in each["places"]}
        self.order = {name: ranks_in(each["preferences"]) for name, each in supervisors.items()}
        limits = {name: each["capacity"] for name, each in supervisors.items()}
        self.capacity = data["capacities"] | data["left_capacities"] | limits
        barred = set(map(tuple, data.get("barred", [])))
        self.pairs = [
            (s, p)
            for s, own in self.left.items()
            for p in own
            if not barred & {(s, p), (s, self.of.get(p))} and (s, p) not in self.fixed
        ]
        for s, p in self.fixed:
            self.left[s].setdefault(p, max(self.left[s].values(), default=1) + 1)
        least_enforced = {"report": 99, "fill": 1, "close": 2}[data["under_minimum"]]
        self.minimum = Counter({p: least for p, least in data["minimums"].items() if least >= least_enforced})
        self.may_close = set(self.minimum) - {p for _, p in self.fixed} if data["under_minimum"] == "close" else set()

    def loads(self, couples):
        return Counter(name for s, p in couples for name in (s, p, self.of.get(p)) if name)

    def matchings(self):
        """All have the fixed pairs."""

        def choices(s):
            own = [pair for pair in self.pairs if pair[0] == s]
            return [some for count in range(self.capacity[s] + 1) for some in combinations(own, count)]

        for choice in product(*map(choices, self.left)):
            couples = {pair for some in choice for pair in some} | self.fixed
            loads = self.loads(couples)
            fits = all(load <= self.capacity[name] for name, load in loads.items())
            if fits and not any(0 < loads[p] < self.minimum[p] for p in self.may_close):
                yield couples

    def blocking_pairs(self, couples):
        loads, free = self.loads(couples), couples - self.fixed

        def has_room(name):
            return name is None or loads[name] < self.capacity[name]

        def worse(s, p):
            return [q for who, q in free if who == s and self.left[s][p] < self.left[s][q]]

        def would_take(s, p):
            return (s, p) in self.pairs and (s, p) not in couples and (has_room(s) or bool(worse(s, p)))

        def could_leave(s, p):
            """The places that the student could leave for p, with None for leaving none."""
            supervisor = self.of.get(p)
            if has_room(supervisor):
                return [*worse(s, p), *([None] if has_room(s) else [])]
            return [q for q in worse(s, p) if self.of.get(q) == supervisor]

        def is_needed(s, p):
            return bool(could_leave(s, p)) and all(q and loads[q] <= self.minimum[q] for q in could_leave(s, p))

        def blocks(s, p):
            rank, supervisor = self.right[p], self.of.get(p)
            if not would_take(s, p) or (p in self.may_close and not loads[p]):
                return False
            if any(rank[s] < rank[other] for other, q in free if q == p):
                return True
            if not has_room(p):
                return False
            if not has_room(supervisor):
                order = self.order[supervisor]
                if any(order[s] < order[other] for other, q in free if self.of.get(q) == supervisor):
                    return True
            better_is_needed = any(rank[t] < rank[s] and would_take(t, p) and is_needed(t, p) for t in rank)
            return bool(could_leave(s, p)) and not is_needed(s, p) and not better_is_needed

        return {pair for pair in self.pairs if blocks(*pair)}

    def stable_matchings(self):
        return [couples for couples in self.matchings() if not self.blocking_pairs(couples)]

    def merit(self, couples, goal="ranks", keep=()):
        """The lower the better."""
        loads, ranks = self.loads(couples), [self.left[s][p] for s, p in couples]
        short = sum(max(least - loads[p], 0) for p, least in self.minimum.items() if p not in self.may_close)
        spread = [-sum(loads[s] >= level for s in self.left) for level in range(1, len(self.right) + 1)]
        counts = [ranks.count(rank) for rank in range(1, len(self.right) + 2)]
        last = {"ranks": sum(ranks), "first-choices": [-count for count in counts], "worst-off": counts[::-1]}
        return -len(couples), short, spread, -len(set(couples) & set(keep)), last[goal]
