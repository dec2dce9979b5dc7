"""The lessons, in order. Everything that they show is computed by the real search and the real checker."""

from collections.abc import Callable
from dataclasses import dataclass

from tbls_ui.learn import classic, generalised, searching, ties


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    show: Callable[[], None]


LESSONS = {
    "blocking-pairs": Lesson(
        "Blocking pairs",
        "Two people **block** a matching if both would strictly rather be together: each is free, or prefers the "
        "other to their partner. Being tied is not enough. A matching with no blocking pair is **weakly stable**. "
        "Build one by clicking lines.",
        classic.building,
    ),
    "gale-shapley": Lesson(
        "Gale-Shapley",
        "One side **proposes**, each working down their list. The other side holds its best offer so far and drops "
        "it for a better one. Step through with the arrow keys, or choose who is next.",
        classic.gale_shapley,
    ),
    "why-it-works": Lesson(
        "Why it works",
        "Three claims are made for Gale-Shapley. Each rests on the same two facts: a proposer only moves **down** the "
        "list, and a receiver only trades **up**. Choose a claim, try to argue it, and then step through.",
        classic.why_it_works,
    ),
    "lattice": Lesson(
        "The lattice",
        "The stable matchings form a **lattice**, from one side's best to the other's. Each line is a **rotation**: "
        "a ring of people, each of whom takes the next one's partner. Click each matching.",
        classic.lattice,
    ),
    "lying": Lesson(
        "Lying",
        "So far everyone has handed in their true list. Choose someone, edit their list, and see what they get, "
        "judged by what they really want. The left side proposes.",
        classic.lying,
    ),
    "ties": Lesson(
        "Ties",
        "Gale-Shapley needs strict lists, so each tie must be put in some order. Every order gives a weakly stable "
        "matching. Vote on the ties, and predict what your order gives.",
        ties.show,
    ),
    "kinds-of-stability": Lesson(
        "Three kinds of stability",
        "With ties, a pair may be indifferent. A matching is **weakly** stable unless two would both gain, "
        "**strongly** stable unless one would gain and the other not lose, and **super**-stable unless neither would "
        "lose. The last two need not exist.",
        generalised.kinds_of_stability,
    ),
    "adjustment": Lesson(
        "The adjustment",
        "A free agent may have lost someone only by the order of a tie. An **adjustment** moves that agent to the "
        "front of the tie. The two now block and pair up, and whoever is displaced looks elsewhere, perhaps finding "
        "someone who was free. Play TBLS's part.",
        searching.adjustment,
    ),
    "disruption": Lesson(
        "Disruption",
        "Sometimes no free agent is tied with anyone's partner, yet a larger stable matching exists. A **disruption** "
        "reshuffles the ties of a few random agents, which can open a way out. Play the search without, then with.",
        searching.disruption,
    ),
    "fairness": Lesson(
        "Fairness",
        "Add up the ranks that each side gives its partners. The gap between the two sums is the **sex-equality "
        "cost**, and the side with the lower sum is favoured. TBLS-E lets both sides propose, and makes the "
        "adjustments that displace someone on the favoured side.",
        searching.fairness,
    ),
    "capacities": Lesson(
        "Capacities",
        "A hospital takes residents up to its **capacity**. While it has a free place it takes anyone on its list; "
        "once full, it takes someone only by dropping its last choice. Places can stay empty while residents go "
        "without. Residents can have a capacity too: the same rule then holds for them, and no pair is made twice. "
        "Change the capacities on both sides.",
        generalised.capacities,
    ),
}
