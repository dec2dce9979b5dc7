"""Generated markets with what the paper's generator lacks: popular places, tiers and scores."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from tbls_core import Instance


@dataclass(frozen=True)
class Market:
    students: int
    places: int
    listed: int  # places in each student's list
    tiers: int  # ties in that list; as many as are listed makes it strict
    scores: int  # distinct marks that a place gives; 1 makes the places indifferent
    popularity: float = 1.0  # the spread of the places' appeal, beside 1.28 for a student's own taste
    agreement: float = 0.7  # the share of a mark that is the student's merit, and not the place's own view
    seats: float = 1.0  # for each student

    def instance(self, seed: int) -> Instance:
        random = np.random.default_rng(seed)
        appeal = np.exp(self.popularity * random.normal(size=self.places))
        sizes = random.uniform(0.5, 1.5, self.places)
        spare = round(self.seats * self.students) - self.places
        capacities = 1 + random.multinomial(max(spare, 0), sizes / sizes.sum())
        draws = random.choice(self.places, (self.students, 6 * self.listed), p=appeal / appeal.sum())
        merit = random.random(self.students)
        left: dict[str, list[list[str]]] = {}
        marks: list[list[tuple[int, str]]] = [[] for _ in range(self.places)]
        for student, drawn in enumerate(draws.tolist()):
            chosen = list(dict.fromkeys(drawn))[: self.listed]
            tiers = groupby(enumerate(chosen), key=lambda item: item[0] * self.tiers // len(chosen))
            left[f"s{student}"] = [[f"p{place}" for _, place in tier] for _, tier in tiers]
            views = self.agreement * merit[student] + (1 - self.agreement) * random.random(len(chosen))
            for place, view in zip(chosen, views.tolist(), strict=True):
                marks[place].append((int(view * self.scores), f"s{student}"))
        right = {
            f"p{place}": [[name for _, name in tie] for _, tie in groupby(sorted(each), key=lambda mark: mark[0])]
            for place, each in enumerate(marks)
        }
        return Instance.from_dict(
            {
                "sides": ["students", "projects"],
                "left": left,
                "right": right,
                "capacities": dict(zip(right, capacities.tolist(), strict=True)),
            }
        )


MARKETS = {
    "Two tiers, fine marks": Market(900, 45, 12, 2, 500, popularity=0.7),
    "Three tiers, ten marks": Market(1000, 60, 9, 3, 10),
    "Strict lists, five marks": Market(800, 50, 6, 6, 5, popularity=0.7),
    "Strict lists, thirty marks": Market(750, 55, 6, 6, 30, popularity=0.5, agreement=0.3),
    "Small projects, two tiers": Market(600, 250, 6, 2, 10, popularity=0.6, seats=1.05),
    "One to one, strict lists": Market(500, 500, 8, 8, 4, popularity=0.5),
}


def with_supervisors(market: Market, seed: int, places_each: int = 3, share: float = 0.7) -> Instance:
    """Each supervisor may fill that share of her places' seats, and gives each student one of the market's marks."""
    data, random = market.instance(seed).to_dict(), np.random.default_rng(seed)
    places, supervisors = list(data.pop("right")), {}
    merit = random.random(market.students)
    for first in range(0, len(places), places_each):
        own = places[first : first + places_each]
        views = market.agreement * merit + (1 - market.agreement) * random.random(market.students)
        marks = sorted(zip((views * market.scores).astype(int).tolist(), data["left"], strict=True))
        supervisors[f"k{first}"] = {
            "capacity": round(share * sum(data["capacities"].get(place, 1) for place in own)),
            "places": own,
            "preferences": [[name for _, name in tie] for _, tie in groupby(marks, key=lambda mark: mark[0])],
        }
    return Instance.from_dict(data | {"right": places, "supervisors": supervisors})


def with_several_each(market: Market, seed: int, each: int) -> Instance:
    data = market.instance(seed).to_dict()
    return Instance.from_dict(data | {"left_capacities": dict.fromkeys(data["left"], each)})


def with_minimums(market: Market, seed: int, under_minimum: str, share: float = 0.6) -> Instance:
    """Each place needs that share of its seats."""
    instance = market.instance(seed)
    minimums = {place: round(share * seats) for place, seats in instance.capacities.items()}
    return Instance.from_dict(instance.to_dict() | {"minimums": minimums, "under_minimum": under_minimum})
