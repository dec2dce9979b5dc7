"""The lessons, in order. Everything that they show is computed by the real search and the real checker."""

from collections.abc import Callable
from dataclasses import dataclass

from tbls_ui.learn import classic, generalised, lying, searching, ties


@dataclass(frozen=True)
class Lesson:
    """One lesson of the Learn page."""

    title: str
    text: str  # the introduction, in Markdown
    show: Callable[[], None]  # draws the part that the visitor works with


# The keys are those of `tbls_core.teaching.exercises.TOPICS`.
LESSONS = {
    "blocking-pairs": Lesson(
        "Blocking pairs",
        "Two people **block** a matching if both would strictly rather be together: each is free, or prefers the "
        "other to their partner. Being tied is not enough. A matching with no blocking pair is **weakly stable**. "
        "Build one by clicking lines.",
        classic.build_a_matching,
    ),
    "gale-shapley": Lesson(
        "Gale-Shapley",
        "Everyone on one side **proposes**, working down their list. Each receiver holds the best offer so far, and "
        "drops it for a better one. Step through with the arrow keys, or choose who is next.",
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
        lying.show,
    ),
    "ties": Lesson(
        "Ties",
        "Gale-Shapley needs strict lists, so each tie must be put in some order. Every order gives a weakly stable "
        "matching. Vote on the ties, and predict what your order gives.",
        ties.show,
    ),
    "kinds-of-stability": Lesson(
        "Three kinds of stability",
        "With ties, a change of partner may be neither a gain nor a loss. A matching is **weakly** stable if there are "
        "no two people who would both gain by pairing up. For **strong** stability, a pair also blocks if one gains "
        "and the other does not lose. For **super**-stability, it blocks if neither loses. There may be no strongly "
        "stable or super-stable matching.",
        generalised.kinds_of_stability,
    ),
    "adjustment": Lesson(
        "The adjustment",
        "An agent may be free only because it came too late in someone's tie. An **adjustment** moves that agent to "
        "the front of the tie, and the two pair up. Whoever is displaced looks elsewhere, and may find someone who "
        "was free. Make the adjustments yourself, as TBLS would.",
        searching.adjustment,
    ),
    "disruption": Lesson(
        "Disruption",
        "Sometimes no free agent is tied with anyone's partner, yet a larger stable matching exists. A **disruption** "
        "reshuffles the ties of a few random agents, which can open a way out. Play the search without "
        "disruptions, then with them.",
        searching.disruption,
    ),
    "fairness": Lesson(
        "Fairness",
        "Add up the ranks that each side gives its partners. The gap between the two sums is the **sex-equality "
        "cost**, and the side with the lower sum is favoured. TBLS-E lets both sides propose, and prefers "
        "adjustments that displace someone on the favoured side.",
        searching.fairness,
    ),
    "capacities": Lesson(
        "Capacities",
        "A hospital takes residents up to its **capacity**. While it has a free place it takes anyone on its list; "
        "once full, it takes someone only by dropping the resident it ranks lowest. Places can stay empty while "
        "some residents have none. Residents can have a capacity too: the same rule then holds for them, and no pair "
        "is made twice. Change the capacities on both sides.",
        generalised.capacities,
    ),
}
