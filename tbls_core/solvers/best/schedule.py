"""What ``best`` does, in order."""

from itertools import chain, cycle

from tbls_core.solvers.best import stages
from tbls_core.solvers.best.progress import Progress, Work


def work(progress: Progress) -> Work:
    """It goes on for ever, unless the goal is proven. A stage that does not support the problem is passed over."""
    for stage in chain(_FIRST, cycle(_FURTHER)):
        if progress.goal_proven:
            return
        if stage.supports(progress.problem):
            yield from stage.run(progress)


def _spell(for_the_size: int, for_the_goal: int, *between: stages.Stage) -> tuple[stages.Stage, ...]:
    return stages.PlaceMore(for_the_size), *between, stages.ImproveChoices(for_the_goal), stages.EvenOut(for_the_goal)


SHORT_RUN = 330  # rounds, after which only the last and longest spell of annealing is left

# The numbers are rounds. They add up to the usual limit of 3,000, with one for the solver.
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
    *_spell(10, 9),
    stages.Prove(tiny=False),
    *_spell(180, 120),
    *_spell(1350, 820, stages.MatchTblsPlus(500), stages.TakeDetours(700), stages.MatchAFreshRun(1000, 3001, work)),
)
_FURTHER = _spell(1800, 1200, stages.TakeDetours(700), stages.MatchAFreshRun(1000, 3000, work))
