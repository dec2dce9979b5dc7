"""What one visitor is comparing: the runs, the job that is adding to them, and the files that they brought."""

from typing import NamedTuple

from tbls_core.experiments.cores import cores
from tbls_core.experiments.instance_files import InstanceFiles
from tbls_core.experiments.plan import AnyPlan
from tbls_core.experiments.rows import Key, Row
from tbls_core.experiments.worker_pool import Job, WorkerPool
from tbls_core.files.options import ReadOptions
from tbls_core.model.instance import Instance
from tbls_core.runs.result import Result
from tbls_ui.shell.limits import MAX_PAGE_RUNS, MAX_PAGE_WORKERS, PAGE_LIMITS
from tbls_ui.wording.time_left import TimeLeft

# Shared by all visitors, whose comparisons take turns.
_WORKERS = min(cores(), MAX_PAGE_WORKERS)
POOL = WorkerPool(_WORKERS, polite=True)


class OverlaidFile(NamedTuple):
    """A run file that is laid over the run on the Search page."""

    name: str
    result: Result


class Store:
    """A run is kept by what it is, so it counts towards any plan that asks for it, and is never shown for another."""

    def __init__(self) -> None:
        self.rows: dict[Key, Row] = {}
        self.added = 0  # how many rows have ever come, which tells when ``rows`` has changed
        self.job: Job[Row] | None = None
        self.plan: AnyPlan | None = None  # the job's
        self.time_left = TimeLeft(0, 0, 0)
        self.fault = ""
        self.instances = InstanceFiles(ReadOptions(), PAGE_LIMITS)
        self.overlaid: OverlaidFile | None = None

    def forget_instances(self) -> None:
        self.instances = InstanceFiles(ReadOptions(), PAGE_LIMITS)

    def overlaid_on(self, instance: Instance) -> OverlaidFile | None:
        return self.overlaid if self.overlaid and self.overlaid.result.instance == instance else None

    def start(self, plan: AnyPlan) -> None:
        """Begin the plan's runs that are not yet done. To make room, the oldest of the other runs are dropped."""
        self.stop()
        self.collect()
        keys = plan.keys()
        others = [key for key in self.rows if key not in keys]
        for key in others[: max(len(others) + len(keys) - MAX_PAGE_RUNS, 0)]:
            del self.rows[key]
        done = keys & self.rows.keys()
        self.plan, self.fault = plan, ""
        self.time_left = TimeLeft(plan.runs, len(done), _WORKERS * len(plan.contenders))
        self.job = POOL.submit(plan.tasks(done))

    def stop(self) -> None:
        if job := self.job:
            job.cancel()

    def collect(self) -> None:
        """Take in the rows that have come."""
        while (job := self.job) and not job.answers.empty():
            if (row := job.answers.get()) is None:
                self.job, self.fault = None, job.fault
            else:
                self.rows[row.key] = row
                self.added += 1
                self.time_left.done += 1
        self.time_left.note(self.time_left.done)
