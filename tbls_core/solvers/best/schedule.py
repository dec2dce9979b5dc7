"""The schedule of ``best``: its stages in order, and how many rounds each may take."""

from itertools import chain, cycle

from tbls_core.solvers.best import stages
from tbls_core.solvers.best.progress import Progress, Work


def work(progress: Progress) -> Work:
    """Run the stages in turn, skipping any that does not support the problem. It ends only if the goal is proven."""
    for stage in chain(_FIRST, cycle(_FURTHER)):
        if progress.goal_proven:
            return
        if stage.supports(progress.problem):
            yield from stage.run(progress)


def _search_pass(
    size_rounds: int, goal_rounds: int, between: tuple[stages.Stage, ...] = ()
) -> tuple[stages.Stage, ...]:
    """Return the stages that search for the size, and then for the goal. Only one of the last two suits any problem."""
    return stages.PlaceMore(size_rounds), *between, stages.ImproveChoices(goal_rounds), stages.EvenOut(goal_rounds)


SHORT_RUN = 330  # rounds, after which only the last and longest pass of annealing is left

# The numbers are rounds. With no pairs to keep, they make the usual limit of 3,000: 10 for SearchTies, 1 for Prove,
# 19, 300 and 2,170 for the three passes, and 500 for MatchTblsPlus. TakeDetours uses only rounds that others left over.
# HoldOnToPairs and MatchAFreshRun run only with pairs to keep. PlaceMore then takes half, and MatchTblsPlus none.
_FIRST = (
    stages.TrustTheOpening(),
    stages.Trim(),
    stages.KeepAsItIs(),
    stages.SolveOneFlow(),
    stages.FavourThePlaces(),
    stages.Polish(),
    stages.Prove(tiny=True),
    stages.HoldOnToPairs(120),
    stages.SearchTies(10),
    *_search_pass(size_rounds=10, goal_rounds=9),
    stages.Prove(tiny=False),
    *_search_pass(size_rounds=180, goal_rounds=120),
    *_search_pass(
        size_rounds=1350,
        goal_rounds=820,
        between=(
            stages.MatchTblsPlus(500),
            stages.TakeDetours(700),
            stages.MatchAFreshRun(1000, fresh_rounds=3001, schedule=work),  # the usual limit, and round 0
        ),
    ),
)
# Repeated for as long as the run goes on after that.
_FURTHER = _search_pass(
    size_rounds=1800,
    goal_rounds=1200,
    between=(stages.TakeDetours(700), stages.MatchAFreshRun(1000, fresh_rounds=3000, schedule=work)),
)
