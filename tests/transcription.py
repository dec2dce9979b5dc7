"""The paper's Algorithms 1-4 in plain Python, line by line, to hold the compiled search against.

It shares nothing with the product but the instance that it reads. As in the product, the time threshold T
is counted in list entries examined.
"""

import random


class Transcription:
    def __init__(self, instance, seed=0, equitable=False):
        self.random = random.Random(seed)
        self.equitable = equitable
        n, self.V = len(instance.left), range(len(instance.names))
        self.U, self.W = self.V[:n], self.V[n:]
        self.b = instance.lists.capacity.tolist()
        numbers = (
            dict(zip(instance.right, self.W, strict=True)),
            dict(zip(instance.left, self.U, strict=True)),
        )
        self.ties = [[[numbers[v >= n][name] for name in tie] for tie in instance.ties(v)] for v in self.V]
        self.r = [{x: rank for rank, tie in enumerate(ties, 1) for x in tie} for ties in self.ties]
        # phi[x][v] is x's tie that holds v. It includes v itself, which is harmless where v is not in M(x).
        self.phi = [{v: tie for tie in map(set, ties) for v in tie} for ties in self.ties]
        large = n >= 1000
        self.k_u = 5 if large else 1
        self.k_w = 5 if large and instance.one_to_one else 1
        self.p_d, self.c = 0.05, 0.9
        self.S = [{} for _ in self.V]  # S[v][x] is r*_v(x); the keys are in that order
        self.M = [set() for _ in self.V]
        self.iterations = 0

    def main(self, max_iters=3000):
        """Algorithm 1. Returns the best matching as (u, w) pairs."""
        for v in self.V:
            self.break_ties(v)
        self.T = max(200, self.base_algorithm())
        totals = [sum(self.b[v] for v in side) for side in (self.U, self.W)]
        longest = max(len(self.r[u]) for u in self.U) + max(len(self.r[w]) for w in self.W)
        self.big_m = longest * (max(totals) - self.c * self.size())
        best, best_e = self.pairs(), self.evaluation()
        while self.iterations < max_iters and self.size() < min(totals):
            self.obtain_stable_matching(self.refine_tie_breaking_strategy())
            if (e := self.evaluation()) >= best_e:
                best, best_e = self.pairs(), e
            self.iterations += 1
        return best

    def pairs(self):
        return [(u, w) for u in self.U for w in self.M[u]]

    def size(self):
        return sum(len(self.M[u]) for u in self.U)

    def full(self, v):
        return len(self.M[v]) == self.b[v]

    def free_agents(self):
        return [v for v in self.V if len(self.M[v]) < self.b[v]]

    def evaluation(self):
        return self.size() * self.big_m + sum(len(self.r[v]) * (self.b[v] - len(self.M[v])) for v in self.free_agents())

    def bias(self):
        """Negative when the matching favours U."""
        return sum(self.r[u][w] - self.r[w][u] for u, w in self.pairs())

    def break_ties(self, v):
        self.set_order(v, [x for tie in self.ties[v] for x in self.random.sample(tie, len(tie))])

    def set_order(self, v, order):
        self.S[v] = {x: position for position, x in enumerate(order)}

    def refine_tie_breaking_strategy(self):
        """Algorithm 2."""
        balanced = self.obtain_adjustments()
        if self.equitable and (bias := self.bias()):
            balanced = [(f, x) for f, x in balanced if (f in self.U) == (bias < 0)] or balanced
        if self.random.random() < self.p_d or not balanced:
            altered = self.random.sample(self.U, self.k_u) + self.random.sample(self.W, self.k_w)
            for v in altered:
                self.break_ties(v)
            return altered
        f, x = self.random.choice(balanced)
        self.adjust(f, x)
        return [x]

    def adjust(self, f, x):
        order = [y for y in self.S[x] if y != f]
        order.insert(min(self.S[x][y] for y in self.phi[x][f]), f)
        self.set_order(x, order)

    def all_adjustments(self):
        """R_M(f) for each free f."""
        return {
            f: [(f, x) for x in self.r[f] if x not in self.M[f] and self.phi[x][f] & self.M[x]]
            for f in self.free_agents()
        }

    def obtain_adjustments(self):
        """Algorithm 3."""
        balanced = []
        for f, own in self.all_adjustments().items():
            balanced += self.random.sample(own, min(self.b[f] - len(self.M[f]), len(own)))
        return balanced

    def worst(self, v):
        return max(self.M[v], key=self.S[v].get, default=None)

    def wants(self, v, y):
        return not self.full(v) or (self.b[v] > 0 and self.S[v][y] < self.S[v][self.worst(v)])

    def blocks(self, v, y):
        return y not in self.M[v] and self.wants(v, y) and self.wants(y, v)

    def connect(self, v, y):
        self.M[v].add(y)
        self.M[y].add(v)

    def disconnect(self, v, y):
        self.M[v].remove(y)
        self.M[y].remove(v)

    def obtain_stable_matching(self, altered):
        """Algorithm 4."""
        X, time = list(altered), 0
        while time <= self.T and X:
            v = X.pop(self.random.randrange(len(X)))
            y_worst = self.worst(v)
            for y in self.S[v]:
                if self.full(v) and (y_worst is None or self.S[v][y] >= self.S[v][y_worst]):
                    break
                time += 1
                if self.blocks(v, y):
                    for agent, worst in ((v, y_worst), (y, self.worst(y))):
                        if self.full(agent):
                            if self.full(worst) and worst not in X:
                                X.append(worst)
                            self.disconnect(agent, worst)
                    self.connect(v, y)
                    y_worst = self.worst(v)
        if X:
            self.base_algorithm()

    def base_algorithm(self):
        self.M = [set() for _ in self.V]
        return self.pdb(self.random.random() < 0.5) if self.equitable else self.gale_shapley()

    def gale_shapley(self):
        remaining, waiting, proposals = [iter(self.S[u]) for u in self.U], list(self.U), 0
        while waiting:
            u = waiting.pop()
            while not self.full(u) and (w := next(remaining[u], None)) is not None:
                proposals += 1
                if self.wants(w, u):
                    if self.full(w):
                        waiting.append(self.worst(w))
                        self.disconnect(w, waiting[-1])
                    self.connect(u, w)
        return proposals

    def pdb(self, u_first):
        order, k, steps = [list(strict) for strict in self.S], [0] * len(self.V), []

        def active(a):
            return not self.full(a) and k[a] < len(order[a])

        def step(a):
            """Returns whether it was a gain."""
            if not active(a):
                return False
            steps.append(a)
            b = order[a][k[a]]
            if self.b[b] == 0 or self.S[b][a] > k[b]:
                k[a] += 1
                return False
            former = self.worst(b)
            if former is not None:
                self.disconnect(b, former)
            self.connect(a, b)
            k[b] = self.S[b][a]
            return former is None

        proposing, other = (self.U, self.W) if u_first else (self.W, self.U)
        while any(map(active, self.V)):
            gained = sum(map(step, proposing)) > 0
            while not gained and any(map(active, proposing)):
                gained = any(map(step, proposing))
            while not gained and any(map(active, other)):
                for a in other:
                    step(a)
            proposing, other = other, proposing
        return len(steps)
