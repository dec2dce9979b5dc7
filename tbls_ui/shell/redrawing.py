"""One visitor's other draws of an allocation, and the job that is adding to them."""

from tbls_core.experiments.worker_pool import Job
from tbls_core.explain.luck import Draw, Redraw
from tbls_ui.shell.comparison_store import POOL


class Redrawing:
    """It holds the draws of one problem at a time, so none can be shown for another."""

    def __init__(self) -> None:
        self.draws: dict[int, Draw] = {}  # by seed
        self.job: Job[tuple[int, Draw]] | None = None
        self.wanted = 0  # how many draws there will be when the job ends
        self.fault = ""
        self._first: Redraw | None = None  # which says what is being drawn

    def turn_to(self, first: Redraw) -> None:
        """Forget the draws, and stop making them, unless they begin with this same task."""
        if first != self._first:
            self.stop()
            self.draws, self.job, self.fault, self._first = {}, None, "", first

    def start(self, tasks: list[Redraw]) -> None:
        """Make those of the draws that have not been made yet."""
        self.turn_to(tasks[0])
        self.stop()
        self.collect()
        missing = [task for task in tasks if task.settings.seed not in self.draws]
        self.wanted, self.fault = len(self.draws) + len(missing), ""
        self.job = POOL.submit(missing)

    def stop(self) -> None:
        """The draws that are done are kept."""
        self.collect()
        if job := self.job:
            self.job = None
            job.cancel()

    def collect(self) -> None:
        """Take in the draws that have come."""
        while (job := self.job) and not job.answers.empty():
            if (answer := job.answers.get()) is None:
                self.job, self.fault = None, job.fault
            else:
                seed, draw = answer
                self.draws[seed] = draw
