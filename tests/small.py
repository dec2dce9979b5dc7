"""Small instances for property tests, and the answers for them by enumeration."""

import math
from itertools import combinations, product

from hypothesis import strategies as st

from tbls_core import Instance


@st.composite
def instances(draw, most=5, one_to_one=False, names=None, ties_allowed=True, several_each=False):
    """Includes empty lists, unequal sides and capacity 0."""

    def side(letter):
        if names is not None:
            return draw(st.lists(names, min_size=1, max_size=most, unique=True))
        return [f"{letter}{number}" for number in range(draw(st.integers(1, most)))]

    left, right = side("u"), side("w")
    pairs = [pair for pair in product(left, right) if draw(st.integers(0, 2))]

    def ranked(candidates):
        ties = []
        for name in draw(st.permutations(candidates)):
            if not ties or not ties_allowed or draw(st.booleans()):
                ties.append([])
            ties[-1].append(name)
        return ties

    capacities = st.sampled_from([1, 1, 1, 1, 0] if one_to_one else [1, 2, 1, 3, 0])
    return Instance.from_dict(
        {
            "left": {a: ranked([w for u, w in pairs if u == a]) for a in left},
            "right": {b: ranked([u for u, w in pairs if w == b]) for b in right},
            "capacities": {b: draw(capacities) for b in right},
            "left_capacities": {a: draw(st.sampled_from([2, 1, 3, 0])) for a in left if several_each},
        }
    )


class Definition:
    """The definitions of the paper's section 3, applied without cunning."""

    def __init__(self, instance):
        ranks = [{x: r for r, tie in enumerate(instance.ties(v), 1) for x in tie} for v in range(len(instance.names))]
        n = len(instance.left)
        self.left = dict(zip(instance.left, ranks[:n], strict=True))
        self.right = dict(zip(instance.right, ranks[n:], strict=True))
        self.capacity = dict(zip(instance.right, instance.lists.capacity[n:].tolist(), strict=True))
        self.left_capacity = instance.left_capacities

    def matchings(self):
        def choices(u):
            return [some for count in range(self.left_capacity[u] + 1) for some in combinations(self.left[u], count)]

        for choice in product(*map(choices, self.left)):
            taken = [w for some in choice for w in some]
            if all(taken.count(w) <= places for w, places in self.capacity.items()):
                yield [(u, w) for u, some in zip(self.left, choice, strict=True) for w in some]

    def blocking_pairs(self, couples):
        def left_gains(u, w):
            held = [x for v, x in couples if v == u]
            has_room = len(held) < self.left_capacity[u]
            return w not in held and (has_room or any(self.left[u][w] < self.left[u][x] for x in held))

        def right_gains(u, w):
            held = [v for v, x in couples if x == w]
            return len(held) < self.capacity[w] or any(self.right[w][u] < self.right[w][v] for v in held)

        return {(u, w) for u in self.left for w in self.left[u] if left_gains(u, w) and right_gains(u, w)}

    def stricter_blocking_pairs(self, couples, kind):
        """Irving's: "strong" if one gains and the other does not lose, and "super" if neither loses."""
        partner, weakly = dict(couples), self.blocking_pairs(couples)

        def feelings(u, w):
            held = [self.right[w][v] for v, x in couples if x == w]
            bar = math.inf if len(held) < self.capacity[w] else max(held, default=0)
            return self.left[u].get(partner.get(u), math.inf) - self.left[u][w], bar - self.right[w][u]

        outside = {(u, w): feelings(u, w) for u in self.left for w in self.left[u] if partner.get(u) != w}
        found = {pair for pair, both in outside.items() if min(both) >= 0 and (kind == "super" or max(both) > 0)}
        return weakly if kind == "weak" else found

    def stable_matchings(self, kind="weak"):
        blocking = self.blocking_pairs if kind == "weak" else lambda each: self.stricter_blocking_pairs(each, kind)
        return [couples for couples in self.matchings() if not blocking(couples)]


def couples_of(instance, pairs):
    lists = instance.lists
    return [(instance.names[lists.owner[pair]], instance.names[lists.other[pair]]) for pair in pairs]
