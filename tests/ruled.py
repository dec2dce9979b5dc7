"""Small instances with rules, as dictionaries, and the answers for them by enumeration."""

import random
from itertools import groupby, product


def as_ties(ranks):
    return [list(tie) for _, tie in groupby(sorted(ranks, key=ranks.get), ranks.get)]


def ruled(seed, students=6, places=4, supervisors=True, pairs=True, seats=(1, 1, 2, 3, 0)):
    """No rule contradicts another. The supervisors are indifferent, strict, or somewhere between."""
    chance = random.Random(seed)
    left, right = [f"s{at}" for at in range(students)], [f"p{at}" for at in range(places)]
    own, theirs = chance.choice([1, 3, 99, 99]), chance.choice([1, 2, 3, 99])
    wishes = {
        s: {p: chance.randrange(own) for p in chance.sample(right, chance.randint(0, min(3, places)))} for s in left
    }
    of = {p: chance.choice(["K", "K", "L", "L", p]) if supervisors else p for p in right}
    orders = {name: {s: chance.randrange(theirs) for s in left} for name in dict.fromkeys(of.values())}
    data = {
        "left": {s: as_ties(ranks) for s, ranks in wishes.items()},
        "right": {p: as_ties({s: rank for s, rank in orders[of[p]].items() if p in wishes[s]}) for p in right},
        "capacities": {p: chance.choice(seats) for p in right},
        "supervisors": {
            name: {
                "capacity": chance.choice([0, 1, 2, 2, 3]),
                "places": [p for p in right if of[p] == name],
                "preferences": as_ties(order),
            }
            for name, order in orders.items()
            if name not in right
        },
    }
    if pairs:
        place, (one, *others) = chance.choice(right), chance.sample(left, 3)
        has_room = data["capacities"][place] and data["supervisors"].get(of[place], {"capacity": 1})["capacity"]
        data["fixed"] = [[one, place]] * bool(has_room and chance.random() < 0.7)
        data["barred"] = [[s, chance.choice([*right, *data["supervisors"]])] for s in others if chance.random() < 0.6]
    return data


class RuledDefinition:
    """Fixed pairs take their seats, barred ones go, and the rest is SPA-ST as Abraham, Irving and Manlove define it."""

    def __init__(self, data):
        def ranks(ties):
            return {name: rank for rank, tie in enumerate(ties, 1) for name in tie}

        self.fixed, supervisors = dict(data.get("fixed", [])), data["supervisors"]
        self.left, self.right = ({name: ranks(ties) for name, ties in data[side].items()} for side in ("left", "right"))
        self.of = {p: name for name, each in supervisors.items() for p in each["places"]}
        self.order = {name: ranks(each["preferences"]) for name, each in supervisors.items()}
        self.room = data["capacities"] | {name: each["capacity"] for name, each in supervisors.items()}
        barred = set(map(tuple, data.get("barred", [])))
        self.options = {
            s: [p for p in own if not barred & {(s, p), (s, self.of.get(p))}]
            for s, own in self.left.items()
            if s not in self.fixed
        }
        for s, p in self.fixed.items():
            self.left[s].setdefault(p, max(self.left[s].values(), default=1) + 1)
            for holder in filter(None, (p, self.of.get(p))):
                self.room[holder] -= 1

    def held(self, rest, holder):
        return [s for s, p in rest.items() if holder in (p, self.of.get(p))]

    def matchings(self):
        for choice in product(*([None, *own] for own in self.options.values())):
            rest = {s: p for s, p in zip(self.options, choice, strict=True) if p}
            if all(len(self.held(rest, holder)) <= room for holder, room in self.room.items()):
                yield sorted((rest | self.fixed).items())

    def blocking_pairs(self, couples):
        rest = {s: p for s, p in couples if s not in self.fixed}

        def blocks(s, p):
            if s in rest and self.left[s][rest[s]] <= self.left[s][p]:
                return False
            if len(there := self.held(rest, p)) == self.room[p]:
                return any(self.right[p][s] < self.right[p][other] for other in there)
            if p not in self.of or len(hers := self.held(rest, self.of[p])) < self.room[self.of[p]]:
                return True
            order = self.order[self.of[p]]
            return s in hers or any(order[s] < order[other] for other in hers)

        return {(s, p) for s, own in self.options.items() for p in own if blocks(s, p)}

    def stable_matchings(self):
        return [couples for couples in self.matchings() if not self.blocking_pairs(couples)]

    def merit(self, couples, goal="ranks", keep=()):
        """The lower the better."""
        ranks = [self.left[s][p] for s, p in couples]
        counts = [ranks.count(rank) for rank in range(1, len(self.right) + 2)]
        theirs = sum(self.right[p][s] for s, p in couples if s not in self.fixed)
        last = {
            "ranks": sum(ranks),
            "first-choices": [-count for count in counts],
            "worst-off": counts[::-1],
            "equal": (abs(sum(ranks) - theirs), sum(ranks) + theirs),
        }
        return -len(couples), -len(set(couples) & set(keep)), last[goal]
