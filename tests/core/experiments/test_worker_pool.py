import time

import pytest

from tbls_core import generate
from tbls_core.experiments.plan import Plan, contenders
from tbls_core.experiments.tasks import Task
from tbls_core.experiments.worker_pool import WorkerPool
from tbls_core.files.samples import load_sample
from tbls_core.model.errors import InputError
from tbls_core.runs.settings import Settings

QUICK = Plan(load_sample("lottery"), contenders(["tbls"], {}), 3)
# Its first run is quick, and its second would take hours.
ENDLESS = [Task(generate(200, p1=0.99), (Settings("gs"), Settings("tbls-e-plus", iterations=10**9)))] * 3


@pytest.fixture(scope="module")
def pool():
    return WorkerPool(1, polite=True)


def test_jobs_queue_and_a_cancelled_one_stops_in_the_middle_of_a_run(pool):
    first = pool.submit(ENDLESS)
    assert first.answers.get(timeout=120).algorithm == "gs"
    (worker,) = first.workers
    second = pool.submit(QUICK.tasks())
    time.sleep(0.2)
    assert not second.begun
    first.cancel()
    assert list(first) == [] and worker.wait(10) != 0
    assert [row.seed for row in second] == [0, 1, 2]


def test_a_short_job_does_not_wait_for_the_whole_of_a_long_one(pool):
    long = pool.submit(Plan(QUICK.subject, QUICK.contenders, 1_000_000).tasks())
    assert len(list(pool.submit(QUICK.tasks()))) == 3
    assert not long.handed_out
    long.cancel()


def test_a_worker_that_dies_or_fails_is_reported(pool):
    job = pool.submit(ENDLESS)
    job.answers.get(timeout=120)
    next(iter(job.workers)).kill()
    with pytest.raises(InputError, match="it was killed"):
        list(job)
    with pytest.raises(InputError, match="one-to-one"):
        list(pool.submit([Task(load_sample("residents"), (Settings("tbls-e"),))]))
